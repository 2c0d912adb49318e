//! The scores beyond the paper's four that have a coupling, as energies.
//!
//! Version 1 keeps each score's value at every move, and weighs a choice by its exact delta. From
//! version 2, values wait until they are measured, and choices are weighed by their joins
//! ([`objectives`]).

use super::Settings;
use super::boltzmann::{greater, lesser};
use super::hamiltonian::weight;
use super::land_pieces::LandPieces;
use crate::objectives::{self, JoinBounds, Objective, Span};
use crate::partition::Move;
use crate::{Label, Model, Partition, Result};

/// Above any rounding of a score to its ticks, in the score's own units.
const TICK_ROUNDING: f64 = 1e-8;

/// A bound that is loose by this many times T rejects half of the proposals.
const SLACK: f64 = 0.7;

struct Coupled {
    objective: Box<dyn Objective>,
    /// J / Z.
    weight: f64,
    ticks_per_unit: f64,
    /// The energy of a tick.
    scale: f64,
    largest_step: f64,
    /// Per unit, in ticks.
    spans: Vec<Span>,
}

pub struct FurtherScores<'a> {
    model: &'a Model,
    /// The objectives' own copy of the plan, which is not kept up if there are none.
    partition: Partition,
    scores: Vec<Coupled>,
    /// Whether any has a weight.
    pub are_weighted: bool,
    /// Whether the draws go by joins and their bounds.
    pub are_bounded: bool,
    /// Per unit, the span of the energy of its joins.
    spans: Vec<Span>,
    /// Above the rounding error in any difference of joins.
    pub rounding: f64,
}

impl<'a> FurtherScores<'a> {
    pub fn new(model: &'a Model, settings: &Settings, partition: Partition) -> Result<Self> {
        let mut scores = Vec::new();
        for (name, coupling) in &settings.extra_couplings {
            let mut objective = objectives::build(name, model, &partition)?;
            if name == "water_fragments" {
                objective = Box::new(LandPieces::new(model, &partition, objective));
            }
            let weight = weight(*coupling, objective.normaliser(model, &partition));
            scores.push(Coupled {
                weight,
                ticks_per_unit: objective.ticks_per_unit(),
                scale: weight / objective.ticks_per_unit(),
                largest_step: objective.largest_step(model, &partition),
                spans: objective.join_spans(model, &partition),
                objective,
            });
        }
        Ok(Self {
            are_weighted: scores.iter().any(|score| score.weight > 0.0),
            are_bounded: settings.version >= 2,
            spans: total_spans(model, &scores),
            rounding: scores
                .iter()
                .map(|score| score.weight * TICK_ROUNDING)
                .sum(),
            model,
            partition,
            scores,
        })
    }

    /// Fits the spans to plans like the present one, where they depend on it. Returns whether they
    /// changed.
    pub fn refit(&mut self) -> bool {
        let mut has_changed = false;
        for score in self.scores.iter_mut().filter(|_| self.are_bounded) {
            if score.objective.refit() {
                score.spans = score.objective.join_spans(self.model, &self.partition);
                has_changed = true;
            }
        }
        if has_changed {
            self.spans = total_spans(self.model, &self.scores);
        }
        has_changed
    }

    pub fn is_empty(&self) -> bool {
        self.scores.is_empty()
    }

    /// Brings [`Self::values`] up to date.
    pub fn recount(&mut self) {
        for score in &mut self.scores {
            score.objective.recount(self.model, &self.partition);
        }
    }

    /// Each score's J / Z.
    pub fn weights(&self) -> impl Iterator<Item = f64> {
        self.scores.iter().map(|score| score.weight)
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        (self.scores.iter()).map(|score| score.objective.value() as f64 / score.ticks_per_unit)
    }

    /// A bound on the change that one move makes to their energy.
    pub fn largest_step(&self) -> f64 {
        let steps = self.scores.iter();
        steps.map(|score| score.weight * score.largest_step).sum()
    }

