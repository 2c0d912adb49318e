//! A hot or warm unit with further scores: a draw by the paper's terms alone is the proposal, and
//! it is accepted with the ratio of its weight in the further scores to a bound on that weight.
//!
//! An accepted proposal has the exact conditional, whatever was rejected before it. So after one
//! that was far from its bound, the draw can go over to the cold route.

use super::{Chain, Scratch, sure};
use crate::Label;
use crate::anneal::boltzmann::Boltzmann;
use crate::anneal::hamiltonian::Site;
use crate::rng::{GOLDEN_RATIO, to_fraction, word_at};

/// A rejected proposal is followed by another if it was under this many times T from its bound.
const RETRY_RANGE: f64 = 2.0;

/// A word and this multiple of it are a lattice so even that no range of one says anything of the
/// other. The proposal reads only ranges of the word, and hashes of it.
#[inline(always)]
pub fn screening_word(word: u64) -> u64 {
    word.wrapping_mul(GOLDEN_RATIO)
}

/// A label from `propose` that passes; or as an error, the word for the cold route to go on with;
/// or `None` if either closure gives that. `rise` gives a label's energy over the bound.
#[inline(always)]
pub fn screen(
    boltzmann: &Boltzmann,
    site: &Site,
    mut word: u64,
    mut propose: impl FnMut(u64) -> Option<Label>,
    mut rise: impl FnMut(Label, [f64; 2]) -> Option<f64>,
) -> Option<Result<Label, u64>> {
    loop {
        let label = propose(word)?;
        if screening_word(word) < site.screened_words {
            return Some(Ok(label));
        }
        let rise = rise(label, boltzmann.rise_limits(screening_word(word)))?;
        if boltzmann.accepts(rise, to_fraction(screening_word(word))) {
            return Some(Ok(label));
        }
        word = word_at(word, 2);
        if boltzmann.beta * rise > RETRY_RANGE {
            return Some(Err(word));
        }
    }
}

impl Chain<'_> {
    pub fn screened_words(&self, unit: u32) -> u64 {
        match self.further.are_weighted {
            true => sure(self.boltzmann.beta * self.further.range(unit)),
            false => u64::MAX,
        }
    }

    #[inline(never)]
    pub(super) fn screened_gibbs(&self, site: &Site, word: u64, scratch: &mut Scratch) -> Label {
        let propose = |word| Some(self.unscreened_gibbs(site, word, scratch));
        let rise = |label, limits| Some(self.further.join_over_least(site.unit, label, limits));
        (screen(&self.boltzmann, site, word, propose, rise))
            .expect("an exact draw always gives a label")
            .unwrap_or_else(|word| self.cold_gibbs(site.unit, word, scratch))
    }
}
