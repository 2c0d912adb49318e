//! The rounds of a run, and their steps. They depend on the settings and the size of the map alone.

use super::seat_rule::SeatRule;
use super::tuning::{self, Tuning};
use super::{CHAINS, Settings};
use crate::Model;

/// A small map spends all of these, as does any map in version 1.
const STEPS_PER_UNIT: f64 = 100e3;
const FRONT_STEPS_PER_UNIT: f64 = 220e3;
/// Small maps get more than their share, because balance is hardest with few large units. Only
/// the very smallest, which have few plans, get under this.
const SMALL_MAP_STEPS: f64 = 100e6;
const STEPS_PER_UNIT_PAIR: f64 = 25e3;
/// With fewer constituencies, an area would be most of the map.
const FEWEST_FOR_AREAS: usize = 16;
/// Shares of those steps for one plan of a large map. Lines get the most, since only they find
/// which counties to join, and more for each score that they must settle, up to six.
const LINES_SHARE: f64 = 0.045;
const SCORE_SHARE: f64 = 0.032;
const AREAS_SHARE: f64 = 0.005;
/// Few people moved means small changes far apart, which many quick chains find and combine.
const NEAR_SHARES: [f64; 2] = [0.06, 0.085];
/// The most that one plan's shares are multiplied by, where results vary most between seeds: where
/// a fixed number of constituencies closes most ways out of a poor arrangement of seats, and where
/// few people are to move though counties must be joined anew. A low effort gets less of it.
const HARDNESS: f64 = 2.0;
/// Shares for a large map's front: its ends, and all the rounds that fill it in.
const ENDS_SHARE: f64 = 0.07;
const FILLING_SHARE: f64 = 0.38;
/// Outlines seldom use all theirs.
const OUTLINES_SHARE: f64 = 0.1;
/// For a small map, and for a large one.
const TIES_SHARES: [f64; 2] = [0.08, 0.016];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Stage {
    Outlines,
    /// Anneals of the whole map, from the good plans so far and from the start.
    Whole,
    /// The same, from the best two plans alone.
    Leaders,
    /// A few long anneals of a large map, in slices.
    Lines,
    /// Long anneals toward the ends of a large map's front.
    Ends,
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
    /// In each round of a front.
    pub chains: usize,
    pub tuning: &'static Tuning,
}

impl Budget {
    pub fn new(model: &Model, settings: &Settings, rule: &SeatRule, has_ties: bool) -> Self {
        let (units, is_front) = (model.unit_count() as f64, !settings.objectives.is_empty());
        let is_large = settings.version >= 2 && rule.counts[0] >= FEWEST_FOR_AREAS;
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
        // On a large map, more effort also buys more tasks at once, for a larger machine.
        let scaled = |count: f64, by: f64| (count * by.sqrt()).round().clamp(1.0, 1e3) as usize;
        let (mut lines, mut chains) = (0, CHAINS);
        let tuning = match (is_large, is_front) {
            (true, true) => {
                let count = scaled(40.0, settings.effort);
                chains *= scaled(2.0, settings.effort);
                rounds = vec![(Stage::Ends, share(ENDS_SHARE))];
                rounds.extend(vec![
                    (Stage::Whole, share(FILLING_SHARE / count as f64));
                    count
                ]);
                &tuning::LARGE_FRONT
            }
            (true, false) => {
                let must_go_far = seeks_few_moved(settings) && !settings.outlines.is_empty();
                let is_hard = rule.counts.len() == 1 || must_go_far;
                let hardness = if is_hard {
                    HARDNESS.min(1.0 + settings.effort)
                } else {
                    1.0
                };
                lines = scaled(2.0, hardness * settings.effort).max(2);
                rounds = plan_rounds(settings)
                    .into_iter()
                    .map(|it| (it.0, share(hardness * it.1)))
                    .collect();
                &tuning::LARGE_PLAN
            }
            _ if settings.version == 1 => &tuning::VERSION_1,
            _ => &tuning::SMALL,
        };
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
            rounds.extend([(Stage::Ties, share(TIES_SHARES[usize::from(is_large)] / 4.0)); 4]);
        }
        Self {
            rounds,
            lines,
            chains,
            tuning,
        }
    }

    /// The most that the run takes.
    pub fn steps(&self) -> u64 {
        (self.rounds.iter()).fold(0, |sum, round| sum.saturating_add(round.1))
    }
}

fn seeks_few_moved(settings: &Settings) -> bool {
    (settings.weights.iter()).any(|it| it.0 == "moved_population" && it.1 > 0.0)
}

/// For one plan of a large map, each with its share of the steps.
fn plan_rounds(settings: &Settings) -> Vec<(Stage, f64)> {
    let areas = (Stage::Areas, AREAS_SHARE);
    if seeks_few_moved(settings) {
        let [whole, lines] = [
            (Stage::Whole, NEAR_SHARES[0]),
            (Stage::Lines, NEAR_SHARES[1]),
        ];
        return vec![whole, lines, areas, whole, whole, areas];
    }
    let sought = settings.weights.iter().filter(|it| it.1 > 0.0);
    let scores = (sought.count() + settings.limits.len()).min(6) as f64;
    let third = (LINES_SHARE + SCORE_SHARE * scores) / 3.0;
    // In the second cooling, each line can graft from where the others ended.
    vec![
        (Stage::Lines, 2.0 * third),
        (Stage::Lines, third),
        areas,
        areas,
    ]
}
