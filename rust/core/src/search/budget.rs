//! The rounds of a run, and their steps. They depend on the settings and the size of the map alone.

use super::seat_rule::SeatRule;
use super::{CHAINS, Settings};
use crate::Model;

/// Version 1 spends all of these: about a minute for Ireland on two cores, and two for a front.
const STEPS_PER_UNIT: f64 = 100e3;
const FRONT_STEPS_PER_UNIT: f64 = 220e3;
/// Small maps get more than their share, because balance is hardest with few large units. Only
/// the very smallest, which have few plans, get under this.
const SMALL_MAP_STEPS: f64 = 100e6;
const STEPS_PER_UNIT_PAIR: f64 = 25e3;
/// With fewer constituencies, an area would be most of the map.
const FEWEST_FOR_AREAS: usize = 16;
/// Shares of those steps. Whole maps get the most, since only they find which counties to join;
/// areas then do in a few steps what further whole rounds would. Outlines seldom use all theirs.
const WHOLE_SHARE: f64 = 0.26;
const AREAS_SHARE: f64 = 0.12;
const LEADERS_SHARE: f64 = 0.05;
const OUTLINES_SHARE: f64 = 0.1;
const TIES_SHARE: f64 = 0.08;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stage {
    Outlines,
    /// Anneals of the whole map, from the good plans so far and from the start.
    Whole,
    /// The same, from the best two plans alone.
    Leaders,
    Areas,
    /// Among the plans that tie on the aim, seeks the one that moves the fewest people.
    Ties,
}

#[derive(Debug, Clone)]
pub struct Budget {
    /// Each with the steps of all its tasks.
    pub rounds: Vec<(Stage, u64)>,
    /// How many plans are cut into areas in a round, which is none on a small map.
    pub lines: usize,
}

impl Budget {
    pub fn new(model: &Model, settings: &Settings, rule: &SeatRule, has_ties: bool) -> Self {
        let (units, is_front) = (model.unit_count() as f64, !settings.objectives.is_empty());
        let has_areas = settings.version >= 2 && !is_front && rule.counts[0] >= FEWEST_FOR_AREAS;
        // A front needs many anneals, and one best plan needs deep ones.
        let (steps, anneal) = match is_front {
            true => (FRONT_STEPS_PER_UNIT * units, 1e3 * units),
            false => (
                STEPS_PER_UNIT * units,
                (3e3 * units).max(1e6f64.min(1e4 * units)),
            ),
        };
        let steps = steps.max(SMALL_MAP_STEPS.min(STEPS_PER_UNIT_PAIR * units * units));
        let per_chain = settings.effort * steps / CHAINS as f64;
        // More effort buys both longer anneals and more of them.
        let count = per_chain / (anneal * settings.effort.sqrt());
        let count = count.round().clamp(2.0, 1e4);
        let round = (per_chain / count).ceil() as u64 * CHAINS as u64;
        let mut rounds = vec![(Stage::Whole, round); count as usize];
        if !is_front {
            rounds[count as usize - 1].0 = Stage::Leaders;
        }
        let share = |share: f64| (share * settings.effort * steps).ceil() as u64;
        let scaled = |count: f64| (count * settings.effort.sqrt()).round().clamp(1.0, 1e3);
        if has_areas {
            let cycles = scaled(2.0);
            let mut cycle = vec![(Stage::Whole, share(WHOLE_SHARE / cycles))];
            cycle.extend([(Stage::Areas, share(AREAS_SHARE / cycles / 3.0)); 3]);
            rounds = cycle.repeat(cycles as usize);
            rounds.push((Stage::Leaders, share(LEADERS_SHARE)));
        }
        if !settings.outlines.is_empty() {
            // A front has outlines for each number of crossings, and gives up rounds for them.
            let spent = if is_front {
                rounds.split_off(rounds.len() - rounds.len() / 4)
            } else {
                Vec::new()
            };
            let spent: u64 = spent.iter().map(|round| round.1).sum();
            rounds.insert(0, (Stage::Outlines, spent + share(OUTLINES_SHARE)));
        }
        if has_ties {
            rounds.extend([(Stage::Ties, share(TIES_SHARE / 4.0)); 4]);
        }
        let lines = if has_areas {
            scaled(2.0).max(2.0) as usize
        } else {
            0
        };
        Self { rounds, lines }
    }

    /// The most that the run takes.
    pub fn steps(&self) -> u64 {
        (self.rounds.iter()).fold(0, |sum, round| sum.saturating_add(round.1))
    }
}
