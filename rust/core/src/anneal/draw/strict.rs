//! Updates among contiguous plans only: a plan with a fragment or an empty constituency has no
//! weight.
//!
//! A unit can leave only if the rest of its constituency is one piece without it, and can go only
//! to one that it is joined to. Those constituencies and its own are the same set wherever among
//! them it is, so Metropolis's uniform proposal from the set is symmetric. It may propose the
//! unit's own: otherwise a hot border between two would flip in step with the sweeps.

use super::{Chain, Sampler, Scratch, next};
use crate::Label;
use crate::anneal::choice_energy::Survey;
use crate::anneal::neighbour_rings::Rings;
use crate::rng::{to_fraction, to_index};

impl Chain<'_> {
    #[inline(never)]
    pub(super) fn strict(&self, unit: u32, word: u64, scratch: &mut Scratch) -> Label {
        let (joins, _) = self.hamiltonian.joins();
        let mut survey = self.survey(unit, scratch);
        let own = scratch.choices[0];
        if joins.of(unit).len() < self.hamiltonian.rings.of(unit).len() {
            self.drop_unjoined(unit, joins, &mut survey, scratch);
        }
        if self.further.are_weighted {
            self.add_further_scores(unit, &mut survey, scratch);
        }
        let proposal = match self.sampler {
            Sampler::Gibbs => self.propose_rival(&survey, word, scratch),
            Sampler::Metropolis => {
                let place = to_index(next(&mut { word }), survey.listed as u32) as usize;
                let rise = scratch.choices[place].energy - own.energy;
                (self.boltzmann.accepts(rise, to_fraction(word))).then_some(place)
            }
        };
        let Some(place) = proposal.filter(|place| (1..survey.listed).contains(place)) else {
            return own.label;
        };
        let contact = joins.contact(unit, &self.labels, own.label);
        let can_leave = match contact.arcs {
            0 | 1 => contact.neighbours > 0,
            _ => self.pieces_joined(unit, own.label, scratch) == 1,
        };
        scratch.choices[if can_leave { place } else { 0 }].label
    }

    /// Takes out the rivals that the unit touches only across open water.
    #[inline(never)]
    fn drop_unjoined(&self, unit: u32, joins: &Rings, survey: &mut Survey, scratch: &mut Scratch) {
        for place in 1..std::mem::replace(&mut survey.listed, 1) {
            let rival = scratch.choices[place];
            scratch.choices[survey.listed] = rival;
            let contact = joins.contact(unit, &self.labels, rival.label);
            survey.listed += usize::from(contact.neighbours > 0);
        }
        survey.best_rival = self.best_rival(survey, scratch);
    }
}
