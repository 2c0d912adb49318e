//! The cost that an anneal descends, and its temperature.
//!
//! Costs are in steps of the goal: a typical border move changes the weighted scores by 1. Each
//! limit has a price, which rises while the plan is over the limit and falls while it is inside.
//! Part of the price is charged under the limit too, so that slack won in one place can be spent
//! in another.

use super::aims::{Aims, CUT_EDGES, NO_LIMIT};
use super::chain::Task;
use super::working_plan::State;
use crate::Label;

/// The cost of one score's guide: `slope` a tick, and `surcharge` more for each tick over `limit`.
#[derive(Debug, Clone, Copy)]
pub struct Rate {
    pub slope: f64,
    pub surcharge: f64,
    pub limit: i64,
    /// Of a worst-of score's guide, or else 0.
    pub level: i64,
}

impl Rate {
    #[inline]
    pub fn change(&self, guide: i64, delta: i64) -> f64 {
        let over = (guide + delta).max(self.limit) - guide.max(self.limit);
        self.slope * delta as f64 + self.surcharge * over as f64
    }
}

/// The change of cost from one list of guides to another.
#[inline]
pub fn cost_between(rates: &[Rate], before: &[i64], after: &[i64]) -> f64 {
    let guides = before.iter().zip(after);
    let changes = (rates.iter().zip(guides)).map(|(rate, (&a, &b))| rate.change(a, b - a));
    changes.sum()
}

/// From `first` at 0 to `last` at 1, by a constant factor.
pub fn geometric(first: f64, last: f64, position: f64) -> f64 {
    first * libm::pow(last / first, position)
}

/// The share of an anneal after which it only polishes its best plan, which is soon done.
pub const POLISH_FROM: f64 = 0.9;
/// Cooling ends here at the latest.
const COLDEST: f64 = 0.003;
/// The most that a step of a limited score may cost, at the first and the last temperature. Limits
/// that were dear from the start would freeze the plan before it had found its shape.
const DEAREST: [f64; 2] = [10.0, 4000.0];
/// The logarithms of the factors by which a price could rise, and fall, in a whole anneal:
/// several times its whole range. It rises faster, so that a chain is more often inside than over.
const PRICE_RISE: f64 = 60.0;
const PRICE_FALL: f64 = 40.0;
/// A limit of fewer steps than this, such as one on crossings, is met or missed by a single trial.
const FEWEST_FINE_STEPS: f64 = 16.0;
/// The least cost of a cut edge, in temperatures, without which borders that are free go ragged.
const TIDINESS: f64 = 0.1;

pub struct Prices<'a> {
    aims: &'a Aims,
    task: &'a Task<'a>,
    /// Per tick, scaled to steps of the goal.
    weights: Vec<f64>,
    /// Per tick, of each limit.
    prices: Vec<f64>,
    /// In ticks: the values under which the levels of sought worst-of scores are set.
    tops: Vec<f64>,
    coldest: f64,
    pace: f64,
    pub rates: Vec<Rate>,
    pub temperature: f64,
}

impl<'a> Prices<'a> {
    pub fn new(aims: &'a Aims, task: &'a Task) -> Self {
        let (goal, guesses, tuning) = (&task.goal, &task.prices, task.tuning);
        let is_active = |&&label: &&Label| task.plan.seats[label as usize] > 0;
        let units = task.plan.labels.iter().filter(is_active).count() as f64;
        let pace = task.steps as f64 / (tuning.full_pace_steps * units);
        let weighted = || (goal.weights.iter().zip(&aims.scales)).filter(|pair| *pair.0 > 0.0);
        let step: f64 = weighted().map(|(weight, scale)| weight * scale.step).sum();
        let finest = weighted().map(|(weight, scale)| weight * scale.finest / step);
        let first_price = |at: usize| match guesses.get(at) {
            Some(&guess) if guess > 0.0 => guess / step,
            _ => 1.0 / aims.scales[at].step,
        };
        Self {
            aims,
            task,
            tops: vec![f64::INFINITY; aims.scales.len()],
            weights: goal.weights.iter().map(|weight| weight / step).collect(),
            prices: (0..aims.scales.len()).map(first_price).collect(),
            coldest: (tuning.coldest * finest.fold(1.0, f64::min)).max(COLDEST),
            pace: pace.min(tuning.paces[1]),
            rates: Vec::new(),
            temperature: 0.0,
        }
    }

