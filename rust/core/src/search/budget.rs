//! How many steps a run takes. That depends only on the effort, the number of units and whether
//! a front is sought. A step is about the work of weighing one unit's move.

use super::{CHAINS, Settings};
use crate::Model;

const STEPS_PER_UNIT: f64 = 100e3;
const FRONT_STEPS_PER_UNIT: f64 = 220e3;
/// Small maps get more than their share, because balance is hardest with few large units. Only
/// the very smallest, which have few plans, get under this.
const SMALL_MAP_STEPS: f64 = 100e6;
const STEPS_PER_UNIT_PAIR: f64 = 25e3;

#[derive(Debug, Clone, Copy)]
pub struct Budget {
    pub rounds: u64,
    /// The steps of one chain in one round.
    pub anneal: u64,
}

impl Budget {
    pub fn new(model: &Model, settings: &Settings) -> Self {
        let units = model.unit_count() as f64;
        // A front needs many anneals, and one best plan needs deep ones.
        let (steps, anneal) = match settings.objectives.is_empty() {
            true => (
                STEPS_PER_UNIT * units,
                (3e3 * units).max(1e6f64.min(1e4 * units)),
            ),
            false => (FRONT_STEPS_PER_UNIT * units, 1e3 * units),
        };
        let steps = steps.max(SMALL_MAP_STEPS.min(STEPS_PER_UNIT_PAIR * units * units));
        let per_chain = settings.effort * steps / CHAINS as f64;
        // More effort buys both longer anneals and more of them.
        let rounds = per_chain / (anneal * settings.effort.sqrt());
        let rounds = rounds.round().clamp(2.0, 1e4);
        Self {
            rounds: rounds as u64,
            anneal: (per_chain / rounds).ceil() as u64,
        }
    }

    /// The steps of all chains in one round.
    pub fn round(self) -> u64 {
        self.anneal * CHAINS as u64
    }
}
