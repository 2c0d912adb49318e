//! The scores, each kept up to date one move at a time. A new score is one file and one line of
//! [`build`]; the samplers and the search see only [`Objective`].

mod cut_edges;

use crate::partition::Move;
use crate::{Error, Model, Partition, Result};

/// Ticks in 1.0 of a fractional score. Terms round down to ticks, so totals never drift and a
/// plan that is exactly on a limit is inside it.
pub const FRACTION_TICKS: f64 = (1u64 << 40) as f64;

/// A score in whole ticks. Every method takes the partition as it is *before* the move.
pub trait Objective: Send + Sync {
    /// Ticks in 1.0 of the score as users see it.
    fn ticks_per_unit(&self) -> f64;

    fn value(&self) -> i64;

    /// The exact change of [`Self::value`] that the move would make.
    fn delta(&self, model: &Model, partition: &Partition, step: Move) -> i64;

    fn apply(&mut self, model: &Model, partition: &Partition, step: Move);

    /// Z, in the score's own units: the samplers divide this score's coupling by it.
    fn normaliser(&self, model: &Model, partition: &Partition) -> f64;

    /// A bound on one move's change, in the score's own units, for the 99% rule.
    fn largest_step(&self, model: &Model, partition: &Partition) -> f64;
}

/// Tallies the score called `name` for a partition.
pub fn build(name: &str, model: &Model, partition: &Partition) -> Result<Box<dyn Objective>> {
    Ok(match name {
        "cut_edges" => Box::new(cut_edges::CutEdges::new(model, partition)),
        _ => return Err(Error::Invalid(format!("there is no score called {name:?}"))),
    })
}
