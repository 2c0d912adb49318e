//! Scores that are the sum, or the worst, of one term per constituency.

use super::Objective;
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

    #[inline]
    fn both(step: Move) -> [Self; 2] {
        let unit = step.unit;
        [(step.from, -1), (step.to, 1)].map(|(label, sign)| Self { label, unit, sign })
    }
}

/// One constituency's part of a score. The other methods are those of [`Objective`].
pub trait Term: Send + Sync {
    /// In ticks, and not negative. The constituency has seats, but may have no units.
    fn term(&self, model: &Model, partition: &Partition, change: Change) -> i64;

    /// Updates the term's own tallies, if it has any.
    fn record(&mut self, _model: &Model, _partition: &Partition, _change: Change) {}

    fn ticks_per_unit(&self) -> f64;

    fn normaliser(&self, model: &Model, partition: &Partition) -> f64;

    fn largest_step(&self, model: &Model, partition: &Partition) -> f64;
}

pub type Sum<T> = Terms<T, false>;
pub type Worst<T> = Terms<T, true>;

pub struct Terms<T, const WORST: bool> {
    rule: T,
    terms: Vec<i64>,
    /// The terms' total excess over `level`, which is 0 for a sum.
    excess: i64,
    level: i64,
    worst: i64,
}

impl<T: Term, const WORST: bool> Terms<T, WORST> {
    pub fn new(rule: T, model: &Model, partition: &Partition) -> Self {
        let mut score = Self {
            rule,
            terms: vec![0; partition.constituency_count()],
            excess: 0,
            level: 0,
            worst: 0,
        };
        for label in 0..partition.constituency_count() {
            score.reseat(model, partition, label as Label);
        }
        score
    }

    #[inline]
    fn term(&self, model: &Model, partition: &Partition, change: Change) -> i64 {
        if partition.seats()[change.label as usize] == 0 {
            return 0;
        }
        self.rule.term(model, partition, change)
    }

    #[inline]
    fn excess_delta(&self, label: Label, term: i64) -> i64 {
        let before = self.terms[label as usize];
        if WORST {
            term.max(self.level) - before.max(self.level)
        } else {
            term - before
        }
    }

    #[inline]
    fn store(&mut self, label: Label, term: i64) {
        self.excess += self.excess_delta(label, term);
        let before = std::mem::replace(&mut self.terms[label as usize], term);
        if WORST && term >= self.worst {
            self.worst = term;
        } else if WORST && before == self.worst {
            self.worst = self.terms.iter().copied().fold(0, i64::max);
        }
    }

    fn worst_apart_from(&self, step: Move) -> i64 {
        let touched = [step.from as usize, step.to as usize];
        if touched.iter().all(|&label| self.terms[label] < self.worst) {
            return self.worst;
        }
        let others = (0..self.terms.len()).filter(|label| !touched.contains(label));
        others.map(|label| self.terms[label]).fold(0, i64::max)
    }
}

impl<T: Term, const WORST: bool> Objective for Terms<T, WORST> {
    fn ticks_per_unit(&self) -> f64 {
        self.rule.ticks_per_unit()
    }

    fn value(&self) -> i64 {
        if WORST { self.worst } else { self.excess }
    }

    fn delta(&self, model: &Model, partition: &Partition, step: Move) -> i64 {
        if !WORST {
            return self.guide_delta(model, partition, step);
        }
        let [from, to] = Change::both(step).map(|change| self.term(model, partition, change));
        self.worst_apart_from(step).max(from).max(to) - self.worst
    }

    fn apply(&mut self, model: &Model, partition: &Partition, step: Move) {
        for change in Change::both(step) {
            self.store(change.label, self.term(model, partition, change));
            self.rule.record(model, partition, change);
        }
    }

    fn normaliser(&self, model: &Model, partition: &Partition) -> f64 {
        self.rule.normaliser(model, partition)
    }

    fn largest_step(&self, model: &Model, partition: &Partition) -> f64 {
        self.rule.largest_step(model, partition)
    }

    fn reseat(&mut self, model: &Model, partition: &Partition, label: Label) {
        let (unit, sign) = (0, 0);
        let term = self.term(model, partition, Change { label, unit, sign });
        self.store(label, term);
    }

    fn is_worst_of(&self) -> bool {
        WORST
    }

    fn set_level(&mut self, level: i64) {
        if WORST {
            self.level = level.max(0);
            let over = |&term: &i64| (term - self.level).max(0);
            self.excess = self.terms.iter().map(over).sum();
        }
    }

    fn guide(&self) -> i64 {
        self.excess
    }

    fn guide_delta(&self, model: &Model, partition: &Partition, step: Move) -> i64 {
        let [from, to] = Change::both(step);
        self.excess_delta(from.label, self.term(model, partition, from))
            + self.excess_delta(to.label, self.term(model, partition, to))
    }
}
