//! The Metropolis update: a uniform proposal, accepted with probability min(1, exp(−ΔH / T)).

use super::{Chain, Scratch, next};
use crate::Label;
use crate::partition::Move;
use crate::rng::{to_fraction, to_index};

/// Uniform over the labels other than `from`, if there are any, and independent of `word` itself.
#[inline(always)]
pub fn other_label(from: Label, count: u32, mut word: u64) -> Label {
    let label = u32::from(from) + 1 + to_index(next(&mut word), count - 1);
    (if label < count { label } else { label - count }) as Label
}

impl Chain<'_> {
    #[inline(never)]
    pub(super) fn metropolis(&self, unit: u32, word: u64, scratch: &mut Scratch) -> Label {
        let from = self.labels[unit as usize];
        let to = other_label(from, self.label_count(), word);
        if from == to {
            return from;
        }
        let (own, mut rival) = (self.choice_of(unit, from), self.choice_of(unit, to));
        rival.energy += self.further.energy(Move { unit, from, to });
        let accepts = |rise: f64| self.boltzmann.accepts(rise, to_fraction(word));
        let accepted = accepts(self.least_energy(rival) - own.energy)
            && (accepts(rival.energy - self.least_energy(own))
                || accepts(
                    self.settle(unit, rival, scratch).energy
                        - self.settle(unit, own, scratch).energy,
                ));
        if accepted { to } else { from }
    }
}
