//! Proposals weighted by the unit's neighbours alone, from a table, with no `exp`.
//!
//! A label's bound grows with each neighbour that has it. So every label gets an equal share, each
//! neighbour gets the growth that it brings to its label, and one walk of the ring totals them.

use super::{Chain, Scratch, next, split};
use crate::Label;
use crate::anneal::hamiltonian::Weights;
use crate::anneal::heat::Heat;
use crate::anneal::rings::Contact;
use crate::rng::to_fraction;

/// A contact fits in a byte: neighbours + `ARC` × arcs.
const ARC: u8 = 16;
/// A unit is warm while the terms left out of its bounds span under this many times T.
const WARM_RANGE: f64 = 3.0;

/// For each contact, a bound on its weight in H_C and H_D over that of no contact.
pub struct RingWeights([f64; 256]);

impl RingWeights {
    pub fn new(weights: Weights, heat: &Heat) -> Self {
        Self(std::array::from_fn(|packed| {
            1.0 / heat.factor(fall(weights, unpack(packed as u8)))
        }))
    }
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
fn fall(weights: Weights, contact: Contact) -> f64 {
    let pieces = contact.arcs.max(i32::from(contact.neighbours > 0));
    weights.contiguity * f64::from(pieces) + weights.cut * f64::from(contact.neighbours)
}

impl Chain<'_> {
    /// The most that H_P and H_B can differ between a unit's choices, over T, if the unit is warm.
    pub(super) fn warm_spread(&self, unit: u32) -> Option<f64> {
        let hamiltonian = &self.hamiltonian;
        let variance = hamiltonian.steepest * hamiltonian.sites[unit as usize].people;
        let spread = self.heat.beta * (2.0 * variance + hamiltonian.weights.county);
        let is_plain = hamiltonian
            .euler
            .as_ref()
            .is_none_or(|all| all[unit as usize].is_plain());
        let fits = hamiltonian.rings.of(unit).len() < ARC as usize;
        (!self.tracked && is_plain && fits && spread < WARM_RANGE).then_some(spread)
    }

    #[inline(never)]
    fn accepts_contact(
        &self,
        unit: u32,
        label: Label,
        contact: Contact,
        word: u64,
        scratch: &mut Scratch,
    ) -> bool {
        let (hamiltonian, weights) = (&self.hamiltonian, self.hamiltonian.weights);
        let untouched =
            weights.contiguity - hamiltonian.steepest * hamiltonian.sites[unit as usize].people;
        let choice = self.choice(unit, label, label == self.partition.label(unit), contact);
        self.accepts(
            unit,
            choice,
            untouched - fall(weights, contact),
            word,
            scratch,
        )
    }

    /// Only where [`Self::none_would_be_short`], since a short constituency gains by a new piece.
    #[inline(never)]
    pub(super) fn warm_gibbs(
        &self,
        unit: u32,
        mut word: u64,
        sure: u64,
        scratch: &mut Scratch,
    ) -> Label {
        let (hamiltonian, labels) = (&self.hamiltonian, self.partition.labels());
        let (table, shares) = (&self.ring_weights.0, f64::from(self.constituencies()));
        // Place 0 stands for the equal shares, and each later place for a neighbour.
        let (mut owners, mut ends) = ([0; ARC as usize], [shares; ARC as usize]);
        let (mut degree, mut total) = (0, shares);
        let contacts = &mut *scratch.small_contacts;
        hamiltonian
            .rings
            .walk(unit, labels, |_, label, starts_arc| {
                let before = contacts[label as usize];
                let after = before + 1 + ARC * u8::from(starts_arc);
                contacts[label as usize] = after;
                total += table[after as usize] - table[before as usize];
                degree = (degree + 1) % ARC as usize;
                (owners[degree], ends[degree]) = (label, total);
            });
        let label = loop {
            let point = to_fraction(word) * total;
            let place = ends[..degree].iter().filter(|&&end| end <= point).count();
            let rest;
            (owners[0], rest) = split(next(&mut word), self.constituencies());
            let contact = unpack(scratch.small_contacts[owners[place] as usize]);
            // With one arc or no contact, only the terms left out can lower the weight.
            let is_tight = contact.arcs == contact.neighbours.min(1);
            if (is_tight & (rest < sure))
                || self.accepts_contact(unit, owners[place], contact, rest, scratch)
            {
                break owners[place];
            }
            next(&mut word);
        };
        for &owner in &owners[1..=degree] {
            scratch.small_contacts[owner as usize] = 0;
        }
        label
    }
}
