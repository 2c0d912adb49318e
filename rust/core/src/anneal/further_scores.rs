//! The scores beyond the paper's four that have a coupling.

use super::Settings;
use super::boltzmann::lesser;
use super::hamiltonian::weight;
use crate::objectives::{self, Objective};
use crate::partition::Move;
use crate::{Model, Partition, Result};

/// Above any rounding of a score to its ticks, in the score's own units.
const TICK_ROUNDING: f64 = 1e-8;

struct Coupled {
    objective: Box<dyn Objective>,
    /// J / Z.
    weight: f64,
    ticks_per_unit: f64,
    largest_step: f64,
}

impl Coupled {
    fn value(&self) -> f64 {
        self.objective.value() as f64 / self.ticks_per_unit
    }
}

pub struct FurtherScores<'a> {
    model: &'a Model,
    /// The objectives' own copy of the plan, which is not kept up if there are none.
    partition: Partition,
    scores: Vec<Coupled>,
    /// Whether any has a weight. The kernel's bounds leave them out, so it weighs every choice.
    pub are_weighted: bool,
}

impl<'a> FurtherScores<'a> {
    pub fn new(model: &'a Model, settings: &Settings, partition: Partition) -> Result<Self> {
        let mut scores = Vec::new();
        for (name, coupling) in &settings.extra_couplings {
            let objective = objectives::build(name, model, &partition)?;
            scores.push(Coupled {
                weight: weight(*coupling, objective.normaliser(model, &partition)),
                ticks_per_unit: objective.ticks_per_unit(),
                largest_step: objective.largest_step(model, &partition),
                objective,
            });
        }
        Ok(Self {
            are_weighted: scores.iter().any(|score| score.weight > 0.0),
            model,
            partition,
            scores,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.scores.is_empty()
    }

    /// Each score's J / Z and its value.
    pub fn terms(&self) -> impl Iterator<Item = (f64, f64)> {
        (self.scores.iter()).map(|score| (score.weight, score.value()))
    }

    /// A bound on the change that one move makes to their energy.
    pub fn largest_step(&self) -> f64 {
        let steps = self.scores.iter();
        steps.map(|score| score.weight * score.largest_step).sum()
    }

    /// A bound on what the next move takes off their energy. No score falls below 0.
    pub fn largest_fall(&self) -> f64 {
        let fall = |score: &Coupled| lesser(score.value(), score.largest_step) + TICK_ROUNDING;
        (self.scores.iter().map(|score| score.weight * fall(score))).sum()
    }

    /// Their part in the energy of a move.
    #[inline]
    pub fn energy(&self, step: Move) -> f64 {
        let weighted = self.scores.iter().filter(|score| score.weight > 0.0);
        let energies = weighted.map(|score| {
            let ticks = score.objective.delta(self.model, &self.partition, step);
            score.weight * ticks as f64 / score.ticks_per_unit
        });
        energies.sum()
    }

    pub fn apply(&mut self, step: Move) {
        for score in &mut self.scores {
            score.objective.apply(self.model, &self.partition, step);
        }
        self.partition.apply(self.model, step);
    }
}
