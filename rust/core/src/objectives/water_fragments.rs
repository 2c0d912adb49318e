//! `water_fragments`: the sum, over constituencies, of |pieces − 1|, where open water does not join.

use super::Objective;
use super::term::{Change, Term};
use super::terms::Sum;
use crate::{Graph, Model, Partition};

pub fn total(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    let mut counts = vec![0; partition.constituency_count()];
    for piece in model.land.pieces(|unit| partition.label(unit)) {
        counts[partition.label(piece[0]) as usize] += 1;
    }
    Box::new(Sum::new(Pieces(counts), model, partition))
}

/// How many each constituency has.
struct Pieces(Vec<i64>);

impl Pieces {
    fn after(&self, model: &Model, partition: &Partition, change: Change) -> i64 {
        let is_inside = |unit: u32| unit != change.unit && partition.label(unit) == change.label;
        let touched = pieces_touched(&model.land, change.unit, is_inside);
        self.0[change.label as usize] + change.sign * (1 - touched)
    }
}

/// How many pieces of a set hold a neighbour of `unit`. The last is never explored.
fn pieces_touched(land: &Graph, unit: u32, is_inside: impl Fn(u32) -> bool) -> i64 {
    let neighbours = land.neighbours(unit).iter().copied();
    let mut unreached: Vec<u32> = neighbours.filter(|&other| is_inside(other)).collect();
    if unreached.len() < 2 {
        return unreached.len() as i64;
    }
    let (mut is_seen, mut pieces) = (vec![false; land.unit_count()], 0);
    while let Some(first) = unreached.pop() {
        pieces += 1;
        is_seen[first as usize] = true;
        let (mut queue, mut next) = (vec![first], 0);
        while next < queue.len() && !unreached.is_empty() {
            for &other in land.neighbours(queue[next]) {
                if is_inside(other) && !std::mem::replace(&mut is_seen[other as usize], true) {
                    queue.push(other);
                }
            }
            unreached.retain(|&other| !is_seen[other as usize]);
            next += 1;
        }
    }
    pieces
}

impl Term for Pieces {
    fn term(&self, model: &Model, partition: &Partition, change: Change) -> i64 {
        (self.after(model, partition, change) - 1).abs()
    }

    fn record(&mut self, model: &Model, partition: &Partition, change: Change) {
        self.0[change.label as usize] = self.after(model, partition, change);
    }

    fn ticks_per_unit(&self) -> f64 {
        1.0
    }

    /// Z_C, as for `fragments`.
    fn normaliser(&self, model: &Model, _: &Partition) -> f64 {
        model.unit_count() as f64
    }

    /// A unit parts, or joins, at most one piece for each neighbour.
    fn largest_step(&self, model: &Model, _: &Partition) -> f64 {
        (model.land.max_degree() + 2) as f64
    }
}
