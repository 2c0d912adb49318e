//! The scores, each kept up to date one move at a time. A new score is one file and one line of
//! [`build`]; the samplers and the search see only [`Objective`].
//!
//! Most scores are the sum or the worst of one term per constituency, and need only give that
//! term: see `term`, and `overlaps` for terms that depend on counties.
//!
//! The samplers weigh a unit's choices by their *joins*: the score with the unit in each
//! constituency, from any zero that is the same for all. Bounds on the joins spare them most.

mod breach_gaps;
mod breaches;
mod ceiling;
mod count_drift;
mod counties;
mod county_readings;
mod county_wholes;
mod cut_edges;
mod cutoff;
#[cfg(test)]
pub mod join_tests;
mod lanes;
mod largest;
mod matching;
mod moved_population;
mod overlaps;
mod polsby_popper;
mod scenarios;
mod sparse_table;
mod term;
mod terms;
#[cfg(test)]
pub mod tests;
mod variance;
mod voter_variance;
mod water_fragments;
mod weighted_edges;

use crate::compare::greater;
use crate::partition::Move;
use crate::{Error, Label, Model, Partition, Result};

/// Ticks in 1.0 of a fractional score. Terms round down to ticks, so totals never drift and a
/// plan that is exactly on a limit is inside it.
pub const FRACTION_TICKS: f64 = (1u64 << 40) as f64;

/// Terms are capped, so that a sum over constituencies cannot overflow.
const LARGEST_FRACTION: f64 = 1024.0;

#[inline]
fn fraction_ticks(fraction: f64) -> i64 {
    (fraction.min(LARGEST_FRACTION) * FRACTION_TICKS) as i64
}

/// The least and the most that a unit's joins can be.
pub type Span = [f64; 2];

/// Lower bounds on a unit's joins in the present plan.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct JoinBounds {
    pub least: f64,
    /// In a constituency that neither holds nor touches the unit.
    pub least_distant: f64,
}

impl JoinBounds {
    pub const NONE: Self = Self {
        least: f64::NEG_INFINITY,
        least_distant: f64::NEG_INFINITY,
    };
}

/// What [`Objective::join_over_least`] is asked, in ticks.
#[derive(Debug, Clone, Copy)]
pub struct Screening {
    pub floor: f64,
    pub slack: f64,
    /// Where the answer is under the first or over the second, any other that is too will do.
    pub limits: Span,
}

/// The join whose zero is the present plan.
#[inline]
fn join_by_delta<O: Objective + ?Sized>(
    score: &O,
    model: &Model,
    partition: &Partition,
    unit: u32,
    to: Label,
) -> f64 {
    match partition.label(unit) {
        from if from == to => 0.0,
        from => score.delta(model, partition, Move { unit, from, to }) as f64,
    }
}

/// Each unit's span, from the most that its join can be either way.
fn spans_within(steps: impl Iterator<Item = f64>) -> Vec<Span> {
    steps.map(|step| [-step, step]).collect()
}

/// The same where one `step` serves every unit.
fn even_spans(model: &Model, step: f64) -> Vec<Span> {
    spans_within(std::iter::repeat_n(step, model.unit_count()))
}

