//! The rounds of a run, and their steps. They depend on the settings and the size of the map alone.

use super::seat_rule::SeatRule;
use super::{CHAINS, Settings, knob};
use crate::Model;

/// About a minute for Ireland on two cores, and two for a front.
const STEPS_PER_UNIT: f64 = 100e3;
const FRONT_STEPS_PER_UNIT: f64 = 220e3;
/// Small maps get more than their share, because balance is hardest with few large units. Only
/// the very smallest, which have few plans, get under this.
const SMALL_MAP_STEPS: f64 = 100e6;
const STEPS_PER_UNIT_PAIR: f64 = 25e3;
/// With fewer constituencies, an area would be most of the map.
const FEWEST_FOR_AREAS: usize = 16;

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
    pub has_areas: bool,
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
        if has_areas {
            let text = std::env::var("K_S").unwrap_or("W10,A3,A3,W10,A3,A3,L5".into());
            let stage = |it: &str| match &it[..1] {
                "W" => Stage::Whole,
                "A" => Stage::Areas,
                _ => Stage::Leaders,
            };
            rounds = text
                .split(',')
                .map(|it| (stage(it), share(it[1..].parse::<f64>().unwrap() / 100.0)))
                .collect();
        }
        if !settings.outlines.is_empty() {
            rounds.insert(0, (Stage::Outlines, share(knob("O", 0.05))));
        }
        if has_ties {
            rounds.extend([(Stage::Ties, share(knob("T", 0.04) / 3.0)); 3]);
        }
        Self { rounds, has_areas }
    }

    /// The most that the run takes.
    pub fn steps(&self) -> u64 {
        (self.rounds.iter()).fold(0, |sum, round| sum.saturating_add(round.1))
    }
}
