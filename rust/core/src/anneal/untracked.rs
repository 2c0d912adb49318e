//! The loops of an untracked chain, in which most updates move a unit and the loop's own cost
//! counts. They make the quick draws, and hand any other update back to the chain.

use super::Sampler;
use super::boltzmann::Boltzmann;
use super::chain::{Chain, Constituency, transfer};
use super::choice_energy::Scratch;
use super::county_counts::CountyCounts;
use super::draw::{
    FEW_LABELS, RingWeights, Route, cold_path, inlined, other_label, screen, screening_word, split,
};
use super::further_scores::FurtherScores;
use super::hamiltonian::Hamiltonian;
use super::patches::Members;
use super::view::View;
use crate::Label;
use crate::partition::Move;
use crate::rng::word_at;

/// In place of a number of neighbours, for a small loop that makes no warm draws.
const NOT_WARM: usize = usize::MAX;

/// The units of consecutive updates.
#[derive(Clone, Copy)]
pub struct Updates<'a> {
    pub units: &'a [u32],
    pub key: u64,
    /// The number of the first.
    pub first: u64,
}

impl Updates<'_> {
    /// Drops the first few, which are made.
    #[inline(always)]
    pub fn pass(&mut self, made: usize) {
        (self.units, self.first) = (&self.units[made..], self.first + made as u64);
    }
}

/// Where a loop stopped.
struct Stop {
    made: usize,
    moves: u64,
    /// The word with which the next update goes on by the cold route, if it was screened so far.
    cold_word: Option<u64>,
}

impl Chain<'_> {
    /// Returns how many updates moved a unit.
    pub fn advance_untracked(&mut self, mut updates: Updates, scratch: &mut Scratch) -> u64 {
        let mut moves = 0;
        if !self.is_quick {
            for (&unit, number) in updates.units.iter().zip(updates.first..) {
                let to = self.draw_unheld(unit, word_at(updates.key, number), scratch);
                moves += self.put(unit, to);
            }
            return moves;
        }
        while !updates.units.is_empty() {
            let Updates { units, key, first } = updates;
            let alike = match self.is_molten {
                true => units.len(),
                false => units
                    .len()
                    .min(self.hamiltonian.sites[units[0] as usize].alike as usize),
            };
            let mut stop = Stop {
                made: 0,
                moves: 0,
                cold_word: None,
            };
            if self.short == 0 {
                let units = &units[..alike];
                stop = self.advance_alike(Updates { units, key, first }, scratch);
            }
            if !self.further.catch_up() {
                self.take_back(units[0], &mut stop);
            } else if stop.made < alike {
                let unit = units[stop.made];
                let to = match stop.cold_word {
                    Some(word) => self.cold_gibbs(unit, word, scratch),
                    None => self.draw_unheld(unit, word_at(key, first + stop.made as u64), scratch),
                };
                (stop.made, moves) = (stop.made + 1, moves + self.put(unit, to));
            }
            updates.pass(stop.made);
            moves += stop.moves;
        }
        moves
    }

    /// Undoes the moves that a loop from `first` made after the plan outgrew the further scores'
    /// spans, and refits those.
    #[cold]
    fn take_back(&mut self, first: u32, stop: &mut Stop) {
        let overrun = self.further.take_overrun();
        for step in overrun[1..].iter().rev() {
            self.transfer(step.reversed());
            stop.moves -= 1;
        }
        let turn = |unit: u32| self.hamiltonian.sites[unit as usize].turn as usize;
        stop.made = turn(overrun[0].unit) + 1 - turn(first);
        self.refit();
    }

    /// Returns 1 if that moves the unit, or else 0.
    #[inline(always)]
    fn put(&mut self, unit: u32, to: Label) -> u64 {
        let from = self.labels[unit as usize];
        self.shift(Move { unit, from, to });
        u64::from(from != to)
    }

    #[inline(always)]
    fn advance_alike(&mut self, updates: Updates, scratch: &mut Scratch) -> Stop {
        macro_rules! by_degree {
            ($few:literal, $further:literal) => {
                match self.hamiltonian.rings.of(updates.units[0]).len() {
                    3 => advance::<3, $few, true, $further>,
                    4 => advance::<4, $few, true, $further>,
                    5 => advance::<5, $few, true, $further>,
                    6 => advance::<6, $few, true, $further>,
                    7 => advance::<7, $few, true, $further>,
                    8 => advance::<8, $few, true, $further>,
                    _ => advance::<0, $few, true, $further>,
                }
            };
        }
        let are_few = self.constituencies.len() <= FEW_LABELS;
        let advance = match (self.sampler, self.further.is_empty()) {
            (Sampler::Gibbs, true) if self.is_molten => advance::<NOT_WARM, false, true, false>,
            (Sampler::Gibbs, false) if self.is_molten => advance::<NOT_WARM, false, true, true>,
            (Sampler::Gibbs, true) if are_few => by_degree!(true, false),
            (Sampler::Gibbs, false) if are_few => by_degree!(true, true),
            (Sampler::Gibbs, true) => by_degree!(false, false),
            (Sampler::Gibbs, false) => by_degree!(false, true),
            (Sampler::Metropolis, true) => advance::<NOT_WARM, false, false, false>,
            (Sampler::Metropolis, false) => advance::<NOT_WARM, false, false, true>,
        };
        advance(
            updates,
            &self.hamiltonian,
            &self.boltzmann,
            &self.ring_weights,
            &mut self.labels,
            &mut self.constituencies,
            &mut self.members,
            &mut self.counties,
            &mut self.further,
            scratch,
        )
    }
}