    /// The least that their energy for a unit can be, until a refit.
    #[inline(always)]
    pub fn floor(&self, unit: u32) -> f64 {
        self.spans[unit as usize][0]
    }

    /// The most that it can differ between the unit's choices, until a refit.
    #[inline(always)]
    pub fn range(&self, unit: u32) -> f64 {
        let [least, most] = self.spans[unit as usize];
        most - least
    }

    /// Bounds on it in the present plan, close enough for the temperature 1 / `beta`.
    #[inline(always)]
    pub fn bounds(&self, unit: u32, beta: f64) -> JoinBounds {
        let (mut least, mut least_distant, mut most) = (0.0, 0.0, 0.0);
        for score in &self.scores {
            let now = (score.objective).join_bounds(
                self.model,
                &self.partition,
                unit,
                SLACK / (beta * score.scale),
            );
            let [floor, ceiling] = score.spans[unit as usize];
            least += score.scale * greater(now.least, floor);
            least_distant += score.scale * greater(now.least_distant, floor);
            most += score.scale * lesser(now.most, ceiling);
        }
        JoinBounds {
            least,
            least_distant,
            most,
        }
    }

    /// The most that moving a unit can take off their energy, until it or a neighbour moves.
    #[inline(always)]
    pub fn largest_fall(&self, unit: u32) -> f64 {
        let fall = |score: &Coupled| {
            let [least, most] = score.spans[unit as usize];
            let fall = (score.objective).largest_fall(self.model, &self.partition, unit);
            score.scale * lesser(fall, most - least)
        };
        self.scores.iter().map(fall).sum()
    }

    /// Their energy with the unit in `label`.
    #[inline(always)]
    pub fn join(&self, unit: u32, label: Label) -> f64 {
        let ticks =
            |score: &Coupled| (score.objective).join(self.model, &self.partition, unit, label);
        (self.scores.iter().map(|score| score.scale * ticks(score))).sum()
    }

    /// Their part in the energy of a move, where `own` is the join that it gives up.
    #[inline(always)]
    pub fn rise(&self, step: Move, own: f64) -> f64 {
        if self.are_bounded {
            return self.join(step.unit, step.to) - own;
        }
        let weighted = self.scores.iter().filter(|score| score.weight > 0.0);
        let energies = weighted.map(|score| {
            let ticks = score.objective.delta(self.model, &self.partition, step);
            score.weight * ticks as f64 / score.ticks_per_unit
        });
        energies.sum()
    }

    /// Their part in the energy of a move.
    #[inline(always)]
    pub fn energy(&self, step: Move) -> f64 {
        if !self.are_weighted {
            return 0.0;
        }
        self.rise(step, self.join(step.unit, step.from))
    }

    /// Returns whether the plan has outgrown the spans, and needs a [`Self::refit`]. If it `DEFERS`,
    /// nothing may be read before [`Self::catch_up`].
    #[inline(always)]
    pub fn apply<const DEFERS: bool>(&mut self, step: Move) -> bool {
        let mut has_outgrown = false;
        for Coupled { objective, .. } in &mut self.scores {
            if self.are_bounded && DEFERS {
                has_outgrown |= objective.defer(self.model, &self.partition, step);
            } else if self.are_bounded {
                has_outgrown |= objective.shift(self.model, &self.partition, step);
            } else {
                objective.apply(self.model, &self.partition, step);
            }
        }
        self.partition.apply(self.model, step);
        has_outgrown
    }

    #[inline(always)]
    pub fn catch_up(&mut self) {
        for Coupled { objective, .. } in &mut self.scores {
            objective.catch_up(self.model, &self.partition);
        }
    }
}

fn total_spans(model: &Model, scores: &[Coupled]) -> Vec<Span> {
    let mut totals = vec![[0.0; 2]; model.unit_count()];
    for score in scores {
        for (total, span) in totals.iter_mut().zip(&score.spans) {
            *total = [0, 1].map(|end| total[end] + score.scale * span[end]);
        }
    }
    totals
}
