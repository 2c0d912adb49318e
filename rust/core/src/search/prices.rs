//! The cost that an anneal descends, and its temperature.
//!
//! Costs are in steps of the goal: a typical border move changes the weighted scores by 1. Each
//! limit has a price, which rises while the plan is over the limit and falls while it is inside.
//! Part of the price is charged under the limit too, so that slack won in one place can be spent
//! in another.

use super::aims::{Aims, CUT_EDGES, Goal, NO_LIMIT};
use super::working_plan::State;

/// The cost of one score's guide: `slope` a tick, and `surcharge` more for each tick over `limit`.
#[derive(Debug, Clone, Copy)]
pub struct Rate {
    pub slope: f64,
    pub surcharge: f64,
    pub limit: i64,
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
/// Under 1, so that even the hottest chain mostly refuses to lose a whole step.
const HOTTEST: f64 = 0.7;
/// Cooling ends at a fifth of the goal's finest step, or at this.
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
/// How far under its value the level of a sought worst-of score is, first and last: deep
/// at first, so that all bad constituencies improve, and at last only the worst.
const LEVEL_DEPTH: [f64; 2] = [0.3, 0.03];
/// The least cost of a cut edge, in temperatures, without which borders that are free go ragged.
const TIDINESS: f64 = 0.1;

pub struct Prices<'a> {
    aims: &'a Aims,
    goal: &'a Goal,
    /// Per tick, scaled to steps of the goal.
    weights: Vec<f64>,
    /// Per tick, of each limit.
    prices: Vec<f64>,
    coldest: f64,
    pace: f64,
    pub rates: Vec<Rate>,
    pub temperature: f64,
}

impl<'a> Prices<'a> {
    /// `guesses` are first prices on the scale of the goal's weights, or empty. A `pace` under 1
    /// slows the prices of limits that take many moves to reach.
    pub fn new(aims: &'a Aims, goal: &'a Goal, guesses: &[f64], pace: f64) -> Self {
        let weighted = || (goal.weights.iter().zip(&aims.scales)).filter(|pair| *pair.0 > 0.0);
        let step: f64 = weighted().map(|(weight, scale)| weight * scale.step).sum();
        let finest = weighted().map(|(weight, scale)| weight * scale.finest / step);
        let first_price = |at: usize| match guesses.get(at) {
            Some(&guess) if guess > 0.0 => guess / step,
            _ => 1.0 / aims.scales[at].step,
        };
        Self {
            aims,
            goal,
            weights: goal.weights.iter().map(|weight| weight / step).collect(),
            prices: (0..aims.scales.len()).map(first_price).collect(),
            coldest: (0.2 * finest.fold(1.0, f64::min)).max(COLDEST),
            pace,
            rates: Vec::new(),
            temperature: 0.0,
        }
    }

    /// Sets the rates for `position`, from 0 (hottest) to 1, after a share `elapsed` of the anneal.
    pub fn update(&mut self, state: &mut State, position: f64, elapsed: f64) {
        let scheduled = geometric(HOTTEST, self.coldest, (position / POLISH_FROM).min(1.0));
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
        let (quick, patient) = (factors(elapsed), factors(elapsed * self.pace));
        self.temperature = heat * scheduled;
        self.rates.clear();
        for (at, scale) in self.aims.scales.iter().enumerate() {
            let (value, limit) = (state.scores[at].value(), self.goal.limits[at]);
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
            let (slope, surcharge) = match self.goal.held == Some(at) {
                true => (-DEAREST[1] / scale.step, 2.0 * DEAREST[1] / scale.step),
                false => (self.weights[at] + inside, *price - inside),
            };
            self.rates.push(Rate {
                slope,
                surcharge,
                limit,
            });
            if scale.is_worst_of && limit == NO_LIMIT {
                let depth = geometric(LEVEL_DEPTH[0], LEVEL_DEPTH[1], position);
                state.scores[at].set_level((value as f64 * (1.0 - depth)) as i64);
            } else if scale.is_worst_of {
                state.scores[at].set_level(limit);
            }
        }
        let edge = &mut self.rates[CUT_EDGES].slope;
        *edge = edge.max(tidiness * scheduled);
        state.refresh();
    }
}
