//! The scores beyond the paper's four that have a coupling, as energies.
//!
//! Version 1 keeps each score's value at every move, and weighs a choice by its exact delta. From
//! version 2, values wait until they are measured, and choices are weighed by their joins
//! ([`objectives`]).

use super::Settings;
use super::backlog::Backlog;
use super::hamiltonian::weight;
use super::land_pieces::LandPieces;
use crate::compare::{greater, lesser};
use crate::objectives::{self, Objective, Screening, Span};
use crate::partition::Move;
use crate::{Label, Model, Partition, Result};

/// Above any rounding of a score to its ticks, in the score's own units.
const TICK_ROUNDING: f64 = 1e-8;

/// A bound that is loose by this many times T rejects half of the proposals.
const SLACK: f64 = 0.7;

pub(super) struct Coupled {
    objective: Box<dyn Objective>,
    /// Its own copy of the plan.
    partition: Partition,
    /// J / Z.
    weight: f64,
    ticks_per_unit: f64,
    /// The energy of a tick.
    scale: f64,
    /// The ticks by which a bound may be loose at this temperature.
    slack: f64,
    largest_step: f64,
    /// Per unit, in ticks.
    spans: Vec<Span>,
}

impl Coupled {
    #[inline(always)]
    pub fn replay(&mut self, model: &Model, run: &[Move]) -> Option<usize> {
        self.objective.replay(model, &mut self.partition, run)
    }
}

pub struct FurtherScores<'a> {
    pub(super) model: &'a Model,
    pub(super) scores: Vec<Coupled>,
    /// That of `water_fragments` among them.
    pub land_place: Option<usize>,
    /// Whether any has a weight.
    pub are_weighted: bool,
    /// Whether the draws go by joins and their bounds.
    pub are_bounded: bool,
    pub have_local_joins: bool,
    /// Per unit, the span of the energy of its joins.
    spans: Vec<Span>,
    /// Above the rounding error in any difference of joins.
    pub rounding: f64,
    pub(super) backlog: Backlog,
}

impl<'a> FurtherScores<'a> {
    pub fn new(model: &'a Model, settings: &Settings, partition: Partition) -> Result<Self> {
        let (mut scores, mut land_place) = (Vec::new(), None);
        for (name, coupling) in &settings.extra_couplings {
            let mut objective = objectives::build(name, model, &partition)?;
            if name == "water_fragments" {
                land_place = Some(scores.len());
                objective = Box::new(LandPieces::new(model, &partition, objective));
            }
            let weight = weight(*coupling, objective.normaliser(model, &partition));
            scores.push(Coupled {
                weight,
                ticks_per_unit: objective.ticks_per_unit(),
                scale: weight / objective.ticks_per_unit(),
                slack: f64::INFINITY,
                largest_step: objective.largest_step(model, &partition),
                spans: objective.join_spans(model, &partition),
                objective,
                partition: partition.clone(),
            });
        }
        Ok(Self {
            are_weighted: scores.iter().any(|score| score.weight > 0.0),
            have_local_joins: scores.iter().all(|score| score.objective.has_local_joins()),
            are_bounded: settings.version >= 2,
            spans: total_spans(model, &scores),
            rounding: scores
                .iter()
                .map(|score| score.weight * TICK_ROUNDING)
                .sum(),
            backlog: Backlog::new(model),
            model,
            land_place,
            scores,
        })
    }

    pub fn set_temperature(&mut self, temperature: f64) {
        for score in &mut self.scores {
            score.slack = SLACK * temperature / score.scale;
        }
    }

    /// Fits the spans to plans like the present one, where they depend on it. Returns whether they
    /// changed.
    pub fn refit(&mut self) -> bool {
        let mut has_changed = false;
        for score in self.scores.iter_mut().filter(|_| self.are_bounded) {
            if score.objective.refit(self.model, &score.partition) {
                score.spans = score.objective.join_spans(self.model, &score.partition);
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

    /// Brings [`Self::values`] up to date, but for the one at `except`.
    pub fn recount(&mut self, except: Option<usize>) {
        for (place, score) in self.scores.iter_mut().enumerate() {
            if Some(place) != except {
                score.objective.recount(self.model, &score.partition);
            }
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

    /// The least that it is now in any constituency that neither holds nor touches the unit.
    #[inline(always)]
    pub fn least_distant(&self, unit: u32) -> f64 {
        let least = |score: &Coupled| {
            let now =
                (score.objective).join_bounds(self.model, &score.partition, unit, score.slack);
            score.scale * greater(now.least_distant, score.spans[unit as usize][0])
        };
        self.scores.iter().map(least).sum()
    }

    /// How far it is, with the unit in `label`, over a bound on all the unit's choices. Outside the
    /// `limits`, it may give any figure on the same side.
    #[inline(always)]
    pub fn join_over_least(&self, unit: u32, label: Label, limits: Span) -> f64 {
        let limits = if self.scores.len() == 1 {
            limits
        } else {
            [f64::MIN, f64::MAX]
        };
        let over = |score: &Coupled| {
            let screening = Screening {
                floor: score.spans[unit as usize][0],
                slack: score.slack,
                limits: limits.map(|limit| limit / score.scale),
            };
            score.scale
                * (score.objective).join_over_least(
                    self.model,
                    &score.partition,
                    (unit, label),
                    screening,
                )
        };
        self.scores.iter().map(over).sum()
    }

    /// The most that moving a unit can take off their energy, until it or a neighbour moves.
    #[inline(always)]
    pub fn largest_fall(&self, unit: u32) -> f64 {
        let fall = |score: &Coupled| {
            let [least, most] = score.spans[unit as usize];
            let fall = (score.objective).largest_fall(self.model, &score.partition, unit);
            score.scale * lesser(fall, most - least)
        };
        self.scores.iter().map(fall).sum()
    }

    /// Their energy with the unit in `label`.
    #[inline(always)]
    pub fn join(&self, unit: u32, label: Label) -> f64 {
        let ticks =
            |score: &Coupled| (score.objective).join(self.model, &score.partition, unit, label);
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
            let ticks = score.objective.delta(self.model, &score.partition, step);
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

    /// Returns whether the plan has outgrown the spans, and needs a [`Self::refit`].
    #[inline(always)]
    pub fn apply(&mut self, step: Move) -> bool {
        let mut has_outgrown = false;
        for score in &mut self.scores {
            if self.are_bounded {
                has_outgrown |= score.objective.shift(self.model, &score.partition, step);
            } else {
                score.objective.apply(self.model, &score.partition, step);
            }
            score.partition.apply(self.model, step);
        }
        has_outgrown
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
