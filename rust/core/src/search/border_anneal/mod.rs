//! A short anneal of the borders between a few constituencies, by moves that keep them contiguous:
//! a flip of one unit (with any units that it would strand), or a pair of flips.

mod screen;
mod screened_moves;

use std::sync::LazyLock;

use self::screen::Screen;
use super::Search;
use super::aims::CUT_EDGES;
use super::best_seen::BestSeen;
use super::prices::{Rate, cost_between, geometric};
use super::stranded::Stranded;
use super::working_plan::State;
use crate::Label;
use crate::partition::Move;
use crate::rng::{Rng, to_index};

/// Temperatures in a relaxation. The shortest has one sweep at each.
const LEVELS: u32 = 6;
/// No temperature takes more steps, so that a cancel is always seen soon.
const MOST_WORK: u64 = 100_000;
/// The most stranded units that a flip takes along. Larger moves are left to redraws.
const MOST_CARRIED: usize = 12;
/// The edges looked at, and the moves weighed, in seeking a second move: enough for a short border.
const SCANNED: usize = 64;
const SECOND_MOVES: u32 = 12;
const GUESSES_A_STEP: u64 = 8;

/// Quantiles of the exponential distribution: the rises in cost that a temperature of 1 allows.
static ALLOWANCES: LazyLock<[f64; 1024]> =
    LazyLock::new(|| std::array::from_fn(|at| -libm::log((at as f64 + 0.5) / 1024.0)));

#[derive(Debug, Clone, Copy)]
pub struct Schedule {
    pub hottest: f64,
    pub coldest: f64,
    /// Proposals for each edge of the border, over all temperatures.
    pub sweeps: f64,
    /// The least cost of a cut edge, in temperatures. It keeps a hot border from dissolving.
    pub tension: f64,
    /// Whether to end on the best plan of the colder half, even if the first was better.
    pub must_leave: bool,
}

pub struct Relaxer {
    is_active: Vec<bool>,
    /// Edges between active constituencies, and some that no longer are: id and ends.
    border: Vec<(u32, [u32; 2])>,
    is_listed: Vec<bool>,
    stranded: Stranded,
    /// From version 2. Without one, every move is weighed.
    screen: Option<Screen>,
    /// Those not yet counted as work.
    guesses: u64,
    paired: u64,
    /// The rates at the present temperature.
    rates: Vec<Rate>,
    before: Vec<i64>,
    pub proposals: u64,
}

impl Relaxer {
    pub fn new(search: &Search, label_count: usize, paired: u64) -> Self {
        let model = search.model;
        Self {
            screen: match search.settings.version {
                1 => None,
                _ => Screen::new(model, &search.aims.names, label_count),
            },
            guesses: 0,
            paired,
            is_active: vec![false; label_count],
            border: Vec::new(),
            is_listed: vec![false; model.joins.edges().len()],
            stranded: Stranded::new(model),
            rates: Vec::new(),
            before: Vec::new(),
            proposals: 0,
        }
    }

    /// Anneals the borders within `group`, and ends on the cheapest plan that it met.
    pub fn relax(
        &mut self,
        state: &mut State,
        group: &[Label],
        rates: &[Rate],
        schedule: Schedule,
        seen: &mut BestSeen,
        rng: &mut Rng,
    ) {
        self.open(state, group);
        self.screen
            .iter_mut()
            .for_each(|screen| screen.begin(rates));
        let first = state.guides.clone();
        let mut best = (0.0, state.mark());
        for level in 0..LEVELS {
            let position = f64::from(level) / f64::from(LEVELS - 1);
            let temperature = geometric(schedule.hottest, schedule.coldest, position);
            self.rates.clear();
            self.rates.extend(rates);
            let edge = &mut self.rates[CUT_EDGES].slope;
            *edge = edge.max(schedule.tension * temperature);
            if schedule.must_leave && level == LEVELS / 2 {
                best = (cost_between(rates, &first, &state.guides), state.mark());
            }
            let proposals = schedule.sweeps * (self.border.len() + 2) as f64 / f64::from(LEVELS);
            let most_work = state.work + MOST_WORK;
            self.follow(state, group);
            for _ in 0..proposals as u64 {
                let mark = state.mark();
                if self.try_move(state, temperature, rng) {
                    for unit in state.moved_since(mark) {
                        self.screen
                            .iter_mut()
                            .for_each(|it| it.disturb(state.model, unit));
                        self.list_edges(state, unit);
                    }
                    self.follow(state, group);
                    seen.offer(state);
                    let cost = cost_between(rates, &first, &state.guides);
                    if cost <= best.0 {
                        best = (cost, state.mark());
                    }
                }
                if state.work > most_work {
                    break;
                }
            }
            state.work += self.guesses / GUESSES_A_STEP;
            self.proposals += std::mem::take(&mut self.guesses);
        }
        state.rewind(best.1);
        self.close(group);
    }

    /// One word's high bits choose the move, and its low bits decide the rest.
    #[inline]
    fn try_move(&mut self, state: &mut State, temperature: f64, rng: &mut Rng) -> bool {
        let word = rng.word();
        let Some(step) = self.propose(state, word) else {
            return false;
        };
        let allowance = temperature * ALLOWANCES[(word >> 1) as usize % 1024];
        let (is_chosen, edge) = (
            (word >> 11) % 256 < self.paired,
            self.rates[CUT_EDGES].slope,
        );
        let is_paired = |cut: f64| is_chosen & ((cut - 1.0) * edge <= allowance);
        let Some(screen) = &mut self.screen else {
            let (cut, cost) = self.weigh(state, step);
            if cost <= allowance {
                return self.flip(state, step, allowance);
            }
            return is_paired(cut as f64) && self.swap(state, step, allowance, rng);
        };
        self.guesses += 1;
        let guess = screen.guess(state, step);
        if screen.cost(guess) <= allowance {
            return self.try_guessed(state, &[step], allowance);
        }
        is_paired(guess.cut_edges().into())
            && (self.guess_second(state, (step, guess), allowance, rng))
                .is_some_and(|second| self.try_guessed(state, &[step, second], allowance))
    }

