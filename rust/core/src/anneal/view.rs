//! The parts of a chain that most updates read, borrowed one by one. A loop that changes the plan
//! can keep these in registers, where it would have to read them again through the chain.

use std::hint::select_unpredictable;

use super::boltzmann::Boltzmann;
use super::chain::{Chain, Constituency};
use super::county_counts::CountyCounts;
use super::draw::RingWeights;
use super::hamiltonian::{Hamiltonian, Site};
use super::patches::Members;
use crate::Label;

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub hamiltonian: &'a Hamiltonian<'a>,
    pub boltzmann: &'a Boltzmann,
    pub ring_weights: &'a RingWeights,
    pub labels: &'a [Label],
    pub constituencies: &'a [Constituency],
    pub members: &'a Members,
    pub counties: &'a CountyCounts,
}

impl Chain<'_> {
    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        View {
            hamiltonian: &self.hamiltonian,
            boltzmann: &self.boltzmann,
            ring_weights: &self.ring_weights,
            labels: &self.labels,
            constituencies: &self.constituencies,
            members: &self.members,
            counties: &self.counties,
        }
    }
}

impl View<'_> {
    /// Adds H_P and H_B to the energy that comes from the unit's `ring`, in `label`, which `holds`
    /// it now or not.
    #[inline(always)]
    pub fn energy(self, site: &Site, label: Label, holds: bool, ring: f64) -> f64 {
        let constituency = &self.constituencies[label as usize];
        let others = constituency.people - select_unpredictable(holds, site.population, 0);
        let energy = constituency.target.energy(others as f64, site.people) + ring;
        if !self.hamiltonian.weighs_counties {
            return energy;
        }
        energy + self.county_energy(site, label, holds)
    }

    #[inline(always)]
    pub fn county_energy(self, site: &Site, label: Label, holds: bool) -> f64 {
        // From a table, since a choice between two numbers would be compiled to a branch.
        let is_away = self.counties.is_away(label, site.county, holds);
        self.hamiltonian.county_energies[usize::from(is_away)]
    }

    #[inline(always)]
    pub fn label_count(self) -> u32 {
        self.constituencies.len() as u32
    }
}
