//! `water_fragments` for a chain. Its plans have far more pieces than the search's, so this counts
//! them as the kernel does for H_C, on the land's graph.

use std::sync::{Mutex, PoisonError};

use super::census::{self, Census};
use super::neighbour_rings::{Contact, Rings};
use super::patches::{Members, Patches};
use super::piece_search::Search;
use crate::compare::greater;
use crate::objectives::{JoinBounds, Objective, Screening, Span};
use crate::partition::Move;
use crate::{Label, Model, Partition};

/// Counting one move's change takes as long as a census does for this many units.
const CENSUS_COST: usize = 16;

pub struct LandPieces {
    /// The score as the search keeps it, for its scale alone.
    plain: Box<dyn Objective>,
    rings: Rings,
    patches: Patches,
    members: Members,
    census: Box<dyn Census>,
    search: Mutex<Search>,
    empty: i64,
    value: i64,
    /// Since the last recount.
    shifts: usize,
}

impl LandPieces {
    pub fn new(model: &Model, partition: &Partition, plain: Box<dyn Objective>) -> Self {
        let patches = Patches::new(&model.land, partition.constituency_count());
        Self {
            value: plain.value(),
            shifts: 0,
            plain,
            rings: Rings::new(&model.land),
            members: Members::new(&patches, partition.labels()),
            patches,
            census: census::single(&model.land),
            search: Mutex::new(Search::new(&model.land)),
            empty: partition.size().iter().filter(|&&size| size == 0).count() as i64,
        }
    }

    /// Whether the shifts are still so few that the value follows them.
    fn is_followed(&self, model: &Model) -> bool {
        self.shifts <= 1 + model.unit_count() / CENSUS_COST
    }

    #[inline(always)]
    fn join_by(&self, contact: Contact, partition: &Partition, unit: u32, label: Label) -> f64 {
        let labels = partition.labels();
        if contact.arcs > 1 {
            let (map, members) = ((&self.rings, &self.patches), self.members.of(label));
            let pieces = (self.patches.pieces_in_window(members, unit)).unwrap_or_else(|| {
                let mut search = self.search.lock().unwrap_or_else(PoisonError::into_inner);
                search.pieces_around(map, (labels, members), unit, label)
            });
            return f64::from(1 - pieces);
        }
        let is_empty =
            partition.size()[label as usize] == u32::from(labels[unit as usize] == label);
        f64::from(i32::from(contact.neighbours == 0) - 2 * i32::from(is_empty))
    }

    /// Under the unit's joins with the labels that count, unless it is the last in its own. It joins
    /// at most a piece for each arc.
    #[inline(always)]
    fn least_join(&self, partition: &Partition, unit: u32, counts: impl Fn(Label) -> bool) -> f64 {
        // The labels with at least one, two and three arcs, by their remainders.
        let (mut once, mut twice, mut thrice) = (0u64, 0, 0);
        (self.rings).walk(unit, partition.labels(), |_, label, starts_arc| {
            let bit = u64::from(starts_arc & counts(label)).wrapping_shl(label.into());
            (once, twice, thrice) = (once | bit, twice | once & bit, thrice | twice & bit);
        });
        match thrice {
            0 => -f64::from((twice != 0) | (self.empty > 0)),
            _ => f64::NEG_INFINITY,
        }
    }
}

impl Objective for LandPieces {
    fn ticks_per_unit(&self) -> f64 {
        1.0
    }

    fn value(&self) -> i64 {
        self.value
    }

    #[inline(never)]
    fn delta(&self, model: &Model, partition: &Partition, step: Move) -> i64 {
        let join = |label| self.join(model, partition, step.unit, label);
        (join(step.to) - join(step.from)) as i64
    }

    fn apply(&mut self, model: &Model, partition: &Partition, step: Move) {
        self.shifts = 0;
        self.shift(model, partition, step);
    }

    fn normaliser(&self, model: &Model, partition: &Partition) -> f64 {
        self.plain.normaliser(model, partition)
    }

    fn largest_step(&self, model: &Model, partition: &Partition) -> f64 {
        self.plain.largest_step(model, partition)
    }

    fn join(&self, _: &Model, partition: &Partition, unit: u32, label: Label) -> f64 {
        let contact = self.rings.contact(unit, partition.labels(), label);
        self.join_by(contact, partition, unit, label)
    }

    fn has_local_joins(&self) -> bool {
        true
    }

    fn join_spans(&self, model: &Model, _: &Partition) -> Vec<Span> {
        let span = |unit| [1.0 - self.rings.most_arcs(unit).max(2) as f64, 1.0];
        (0..model.unit_count() as u32).map(span).collect()
    }

    #[inline(always)]
    fn join_bounds(&self, _: &Model, partition: &Partition, unit: u32, slack: f64) -> JoinBounds {
        let mut bounds = JoinBounds::NONE;
        // Few spans are wider.
        if slack < 4.0 {
            let is_last = partition.size()[partition.label(unit) as usize] == 1;
            bounds.least = (self.least_join(partition, unit, |_| true)).min(-f64::from(is_last));
            bounds.least_distant = if self.empty > 0 { -1.0 } else { 1.0 };
        }
        bounds
    }

    fn join_over_least(
        &self,
        model: &Model,
        partition: &Partition,
        (unit, label): (u32, Label),
        asked: Screening,
    ) -> f64 {
        let least = greater(
            self.join_bounds(model, partition, unit, asked.slack).least,
            asked.floor,
        );
        let contact = self.rings.contact(unit, partition.labels(), label);
        let (if_apart, if_joined) = (f64::from(1 - contact.arcs) - least, -least);
        match contact.arcs > 1 {
            true if if_joined < asked.limits[0] => if_joined,
            true if if_apart > asked.limits[1] => if_apart,
            _ => self.join_by(contact, partition, unit, label) - least,
        }
    }

    fn largest_fall(&self, _: &Model, partition: &Partition, unit: u32) -> f64 {
        let own = partition.label(unit);
        let is_alone = (self.rings.of(unit).iter()).all(|slot| partition.label(slot.unit) != own);
        f64::from(is_alone) - self.least_join(partition, unit, |label| label != own)
    }

    #[inline(always)]
    fn shift(&mut self, model: &Model, partition: &Partition, step: Move) -> bool {
        self.shifts += 1;
        if self.is_followed(model) {
            self.value += self.delta(model, partition, step);
        }
        let size = |label: Label| partition.size()[label as usize];
        self.empty += i64::from(size(step.from) == 1) - i64::from(size(step.to) == 0);
        self.members
            .shift(step, self.patches.place_in_members(step.unit));
        false
    }

    fn recount(&mut self, model: &Model, partition: &Partition) {
        if !self.is_followed(model) {
            self.census.fill(0, partition.labels());
            let (pieces, _) = self.census.take(1)[0];
            self.value = pieces + 2 * self.empty - partition.constituency_count() as i64;
        }
        self.shifts = 0;
    }
}
