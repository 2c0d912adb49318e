//! Proposals weighted by the unit's neighbours alone, from a table, with no `exp`.
//!
//! A label's bound grows with each neighbour that has it. So every label gets an equal share, each
//! neighbour gets the growth that it brings to its label, and one walk of the ring totals them.

use super::{Chain, Scratch, next, split};
use crate::Label;
use crate::anneal::boltzmann::Boltzmann;
use crate::anneal::hamiltonian::{Site, Weights};
use crate::anneal::neighbour_rings::{Contact, Slot, walk};
use crate::rng::to_fraction;

/// A contact fits in a byte: neighbours + `ARC` × arcs.
const ARC: u8 = 16;
/// A unit is warm while the terms left out of its bounds span under this many times T.
const WARM_RANGE: f64 = 3.0;

pub struct RingWeights {
    /// For each contact, a bound on its weight in H_C and H_D over that of no contact.
    bounds: [f64; 256],
    /// For each number of arcs, the energy by which that bound may be too generous.
    doubts: [f64; ARC as usize],
}

impl RingWeights {
    pub fn new(weights: Weights, boltzmann: &Boltzmann) -> Self {
        let bound = |packed| 1.0 / boltzmann.factor(fall(weights, unpack(packed as u8)));
        Self {
            bounds: std::array::from_fn(bound),
            doubts: std::array::from_fn(|arcs| weights.contiguity * arcs.saturating_sub(1) as f64),
        }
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
        let spread = self.boltzmann.beta * (2.0 * variance + hamiltonian.weights.county);
        let is_plain = hamiltonian
            .euler
            .as_ref()
            .is_none_or(|all| all[unit as usize].is_plain());
        let fits = hamiltonian.rings.of(unit).len() < ARC as usize;
        (!self.tracked && is_plain && fits && spread < WARM_RANGE).then_some(spread)
    }

    /// Accepts a proposal with the ratio of its weight to its bound. What the bound leaves out
    /// settles most with no search and no `exp`.
    #[inline(never)]
    fn accepts_warm(
        &self,
        site: &Site,
        label: Label,
        contact: u8,
        word: u64,
        scratch: &mut Scratch,
    ) -> bool {
        if self.hamiltonian.euler.is_some() {
            return self.accepts_exactly(site, label, unpack(contact), word, scratch);
        }
        let holds = label == self.labels[site.unit as usize];
        let least = self.energy(site, label, holds, self.hamiltonian.steepest * site.people);
        let most = least + self.ring_weights.doubts[usize::from(contact / ARC)];
        match self.boltzmann.verdict(least, most, word) {
            Some(verdict) => verdict,
            None => self.accepts_searched(site, label, contact, least, word, scratch),
        }
    }

    #[inline(never)]
    fn accepts_searched(
        &self,
        site: &Site,
        label: Label,
        contact: u8,
        least: f64,
        word: u64,
        scratch: &mut Scratch,
    ) -> bool {
        let (contact, mut rise) = (unpack(contact), least);
        if contact.arcs > 1 {
            let apart = self.pieces_joined(site.unit, label, scratch);
            rise += self.hamiltonian.weights.contiguity * f64::from(contact.arcs - apart);
        }
        let verdict = self.boltzmann.verdict(rise, rise, word);
        verdict.unwrap_or_else(|| self.accepts_exactly(site, label, contact, word, scratch))
    }

    #[inline(never)]
    fn accepts_exactly(
        &self,
        site: &Site,
        label: Label,
        contact: Contact,
        word: u64,
        scratch: &mut Scratch,
    ) -> bool {
        let (hamiltonian, weights) = (&self.hamiltonian, self.hamiltonian.weights);
        let unit = site.unit;
        let untouched = weights.contiguity - hamiltonian.steepest * site.people;
        let choice = self.choice(site, label, label == self.labels[unit as usize], contact);
        self.accepts(
            unit,
            choice,
            untouched - fall(weights, contact),
            word,
            scratch,
        )
    }

    /// Only where [`Self::none_would_be_short`], since a short constituency gains by a new piece.
    #[inline(always)]
    pub(super) fn warm_gibbs(
        &self,
        site: &Site,
        word: u64,
        sure: u64,
        scratch: &mut Scratch,
    ) -> Label {
        let ring = self.hamiltonian.rings.of(site.unit);
        // A copy for each common length has no loops over the ring. Sweeps go in order of length.
        match ring.len() {
            3 => self.warm_around::<3>(site, ring, word, sure, scratch),
            4 => self.warm_around::<4>(site, ring, word, sure, scratch),
            5 => self.warm_around::<5>(site, ring, word, sure, scratch),
            6 => self.warm_around::<6>(site, ring, word, sure, scratch),
            7 => self.warm_around::<7>(site, ring, word, sure, scratch),
            _ => self.warm_around::<0>(site, ring, word, sure, scratch),
        }
    }

    #[inline(never)]
    fn warm_around<const N: usize>(
        &self,
        site: &Site,
        ring: &[Slot],
        mut word: u64,
        sure: u64,
        scratch: &mut Scratch,
    ) -> Label {
        let ring = if N > 0 { &ring[..N] } else { ring };
        let (table, shares) = (&self.ring_weights.bounds, f64::from(self.label_count()));
        // Place 0 stands for the equal shares, and each later place for a neighbour.
        let (mut owners, mut ends) = ([0; ARC as usize], [shares; ARC as usize]);
        let (mut degree, mut total) = (0, shares);
        let contacts = &mut *scratch.small_contacts;
        walk(ring, &self.labels, |_, label, starts_arc| {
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
            (owners[0], rest) = split(next(&mut word), self.label_count());
            let contact = scratch.small_contacts[owners[place] as usize];
            // With one arc or no contact, only the terms left out can lower the weight.
            let is_tight = (contact == 0) | (contact / ARC == 1);
            if (is_tight & (rest < sure))
                || self.accepts_warm(site, owners[place], contact, rest, scratch)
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
