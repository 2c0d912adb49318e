//! Guesses what moves cost, several times faster than the scores can say.
//!
//! A relaxation refuses nineteen moves in twenty, and proposes each many times. What a move does to
//! the variances follows from two populations. What it does to the other scores seldom changes
//! until a neighbour moves, so it is remembered. A guess only chooses which moves are tried: the
//! scores themselves decide whether one is kept.

use std::array::from_fn;

use super::{CUT_EDGES, Rate, State};
use crate::objectives::FRACTION_TICKS;
use crate::partition::Move;
use crate::{Label, Model};

/// The most scores of each kind. `max_variance` may come twice.
const BALANCED: usize = 4;
const REMEMBERED: usize = 8;

/// The rates of some scores, laid out for the processor to price them all at once.
struct Lanes<const N: usize> {
    /// Each lane's place among the scores.
    places: Vec<usize>,
    slope: [f32; N],
    surcharge: [f32; N],
    /// How far each guide is under its limit, and how far over.
    room: [f32; N],
    excess: [f32; N],
}

impl<const N: usize> Lanes<N> {
    fn new(places: Vec<usize>) -> Option<Self> {
        (places.len() <= N).then_some(Self {
            places,
            slope: [0.0; N],
            surcharge: [0.0; N],
            room: [0.0; N],
            excess: [0.0; N],
        })
    }

    #[inline]
    fn follow(&mut self, rates: &[Rate], guides: &[i64]) {
        for (lane, &at) in self.places.iter().enumerate().take(N) {
            let (rate, room) = (rates[at], rates[at].limit - guides[at]);
            (self.slope[lane], self.surcharge[lane]) = (rate.slope as f32, rate.surcharge as f32);
            (self.room[lane], self.excess[lane]) = (room.max(0) as f32, (-room).max(0) as f32);
        }
    }

    #[inline]
    fn costs(&self, deltas: [f32; N]) -> [f32; N] {
        from_fn(|at| {
            let over = larger(deltas[at] - self.room[at], -self.excess[at]);
            self.slope[at] * deltas[at] + self.surcharge[at] * over
        })
    }
}

/// One instruction, which `f32::max` is not.
#[inline]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// What one move or two would do to each guide.
#[derive(Clone, Copy)]
pub struct Guess {
    balanced: [f32; BALANCED],
    remembered: [f32; REMEMBERED],
}

impl Guess {
    #[inline]
    pub fn cut_edges(&self) -> f32 {
        self.remembered[CUT_EDGES]
    }
}

/// A unit's last move to be weighed.
#[derive(Clone, Copy, Default)]
struct Memory {
    deltas: [f32; REMEMBERED],
    /// The relaxation, the two labels, and which of those touch the unit within its county: that
    /// tells when the move would begin or end an overlap.
    key: (u32, [Label; 2], [bool; 2]),
    /// Whether no neighbour has moved since.
    is_fresh: bool,
}

pub struct Screen {
    balanced: Lanes<BALANCED>,
    remembered: Lanes<REMEMBERED>,
    levels: [f32; BALANCED],
    /// By label, in ticks: its signed variance, and what one more person adds to that.
    variances: Vec<(f32, f32)>,
    memories: Vec<Memory>,
    relaxation: u32,
    /// Whether a score besides `cut_edges` changes with every neighbour.
    reads_edges: bool,
}

impl Screen {
    /// `None` where it could not guess well: with too many scores, or one of other populations.
    pub fn new(model: &Model, names: &[String], label_count: usize) -> Option<Self> {
        let (mut balanced, mut remembered, mut reads_edges) = (Vec::new(), Vec::new(), false);
        for (at, name) in names.iter().enumerate() {
            match name.as_str() {
                "total_variance" | "max_variance" => balanced.push(at),
                "voter_variance" | "scenario_variance" => return None,
                "count_drift" => {}
                _ => remembered.push(at),
            }
            reads_edges |= matches!(
                name.as_str(),
                "border_length" | "feature_edges" | "polsby_popper_deficit" | "water_fragments"
            );
        }
        Some(Self {
            balanced: Lanes::new(balanced)?,
            remembered: Lanes::new(remembered)?,
            levels: [0.0; BALANCED],
            variances: vec![(0.0, 0.0); label_count],
            memories: vec![Memory::default(); model.unit_count()],
            relaxation: 0,
            reads_edges,
        })
    }

    pub fn begin(&mut self, rates: &[Rate]) {
        self.relaxation = self.relaxation.wrapping_add(1);
        for (level, &at) in self.levels.iter_mut().zip(&self.balanced.places) {
            *level = rates[at].level as f32;
        }
    }

    /// Call it after the rates or the plan change.
    #[inline]
    pub fn follow(&mut self, state: &State, group: &[Label], rates: &[Rate]) {
        self.balanced.follow(rates, &state.guides);
        self.remembered.follow(rates, &state.guides);
        let average = state.model.average();
        for &label in group {
            let each = FRACTION_TICKS / (f64::from(state.seats(label)) * average);
            let people = state.partition.population()[label as usize] as f64;
            self.variances[label as usize] = ((people * each - FRACTION_TICKS) as f32, each as f32);
        }
    }

    /// The unit has moved.
    #[inline]
    pub fn disturb(&mut self, model: &Model, unit: u32) {
        self.memories[unit as usize].is_fresh = false;
        for &other in model.graph.neighbours(unit) {
            self.memories[other as usize].is_fresh = false;
        }
    }

    /// A guess about the unit was wrong.
    pub fn forget(&mut self, unit: u32) {
        self.memories[unit as usize] = Memory::default();
    }

