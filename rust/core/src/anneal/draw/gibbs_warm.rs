//! Proposals weighted by the unit's neighbours alone, from a table, with no `exp`.
//!
//! A label's bound grows with each neighbour that has it. So every label gets an equal share, each
//! neighbour gets the growth that it brings to its label, and one walk of the ring totals them.

use std::hint::select_unpredictable;

use super::{Chain, Scratch, next, split};
use crate::Label;
use crate::anneal::boltzmann::Boltzmann;
use crate::anneal::hamiltonian::{Site, Weights};
use crate::anneal::neighbour_rings::{Contact, walk};
use crate::anneal::view::View;
use crate::rng::to_fraction;

/// A contact fits in a byte: neighbours + `ARC` × arcs.
pub const ARC: u8 = 16;
/// So many contacts fit in a register, where no neighbour waits for the store of the one before.
pub const FEW_LABELS: usize = 8;
/// A unit is warm while the terms left out of its bounds span under this many times T.
const WARM_RANGE: f64 = 3.0;

/// A bound on each contact's weight in H_C and H_D, over that of no contact.
pub struct RingWeights {
    /// By twice a contact, and 1 more for a neighbour that starts an arc: what the neighbour adds
    /// to the bound.
    growths: [f64; 512],
    /// By arcs, the energy by which the bound may be too generous.
    pub doubts: [f64; ARC as usize],
}

impl RingWeights {
    pub fn new(weights: Weights, boltzmann: &Boltzmann) -> Self {
        let mut bounds = [0.0; 256];
        for arcs in 0..ARC {
            for packed in (arcs..ARC).map(|neighbours| neighbours + ARC * arcs) {
                bounds[usize::from(packed)] = 1.0 / boltzmann.factor(fall(weights, unpack(packed)));
            }
        }
        let grown = |at: usize| ((at / 2) as u8).wrapping_add(growth(at % 2 == 1));
        Self {
            growths: std::array::from_fn(|at| bounds[usize::from(grown(at))] - bounds[at / 2]),
            doubts: std::array::from_fn(|arcs| weights.contiguity * arcs.saturating_sub(1) as f64),
        }
    }
}

/// What a neighbour adds to its label's contact.
#[inline(always)]
fn growth(starts_arc: bool) -> u8 {
    1 + ARC * u8::from(starts_arc)
}

#[inline(always)]
fn unpack(packed: u8) -> Contact {
    Contact {
        neighbours: (packed % ARC).into(),
        arcs: (packed / ARC).into(),
    }
}

/// The most that a contact takes off the energy.
#[inline(always)]
pub fn fall(weights: Weights, contact: Contact) -> f64 {
    let pieces = contact.arcs.max(i32::from(contact.neighbours > 0));
    weights.contiguity * f64::from(pieces) + weights.cut * f64::from(contact.neighbours)
}

impl Chain<'_> {
    /// The most that H_P and H_B can differ between a unit's choices, over T, if the unit is warm.
    pub(super) fn warm_spread(&self, unit: u32) -> Option<f64> {
        let hamiltonian = &self.hamiltonian;
        let variance = hamiltonian.steepest * hamiltonian.sites[unit as usize].people;
        let spread = self.boltzmann.beta * (2.0 * variance + hamiltonian.weights.county);
        let is_plain = hamiltonian
            .euler
            .as_ref()
            .is_none_or(|all| all[unit as usize].is_plain());
        let fits = hamiltonian.rings.of(unit).len() < ARC as usize;
        (!self.tracked && is_plain && fits && spread < WARM_RANGE).then_some(spread)
    }

    /// Only where [`Self::none_would_be_short`], since a short constituency gains by a new piece.
    #[inline(never)]
    pub(super) fn warm_gibbs(&self, site: &Site, word: u64, scratch: &mut Scratch) -> Label {
        let (hamiltonian, weights) = (&self.hamiltonian, self.hamiltonian.weights);
        let untouched = weights.contiguity - hamiltonian.steepest * site.people;
        let accepts = |label, contact, rest, scratch: &mut Scratch| {
            // With one arc or no contact, only the terms left out can lower the weight.
            if ((contact == 0) | (contact / ARC == 1)) & (rest < site.sure) {
                return Some(true);
            }
            let (contact, holds) = (unpack(contact), label == self.labels[site.unit as usize]);
            let (choice, bound) = (
                self.choice(site, label, holds, contact),
                untouched - fall(weights, contact),
            );
            Some(self.accepts(site.unit, choice, bound, rest, scratch))
        };
        (self
            .view()
            .propose_warm::<0, false>(site, word, scratch, accepts))
        .expect("an exact test can always tell")
    }
}

impl View<'_> {
    /// Proposes labels until `accepts`, given the contact and a word, takes one or cannot tell.
    /// `FEW` may be true only for up to [`FEW_LABELS`].
    #[inline(always)]
    pub(super) fn propose_warm<const N: usize, const FEW: bool>(
        self,
        site: &Site,
        mut word: u64,
        scratch: &mut Scratch,
        mut accepts: impl FnMut(Label, u8, u64, &mut Scratch) -> Option<bool>,
    ) -> Option<Label> {
        let (table, shares) = (self.ring_weights, f64::from(self.label_count()));
        // The equal shares come first, and then each neighbour's. Where they start is not negative,
        // so those numbers are in the order of their bits.
        let mut neighbours = [(0, 0); ARC as usize];
        let (mut degree, mut total) = (0, shares);
        let mut few_contacts = 0u64;
        let contact = |label: Label, few: u64, scratch: &Scratch| match FEW {
            true => few.wrapping_shr(u8::BITS * u32::from(label)) as u8,
            false => scratch.small_contacts[label as usize],
        };
        walk(
            self.hamiltonian.ring::<N>(site),
            self.labels,
            |_, label, starts_arc| {
                let (before, growth) = (contact(label, few_contacts, scratch), growth(starts_arc));
                if FEW {
                    few_contacts += u64::from(growth).wrapping_shl(u8::BITS * u32::from(label));
                } else {
                    scratch.small_contacts[label as usize] = before + growth;
                }
                let step = 2 * usize::from(before) + usize::from(starts_arc);
                neighbours[degree % ARC as usize] = (total.to_bits(), label);
                (degree, total) = (degree + 1, total + table.growths[step]);
            },
        );
        let label = loop {
            let point = (to_fraction(word) * total).to_bits();
            let (mut label, rest) = split(next(&mut word), self.label_count());
            for &(start, its_label) in &neighbours[..degree] {
                label = select_unpredictable(start <= point, its_label, label);
            }
            match accepts(label, contact(label, few_contacts, scratch), rest, scratch) {
                Some(false) => next(&mut word),
                verdict => break verdict.and(Some(label)),
            };
        };
        if !FEW {
            for &(_, label) in &neighbours[..degree] {
                scratch.small_contacts[label as usize] = 0;
            }
        }
        label
    }
}
