//! A chain's plan, with its scores and a journal from which any change can be undone.

use std::cmp::Reverse;

use crate::objectives::{self, Objective};
use crate::partition::Move;
use crate::{Label, Model, Partition, Plan, Result};

/// The work of moving a unit, where weighing a move is 1.
const MOVE_WORK: u64 = 2;

/// A connected set of units, to become a constituency.
#[derive(Debug)]
pub struct Part {
    pub units: Vec<u32>,
    pub seats: u32,
}

impl Part {
    /// The connected pieces of those constituencies that have seats.
    pub fn all_of(model: &Model, plan: &Plan) -> Vec<Self> {
        let pieces = model.joins.pieces(|unit| plan.labels[unit as usize]);
        let parts = pieces.into_iter().map(|units| Self {
            seats: plan.seats[plan.labels[units[0] as usize] as usize],
            units,
        });
        parts.filter(|part| part.seats > 0).collect()
    }

    /// Any other units are set aside, under one last label.
    pub fn into_plan(model: &Model, parts: &[Self]) -> Plan {
        let mut labels = vec![parts.len() as Label; model.unit_count()];
        for (label, part) in (0..).zip(parts) {
            (part.units.iter()).for_each(|&unit| labels[unit as usize] = label);
        }
        let seats = parts.iter().map(|part| part.seats).chain([0]).collect();
        Plan { labels, seats }
    }
}

/// What a unit or a label had before a change.
#[derive(Clone, Copy)]
enum Edit {
    Label(u32, Label),
    Seats(Label, u32),
}

pub struct State<'a> {
    pub model: &'a Model,
    pub partition: Partition,
    pub scores: Vec<Box<dyn Objective>>,
    /// Each score's guide at the last [`Self::refresh`].
    pub guides: Vec<i64>,
    /// What a tick of each guide costs at present, where prices have been set.
    pub slopes: Vec<f64>,
    /// Steps taken, of every kind.
    pub work: u64,
    members: Vec<Vec<u32>>,
    /// Each unit's place among the members of its constituency.
    place: Vec<u32>,
    journal: Vec<Edit>,
    is_restored: Vec<bool>,
}

impl<'a> State<'a> {
    /// `plan` may have spare labels.
    pub fn new(model: &'a Model, names: &[String], plan: &Plan) -> Result<Self> {
        let labels = plan.labels.clone();
        let seats = vec![1; plan.seats.len()];
        let mut partition = Partition::new(model, Plan { labels, seats })?;
        for (label, &seats) in (0..).zip(&plan.seats) {
            partition.set_seats(label, seats);
        }
        let build = |name: &String| objectives::build(name, model, &partition);
        let scores = names.iter().map(build).collect::<Result<Vec<_>>>()?;
        let mut members = vec![Vec::new(); plan.seats.len()];
        let mut place = Vec::with_capacity(model.unit_count());
        for (unit, &label) in (0..).zip(&plan.labels) {
            place.push(members[label as usize].len() as u32);
            members[label as usize].push(unit);
        }
        Ok(Self {
            model,
            partition,
            guides: scores.iter().map(|score| score.guide()).collect(),
            scores,
            slopes: Vec::new(),
            work: 0,
            members,
            place,
            journal: Vec::new(),
            is_restored: vec![false; model.unit_count()],
        })
    }

    #[inline]
    pub fn members(&self, label: Label) -> &[u32] {
        &self.members[label as usize]
    }

    #[inline]
    pub fn seats(&self, label: Label) -> u32 {
        self.partition.seats()[label as usize]
    }

    /// The part of the cost that is one constituency's own.
    pub fn cost_of(&self, label: Label) -> f64 {
        let scores = self.scores.iter().zip(&self.slopes);
        (scores.map(|(score, slope)| slope * score.guide_part(label) as f64)).sum()
    }

    #[inline]
    pub fn refresh(&mut self) {
        for (guide, score) in self.guides.iter_mut().zip(&self.scores) {
            *guide = score.guide();
        }
    }

    /// Moves a unit to another constituency. Call [`Self::refresh`] after the last move.
    #[inline]
    pub fn shift(&mut self, unit: u32, to: Label) {
        (self.journal).push(Edit::Label(unit, self.partition.label(unit)));
        self.write_label(unit, to);
    }

    pub fn set_seats(&mut self, label: Label, seats: u32) {
        if self.seats(label) != seats {
            self.journal.push(Edit::Seats(label, self.seats(label)));
            self.write_seats(label, seats);
        }
    }

