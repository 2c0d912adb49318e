//! `moved_population`: people outside their baseline constituency, under the best [`Matching`].

use super::matching::Matching;
use super::{JoinBounds, Objective, Span, join_by_delta};
use crate::partition::Move;
use crate::{Label, Model, Partition, Result, require};

pub struct MovedPopulation {
    matching: Matching,
    moved: i64,
    /// If so, the prices depend on how the moves were divided into runs, and may not be read.
    has_deferred: bool,
}

impl MovedPopulation {
    pub fn new(model: &Model, partition: &Partition) -> Result<Self> {
        require!(
            !model.baseline.is_empty(),
            "moved_population needs a baseline plan"
        );
        let matching = Matching::new(model, partition);
        Ok(Self {
            moved: matching.moved(),
            matching,
            has_deferred: false,
        })
    }
}

impl Objective for MovedPopulation {
    fn ticks_per_unit(&self) -> f64 {
        1.0
    }

    fn value(&self) -> i64 {
        self.moved
    }

    fn delta(&self, model: &Model, _: &Partition, step: Move) -> i64 {
        self.matching.delta(model, step)
    }

    fn apply(&mut self, model: &Model, _: &Partition, step: Move) {
        self.moved += self.matching.apply(model, step);
    }

    fn replay(&mut self, model: &Model, partition: &mut Partition, run: &[Move]) -> Option<usize> {
        let last = partition.replay(model, run, |_, step| {
            self.matching.defer(model, step);
            false
        });
        self.matching.match_the_rest();
        self.has_deferred = true;
        last
    }

    fn refit(&mut self, _: &Model, _: &Partition) -> bool {
        if std::mem::take(&mut self.has_deferred) {
            self.matching.match_afresh();
        }
        false
    }

    fn recount(&mut self, _: &Model, _: &Partition) {
        self.moved = self.matching.moved();
    }

    fn normaliser(&self, model: &Model, _: &Partition) -> f64 {
        model.population.iter().sum::<i64>() as f64
    }

    fn largest_step(&self, model: &Model, _: &Partition) -> f64 {
        model.population.iter().copied().fold(0, i64::max) as f64
    }

    /// From the plan without the unit, which halves the span.
    #[inline]
    fn join(&self, model: &Model, partition: &Partition, unit: u32, label: Label) -> f64 {
        let worth = self.matching.worth(model, unit, partition.label(unit));
        join_by_delta(self, model, partition, unit, label) - worth as f64
    }

    fn join_spans(&self, model: &Model, _: &Partition) -> Vec<Span> {
        (model.population.iter().map(|&people| [-people as f64, 0.0])).collect()
    }

    fn largest_fall(&self, model: &Model, _: &Partition, unit: u32) -> f64 {
        model.population[unit as usize] as f64
    }

    fn join_bounds(
        &self,
        model: &Model,
        partition: &Partition,
        unit: u32,
        slack: f64,
    ) -> JoinBounds {
        if slack > model.population[unit as usize] as f64 || self.has_deferred {
            return JoinBounds::NONE;
        }
        let least = (self.matching).least_delta(model, unit, partition.label(unit).into()) as f64;
        JoinBounds {
            least_distant: least - model.population[unit as usize] as f64,
            ..JoinBounds::NONE
        }
    }
}
