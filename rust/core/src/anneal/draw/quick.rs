//! Hot and warm draws in the common case: the chain is untracked, χ is not kept, and no
//! constituency would be short without the unit.
//!
//! Their tests are cheaper than the exact ones, and leave a margin for rounding. A word within the
//! margin gives `None`, and is left to the exact draw, which would agree on every other word.

use std::hint::select_unpredictable;

use super::gibbs_warm::{ARC, fall};
use super::{Scratch, gibbs_hot};
use crate::Label;
use crate::anneal::hamiltonian::{Hamiltonian, Site};
use crate::anneal::patches::Word;
use crate::anneal::view::View;
use crate::compare::{greater, lesser};

impl View<'_> {
    #[inline(never)]
    pub fn quick_hot(self, site: &Site, word: u64, scratch: &mut Scratch) -> Option<Label> {
        let (hamiltonian, weights) = (self.hamiltonian, self.hamiltonian.weights);
        gibbs_hot::draw(site, self.label_count(), word, |label, rest| {
            let contact = hamiltonian.rings.contact(site.unit, self.labels, label);
            let ring = weights.contiguity - fall(weights, contact) - site.floor;
            let doubt = weights.contiguity * f64::from((contact.arcs - 1).max(0));
            self.clearly_accepts(
                site,
                label,
                ring,
                (contact.arcs, doubt),
                rest,
                (scratch, &mut None),
            )
        })
    }

    /// For a unit of `N` neighbours, with no loops over them; or for any, if that is 0.
    #[inline(always)]
    pub fn quick_warm<const N: usize, const FEW: bool>(
        self,
        site: &Site,
        word: u64,
        scratch: &mut Scratch,
    ) -> Option<Label> {
        let mut searched = None;
        let least = self.hamiltonian.steepest * site.people;
        self.propose_warm::<N, FEW>(
            site,
            word,
            scratch,
            #[inline(always)]
            |label, contact, rest, scratch| {
                let arcs = contact / ARC;
                let arcs = (arcs.into(), self.ring_weights.doubts[usize::from(arcs)]);
                self.clearly_accepts(site, label, least, arcs, rest, (scratch, &mut searched))
            },
        )
    }

    /// The proposal's energy over its bound is H_P, H_B and `known`, and up to `doubt` more if its
    /// arcs are joined already. `searched` keeps the last search, since a label is often proposed again.
    #[inline(always)]
    fn clearly_accepts(
        self,
        site: &Site,
        label: Label,
        known: f64,
        (arcs, doubt): (i32, f64),
        word: u64,
        (scratch, searched): (&mut Scratch, &mut Option<(Label, i32)>),
    ) -> Option<bool> {
        let [accepted, refused] = self.boltzmann.rise_limits(word).map(|limit| limit - known);
        let mut energy = self.energy_left_out(site, label);
        if energy < accepted - doubt {
            return Some(true);
        }
        if energy > refused {
            return Some(false);
        }
        cold_path();
        if arcs > 1 {
            let plan = (self.labels, self.members.of(label));
            let pieces = match *searched {
                Some((same, pieces)) if same == label => pieces,
                _ => self.hamiltonian.search(plan, site.unit, label, scratch),
            };
            *searched = Some((label, pieces));
            let unjoined = arcs - pieces;
            energy += self.hamiltonian.weights.contiguity * f64::from(unjoined);
        }
        (energy < accepted || energy > refused).then_some(energy < accepted)
    }

    /// H_P and H_B. It is [`Self::energy`], put so that few steps wait for one another.
    #[inline(always)]
    fn energy_left_out(self, site: &Site, label: Label) -> f64 {
        let (constituency, half) = (&self.constituencies[label as usize], 0.5 * site.people);
        let holds = label == self.labels[site.unit as usize];
        let others = constituency.people - select_unpredictable(holds, site.population, 0);
        let midway = others as f64 + (half - constituency.target.people);
        let energy = lesser(greater(midway, -half), half) * (2.0 * constituency.target.slope);
        match self.hamiltonian.weighs_counties {
            true => energy + self.county_energy(site, label, holds),
            false => energy,
        }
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