    fn write_label(&mut self, unit: u32, to: Label) {
        let from = self.partition.label(unit);
        if from == to {
            return;
        }
        let step = Move { unit, from, to };
        for score in &mut self.scores {
            score.apply(self.model, &self.partition, step);
        }
        self.partition.apply(self.model, step);
        let (left, place) = (&mut self.members[from as usize], self.place[unit as usize]);
        left.swap_remove(place as usize);
        if let Some(&filler) = left.get(place as usize) {
            self.place[filler as usize] = place;
        }
        self.place[unit as usize] = self.members[to as usize].len() as u32;
        self.members[to as usize].push(unit);
        self.work += MOVE_WORK;
    }

    fn write_seats(&mut self, label: Label, seats: u32) {
        self.partition.set_seats(label, seats);
        for score in &mut self.scores {
            score.reseat(self.model, &self.partition, label);
        }
    }

    /// A point to which [`Self::rewind`] can return. The last [`Self::commit`] is 0.
    #[inline]
    pub fn mark(&self) -> usize {
        self.journal.len()
    }

    pub fn moved_since(&self, mark: usize) -> impl Iterator<Item = u32> {
        self.journal[mark..].iter().filter_map(|edit| match *edit {
            Edit::Label(unit, _) => Some(unit),
            Edit::Seats(..) => None,
        })
    }

    pub fn commit(&mut self) {
        self.journal.clear();
    }

    pub fn rewind(&mut self, mark: usize) {
        // A unit goes straight to its first label, however often it has moved since.
        for at in mark..self.journal.len() {
            if let Edit::Label(unit, label) = self.journal[at]
                && !std::mem::replace(&mut self.is_restored[unit as usize], true)
            {
                self.write_label(unit, label);
            }
        }
        for at in (mark..self.journal.len()).rev() {
            match self.journal[at] {
                Edit::Label(unit, _) => self.is_restored[unit as usize] = false,
                Edit::Seats(label, seats) => self.write_seats(label, seats),
            }
        }
        self.journal.truncate(mark);
        self.refresh();
    }

    /// Replaces the constituencies of `group` with `parts`, which cover the same units, and
    /// returns their labels. Nothing changes if that would move a pinned unit.
    pub fn redraw(&mut self, group: &[Label], parts: &[Part]) -> Option<Vec<Label>> {
        let labels = self.labels_for(group, parts)?;
        for (part, &label) in parts.iter().zip(&labels) {
            self.set_seats(label, part.seats);
            for &unit in &part.units {
                if self.partition.label(unit) != label {
                    self.shift(unit, label);
                }
            }
        }
        for &label in group.iter().filter(|label| !labels.contains(label)) {
            self.set_seats(label, 0);
        }
        self.refresh();
        Some(labels)
    }

    /// Redraws whichever constituencies `parts` cover, which must be whole ones.
    pub fn paste(&mut self, parts: &[Part]) -> Option<Vec<Label>> {
        let units = parts.iter().flat_map(|part| &part.units);
        let mut group: Vec<Label> = units.map(|&unit| self.partition.label(unit)).collect();
        group.sort_unstable();
        group.dedup();
        self.redraw(&group, parts)
    }

    /// Labels that keep every pin, and otherwise move few units.
    fn labels_for(&self, group: &[Label], parts: &[Part]) -> Option<Vec<Label>> {
        let mut claims = Vec::new();
        let mut shared = vec![(false, 0); self.members.len()];
        for (at, part) in parts.iter().enumerate() {
            for &unit in &part.units {
                let (has_pin, units) = &mut shared[self.partition.label(unit) as usize];
                *has_pin |= self.model.is_pinned(unit);
                *units += 1;
            }
            let claim = |&label| {
                (
                    Reverse(std::mem::take(&mut shared[label as usize])),
                    at,
                    label,
                )
            };
            claims.extend(group.iter().map(claim));
        }
        claims.sort_unstable();
        let mut labels = vec![None; parts.len()];
        for (Reverse((has_pin, _)), at, label) in claims {
            if labels[at].is_none() && !labels.contains(&Some(label)) {
                labels[at] = Some(label);
            } else if has_pin {
                return None;
            }
        }
        let is_spare = |&label: &Label| self.seats(label) == 0 && self.members(label).is_empty();
        let mut spares = (0..self.members.len() as Label).filter(is_spare);
        let or_spare = |label: Option<Label>| label.or_else(|| spares.next());
        labels.into_iter().map(or_spare).collect()
    }

    /// Becomes `plan`, which has as many labels.
    pub fn load(&mut self, plan: &Plan) {
        for (label, &seats) in (0..).zip(&plan.seats).filter(|(_, seats)| **seats > 0) {
            self.write_seats(label, seats);
        }
        for (unit, &label) in (0..).zip(&plan.labels) {
            self.write_label(unit, label);
        }
        for (label, _) in (0..).zip(&plan.seats).filter(|(_, seats)| **seats == 0) {
            self.write_seats(label, 0);
        }
        self.commit();
        self.refresh();
    }
}
