//! One update: the new label of a unit, as a function of the chain's state and a random word.
//!
//! Gibbs draws label q with probability ∝ exp(−E_q / T). It does so by rejection: it proposes from
//! upper bounds on those weights, and accepts with the ratio of the true weight to its bound. That
//! is exact for any bounds, so the cheap ones here cost no accuracy.
//!
//! A unit leaves on a *low* word. So a bound on its chance of leaving settles every higher word
//! just as the full calculation would, and no result depends on whether a bound was at hand.

use super::Sampler;
use super::chain::Chain;
use super::choices::{Choice, Scratch, Survey};
use super::heat::lesser;
use super::rings::Contact;
use crate::Label;
use crate::partition::Move;
use crate::rng::{to_fraction, to_index, word_at};

/// Uniform proposals pay while a unit's range of energy is under this many times T.
const UNIFORM_RANGE: f64 = 1.0;
/// After this many rejections of distant constituencies, each is weighed by itself.
const DISTANT_TRIES: u32 = 3;

/// Replaces a word with a fresh one, and returns it.
#[inline(always)]
fn next(word: &mut u64) -> u64 {
    *word = word_at(*word, 0);
    *word
}

impl Chain<'_> {
    #[inline(always)]
    pub fn draw(&self, unit: u32, word: u64, scratch: &mut Scratch) -> Label {
        let spread = self.heat.beta * self.hamiltonian.sites[unit as usize].range;
        let is_hot = spread < UNIFORM_RANGE && !self.unbounded;
        match self.sampler {
            Sampler::Gibbs if is_hot => self.gibbs_from_uniform(unit, word, 1.0 - spread, scratch),
            Sampler::Gibbs if self.is_held(unit, word) => self.partition.label(unit),
            Sampler::Gibbs => self.gibbs(unit, word, scratch),
            Sampler::Metropolis if is_hot && to_fraction(word) < 1.0 - spread => {
                self.proposal(unit, word)
            }
            Sampler::Metropolis if self.is_held(unit, word) => self.partition.label(unit),
            Sampler::Metropolis => self.metropolis(unit, word, scratch),
        }
    }

    #[inline(always)]
    fn constituencies(&self) -> u32 {
        self.counts.len() as u32
    }

    /// Whether rivals that all cost at least `rise` cannot win with this word.
    #[inline(always)]
    fn stays(&self, rise: f64, word: u64) -> bool {
        let doublings = u32::BITS - (self.constituencies() - 1).leading_zeros();
        !self.unbounded && self.heat.rules_out(rise, doublings.into(), word)
    }

    #[inline(always)]
    fn is_held(&self, unit: u32, word: u64) -> bool {
        self.tracked && self.short == 0 && self.stays(self.margin(unit), word)
    }

    /// Bounds every weight by that of the unit's floor. No ratio is under `sure`.
    #[inline(always)]
    fn gibbs_from_uniform(
        &self,
        unit: u32,
        mut word: u64,
        sure: f64,
        scratch: &mut Scratch,
    ) -> Label {
        loop {
            let label = to_index(word, self.constituencies()) as Label;
            // What the choice of label leaves of the word is still uniform.
            let fraction = to_fraction(word.wrapping_mul(self.constituencies().into()));
            if fraction < sure || self.accepts_from_floor(unit, label, fraction, scratch) {
                return label;
            }
            next(&mut word);
        }
    }

    #[inline(never)]
    fn accepts_from_floor(
        &self,
        unit: u32,
        label: Label,
        fraction: f64,
        scratch: &mut Scratch,
    ) -> bool {
        let floor = self.hamiltonian.sites[unit as usize].floor;
        let accepts = |energy: f64| fraction < self.heat.factor(energy - floor);
        let choice = self.choice_of(unit, label);
        accepts(choice.energy)
            || (choice.doubt > 0
                && accepts(self.least_energy(choice))
                && accepts(self.settle(unit, choice, scratch).energy))
    }

    /// Bounds each rival by its doubts, and all distant constituencies by one figure.
    #[inline(never)]
    fn gibbs(&self, unit: u32, mut word: u64, scratch: &mut Scratch) -> Label {
        let mut survey = self.survey(unit, scratch);
        let own = scratch.choices[0].label;
        if self.unbounded {
            self.list_distant(unit, &mut survey, scratch);
        }
        let mut distant_tries = 0;
        loop {
            let Some(place) = self.propose_rival(&survey, word, scratch) else {
                return own;
            };
            if scratch.choices[0].doubt > 0 {
                // Settling can only favour staying, so the same word is read again.
                let doubted = scratch.choices[0];
                scratch.choices[0] = self.settle(unit, doubted, scratch);
                if scratch.choices[0].energy != doubted.energy {
                    continue;
                }
            }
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
            if to_fraction(next(&mut word)) < self.heat.factor(choice.energy - bound) {
                return choice.label;
            }
            if distant_tries == DISTANT_TRIES {
                distant_tries = 0;
                self.list_distant(unit, &mut survey, scratch);
            }
            survey.best_rival = self.best_rival(&survey, scratch);
            next(&mut word);
        }
    }

    /// A rival's place in the list, the place after it for a distant one, or `None` to stay.
    #[inline(always)]
    fn propose_rival(&self, survey: &Survey, word: u64, scratch: &mut Scratch) -> Option<usize> {
        let own = scratch.choices[0].energy;
        if self.stays(survey.best_rival - own, word) {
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

    /// Uniform over the other constituencies, if there are any.
    #[inline(always)]
    fn proposal(&self, unit: u32, mut word: u64) -> Label {
        let count = self.constituencies();
        let label =
            u32::from(self.partition.label(unit)) + 1 + to_index(next(&mut word), count - 1);
        (if label < count { label } else { label - count }) as Label
    }

    /// Accepts a uniform proposal with probability min(1, exp(−ΔH / T)).
    #[inline(never)]
    fn metropolis(&self, unit: u32, word: u64, scratch: &mut Scratch) -> Label {
        let (from, to) = (self.partition.label(unit), self.proposal(unit, word));
        if from == to {
            return from;
        }
        let (own, mut rival) = (self.choice_of(unit, from), self.choice_of(unit, to));
        rival.energy += self.extra_energy(Move { unit, from, to });
        let accepts = |rise: f64| to_fraction(word) < self.heat.factor(rise);
        let accepted = accepts(self.least_energy(rival) - own.energy)
            && (accepts(rival.energy - self.least_energy(own))
                || accepts(
                    self.settle(unit, rival, scratch).energy
                        - self.settle(unit, own, scratch).energy,
                ));
        if accepted { to } else { from }
    }
}
