//! Uniform proposals. Most are accepted before any energy is known.

use super::metropolis::other_label;
use super::{Chain, Sampler, Scratch, next, split};
use crate::Label;
use crate::partition::Move;
use crate::rng::word_at;

impl Chain<'_> {
    /// Bounds every weight by that of the unit's floor.
    #[inline(never)]
    pub(super) fn hot_gibbs(
        &self,
        unit: u32,
        mut word: u64,
        sure: u64,
        scratch: &mut Scratch,
    ) -> Label {
        let floor = self.hamiltonian.sites[unit as usize].floor;
        loop {
            let (label, rest) = split(word, self.label_count());
            if rest < sure {
                return label;
            }
            if self.accepts(unit, self.choice_of(unit, label), floor, rest, scratch) {
                return label;
            }
            next(&mut word);
        }
    }

    /// Makes the updates from number `first` on for as long as their words alone decide them, and
    /// returns how many it made and how many moved. Only for an untracked chain without upkeep, in
    /// which nothing is short.
    #[inline(always)]
    pub fn melt(&mut self, units: &[u32], key: u64, first: u64) -> (usize, u64) {
        match (self.sampler, self.hamiltonian.weights.county > 0.0) {
            (Sampler::Gibbs, false) => self.melt_with::<true, false>(units, key, first),
            (Sampler::Gibbs, true) => self.melt_with::<true, true>(units, key, first),
            (Sampler::Metropolis, false) => self.melt_with::<false, false>(units, key, first),
            (Sampler::Metropolis, true) => self.melt_with::<false, true>(units, key, first),
        }
    }

    #[inline(never)]
    fn melt_with<const GIBBS: bool, const COUNTIES: bool>(
        &mut self,
        units: &[u32],
        key: u64,
        first: u64,
    ) -> (usize, u64) {
        let count = self.constituencies.len() as u32;
        let (labels, constituencies) = (&mut self.labels[..], &mut self.constituencies[..]);
        let sites = &self.hamiltonian.sites[..labels.len()];
        let mut moves = 0;
        for (made, &unit) in units.iter().enumerate() {
            let (from, word) = (labels[unit as usize], word_at(key, first + made as u64));
            let (to, rest) = match GIBBS {
                true => split(word, count),
                false => (other_label(from, count, word), word),
            };
            let site = &sites[unit as usize];
            if rest >= site.hot_words || constituencies[from as usize].units == 1 {
                return (made, moves);
            }
            labels[unit as usize] = to;
            constituencies[from as usize].add(site, -1);
            constituencies[to as usize].add(site, 1);
            if COUNTIES {
                self.counties.shift(Move { unit, from, to }, site.county);
            }
            moves += u64::from(from != to);
        }
        (units.len(), moves)
    }
}
