//! One update: the new label of a unit, as a function of the chain's state and a random word.
//!
//! Gibbs draws label q with probability ∝ exp(−E_q / T). It does so by rejection: it proposes from
//! upper bounds on those weights, and accepts with the ratio of the true weight to its bound. That
//! is exact for any bounds, so each unit takes the cheapest that are close enough at T: the same
//! for every label ([`gibbs_hot`]), from its neighbours alone ([`gibbs_warm`]), or from every term
//! ([`gibbs_cold`]). The first two leave further scores to a second test ([`gibbs_screened`]),
//! and have cheaper tests for the common case ([`quick`]).
//!
//! A cold unit leaves on a *low* word. So a bound on its chance of leaving settles every higher
//! word just as the full calculation would, and no result depends on whether a bound was at hand
//! ([`staying`]).

mod gibbs_cold;
mod gibbs_hot;
mod gibbs_screened;
mod gibbs_warm;
mod metropolis;
mod quick;
mod staying;
mod strict;

pub use gibbs_screened::{screen, screening_word};
pub use gibbs_warm::{FEW_LABELS, RingWeights};
pub use metropolis::other_label;
pub use quick::cold_path;
pub use staying::{Border, Hold, Weighing};

use super::Sampler;
use super::chain::Chain;
use super::choice_energy::{Choice, Scratch};
use super::hamiltonian::Site;
use crate::Label;
use crate::partition::Move;
use crate::rng::{to_fraction, to_index, word_at};

/// A unit is hot while its whole range of energy is under this many times T.
const HOT_RANGE: f64 = 0.4;

/// How a unit is drawn at one temperature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Route {
    Hot,
    Warm,
    Cold,
    Metropolis,
    Strict,
}

/// The words that accept any rise of up to `spread` times T, since exp(−x) ≥ 1 − x.
#[inline(always)]
fn sure(spread: f64) -> u64 {
    ((1.0 - spread) * u64::MAX as f64) as u64
}

/// Only an argument can carry an attribute.
#[inline(always)]
pub fn inlined<F>(closure: F) -> F {
    closure
}

/// Replaces a word with a fresh one, and returns it.
#[inline(always)]
fn next(word: &mut u64) -> u64 {
    *word = word_at(*word, 0);
    *word
}

/// A label from the first `count`, and what that leaves of the word, which is still uniform.
#[inline(always)]
pub fn split(word: u64, count: u32) -> (Label, u64) {
    (
        to_index(word, count) as Label,
        word.wrapping_mul(count.into()),
    )
}

impl Chain<'_> {
    /// Whether it is a Gibbs chain without H_B, χ or strict contiguity, like the paper's on Cork.
    #[inline(always)]
    pub fn is_bare(&self) -> bool {
        let hamiltonian = &self.hamiltonian;
        self.sampler == Sampler::Gibbs
            && !(hamiltonian.weighs_counties || hamiltonian.is_strict())
            && hamiltonian.euler.is_none()
    }

    /// Lets the compiler drop, from the rest of a function, all that such a chain lacks.
    #[inline(always)]
    pub fn assume<const FURTHER: bool, const BARE: bool>(&self) {
        assert!((FURTHER || !self.further.are_weighted) && (!BARE || self.is_bare()));
    }

    /// With its [`Site::sure`].
    pub fn route(&self, unit: u32) -> (Route, u64) {
        let (further, beta) = (&self.further, self.boltzmann.beta);
        let whole = beta * self.hamiltonian.sites[unit as usize].range;
        match self.sampler {
            _ if self.hamiltonian.is_strict() => (Route::Strict, 0),
            Sampler::Metropolis => {
                let spread = whole + beta * (further.range(unit) + further.rounding);
                (Route::Metropolis, sure(spread))
            }
            _ if further.are_weighted && !further.are_bounded => (Route::Cold, 0),
            _ if whole < HOT_RANGE => (Route::Hot, sure(whole)),
            _ => (self.warm_spread(unit))
                .map_or((Route::Cold, 0), |spread| (Route::Warm, sure(spread))),
        }
    }

    pub fn draw(&self, unit: u32, word: u64, scratch: &mut Scratch) -> Label {
        if !self.tracked {
            return self.draw_unheld(unit, word, scratch);
        }
        let step = self.tracked_move::<true, false>(unit, word, scratch);
        step.map_or(self.labels[unit as usize], |step| step.to)
    }

    /// [`Self::draw`] for a tracked chain, in which most units are soon shown to stay.
    /// `FURTHER` may be false only if no further score has a weight, and `BARE` true only where
    /// [`Self::is_bare`].
    #[inline(always)]
    pub fn tracked_move<const FURTHER: bool, const BARE: bool>(
        &self,
        unit: u32,
        word: u64,
        scratch: &mut Scratch,
    ) -> Option<Move> {
        if self.is_held(unit, word) || self.surely_stays::<FURTHER, BARE>(unit, word, scratch) {
            return None;
        }
        let from = self.labels[unit as usize];
        let to = self.draw_unheld(unit, word, scratch);
        (to != from).then_some(Move { unit, from, to })
    }

    /// The same result as [`Self::draw`], with no use of what [`staying`] keeps.
    #[inline(always)]
    pub fn draw_unheld(&self, unit: u32, word: u64, scratch: &mut Scratch) -> Label {
        let site = &self.hamiltonian.sites[unit as usize];
        match site.route {
            Route::Cold => self.cold_gibbs(unit, word, scratch),
            Route::Warm if !self.none_would_be_short(unit) => self.cold_gibbs(unit, word, scratch),
            Route::Hot | Route::Warm if self.further.are_weighted => {
                self.screened_gibbs(site, word, scratch)
            }
            Route::Hot | Route::Warm => self.unscreened_gibbs(site, word, scratch),
            Route::Metropolis if word < site.sure => {
                other_label(self.labels[unit as usize], self.label_count(), word)
            }
            Route::Metropolis => self.metropolis(unit, word, scratch),
            Route::Strict => self.strict(unit, word, scratch),
        }
    }

    /// A hot or warm draw by the paper's terms.
    #[inline(always)]
    fn unscreened_gibbs(&self, site: &Site, word: u64, scratch: &mut Scratch) -> Label {
        match split(word, self.label_count()) {
            (label, rest) if rest < site.hot_words => label,
            _ if site.route == Route::Hot => self.hot_gibbs(site, word, scratch),
            _ => self.warm_gibbs(site, word, scratch),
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