    #[inline]
    fn follow(&mut self, state: &State, group: &[Label]) {
        if let Some(screen) = &mut self.screen {
            screen.follow(state, group, &self.rates);
        }
    }

    fn open(&mut self, state: &mut State, group: &[Label]) {
        for &label in group {
            for &unit in state.members(label) {
                // Only earlier constituencies are active yet, so the first has nothing to list.
                if label != group[0] {
                    self.list_edges(state, unit);
                }
            }
            self.is_active[label as usize] = true;
            state.work += 1 + state.members(label).len() as u64 / 8;
        }
    }

    fn close(&mut self, group: &[Label]) {
        for &label in group {
            self.is_active[label as usize] = false;
        }
        for (edge, _) in self.border.drain(..) {
            self.is_listed[edge as usize] = false;
        }
    }

    #[inline]
    fn list_edges(&mut self, state: &State, unit: u32) {
        let (graph, own) = (&state.model.joins, state.partition.label(unit));
        for (&other, &edge) in graph.neighbours(unit).iter().zip(graph.edge_ids(unit)) {
            let label = state.partition.label(other);
            if (label != own) & self.is_active[label as usize] && !self.is_listed[edge as usize] {
                self.is_listed[edge as usize] = true;
                self.border.push((edge, [unit, other]));
            }
        }
    }

    /// A random end of a random border edge, crossing that edge.
    #[inline]
    fn propose(&mut self, state: &State, word: u64) -> Option<Move> {
        while !self.border.is_empty() {
            let at = to_index(word, self.border.len() as u32) as usize;
            let (edge, ends) = self.border[at];
            let (unit, other) = (ends[word as usize & 1], ends[!word as usize & 1]);
            let (from, to) = (state.partition.label(unit), state.partition.label(other));
            if from != to {
                return (!state.model.is_pinned(unit)).then_some(Move { unit, from, to });
            }
            self.is_listed[edge as usize] = false;
            self.border.swap_remove(at);
        }
        None
    }

    /// The move's change of cut edges, and of cost.
    #[inline]
    fn weigh(&mut self, state: &mut State, step: Move) -> (i64, f64) {
        self.proposals += 1;
        state.work += 1 + state.model.joins.neighbours(step.unit).len() as u64 / 32;
        let (mut cut, mut cost) = (0, 0.0);
        for (at, (score, rate)) in state.scores.iter().zip(&self.rates).enumerate() {
            let delta = score.guide_delta(state.model, &state.partition, step);
            cost += rate.change(state.guides[at], delta);
            if at == CUT_EDGES {
                cut = delta;
            }
        }
        (cut, cost)
    }

    /// Makes the move along with whatever it strands, unless that is too much.
    fn carry(&mut self, state: &mut State, step: Move) -> bool {
        let (can_leave, work) = self.stranded.find(state.model, &state.partition, step.unit);
        state.work += work;
        if !can_leave || self.stranded.units.len() > MOST_CARRIED {
            return false;
        }
        state.shift(step.unit, step.to);
        for &unit in &self.stranded.units {
            state.shift(unit, step.to);
        }
        state.refresh();
        true
    }

    fn flip(&mut self, state: &mut State, step: Move, allowance: f64) -> bool {
        let mark = state.mark();
        self.before.clone_from(&state.guides);
        if !self.carry(state, step) {
            return false;
        }
        let is_kept = self.stranded.units.is_empty() || self.spent(state) <= allowance;
        if !is_kept {
            state.rewind(mark);
        }
        is_kept
    }

    /// Makes a move that is too dear alone, and looks for a second that makes up for it.
    fn swap(&mut self, state: &mut State, first: Move, allowance: f64, rng: &mut Rng) -> bool {
        let mark = state.mark();
        self.before.clone_from(&state.guides);
        if !self.carry(state, first) {
            return false;
        }
        let left = allowance - self.spent(state);
        let (count, halfway) = (self.border.len(), state.mark());
        let offset = rng.below(count as u32) as usize;
        let mut tries = SECOND_MOVES;
        for at in (offset..count).chain(0..offset).take(SCANNED) {
            let Some(second) = second_move(state, first, self.border[at].1) else {
                continue;
            };
            if self.weigh(state, second).1 <= left && self.carry(state, second) {
                if self.spent(state) <= allowance {
                    return true;
                }
                state.rewind(halfway);
            }
            tries -= 1;
            if tries == 0 {
                break;
            }
        }
        state.rewind(mark);
        false
    }

    fn spent(&self, state: &State) -> f64 {
        cost_between(&self.rates, &self.before, &state.guides)
    }
}

/// The move across an edge that would make up for `first`, if either would.
#[inline]
fn second_move(state: &State, first: Move, [a, b]: [u32; 2]) -> Option<Move> {
    let (label_a, label_b) = (state.partition.label(a), state.partition.label(b));
    let (unit, from, to) = match (label_a == first.to) | (label_b == first.from) {
        true => (a, label_a, label_b),
        false => (b, label_b, label_a),
    };
    let is_related = (from == first.to) | (to == first.from);
    let is_open = (from != to) & is_related & (unit != first.unit) && !state.model.is_pinned(unit);
    is_open.then_some(Move { unit, from, to })
}
