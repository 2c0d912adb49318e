//! Sums of weights over edges: `border_length` over the cut edges, in kilometres, and
//! `feature_edges` over the edges inside constituencies.

use super::Objective;
use crate::model::MILLION;
use crate::partition::Move;
use crate::{Model, Partition, Result, require};

pub fn border_length(model: &Model, partition: &Partition) -> Result<Box<dyn Objective>> {
    require!(
        model.edge_length.len() == model.edges.len(),
        "border_length needs the lengths of borders"
    );
    Ok(WeightedEdges::boxed(
        model.edge_length.clone(),
        true,
        model,
        partition,
    ))
}

pub fn feature_edges(model: &Model, partition: &Partition) -> Result<Box<dyn Objective>> {
    require!(
        model.feature_weight.len() == model.edges.len(),
        "feature_edges needs physical features"
    );
    Ok(WeightedEdges::boxed(
        model.feature_weight.clone(),
        false,
        model,
        partition,
    ))
}

/// The weight of the edges from `unit` to the units for which `keep` holds.
#[inline]
pub fn weight_towards(
    model: &Model,
    weights: &[i64],
    unit: u32,
    keep: impl Fn(u32) -> bool,
) -> i64 {
    let edges = model
        .graph
        .neighbours(unit)
        .iter()
        .zip(model.graph.edge_ids(unit));
    edges
        .filter(|&(&other, _)| keep(other))
        .map(|(_, &edge)| weights[edge as usize])
        .sum()
}

struct WeightedEdges {
    /// In millionths: of a kilometre, or of a weight.
    weights: Vec<i64>,
    counts_cut_edges: bool,
    total: i64,
}

impl WeightedEdges {
    fn boxed(
        weights: Vec<i64>,
        counts_cut_edges: bool,
        model: &Model,
        partition: &Partition,
    ) -> Box<dyn Objective> {
        let counts =
            |&[a, b]: &[u32; 2]| (partition.label(a) != partition.label(b)) == counts_cut_edges;
        let counted = model
            .edges
            .iter()
            .zip(&weights)
            .filter(|(edge, _)| counts(edge));
        let total = counted.map(|(_, weight)| weight).sum();
        Box::new(Self {
            weights,
            counts_cut_edges,
            total,
        })
    }
}

impl Objective for WeightedEdges {
    fn ticks_per_unit(&self) -> f64 {
        MILLION as f64
    }

    fn value(&self) -> i64 {
        self.total
    }

    fn delta(&self, model: &Model, partition: &Partition, step: Move) -> i64 {
        let [left, joined] = [step.from, step.to].map(|label| {
            weight_towards(model, &self.weights, step.unit, |other| {
                partition.label(other) == label
            })
        });
        if self.counts_cut_edges {
            left - joined
        } else {
            joined - left
        }
    }

    fn apply(&mut self, model: &Model, partition: &Partition, step: Move) {
        self.total += self.delta(model, partition, step);
    }

    fn normaliser(&self, _: &Model, _: &Partition) -> f64 {
        self.weights.iter().sum::<i64>() as f64 / MILLION as f64
    }

    fn largest_step(&self, model: &Model, _: &Partition) -> f64 {
        let around = |unit| weight_towards(model, &self.weights, unit, |_| true);
        (0..model.unit_count() as u32).map(around).fold(0, i64::max) as f64 / MILLION as f64
    }
}
