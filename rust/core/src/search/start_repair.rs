//! Turns a user's plan into one that the search can start from, changing little. A plan that is
//! already contiguous and has allowed seats is left as it is.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::blank_start::people;
use super::seat_rule::SeatRule;
use super::tree_split::{Grain, Splitter};
use crate::rng::Rng;
use crate::{Control, Error, Label, Model, Plan, Result};

/// Trees tried on a constituency before its pins are taken to forbid a split. One usually does.
const TREES: usize = 16;

/// Each label's units. A spare label has none.
type Members = Vec<Vec<u32>>;

pub struct Repair<'a> {
    pub model: &'a Model,
    pub rule: &'a SeatRule,
    /// The possible numbers of constituencies.
    pub counts: &'a [usize],
    pub control: &'a Control,
}

impl Repair<'_> {
    /// The result may have spare labels.
    pub fn run(&self, start: &Plan, rng: &mut Rng) -> Result<Plan> {
        let mut labels = start.labels.clone();
        self.join_pins(&mut labels)?;
        let mut members = self.absorb_fragments(&labels, start.seats.len());
        let present = members.iter().filter(|units| !units.is_empty()).count();
        let pinned = members.iter().filter(|units| self.has_pin(units)).count();
        let counts = self.counts.iter().copied().filter(|&count| count >= pinned);
        let wanted = counts.min_by_key(|count| count.abs_diff(present));
        let wanted = wanted.ok_or_else(|| pins_forbid("so few constituencies"))?;
        for _ in wanted..present {
            self.merge_smallest(&mut members)?;
        }
        for _ in present..wanted {
            self.split_largest(&mut members, &labels, rng)?;
        }
        fill_spares(&mut members, start.seats.len().max(wanted));
        Ok(self.with_seats(&members, &start.seats))
    }

    fn has_pin(&self, units: &[u32]) -> bool {
        units.iter().any(|&unit| self.model.is_pinned(unit))
    }

    /// Links each constituency's pins by paths, which later paths may not cross.
    fn join_pins(&self, labels: &mut [Label]) -> Result<()> {
        let units = 0..self.model.unit_count() as u32;
        let mut is_fixed: Vec<bool> = units.map(|unit| self.model.is_pinned(unit)).collect();
        loop {
            self.control.check()?;
            let pieces = self.model.joins.pieces(|unit| labels[unit as usize]);
            let pinned = pieces.iter().filter(|piece| self.has_pin(piece));
            let mut owners: Vec<Label> = pinned.map(|piece| labels[piece[0] as usize]).collect();
            owners.sort_unstable();
            match owners.windows(2).find(|pair| pair[0] == pair[1]) {
                Some(pair) => self.link(pair[0], labels, &mut is_fixed)?,
                None => return Ok(()),
            }
        }
    }

    fn link(&self, label: Label, labels: &mut [Label], is_fixed: &mut [bool]) -> Result<()> {
        let is_own_pin = |&unit: &u32| self.model.is_pinned(unit) && labels[unit as usize] == label;
        let pins: Vec<u32> = (0..labels.len() as u32).filter(is_own_pin).collect();
        let mut previous = vec![None; labels.len()];
        previous[pins[0] as usize] = Some(pins[0]);
        let mut queue = VecDeque::from([pins[0]]);
        while let Some(unit) = queue.pop_front() {
            for &other in self.model.joins.neighbours(unit) {
                let is_own = labels[other as usize] == label;
                if previous[other as usize].is_none() && (is_own || !is_fixed[other as usize]) {
                    previous[other as usize] = Some(unit);
                    // The constituency's own units cost nothing to pass through.
                    queue.insert(if is_own { 0 } else { queue.len() }, other);
                }
            }
        }
        if pins.iter().any(|&pin| previous[pin as usize].is_none()) {
            return Err(pins_forbid("contiguous constituencies"));
        }
        for mut unit in pins {
            while let Some(next) = previous[unit as usize].take() {
                (labels[unit as usize], is_fixed[unit as usize]) = (label, true);
                unit = next;
            }
        }
        Ok(())
    }

    /// Each label keeps its main piece. Any other piece joins a neighbour, or else gets a label.
    fn absorb_fragments(&self, labels: &[Label], label_count: usize) -> Members {
        let mut pieces = self.model.joins.pieces(|unit| labels[unit as usize]);
        pieces
            .sort_by_cached_key(|units| Reverse((self.has_pin(units), people(self.model, units))));
        let mut members = vec![Vec::new(); label_count];
        let mut fragments = Vec::new();
        for piece in pieces {
            match &mut members[labels[piece[0] as usize] as usize] {
                main if main.is_empty() => *main = piece,
                _ => fragments.push(piece[0]),
            }
        }
        let mut owners = self.owners(&members);
        let mut queue: VecDeque<u32> = members.iter().flatten().copied().collect();
        loop {
            while let Some(unit) = queue.pop_front() {
                for &other in self.model.joins.neighbours(unit) {
                    if let (Some(owner), None) = (owners[unit as usize], owners[other as usize]) {
                        owners[other as usize] = Some(owner);
                        members[owner].push(other);
                        queue.push_back(other);
                    }
                }
            }
            let Some(&unit) = fragments.iter().find(|&&u| owners[u as usize].is_none()) else {
                return members;
            };
            owners[unit as usize] = Some(members.len());
            members.push(vec![unit]);
            queue.push_back(unit);
        }
    }

    fn owners(&self, members: &Members) -> Vec<Option<usize>> {
        let mut owners = vec![None; self.model.unit_count()];
        for (label, units) in members.iter().enumerate() {
            for &unit in units {
                owners[unit as usize] = Some(label);
            }
        }
        owners
    }

    fn merge_smallest(&self, members: &mut Members) -> Result<()> {
        self.control.check()?;
        let owners = self.owners(members);
        let describe = |units: &Vec<u32>| (people(self.model, units), self.has_pin(units));
        let (people, has_pin): (Vec<i64>, Vec<bool>) = members.iter().map(describe).unzip();
        let edges = self.model.joins.edges().iter();
        let pairs = edges.filter_map(|&[a, b]| owners[a as usize].zip(owners[b as usize]));
        let pairs = pairs.filter(|&(a, b)| a != b && !(has_pin[a] && has_pin[b]));
        let smallest = pairs.min_by_key(|&(a, b)| people[a] + people[b]);
        let (a, b) = smallest.ok_or_else(|| pins_forbid("so few constituencies"))?;
        let (kept, dropped) = if has_pin[b] { (b, a) } else { (a, b) };
        let units = std::mem::take(&mut members[dropped]);
        members[kept].extend(units);
        Ok(())
    }

    fn split_largest(&self, members: &mut Members, labels: &[Label], rng: &mut Rng) -> Result<()> {
        let mut splitter = Splitter::new(self.model);
        let mut order: Vec<usize> = (0..members.len()).collect();
        order.retain(|&label| members[label].len() > 1);
        order.sort_by_cached_key(|&label| Reverse(people(self.model, &members[label])));
        for label in order.into_iter().flat_map(|label| [label; TREES]) {
            self.control.check()?;
            let units = members[label].clone();
            if let Some(mut parts) = splitter.split(units, &[1, 1], labels, Grain::default(), rng) {
                parts.sort_by_key(|part| !self.has_pin(&part.units));
                members[label] = std::mem::take(&mut parts[0].units);
                members.push(std::mem::take(&mut parts[1].units));
                return Ok(());
            }
        }
        Err(pins_forbid("so many constituencies"))
    }

    fn with_seats(&self, members: &Members, given: &[u32]) -> Plan {
        let in_use = || (0..members.len()).filter(|&label| !members[label].is_empty());
        let mut seats = vec![0; members.len()];
        for label in in_use() {
            seats[label] = given.get(label).copied().unwrap_or(0);
        }
        if in_use().any(|label| seats[label] == 0) || !self.rule.allows(&seats) {
            let populations: Vec<i64> = in_use().map(|l| people(self.model, &members[l])).collect();
            for (label, share) in in_use().zip(self.rule.apportion(&populations)) {
                seats[label] = share;
            }
        }
        let owners = self.owners(members).into_iter().flatten();
        let labels = owners.map(|label| label as Label).collect();
        Plan { labels, seats }
    }
}

/// Moves the constituencies from `label_count` on into spare labels.
fn fill_spares(members: &mut Members, label_count: usize) {
    let mut extra = members.split_off(label_count.min(members.len()));
    extra.retain(|units| !units.is_empty());
    for (spare, units) in members.iter_mut().filter(|m| m.is_empty()).zip(extra) {
        *spare = units;
    }
}

fn pins_forbid(what: &str) -> Error {
    Error::NoPlan(format!(
        "no way was found to keep the pinned units in {what}: pin fewer units"
    ))
}
