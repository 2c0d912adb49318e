//! The large changes with which a trial begins. Each keeps the plan contiguous and its seats
//! allowed, or else returns `None`, after which the caller must rewind.

use super::seat_rule::SeatRule;
use super::tree_split::{Grain, Splitter};
use super::working_plan::{Part, State};
use crate::rng::Rng;
use crate::{Label, Model, Plan};

/// The most constituencies that a graft replaces. More would nearly copy a national donor.
const MOST_GRAFTED: usize = 32;
/// The most imbalance that a split along its grain is forgiven: about what a relaxation mends.
const MOST_BONUS: f64 = 0.1;

pub struct Redrawer<'a> {
    rule: &'a SeatRule,
    splitter: Splitter<'a>,
    /// Whether half of the splits follow the baseline's borders.
    stays_near: bool,
    is_seen: Vec<bool>,
}

fn people_per_seat(state: &State, label: Label) -> f64 {
    state.partition.population()[label as usize] as f64 / f64::from(state.seats(label))
}

fn any_constituency(state: &State, rng: &mut Rng) -> Label {
    loop {
        let label = rng.below(state.partition.constituency_count() as u32) as Label;
        if state.seats(label) > 0 {
            return label;
        }
    }
}

/// The one with the highest `key` among a few random constituencies.
fn tournament(state: &State, entrants: u32, rng: &mut Rng, key: impl Fn(Label) -> f64) -> Label {
    let first = any_constituency(state, rng);
    let others = (1..entrants).map(|_| any_constituency(state, rng));
    others.fold(first, |a, b| if key(b) > key(a) { b } else { a })
}

/// A few adjacent constituencies. In `focused` draws of 100 they are around a costly one, and
/// otherwise more often around one that is far from the average.
pub fn pick_group(state: &mut State, size: usize, focused: u32, rng: &mut Rng) -> Vec<Label> {
    let (average, entrants) = (state.model.average(), [1, 1, 1, 6][rng.below(4) as usize]);
    let gap = |label| (people_per_seat(state, label) - average).abs();
    let mut group = match focused > 0 && rng.below(100) < focused {
        true => vec![tournament(state, 4, rng, |label| state.cost_of(label))],
        false => vec![tournament(state, entrants, rng, gap)],
    };
    widen(state, &mut group, size, rng);
    group
}

/// Adds neighbours, up to `size` in all. Long borders count for more, as do those inside a county.
pub fn widen(state: &mut State, group: &mut Vec<Label>, size: usize, rng: &mut Rng) {
    let (model, mut scanned) = (state.model, 0);
    let mut neighbours: Vec<Label> = Vec::new();
    while group.len() < size {
        for &label in &group[scanned..] {
            for &unit in state.members(label) {
                for &other in model.joins.neighbours(unit) {
                    if state.partition.label(other) != label {
                        let is_inside = model.county[unit as usize] == model.county[other as usize];
                        let copies = if is_inside { 3 } else { 1 };
                        neighbours
                            .extend(std::iter::repeat_n(state.partition.label(other), copies));
                    }
                }
            }
            state.work += state.members(label).len() as u64 / 6;
        }
        scanned = group.len();
        neighbours.retain(|&label| !group.contains(&label) && state.seats(label) > 0);
        if neighbours.is_empty() {
            return;
        }
        group.push(neighbours[rng.below(neighbours.len() as u32) as usize]);
    }
}

fn seats_of(state: &State, group: &[Label]) -> Vec<u32> {
    group.iter().map(|&label| state.seats(label)).collect()
}

impl<'a> Redrawer<'a> {
    pub fn new(model: &'a Model, rule: &'a SeatRule, stays_near: bool) -> Self {
        Self {
            rule,
            stays_near,
            splitter: Splitter::new(model),
            is_seen: vec![false; model.unit_count()],
        }
    }

    /// Merges a few neighbours and splits them afresh, perhaps into one more or one fewer.
    pub fn resplit(
        &mut self,
        state: &mut State,
        focused: u32,
        rng: &mut Rng,
    ) -> Option<Vec<Label>> {
        let size = [2, 2, 2, 2, 3, 3, 3, 4][rng.below(8) as usize];
        let group = pick_group(state, size, focused, rng);
        let mut seats = seats_of(state, &group);
        if self.rule.exact.is_none() && rng.below(3) > 0 {
            seats = self.redeal(seats.iter().sum(), group.len(), rng)?;
        }
        self.split(state, &group, seats, rng)
    }

