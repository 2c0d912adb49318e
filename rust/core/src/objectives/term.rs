//! One constituency's part of a score.

use super::{JoinBounds, Span, even_spans};
use crate::partition::Move;
use crate::{Label, Model, Partition};

/// A constituency as it would be with `unit` added (`sign` 1), taken away (-1) or as it is (0).
#[derive(Debug, Clone, Copy)]
pub struct Change {
    pub label: Label,
    pub unit: u32,
    pub sign: i64,
}

impl Change {
    /// `total` after the change, where each unit counts for its entry of `amounts`.
    #[inline]
    pub fn total(self, total: i64, amounts: &[i64]) -> i64 {
        total + self.sign * amounts[self.unit as usize]
    }

    /// Takes the unit out of `label` if it is there, and otherwise adds it.
    #[inline]
    pub fn toggle(partition: &Partition, unit: u32, label: Label) -> Self {
        let sign = 1 - 2 * i64::from(partition.label(unit) == label);
        Self { label, unit, sign }
    }

    #[inline]
    pub fn both(step: Move) -> [Self; 2] {
        let unit = step.unit;
        [(step.from, -1), (step.to, 1)].map(|(label, sign)| Self { label, unit, sign })
    }
}

/// One constituency's part of a score. The other methods are those of [`super::Objective`].
pub trait Term: Send + Sync {
    /// In ticks, and not negative. The constituency has seats, but may have no units.
    fn term(&self, model: &Model, partition: &Partition, change: Change) -> i64;

    /// Updates the term's own tallies, if it has any.
    fn record(&mut self, _model: &Model, _partition: &Partition, _change: Change) {}

    /// Records both sides of a move. Unless it `NOTES`, all that follows from the tallies waits for
    /// [`Self::note_all`].
    #[inline(always)]
    fn shift<const NOTES: bool>(
        &mut self,
        model: &Model,
        partition: &Partition,
        step: Move,
    ) -> bool {
        for change in Change::both(step) {
            self.record(model, partition, change);
        }
        false
    }

    fn note_all(&mut self, _model: &Model, _partition: &Partition) {}

    /// How many notes that makes. A move makes two.
    fn note_count(&self, partition: &Partition) -> usize {
        partition.constituency_count()
    }

    fn refit(&mut self, _model: &Model, _partition: &Partition) -> bool {
        false
    }

    fn ticks_per_unit(&self) -> f64;

    fn normaliser(&self, model: &Model, partition: &Partition) -> f64;

    fn largest_step(&self, model: &Model, partition: &Partition) -> f64;

    /// The term with the unit, less the term without it. `toggle` leads from one to the other.
    #[inline]
    fn join(&self, model: &Model, partition: &Partition, toggle: Change) -> f64 {
        let now = self.term(model, partition, Change { sign: 0, ..toggle });
        (toggle.sign * (self.term(model, partition, toggle) - now)) as f64
    }

    /// Only for a sum.
    fn largest_fall(&self, _model: &Model, _partition: &Partition, _unit: u32) -> f64 {
        f64::INFINITY
    }

    /// For a worst-of score, they must be the same either way.
    fn join_spans(&self, model: &Model, partition: &Partition) -> Vec<Span> {
        even_spans(
            model,
            self.largest_step(model, partition) * self.ticks_per_unit(),
        )
    }

    fn join_bounds(
        &self,
        _model: &Model,
        _partition: &Partition,
        _unit: u32,
        _slack: f64,
    ) -> JoinBounds {
        JoinBounds::NONE
    }
}
