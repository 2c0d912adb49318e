//! A hot or warm unit with further scores: a draw by the paper's terms alone is the proposal, and
//! it is accepted with the ratio of its weight in the further scores to a bound on that weight.
//!
//! An accepted proposal has the exact conditional, whatever was rejected before it. So after one
//! that was far from its bound, the draw can go over to the cold route.

use std::ops::Deref;

use super::{Chain, Scratch, sure};
use crate::Label;
use crate::anneal::boltzmann::Boltzmann;
use crate::anneal::further_scores::FurtherScores;
use crate::anneal::hamiltonian::Site;
use crate::rng::{to_fraction, word_at};

/// A rejected proposal is followed by another if it was under this many times T from its bound.
const RETRY_RANGE: f64 = 2.0;

/// Independent of the proposal, whose words all come from counter 0.
#[inline(always)]
pub fn screening_word(word: u64) -> u64 {
    word_at(word, 1)
}

/// A label from `propose` that passes; or as an error, the word for the cold route to go on with;
/// or `None` if `propose` gives that. It calls `catch_up` before it reads the further scores.
#[inline(always)]
pub fn screen<'a, F: Deref<Target = FurtherScores<'a>>>(
    mut further: F,
    catch_up: impl Fn(&mut F),
    boltzmann: &Boltzmann,
    site: &Site,
    mut word: u64,
    mut propose: impl FnMut(u64) -> Option<Label>,
) -> Option<Result<Label, u64>> {
    let mut known_bounds = None;
    loop {
        let label = propose(word)?;
        if screening_word(word) < site.screened_words {
            return Some(Ok(label));
        }
        catch_up(&mut further);
        let fraction = to_fraction(screening_word(word));
        let bounds = *known_bounds.get_or_insert_with(|| further.bounds(site.unit, boltzmann.beta));
        if fraction < 1.0 - boltzmann.beta * (bounds.most - bounds.least) {
            return Some(Ok(label));
        }
        let rise = further.join(site.unit, label) - bounds.least;
        if boltzmann.accepts(rise, fraction) {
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
        (screen(&self.further, |_| (), &self.boltzmann, site, word, propose))
            .expect("an exact draw always gives a label")
            .unwrap_or_else(|word| self.cold_gibbs(site.unit, word, scratch))
    }
}