    /// Sets the rates for `position`, from 0 (hottest) to 1, after a share `elapsed` of the anneal.
    pub fn update(&mut self, state: &mut State, position: f64, elapsed: f64) {
        let (goal, tuning) = (&self.task.goal, self.task.tuning);
        let scheduled = geometric(
            tuning.hottest,
            self.coldest,
            (position / POLISH_FROM).min(1.0),
        );
        let (heat, tidiness, share_inside) = match position < POLISH_FROM {
            true => (1.0, TIDINESS, 0.5),
            false => (0.01, TIDINESS / 5.0, 0.1),
        };
        let (cheapest, dearest) = (
            scheduled / 20.0,
            geometric(DEAREST[0], DEAREST[1], position),
        );
        let factors = |elapsed: f64| {
            let rise = libm::exp((PRICE_RISE * elapsed).min(0.5));
            (rise, libm::exp(-(PRICE_FALL * elapsed).min(0.3)))
        };
        let (quick, patient) = (
            factors(elapsed * tuning.paces[0]),
            factors(elapsed * self.pace),
        );
        self.temperature = heat * scheduled;
        self.rates.clear();
        for (at, scale) in self.aims.scales.iter().enumerate() {
            let (value, limit) = (state.scores[at].value(), goal.limits[at]);
            let price = &mut self.prices[at];
            if limit == NO_LIMIT {
                *price = 0.0;
            } else {
                let is_fine = limit as f64 > FEWEST_FINE_STEPS * scale.step;
                let (rise, fall) = if is_fine { patient } else { quick };
                *price *= if value > limit { rise } else { fall };
                *price = price.clamp(cheapest / scale.step, dearest / scale.step);
            }
            // A worst-of score's guide is already an excess, and is charged in full.
            let inside = *price * if scale.is_worst_of { 1.0 } else { share_inside };
            let (slope, surcharge) = match goal.held == Some(at) {
                true => (-DEAREST[1] / scale.step, 2.0 * DEAREST[1] / scale.step),
                false => (self.weights[at] + inside, *price - inside),
            };
            let level = match (scale.is_worst_of, limit) {
                (false, _) => 0,
                (true, NO_LIMIT) => {
                    let risen = |rise| self.tops[at] * libm::exp(rise * elapsed);
                    let top = tuning.level_rise.map_or(f64::INFINITY, risen);
                    self.tops[at] = top.min(value as f64);
                    let depth = geometric(tuning.level_depth[0], tuning.level_depth[1], position);
                    (self.tops[at] * (1.0 - depth)) as i64
                }
                (true, limit) => limit,
            };
            // Only an area sees its number of constituencies drift, so it sets that price itself.
            let rate = match self.task.rates.get(at) {
                Some(&shared) if self.aims.drift != Some(at) => Rate { limit, ..shared },
                _ => Rate {
                    slope,
                    surcharge,
                    limit,
                    level,
                },
            };
            state.scores[at].set_level(rate.level);
            self.rates.push(rate);
        }
        if let Some([breaches, gaps]) = self.aims.gaps.filter(|_| position < POLISH_FROM) {
            let breach = self.rates[breaches].slope + self.rates[breaches].surcharge;
            self.rates[gaps].slope = breach / self.aims.scales[gaps].ticks_per_unit;
        }
        let edge = &mut self.rates[CUT_EDGES].slope;
        *edge = edge.max(tidiness * scheduled);
        state.slopes.clear();
        state
            .slopes
            .extend(self.rates.iter().map(|rate| rate.slope));
        state.refresh();
    }
}