/// For units of `N` neighbours, or of any number if that is 0.
#[expect(
    clippy::too_many_arguments,
    reason = "only separate arguments are known not to overlap"
)]
#[inline(never)]
fn advance<const N: usize, const FEW: bool, const GIBBS: bool, const FURTHER: bool>(
    Updates { units, key, first }: Updates,
    hamiltonian: &Hamiltonian,
    boltzmann: &Boltzmann,
    ring_weights: &RingWeights,
    labels: &mut [Label],
    constituencies: &mut [Constituency],
    members: &mut Members,
    counties: &mut CountyCounts,
    further: &mut FurtherScores,
    scratch: &mut Scratch,
) -> Stop {
    let turn = hamiltonian.sites[units[0] as usize].turn as usize;
    let (sites, count) = (
        &hamiltonian.swept[turn..][..units.len()],
        constituencies.len() as u32,
    );
    let (mut made, mut moves, mut cold_word) = (0, 0, None);
    while let Some(site) = sites.get(made) {
        let (unit, from) = (site.unit, labels[site.unit as usize]);
        if constituencies[from as usize].units == 1 {
            break;
        }
        let word = word_at(key, first + made as u64);
        let is_warm = N != NOT_WARM && site.route == Route::Warm;
        let (mut to, rest) = match GIBBS {
            _ if is_warm => (0, 0),
            true => split(word, count),
            false => (other_label(from, count, word), word),
        };
        if is_warm
            || rest >= site.hot_words
            || (GIBBS && FURTHER && screening_word(word) >= site.screened_words)
        {
            if N == NOT_WARM {
                cold_path();
            }
            let view = View {
                hamiltonian,
                boltzmann,
                ring_weights,
                labels,
                constituencies,
                members,
                counties,
            };
            let mut propose = inlined(
                #[inline(always)]
                |word: u64| match site.route {
                    _ if is_warm => view.quick_warm::<N, FEW>(site, word, scratch),
                    Route::Hot if GIBBS => {
                        cold_path();
                        view.quick_hot(site, word, scratch)
                    }
                    _ => None,
                },
            );
            let rise = |label, limits| further.join_over_least_now(unit, label, limits);
            let drawn = match FURTHER {
                true => screen(boltzmann, site, word, propose, rise),
                false => propose(word).map(Ok),
            };
            match drawn {
                Some(Ok(label)) => to = label,
                _ => {
                    cold_word = drawn.and_then(Result::err);
                    break;
                }
            }
        }
        let step = Move { unit, from, to };
        if FURTHER {
            further.defer(step);
        }
        transfer(
            step,
            site,
            (labels, constituencies),
            members,
            hamiltonian.weighs_counties.then_some(counties),
        );
        (made, moves) = (made + 1, moves + u64::from(from != to));
    }
    Stop {
        made,
        moves,
        cold_word,
    }
}
