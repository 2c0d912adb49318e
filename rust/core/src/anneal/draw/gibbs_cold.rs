//! Proposals weighted by every term.

use super::{Chain, Scratch, next};
use crate::Label;
use crate::anneal::choice_energy::{Choice, Survey};
use crate::anneal::neighbour_rings::Contact;
use crate::compare::{greater, lesser};
use crate::partition::Move;
use crate::rng::{to_fraction, to_index};

/// After this many rejections of distant constituencies, each is weighed by itself: by the
/// paper's terms, and after as many again by the further scores too.
const DISTANT_TRIES: u32 = 3;
/// They go by the further scores at once where their bound proves loose by this many times T.
const LOOSE: f64 = 2.0;
/// A choice is not worth weighing if its bound is this many times T above another's energy.
const UNLIKELY: f64 = 4.0;

impl Chain<'_> {
    /// Bounds each rival by its doubts, and all distant constituencies by one figure.
    #[inline(always)]
    pub fn cold_gibbs(&self, unit: u32, word: u64, scratch: &mut Scratch) -> Label {
        match (self.further.are_weighted, self.is_bare()) {
            (false, false) => self.draw_cold::<false, false>(unit, word, scratch),
            (false, true) => self.draw_cold::<false, true>(unit, word, scratch),
            (true, false) => self.draw_cold::<true, false>(unit, word, scratch),
            (true, true) => self.draw_cold::<true, true>(unit, word, scratch),
        }
    }

    #[inline(never)]
    fn draw_cold<const FURTHER: bool, const BARE: bool>(
        &self,
        unit: u32,
        word: u64,
        scratch: &mut Scratch,
    ) -> Label {
        self.assume::<FURTHER, BARE>();
        let mut survey = self.survey(unit, scratch);
        let own = scratch.choices[0];
        if self.further.are_weighted {
            self.add_further_scores(unit, &mut survey, scratch);
            if !self.further.are_bounded {
                self.list_distant(unit, &mut survey, scratch);
                self.weigh_listed(unit, &mut survey, scratch);
                survey.best_rival = self.best_rival(&survey, scratch);
            }
        }
        match self.propose_rival(&survey, word, scratch) {
            None => own.label,
            Some(place)
                if place < survey.weighed && own.doubt + scratch.choices[place].doubt == 0 =>
            {
                scratch.choices[place].label
            }
            Some(place) => self.settle_doubts::<FURTHER, BARE>(unit, survey, place, word, scratch),
        }
    }

    /// Accepts the proposal at `place` or makes others, tightening each bound that proves loose.
    #[inline(never)]
    fn settle_doubts<const FURTHER: bool, const BARE: bool>(
        &self,
        unit: u32,
        mut survey: Survey,
        place: usize,
        mut word: u64,
        scratch: &mut Scratch,
    ) -> Label {
        self.assume::<FURTHER, BARE>();
        let own = scratch.choices[0];
        scratch.choices[0] = self.settle(unit, own, scratch);
        let mut proposal = Some(place);
        if scratch.choices[0].energy != own.energy {
            // That can only favour staying, so the same word is read again.
            proposal = self.propose_rival(&survey, word, scratch);
        }
        let (mut distant_tries, mut further_slack) = (0, 0.0);
        while let Some(place) = proposal {
            let (choice, bound) = if place < survey.weighed {
                let doubted = scratch.choices[place];
                if doubted.doubt == 0 {
                    return doubted.label;
                }
                scratch.choices[place] = self.settle(unit, doubted, scratch);
                (scratch.choices[place], self.least_energy(doubted))
            } else if place < survey.listed {
                distant_tries += 1;
                let (bound, next) = (scratch.choices[place].energy, survey.weighed);
                scratch.choices.swap(place, next);
                self.weigh_next(unit, &mut survey, scratch);
                further_slack = scratch.choices[next].energy - bound;
                (scratch.choices[next], bound)
            } else {
                distant_tries += 1;
                let mut choice =
                    self.pick_distant(unit, &mut word, &scratch.choices[..survey.listed]);
                if self.further.are_weighted {
                    let rise = self.further_rise(unit, choice.label, &survey);
                    (choice.energy, further_slack) =
                        (choice.energy + rise, rise - survey.least_rise);
                }
                (choice, survey.distant)
            };
            if self
                .boltzmann
                .accepts(choice.energy - bound, to_fraction(next(&mut word)))
            {
                return choice.label;
            }
            if distant_tries == DISTANT_TRIES && survey.distant < f64::MAX {
                self.list_distant(unit, &mut survey, scratch);
            }
            if self.boltzmann.beta * further_slack > LOOSE || distant_tries >= 2 * DISTANT_TRIES {
                self.weigh_likely(unit, &mut survey, scratch);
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
                return self.choice(site, label, false, Contact::default());
            }
        }
    }

    /// Completes the list of choices, with only a bound on the further scores of those added.
    #[inline(never)]
    fn list_distant(&self, unit: u32, survey: &mut Survey, scratch: &mut Scratch) {
        let site = &self.hamiltonian.sites[unit as usize];
        for choice in &scratch.choices[..survey.listed] {
            scratch.contacts[choice.label as usize] = Contact::SPARE;
        }
        for (label, contact) in (0..).zip(&mut scratch.contacts) {
            if std::mem::take(contact) == 0 {
                let mut choice = self.choice(site, label, false, Contact::default());
                choice.energy += survey.least_rise;
                scratch.choices[survey.listed] = choice;
                survey.listed += 1;
            }
        }
        if !self.further.are_weighted {
            survey.weighed = survey.listed;
        }
        survey.distant = f64::MAX;
    }

    #[inline(never)]
    pub(super) fn add_further_scores(&self, unit: u32, survey: &mut Survey, scratch: &mut Scratch) {
        (survey.own_join, survey.weighed) = (self.further.join(unit, scratch.choices[0].label), 1);
        self.weigh_listed(unit, survey, scratch);
        if survey.distant < f64::MAX && self.further.are_bounded {
            let least = self.further.least_distant(unit);
            survey.least_rise = greater(least - survey.own_join, -self.further.largest_fall(unit));
            survey.distant += survey.least_rise;
        }
        survey.best_rival = self.best_rival(survey, scratch);
    }

    #[inline(always)]
    fn weigh_listed(&self, unit: u32, survey: &mut Survey, scratch: &mut Scratch) {
        while survey.weighed < survey.listed {
            self.weigh_next(unit, survey, scratch);
        }
    }

    /// Weighs each choice whose bound could make it a common proposal.
    #[inline(always)]
    fn weigh_likely(&self, unit: u32, survey: &mut Survey, scratch: &mut Scratch) {
        let weighed = scratch.choices[..survey.weighed].iter();
        let mut best = weighed.fold(f64::MAX, |best, choice| lesser(best, choice.energy));
        for place in survey.weighed..survey.listed {
            if self.boltzmann.beta * (scratch.choices[place].energy - best) < UNLIKELY {
                scratch.choices.swap(place, survey.weighed);
                self.weigh_next(unit, survey, scratch);
                best = lesser(best, scratch.choices[survey.weighed - 1].energy);
            }
        }
    }

    /// Gives a choice its further scores, in place of their bound.
    #[inline(always)]
    fn weigh_next(&self, unit: u32, survey: &mut Survey, scratch: &mut Scratch) {
        let choice = &mut scratch.choices[survey.weighed];
        choice.energy += self.further_rise(unit, choice.label, survey) - survey.least_rise;
        survey.weighed += 1;
    }

    #[inline(always)]
    fn further_rise(&self, unit: u32, to: Label, survey: &Survey) -> f64 {
        let from = self.labels[unit as usize];
        self.further.rise(Move { unit, from, to }, survey.own_join)
    }
}
