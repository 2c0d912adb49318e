//! One update: the new label of a unit, as a function of the chain's state and a random word.
//!
//! Gibbs draws label q with probability ∝ exp(−E_q / T). It does so by rejection: it proposes from
//! upper bounds on those weights, and accepts with the ratio of the true weight to its bound. That
//! is exact for any bounds, so each unit takes the cheapest that are close enough at T: the same
//! for every label ([`gibbs_hot`]), from its neighbours alone ([`gibbs_warm`]), or from every term
//! ([`gibbs_cold`]).
//!
//! A cold unit leaves on a *low* word. So a bound on its chance of leaving settles every higher
//! word just as the full calculation would, and no result depends on whether a bound was at hand
//! ([`staying`]).

mod gibbs_cold;
mod gibbs_hot;
mod gibbs_warm;
mod metropolis;
mod staying;
mod strict;

pub use gibbs_warm::RingWeights;
pub use staying::{Border, Hold};

use super::Sampler;
use super::chain::Chain;
use super::choice_energy::{Choice, Scratch};
use crate::Label;
use crate::partition::Move;
use crate::rng::{to_fraction, to_index, word_at};

/// A unit is hot while its whole range of energy is under this many times T.
const HOT_RANGE: f64 = 0.4;

/// How a unit is drawn at one temperature. A word below `sure` accepts with no energy needed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Route {
    Hot { sure: u64 },
    Warm { sure: u64 },
    Cold,
    Strict,
}

/// Replaces a word with a fresh one, and returns it.
#[inline(always)]
fn next(word: &mut u64) -> u64 {
    *word = word_at(*word, 0);
    *word
}

/// A label from the first `count`, and what that leaves of the word, which is still uniform.
#[inline(always)]
fn split(word: u64, count: u32) -> (Label, u64) {
    (
        to_index(word, count) as Label,
        word.wrapping_mul(count.into()),
    )
}

impl Chain<'_> {
    pub fn route(&self, unit: u32) -> Route {
        let whole = self.boltzmann.beta * self.hamiltonian.sites[unit as usize].range;
        // exp(−x) ≥ 1 − x.
        let sure = |spread: f64| ((1.0 - spread) * u64::MAX as f64) as u64;
        match self.warm_spread(unit) {
            _ if self.hamiltonian.is_strict() => Route::Strict,
            _ if self.further.are_weighted => Route::Cold,
            _ if whole < HOT_RANGE => Route::Hot { sure: sure(whole) },
            Some(spread) => Route::Warm { sure: sure(spread) },
            None => Route::Cold,
        }
    }

    pub fn draw(&self, unit: u32, word: u64, scratch: &mut Scratch) -> Label {
        if !self.tracked {
            return self.draw_unheld(unit, word, scratch);
        }
        let step = self.tracked_move(unit, word, scratch);
        step.map_or(self.labels[unit as usize], |step| step.to)
    }

    /// [`Self::draw`] for a tracked chain, in which most units are soon shown to stay.
    #[inline(always)]
    pub fn tracked_move(&self, unit: u32, word: u64, scratch: &mut Scratch) -> Option<Move> {
        if self.is_held(unit, word) || self.surely_stays(unit, word, scratch) {
            return None;
        }
        let from = self.labels[unit as usize];
        let to = self.draw_unheld(unit, word, scratch);
        (to != from).then_some(Move { unit, from, to })
    }

    /// The same result as [`Self::draw`], with no use of what [`staying`] keeps.
    #[inline(always)]
    pub fn draw_unheld(&self, unit: u32, word: u64, scratch: &mut Scratch) -> Label {
        match (self.sampler, self.routes[unit as usize]) {
            (_, Route::Strict) => self.strict(unit, word, scratch),
            (Sampler::Metropolis, Route::Hot { sure }) if word < sure => {
                metropolis::other_label(self.labels[unit as usize], self.label_count(), word)
            }
            (Sampler::Metropolis, _) => self.metropolis(unit, word, scratch),
            (Sampler::Gibbs, Route::Hot { sure }) => match split(word, self.label_count()) {
                (label, rest) if rest < sure => label,
                _ => self.hot_gibbs(unit, word, sure, scratch),
            },
            (Sampler::Gibbs, Route::Warm { sure }) if self.none_would_be_short(unit) => {
                self.warm_gibbs(&self.hamiltonian.sites[unit as usize], word, sure, scratch)
            }
            (Sampler::Gibbs, _) => self.cold_gibbs(unit, word, scratch),
        }
    }

    /// Accepts a choice with the ratio of its weight to that of the energy `bound`.
    #[inline(always)]
    fn accepts(
        &self,
        unit: u32,
        choice: Choice,
        bound: f64,
        word: u64,
        scratch: &mut Scratch,
    ) -> bool {
        let accepts = |energy: f64| self.boltzmann.accepts(energy - bound, to_fraction(word));
        accepts(choice.energy)
            || (choice.doubt > 0
                && accepts(self.least_energy(choice))
                && accepts(self.settle(unit, choice, scratch).energy))
    }

    /// Whether no constituency is short, even with a unit of plain faces taken off the map.
    #[inline(always)]
    fn none_would_be_short(&self, unit: u32) -> bool {
        let own = self.labels[unit as usize] as usize;
        let count = match self.hamiltonian.euler {
            Some(_) => self.counts[own],
            None => self.constituencies[own].units,
        };
        self.short == 0 && count > 1
    }

    #[inline(always)]
    fn label_count(&self) -> u32 {
        self.counts.len() as u32
    }
}