/// A score in whole ticks. Every method takes the partition as it is *before* the move.
///
/// A label with no seats is a spare, which lets the search change the number of constituencies.
/// An empty spare must not affect the score. The score is not read while a spare has units.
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

    /// Called *after* the seats of `label` have changed, perhaps from or to none.
    fn reseat(&mut self, _model: &Model, _partition: &Partition, _label: Label) {}

    /// Whether the score is the worst of several terms. Most moves leave such a score unchanged,
    /// so its [`Self::guide`] is the terms' total excess over a level.
    fn is_worst_of(&self) -> bool {
        false
    }

    /// Sets the level of a worst-of score's guide, in ticks.
    fn set_level(&mut self, _level: i64) {}

    /// One constituency's part of [`Self::guide`], where it has one.
    fn guide_part(&self, _label: Label) -> i64 {
        0
    }

    /// What the search descends, in ticks.
    fn guide(&self) -> i64 {
        self.value()
    }

    /// The exact change of [`Self::guide`] that the move would make.
    fn guide_delta(&self, model: &Model, partition: &Partition, step: Move) -> i64 {
        self.delta(model, partition, step)
    }

    /// In ticks. Two joins of a unit differ by the [`Self::delta`] between them, to rounding error.
    /// Joins and their bounds are for partitions without spares, whose seats never change.
    fn join(&self, model: &Model, partition: &Partition, unit: u32, label: Label) -> f64 {
        join_by_delta(self, model, partition, unit, label)
    }

    /// Whether a unit's join with a constituency changes only when that constituency does.
    fn has_local_joins(&self) -> bool {
        false
    }

    /// For each unit, in any plan until [`Self::refit`] says otherwise.
    fn join_spans(&self, model: &Model, partition: &Partition) -> Vec<Span> {
        even_spans(
            model,
            self.largest_step(model, partition) * self.ticks_per_unit(),
        )
    }

    /// Needed only where the unit's span is far wider than its joins usually are. A bound that is
    /// loose by under `slack` ticks costs its caller little.
    fn join_bounds(
        &self,
        _model: &Model,
        _partition: &Partition,
        _unit: u32,
        _slack: f64,
    ) -> JoinBounds {
        JoinBounds::NONE
    }

    /// How far a join is over the least of the unit's bounds, or over `floor` if that is higher.
    /// It is one call for the samplers' commonest question.
    fn join_over_least(
        &self,
        model: &Model,
        partition: &Partition,
        (unit, label): (u32, Label),
        Screening { floor, slack, .. }: Screening,
    ) -> f64 {
        let least = self.join_bounds(model, partition, unit, slack).least;
        self.join(model, partition, unit, label) - greater(least, floor)
    }

    /// The most that moving the unit can take off the score, until it or a neighbour moves, a
    /// constituency empties, or the spans change. Nor may the answer rise before then.
    fn largest_fall(&self, _model: &Model, _partition: &Partition, _unit: u32) -> f64 {
        f64::INFINITY
    }

    /// As much of [`Self::apply`] as joins and their bounds need. All else waits for
    /// [`Self::recount`]. Returns whether the plan has outgrown the spans, and needs a refit.
    fn shift(&mut self, model: &Model, partition: &Partition, step: Move) -> bool {
        self.apply(model, partition, step);
        false
    }

    /// Shifts for a run of moves, and makes them in `partition`. It stops after any with which the
    /// plan outgrows the spans, and returns that one's place. How the moves are divided into runs
    /// must make no difference to joins and their bounds.
    fn replay(&mut self, model: &Model, partition: &mut Partition, run: &[Move]) -> Option<usize> {
        partition.replay(model, run, |plan, step| self.shift(model, plan, step))
    }

    /// Fits the spans and bounds to plans like the present one. Returns whether they changed.
    fn refit(&mut self, _model: &Model, _partition: &Partition) -> bool {
        false
    }

    fn recount(&mut self, _model: &Model, _partition: &Partition) {}
}

/// Tallies the score called `name` for a partition.
pub fn build(name: &str, model: &Model, partition: &Partition) -> Result<Box<dyn Objective>> {
    Ok(match name {
        "cut_edges" => Box::new(cut_edges::CutEdges::new(model, partition)),
        "total_variance" => variance::total(model, partition),
        "max_variance" => variance::largest(model, partition),
        "off_county_units" => counties::off_county_units(model, partition),
        "breaches" => breaches::total(model, partition)?,
        "crossings" => counties::crossings(model, partition),
        "moved_population" => Box::new(moved_population::MovedPopulation::new(model, partition)?),
        "voter_variance" => voter_variance::total(model, partition),
        "off_county_population" => county_readings::off_county_population(model, partition),
        "breach_severity" => county_readings::breach_severity(model, partition)?,
        "border_length" => weighted_edges::border_length(model, partition)?,
        "polsby_popper_deficit" => polsby_popper::deficit(model, partition)?,
        "feature_edges" => weighted_edges::feature_edges(model, partition)?,
        "community_cutoff" => cutoff::communities(model, partition)?,
        "town_cutoff" => cutoff::towns(model, partition)?,
        "water_fragments" => water_fragments::total(model, partition),
        "scenario_variance" => scenarios::largest_variance(model, partition)?,
        "breach_gaps" => breach_gaps::total(model, partition),
        "count_drift" => Box::new(count_drift::CountDrift::new(partition)),
        _ => return Err(Error::Invalid(format!("there is no score called {name:?}"))),
    })
}
