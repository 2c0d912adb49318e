//! Proposals weighted by every term, and the bound that holds a settled unit with no `exp` at all.

use std::sync::atomic::Ordering::Relaxed;

use super::{Chain, Scratch, next};
use crate::Label;
use crate::anneal::choices::{Choice, Survey};
use crate::anneal::heat::lesser;
use crate::anneal::rings::Contact;
use crate::partition::Move;
use crate::rng::{to_fraction, to_index};

/// After this many rejections of distant constituencies, each is weighed by itself.
const DISTANT_TRIES: u32 = 3;

impl Chain<'_> {
    /// The highest word on which a unit can leave, if every rival costs at least `rise`.
    #[inline(always)]
    fn last_leaving_word(&self, rise: f64) -> u64 {
        self.heat.word_bound(rise, self.constituencies())
    }

    #[inline(always)]
    pub fn is_held(&self, unit: u32, word: u64) -> bool {
        word > self.leaving_words[unit as usize].load(Relaxed) && self.short == 0
    }

    /// Surveys a unit, and keeps the bound that lasts until its ring changes.
    #[inline(always)]
    pub(super) fn survey_and_hold(&self, unit: u32, scratch: &mut Scratch) -> Survey {
        let survey = self.survey(unit, scratch);
        if self.tracked && !self.unbounded {
            let kept = &self.leaving_words[unit as usize];
            let word = self.last_leaving_word(survey.margin);
            // An idle store would take the cache line from the other threads.
            if kept.load(Relaxed) != word {
                kept.store(word, Relaxed);
            }
        }
        survey
    }

    /// Bounds each rival by its doubts, and all distant constituencies by one figure.
    #[inline(never)]
    pub(super) fn cold_gibbs(&self, unit: u32, word: u64, scratch: &mut Scratch) -> Label {
        let mut survey = self.survey_and_hold(unit, scratch);
        if self.unbounded {
            self.list_distant(unit, &mut survey, scratch);
        }
        match self.propose_rival(&survey, word, scratch) {
            None => scratch.choices[0].label,
            Some(place)
                if place < survey.listed
                    && scratch.choices[0].doubt + scratch.choices[place].doubt == 0 =>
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
                (self.pick_distant(unit, &mut word, scratch), survey.distant)
            };
            if self
                .heat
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
    fn propose_rival(&self, survey: &Survey, word: u64, scratch: &mut Scratch) -> Option<usize> {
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
            total += self.heat.factor(self.least_energy(rival) - least);
            *running = total;
        }
        let distant = self.constituencies() - survey.listed as u32;
        total += f64::from(distant) * self.heat.factor(survey.distant - least);
        let point = to_fraction(word) * (total + self.heat.factor(own - least));
        (point < total).then(|| {
            totals
                .iter()
                .fold(1, |place, &running| place + usize::from(running <= point))
        })
    }

    fn best_rival(&self, survey: &Survey, scratch: &Scratch) -> f64 {
        let rivals = scratch.choices[1..survey.listed].iter();
        rivals.fold(survey.distant, |best, &rival| {
            lesser(best, self.least_energy(rival))
        })
    }

    #[inline(always)]
    fn pick_distant(&self, unit: u32, word: &mut u64, scratch: &Scratch) -> Choice {
        loop {
            let label = to_index(next(word), self.constituencies()) as Label;
            if scratch.listed[label as usize] != scratch.surveys {
                return self.choice(unit, label, false, Contact::default());
            }
        }
    }

    /// Completes the list of choices, and adds the further scores to it.
    #[inline(never)]
    fn list_distant(&self, unit: u32, survey: &mut Survey, scratch: &mut Scratch) {
        for label in 0..self.constituencies() as Label {
            if scratch.listed[label as usize] != scratch.surveys {
                scratch.choices[survey.listed] =
                    self.choice(unit, label, false, Contact::default());
                survey.listed += 1;
            }
        }
        if self.unbounded {
            let from = self.partition.label(unit);
            for rival in &mut scratch.choices[1..survey.listed] {
                rival.energy += self.extra_energy(Move {
                    unit,
                    from,
                    to: rival.label,
                });
            }
        }
        survey.distant = f64::MAX;
        survey.best_rival = self.best_rival(survey, scratch);
    }
}