    /// The unit cannot leave until a neighbour moves.
    pub fn bar(&mut self, unit: u32) {
        self.memories[unit as usize].deltas[CUT_EDGES] = f32::INFINITY;
    }

    #[inline]
    pub fn guess(&mut self, state: &mut State, step: Move) -> Guess {
        self.guess_with(state, step, [0.0; 2])
    }

    /// For `first`, whose guess is given, and then `second`.
    #[inline]
    pub fn guess_pair(&mut self, state: &mut State, first: (Move, Guess), second: Move) -> Guess {
        let (step, before) = first;
        let people = state.model.population[step.unit as usize] as f32;
        let sign = |label| i32::from(label == step.to) - i32::from(label == step.from);
        let gained = [second.from, second.to].map(|label| people * sign(label) as f32);
        let then = self.guess_with(state, second, gained);
        Guess {
            balanced: from_fn(|at| before.balanced[at] + then.balanced[at]),
            remembered: from_fn(|at| before.remembered[at] + then.remembered[at]),
        }
    }

    #[inline]
    pub fn cost(&self, guess: Guess) -> f64 {
        let balanced = self.balanced.costs(guess.balanced);
        let others = self.remembered.costs(guess.remembered);
        let sums: [f32; 4] = from_fn(|at| balanced[at] + others[at] + others[at + 4]);
        f64::from((sums[0] + sums[2]) + (sums[1] + sums[3]))
    }

    /// As if the move's two constituencies had `gained` people first.
    #[inline(always)]
    fn guess_with(&mut self, state: &mut State, step: Move, gained: [f32; 2]) -> Guess {
        let memory = &self.memories[step.unit as usize];
        let (relaxation, labels, _) = memory.key;
        if !memory.is_fresh | (relaxation != self.relaxation) | (labels != [step.from, step.to]) {
            self.recall(state, step);
        }
        let people = state.model.population[step.unit as usize] as f32;
        let change = |label: Label, gained: f32, people: f32| -> [f32; BALANCED] {
            let (variance, each) = self.variances[label as usize];
            let before = variance + gained * each;
            let after = before + people * each;
            from_fn(|at| {
                larger(after.abs(), self.levels[at]) - larger(before.abs(), self.levels[at])
            })
        };
        let from = change(step.from, gained[0], -people);
        let to = change(step.to, gained[1], people);
        Guess {
            balanced: from_fn(|at| from[at] + to[at]),
            remembered: self.memories[step.unit as usize].deltas,
        }
    }

    #[inline(never)]
    fn recall(&mut self, state: &mut State, step: Move) {
        let (model, partition) = (state.model, &state.partition);
        let (mut cut, mut touches) = (0, [false; 2]);
        for &other in model.graph.neighbours(step.unit) {
            let [is_from, is_to] = [step.from, step.to].map(|it| it == partition.label(other));
            let is_inside = model.county[other as usize] == model.county[step.unit as usize];
            cut += i32::from(is_from) - i32::from(is_to);
            touches[0] |= is_from & is_inside;
            touches[1] |= is_to & is_inside;
        }
        let key = (self.relaxation, [step.from, step.to], touches);
        let memory = &mut self.memories[step.unit as usize];
        if memory.key != key || self.reads_edges {
            let lanes = memory.deltas.iter_mut().zip(&self.remembered.places);
            for (delta, &at) in lanes.skip(1) {
                *delta = state.scores[at].guide_delta(model, partition, step) as f32;
            }
            state.work += 1;
        }
        (memory.deltas[CUT_EDGES], memory.key, memory.is_fresh) = (cut as f32, key, true);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Plan;
    use crate::rng::Rng;
    use crate::search::prices::cost_between;
    use crate::search::tests::grid;

    #[test]
    fn a_fresh_guess_is_the_cost_of_making_the_move() {
        let rng = &mut Rng::new(1);
        let model = Model::new(grid(6, 6, 12, 0.0, rng)).unwrap();
        let names = [
            "cut_edges",
            "total_variance",
            "max_variance",
            "crossings",
            "breaches",
        ];
        let names = names.map(String::from);
        let plan = Plan {
            labels: (0..36).map(|unit| unit / 12).collect(),
            seats: vec![3, 4, 5],
        };
        let state = &mut State::new(&model, &names, &plan).unwrap();
        let mut screen = Screen::new(&model, &names, 3).unwrap();
        let levels = [0, 0, (0.1 * FRACTION_TICKS) as i64, 0, 0];
        state.scores[2].set_level(levels[2]);
        state.refresh();
        for _ in 0..500 {
            let rate = |at: usize| {
                let ticks = state.scores[at].ticks_per_unit();
                Rate {
                    slope: rng.fraction() / ticks,
                    surcharge: rng.fraction() / ticks,
                    limit: (state.guides[at] as f64 * (0.8 + 0.4 * rng.fraction())) as i64,
                    level: levels[at],
                }
            };
            let rates: Vec<Rate> = (0..names.len()).map(rate).collect();
            let unit = rng.below(36);
            let from = state.partition.label(unit);
            let (to, before) = ((from + 1 + rng.below(2) as Label) % 3, state.guides.clone());
            screen.begin(&rates);
            screen.follow(state, &[0, 1, 2], &rates);
            let guess = screen.guess(state, Move { unit, from, to });
            state.shift(unit, to);
            state.refresh();
            let cost = cost_between(&rates, &before, &state.guides);
            assert!((screen.cost(guess) - cost).abs() < 1e-5, "{cost}");
        }
    }
}
