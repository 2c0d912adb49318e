//! `cut_edges`, the paper's H_D: adjacent pairs in different constituencies.

use super::Objective;
use crate::partition::Move;
use crate::{Model, Partition};

pub struct CutEdges(i64);

impl CutEdges {
    pub fn new(model: &Model, partition: &Partition) -> Self {
        let is_cut = |&&[a, b]: &&[u32; 2]| partition.label(a) != partition.label(b);
        Self(model.graph.edges().iter().filter(is_cut).count() as i64)
    }
}

impl Objective for CutEdges {
    fn ticks_per_unit(&self) -> f64 {
        1.0
    }

    fn value(&self) -> i64 {
        self.0
    }

    fn delta(&self, model: &Model, partition: &Partition, step: Move) -> i64 {
        let labels = model
            .graph
            .neighbours(step.unit)
            .iter()
            .map(|&n| partition.label(n));
        labels
            .map(|label| i64::from(label == step.from) - i64::from(label == step.to))
            .sum()
    }

    fn apply(&mut self, model: &Model, partition: &Partition, step: Move) {
        self.0 += self.delta(model, partition, step);
    }

    fn normaliser(&self, model: &Model, _: &Partition) -> f64 {
        model.graph.edges().len() as f64
    }

    fn largest_step(&self, model: &Model, _: &Partition) -> f64 {
        model.graph.max_degree() as f64
    }
}
