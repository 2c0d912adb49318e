//! Sums of weights over edges: `border_length` over the cut edges, in kilometres, and
//! `feature_edges` over the edges inside constituencies.

use std::hint::select_unpredictable;

use super::{JoinBounds, Objective, Span};
use crate::model::MILLION;
use crate::partition::Move;
use crate::{Graph, Label, Model, Partition, Result, require};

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

/// Each unit's neighbours, with the weight of the edge to each.
pub struct Borders {
    starts: Vec<usize>,
    borders: Vec<(u32, i64)>,
}

impl Borders {
    pub fn new(graph: &Graph, weights: &[i64]) -> Self {
        let (mut starts, mut borders) = (vec![0], Vec::with_capacity(2 * weights.len()));
        for unit in 0..graph.unit_count() as u32 {
            let edges = graph.neighbours(unit).iter().zip(graph.edge_ids(unit));
            borders.extend(edges.map(|(&other, &edge)| (other, weights[edge as usize])));
            starts.push(borders.len());
        }
        Self { starts, borders }
    }

    #[inline(always)]
    fn of(&self, unit: u32) -> &[(u32, i64)] {
        &self.borders[self.starts[unit as usize]..self.starts[unit as usize + 1]]
    }

    pub fn around(&self, unit: u32) -> i64 {
        self.of(unit).iter().map(|border| border.1).sum()
    }

    /// The weight of the edges from `unit` into each of some constituencies.
    #[inline(always)]
    pub fn towards<const N: usize>(
        &self,
        partition: &Partition,
        unit: u32,
        labels: [Label; N],
    ) -> [i64; N] {
        let mut weights = [0; N];
        for &(other, weight) in self.of(unit) {
            for (sum, label) in weights.iter_mut().zip(labels) {
                *sum += select_unpredictable(partition.label(other) == label, weight, 0);
            }
        }
        weights
    }
}

struct WeightedEdges {
    /// In millionths: of a kilometre, or of a weight.
    weights: Vec<i64>,
    borders: Borders,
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
        let mut score = Box::new(Self {
            borders: Borders::new(&model.graph, &weights),
            weights,
            counts_cut_edges,
            total: 0,
        });
        score.recount(model, partition);
        score
    }

    /// What edges of this weight add by lying inside a constituency.
    #[inline]
    fn added(&self, weight: i64) -> i64 {
        if self.counts_cut_edges {
            -weight
        } else {
            weight
        }
    }
}

impl Objective for WeightedEdges {
    fn ticks_per_unit(&self) -> f64 {
        MILLION as f64
    }

    fn value(&self) -> i64 {
        self.total
    }

    fn delta(&self, _: &Model, partition: &Partition, step: Move) -> i64 {
        let [left, joined] = (self.borders).towards(partition, step.unit, [step.from, step.to]);
        self.added(joined - left)
    }

    fn apply(&mut self, model: &Model, partition: &Partition, step: Move) {
        self.total += self.delta(model, partition, step);
    }

    fn normaliser(&self, _: &Model, _: &Partition) -> f64 {
        self.weights.iter().sum::<i64>() as f64 / MILLION as f64
    }

    fn largest_step(&self, model: &Model, _: &Partition) -> f64 {
        let around = |unit| self.borders.around(unit);
        (0..model.unit_count() as u32).map(around).fold(0, i64::max) as f64 / MILLION as f64
    }

    fn join(&self, _: &Model, partition: &Partition, unit: u32, label: Label) -> f64 {
        self.added(self.borders.towards(partition, unit, [label])[0]) as f64
    }

    fn has_local_joins(&self) -> bool {
        true
    }

    fn join_spans(&self, model: &Model, _: &Partition) -> Vec<Span> {
        let all = (0..model.unit_count() as u32).map(|unit| self.added(self.borders.around(unit)));
        all.map(|all| [all.min(0) as f64, all.max(0) as f64])
            .collect()
    }

    fn join_bounds(&self, _: &Model, _: &Partition, _: u32, _slack: f64) -> JoinBounds {
        JoinBounds {
            least_distant: 0.0,
            ..JoinBounds::NONE
        }
    }

    fn largest_fall(&self, _: &Model, partition: &Partition, unit: u32) -> f64 {
        let [own] = (self.borders).towards(partition, unit, [partition.label(unit)]);
        let elsewhere = self.borders.around(unit) - own;
        (self.added(own) - self.added(elsewhere).min(0)) as f64
    }

    fn shift(&mut self, _: &Model, _: &Partition, _: Move) -> bool {
        false
    }

    fn recount(&mut self, model: &Model, partition: &Partition) {
        let counted = |(&[a, b], weight): (&[u32; 2], &i64)| {
            let is_cut = partition.label(a) != partition.label(b);
            i64::from(is_cut == self.counts_cut_edges) * weight
        };
        self.total = model.edges.iter().zip(&self.weights).map(counted).sum();
    }
}
