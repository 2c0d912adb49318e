//! Uniform proposals, with every weight bounded by that of the unit's floor. Most are accepted
//! before any energy is known.

use super::{Chain, Scratch, next, split};
use crate::Label;
use crate::anneal::hamiltonian::Site;

/// Proposes from `count` labels until one is accepted, or `accepts` cannot tell.
#[inline(always)]
pub fn draw(
    site: &Site,
    count: u32,
    mut word: u64,
    mut accepts: impl FnMut(Label, u64) -> Option<bool>,
) -> Option<Label> {
    loop {
        let (label, rest) = split(word, count);
        if rest < site.sure || accepts(label, rest)? {
            return Some(label);
        }
        next(&mut word);
    }
}

impl Chain<'_> {
    #[inline(never)]
    pub(super) fn hot_gibbs(&self, site: &Site, word: u64, scratch: &mut Scratch) -> Label {
        let accepts = |label, rest| {
            let choice = self.choice_of(site.unit, label);
            Some(self.accepts(site.unit, choice, site.floor, rest, scratch))
        };
        draw(site, self.label_count(), word, accepts).expect("an exact test can always tell")
    }
}
