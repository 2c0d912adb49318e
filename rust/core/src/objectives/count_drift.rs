//! `count_drift`, which users never see: how far the number of constituencies is from the number
//! that the tally began with. A search that must keep that number puts a price on it instead, and
//! so can merge constituencies in one place and split others later.

use super::Objective;
use crate::partition::Move;
use crate::{Label, Model, Partition};

pub struct CountDrift {
    first: usize,
    now: usize,
}

impl CountDrift {
    pub fn new(partition: &Partition) -> Self {
        let first = partition.count_in_use();
        Self { first, now: first }
    }
}

impl Objective for CountDrift {
    fn ticks_per_unit(&self) -> f64 {
        1.0
    }

    fn value(&self) -> i64 {
        self.first.abs_diff(self.now) as i64
    }

    fn delta(&self, _: &Model, _: &Partition, _: Move) -> i64 {
        0
    }

    fn apply(&mut self, _: &Model, _: &Partition, _: Move) {}

    fn normaliser(&self, _: &Model, _: &Partition) -> f64 {
        1.0
    }

    fn largest_step(&self, _: &Model, _: &Partition) -> f64 {
        0.0
    }

    fn reseat(&mut self, _: &Model, partition: &Partition, _: Label) {
        self.now = partition.count_in_use();
    }
}
