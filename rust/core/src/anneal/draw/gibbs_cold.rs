//! Proposals weighted by every term.

use super::{Chain, Scratch, next};
use crate::Label;
use crate::anneal::boltzmann::{greater, lesser};
use crate::anneal::choice_energy::{Choice, Survey};
use crate::anneal::neighbour_rings::Contact;
use crate::partition::Move;
use crate::rng::{to_fraction, to_index};

/// After this many rejections of distant constituencies, each is weighed by itself.
const DISTANT_TRIES: u32 = 3;

impl Chain<'_> {
    /// Bounds each rival by its doubts, and all distant constituencies by one figure.
    #[inline(never)]
    pub fn cold_gibbs(&self, unit: u32, word: u64, scratch: &mut Scratch) -> Label {
        let mut survey = self.survey(unit, scratch);
        let own = scratch.choices[0];
        if self.further.are_weighted {
            self.add_further_scores(unit, &mut survey, scratch);
            if !self.further.are_bounded {
                self.list_distant(unit, &mut survey, scratch);
            }
        }
        match self.propose_rival(&survey, word, scratch) {
            None => own.label,
            Some(place)
                if place < survey.listed && own.doubt + scratch.choices[place].doubt == 0 =>
            {
                scratch.choices[place].label
            }
            Some(place) => self.settle_doubts(unit, survey, place, word, scratch),
        }
    }

    /// Accepts the proposal at `place` or makes others, tightening each bound that proves loose.
    #[inline(never)]
    fn settle_doubts(
        &self,
        unit: u32,
        mut survey: Survey,
        place: usize,
        mut word: u64,
        scratch: &mut Scratch,
    ) -> Label {
        let own = scratch.choices[0];
        scratch.choices[0] = self.settle(unit, own, scratch);
        let mut proposal = Some(place);
        if scratch.choices[0].energy != own.energy {
            // That can only favour staying, so the same word is read again.
            proposal = self.propose_rival(&survey, word, scratch);
        }
        let mut distant_tries = 0;
        while let Some(place) = proposal {
            let (choice, bound) = if place < survey.listed {
                let doubted = scratch.choices[place];
                if doubted.doubt == 0 {
                    return doubted.label;
                }
                scratch.choices[place] = self.settle(unit, doubted, scratch);
                (scratch.choices[place], self.least_energy(doubted))
            } else {
                distant_tries += 1;
                (
                    self.pick_distant(unit, &mut word, &scratch.choices[..survey.listed]),
                    survey.distant,
                )
            };
            if self
                .boltzmann
                .accepts(choice.energy - bound, to_fraction(next(&mut word)))
            {
                return choice.label;
            }
            if distant_tries == DISTANT_TRIES {
                distant_tries = 0;
                self.list_distant(unit, &mut survey, scratch);
            }
            survey.best_rival = self.best_rival(&survey, scratch);
            proposal = self.propose_rival(&survey, next(&mut word), scratch);
        }
        own.label
    }

    /// A rival's place in the list, the place after it for a distant one, or `None` to stay.
    #[inline(always)]
    pub(super) fn propose_rival(
        &self,
        survey: &Survey,
        word: u64,
        scratch: &mut Scratch,
    ) -> Option<usize> {
        let own = scratch.choices[0].energy;
        if word > self.last_leaving_word(survey.best_rival - own) {
            return None;
        }
        let least = lesser(own, survey.best_rival);
        let (rivals, totals) = (
            &scratch.choices[1..survey.listed],
            &mut scratch.totals[1..survey.listed],
        );
        let mut total = 0.0;
        for (&rival, running) in rivals.iter().zip(totals.iter_mut()) {
            total += self.boltzmann.factor(self.least_energy(rival) - least);
            *running = total;
        }
        let distant = self.label_count() - survey.listed as u32;
        total += f64::from(distant) * self.boltzmann.factor(survey.distant - least);
        let point = to_fraction(word) * (total + self.boltzmann.factor(own - least));
        (point < total).then(|| {
            totals
                .iter()
                .fold(1, |place, &running| place + usize::from(running <= point))
        })
    }

    pub(super) fn best_rival(&self, survey: &Survey, scratch: &Scratch) -> f64 {
        let rivals = scratch.choices[1..survey.listed].iter();
        rivals.fold(survey.distant, |best, &rival| {
            lesser(best, self.least_energy(rival))
        })
    }

    #[inline(always)]
    fn pick_distant(&self, unit: u32, word: &mut u64, listed: &[Choice]) -> Choice {
        let site = &self.hamiltonian.sites[unit as usize];
        loop {
            let label = to_index(next(word), self.label_count()) as Label;
            if listed.iter().all(|choice| choice.label != label) {
                let (mut choice, from) = (
                    self.choice(site, label, false, Contact::default()),
                    listed[0].label,
                );
                choice.energy += self.further.energy(Move {
                    unit,
                    from,
                    to: label,
                });
                return choice;
            }
        }
    }

    /// Completes the list of choices.
    #[inline(never)]
    fn list_distant(&self, unit: u32, survey: &mut Survey, scratch: &mut Scratch) {
        let site = &self.hamiltonian.sites[unit as usize];
        let touching = survey.listed;
        for choice in &scratch.choices[..touching] {
            scratch.contacts[choice.label as usize] = Contact::SPARE;
        }
        for (label, contact) in (0..).zip(&mut scratch.contacts) {
            if std::mem::take(contact) == 0 {
                scratch.choices[survey.listed] =
                    self.choice(site, label, false, Contact::default());
                survey.listed += 1;
            }
        }
        if self.further.are_weighted {
            self.add_rises(unit, &mut scratch.choices[touching..survey.listed]);
        }
        survey.distant = f64::MAX;
        survey.best_rival = self.best_rival(survey, scratch);
    }

    #[inline(never)]
    pub(super) fn add_further_scores(&self, unit: u32, survey: &mut Survey, scratch: &mut Scratch) {
        let own = self.add_rises(unit, &mut scratch.choices[1..survey.listed]);
        if survey.distant < f64::MAX {
            let least = self.further.bounds(unit, self.boltzmann.beta).least_distant;
            survey.distant += greater(least - own, -self.further.largest_fall(unit));
        }
        survey.best_rival = self.best_rival(survey, scratch);
    }

    /// Adds to each rival the further scores' part in a move to it, and returns the unit's own join.
    #[inline(always)]
    fn add_rises(&self, unit: u32, rivals: &mut [Choice]) -> f64 {
        let from = self.labels[unit as usize];
        let own = self.further.join(unit, from);
        for rival in rivals {
            let to = rival.label;
            rival.energy += self.further.rise(Move { unit, from, to }, own);
        }
        own
    }
}