    /// Passes a seat between two groups, which may be far apart, and splits each afresh.
    pub fn pass_seat(&mut self, state: &mut State, rng: &mut Rng) -> Option<Vec<Label>> {
        let mut gainers = vec![tournament(state, 4, rng, |it| people_per_seat(state, it))];
        let mut losers = vec![tournament(state, 4, rng, |it| -people_per_seat(state, it))];
        widen(state, &mut gainers, 1 + rng.below(3) as usize, rng);
        widen(state, &mut losers, 1 + rng.below(3) as usize, rng);
        if gainers.iter().any(|label| losers.contains(label)) {
            return None;
        }
        let (mut more, mut fewer) = (seats_of(state, &gainers), seats_of(state, &losers));
        if self.rule.exact.is_some() || rng.below(4) == 0 {
            (more[0] < fewer[0]).then(|| std::mem::swap(&mut more[0], &mut fewer[0]))?;
        } else {
            more = self.redeal(more.iter().sum::<u32>() + 1, more.len(), rng)?;
            fewer = self.redeal(fewer.iter().sum::<u32>() - 1, fewer.len(), rng)?;
        }
        let mut labels = self.split(state, &losers, fewer, rng)?;
        labels.extend(self.split(state, &gainers, more, rng)?);
        Some(labels)
    }

    fn redeal(&self, total: u32, count: usize, rng: &mut Rng) -> Option<Vec<u32>> {
        let change = usize::from(self.rule.counts.len() > 1 || self.rule.may_drift);
        let counts = [count, count, count - change, count + change].into_iter();
        let counts = counts.filter(|&count| count > 0 && self.rule.can_share(total, count));
        let count = counts.max_by_key(|_| rng.word())?;
        Some(self.rule.deal(total, count, rng))
    }

    fn split(
        &mut self,
        state: &mut State,
        group: &[Label],
        mut seats: Vec<u32>,
        rng: &mut Rng,
    ) -> Option<Vec<Label>> {
        rng.shuffle(&mut seats);
        let units = group.iter().flat_map(|&label| state.members(label));
        let labels = state.partition.labels();
        let mut grain = Grain {
            county_bonus: (rng.below(4) > 0).then(|| MOST_BONUS * rng.fraction()),
            borders: match rng.below(8) {
                0 => labels,
                1 => &state.model.baseline,
                _ => &[],
            },
            border_bonus: 0.0,
        };
        if self.stays_near && rng.below(2) == 0 {
            grain = Grain {
                county_bonus: grain.county_bonus.filter(|_| rng.below(2) == 0),
                borders: &state.model.baseline,
                border_bonus: MOST_BONUS * rng.fraction(),
            };
        }
        let parts = (self.splitter).split(units.copied().collect(), &seats, labels, grain, rng);
        state.work += std::mem::take(&mut self.splitter.work);
        state.redraw(group, &parts?)
    }

    /// Copies the donor's constituencies in an area whose outline the two plans share. If the
    /// seats then do not add up, it copies another such area or two.
    pub fn graft(&mut self, state: &mut State, donor: &Plan, rng: &mut Rng) -> Option<()> {
        for _ in 0..3 {
            let first = any_constituency(state, rng);
            let (group, parts) = self.shared_area(state, donor, first)?;
            state.redraw(&group, &parts)?;
            if self.rule.allows(state.partition.seats()) {
                return Some(());
            }
        }
        None
    }

    /// The least area around `first` that is whole constituencies in both plans, unless it is
    /// large: the present labels there, and the donor's constituencies.
    fn shared_area(
        &mut self,
        state: &mut State,
        donor: &Plan,
        first: Label,
    ) -> Option<(Vec<Label>, Vec<Part>)> {
        let (mut group, mut parts) = (vec![first], Vec::<Part>::new());
        let mut next = 0;
        while next < group.len() && group.len() <= MOST_GRAFTED && state.seats(group[next]) > 0 {
            for &unit in state.members(group[next]) {
                if !self.is_seen[unit as usize] {
                    let part = self.constituency_around(state.model, donor, unit);
                    for label in part.units.iter().map(|&unit| state.partition.label(unit)) {
                        if !group.contains(&label) {
                            group.push(label);
                        }
                    }
                    parts.push(part);
                }
            }
            next += 1;
        }
        let mut size = 0;
        for &unit in parts.iter().flat_map(|part| &part.units) {
            self.is_seen[unit as usize] = false;
            size += 1;
        }
        state.work += size as u64 / 2;
        (next == group.len() && size < state.model.unit_count()).then_some((group, parts))
    }

    fn constituency_around(&mut self, model: &Model, plan: &Plan, first: u32) -> Part {
        let label = plan.labels[first as usize];
        let (mut units, mut next) = (vec![first], 0);
        self.is_seen[first as usize] = true;
        while let Some(&unit) = units.get(next) {
            next += 1;
            for &other in model.joins.neighbours(unit) {
                if plan.labels[other as usize] == label && !self.is_seen[other as usize] {
                    self.is_seen[other as usize] = true;
                    units.push(other);
                }
            }
        }
        let seats = plan.seats[label as usize];
        Part { units, seats }
    }
}
