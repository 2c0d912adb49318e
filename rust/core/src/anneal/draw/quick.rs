//! Hot and warm draws in the common case: the chain is untracked, χ is not kept, and no
//! constituency would be short without the unit.
//!
//! Their tests are cheaper than the exact ones, and leave a margin for rounding. A word within the
//! margin gives `None`, and is left to the exact draw, which would agree on every other word.

use std::hint::select_unpredictable;

use super::gibbs_warm::{ARC, fall, unpack};
use super::{Scratch, gibbs_hot};
use crate::Label;
use crate::anneal::boltzmann::{greater, lesser};
use crate::anneal::hamiltonian::{Hamiltonian, Site};
use crate::anneal::patches::Word;
use crate::anneal::view::View;

/// A shortcut that fewer words take costs more in mispredictions than it saves.
const USUALLY: u64 = u64::MAX / 3 * 2;

impl View<'_> {
    #[inline(never)]
    pub fn quick_hot(self, site: &Site, word: u64, scratch: &mut Scratch) -> Option<Label> {
        let (boltzmann, weights) = (self.boltzmann, self.hamiltonian.weights);
        gibbs_hot::draw(site, self.label_count(), word, |label, rest| {
            let contact = self
                .hamiltonian
                .rings
                .contact(site.unit, self.labels, label);
            let ring = weights.contiguity - fall(weights, contact) - site.floor;
            let least = self.energy(site, label, label == self.labels[site.unit as usize], ring);
            let accepts = |unjoined: i32| {
                boltzmann.clearly_accepts(least + weights.contiguity * f64::from(unjoined), rest)
            };
            match accepts((contact.arcs - 1).max(0)) {
                verdict if contact.arcs < 2 || verdict == Some(true) => verdict,
                _ if accepts(0) == Some(false) => Some(false),
                _ => accepts(contact.arcs - self.search(site, label, scratch)),
            }
        })
    }

    /// For a unit of `N` neighbours, with no loops over them; or for any, if that is 0.
    #[inline(always)]
    pub fn quick_warm<const N: usize>(
        self,
        site: &Site,
        word: u64,
        scratch: &mut Scratch,
    ) -> Option<Label> {
        let (hamiltonian, boltzmann) = (self.hamiltonian, self.boltzmann);
        let shortcut = if site.sure > USUALLY { site.sure } else { 0 };
        self.propose_warm::<N>(
            site,
            word,
            scratch,
            #[inline(always)]
            |label, contact, rest, scratch| {
                // With at most one arc, only the terms left out of the bound can lower the weight.
                if rest < shortcut & self.ring_weights.tight[usize::from(contact / ARC)] {
                    return Some(true);
                }
                let least = self.grains_left_out(site, label);
                let doubt = self.ring_weights.doubts[usize::from(contact)];
                if let Some(verdict) = boltzmann.verdict(least, doubt, rest) {
                    return Some(verdict);
                }
                cold_path();
                let (arcs, mut grains) = (unpack(contact).arcs, least);
                if arcs > 1 {
                    let unjoined = f64::from(arcs - self.search(site, label, scratch));
                    grains += hamiltonian.weights.contiguity * boltzmann.grains * unjoined;
                }
                match boltzmann.verdict(lesser(grains, u8::MAX.into()), 0, rest) {
                    None => boltzmann.clearly_accepts(grains / boltzmann.grains, rest),
                    verdict => verdict,
                }
            },
        )
    }

    /// H_P and H_B over the least that they can be. It is [`Self::energy`], put so that few steps
    /// wait for one another.
    #[inline(always)]
    fn grains_left_out(self, site: &Site, label: Label) -> f64 {
        let (hamiltonian, grains) = (self.hamiltonian, self.boltzmann.grains);
        let (constituency, half) = (&self.constituencies[label as usize], 0.5 * site.people);
        let holds = label == self.labels[site.unit as usize];
        let others = constituency.people - select_unpredictable(holds, site.population, 0);
        let midway = others as f64 + (half - constituency.target.people);
        let mut rest = hamiltonian.steepest * site.people;
        if hamiltonian.weighs_counties {
            rest += self.county_energy(site, label, holds);
        }
        lesser(greater(midway, -half), half) * (constituency.target.slope * (2.0 * grains))
            + rest * grains
    }

    #[inline(always)]
    fn search(self, site: &Site, label: Label, scratch: &mut Scratch) -> i32 {
        let plan = (self.labels, self.members.of(label));
        self.hamiltonian.search(plan, site.unit, label, scratch)
    }
}

/// Tells the compiler to keep its registers for the other branch.
#[cold]
#[inline(always)]
pub fn cold_path() {}

impl Hamiltonian<'_> {
    /// The pieces of `label` that a unit joins, from the plan's labels and that one's members.
    #[inline(never)]
    pub fn search(
        &self,
        plan: (&[Label], &[Word]),
        unit: u32,
        label: Label,
        scratch: &mut Scratch,
    ) -> i32 {
        let joins = self.joins();
        (joins.1.pieces_in_window(plan.1, unit))
            .unwrap_or_else(|| scratch.search.pieces_around(joins, plan, unit, label))
    }
}
