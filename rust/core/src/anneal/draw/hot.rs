//! Uniform proposals. Most are accepted before any energy is known.

use super::metropolis::other_label;
use super::{Chain, Route, Sampler, Scratch, next, split};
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
            let (label, rest) = split(word, self.constituencies());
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
    /// returns how many it made and how many moved. Only for an untracked chain without extras.
    #[inline(never)]
    pub fn melt(&mut self, units: &[u32], key: u64, first: u64) -> (usize, u64) {
        let (model, count) = (self.hamiltonian.model, self.constituencies());
        let mut moves = 0;
        for (made, &unit) in units.iter().enumerate() {
            let (from, word) = (
                self.partition.label(unit),
                word_at(key, first + made as u64),
            );
            let (to, rest) = match self.sampler {
                Sampler::Gibbs => split(word, count),
                Sampler::Metropolis => (other_label(from, count, word), word),
            };
            let is_sure = matches!(self.routes[unit as usize], Route::Hot { sure } if rest < sure);
            if !(is_sure && self.none_would_be_short(unit)) {
                return (made, moves);
            }
            // Staying is made as a move too, which is cheaper than a mispredicted branch.
            let step = Move { unit, from, to };
            moves += u64::from(from != to);
            self.move_characteristics(step);
            if self.hamiltonian.weights.county > 0.0 {
                self.counties.apply(step, model.county[unit as usize]);
            }
            self.partition.apply(model, step);
        }
        (units.len(), moves)
    }
}
