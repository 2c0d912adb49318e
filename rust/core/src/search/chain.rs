//! One anneal. Its moves are trials: a redraw to a few constituencies, then a relaxation of their
//! borders, kept or undone as a whole by the Metropolis rule.
//!
//! That is basin hopping (Wales and Doye, as SciPy documents it), cooled as in Kirkpatrick, Gelatt
//! and Vecchi, "Optimization by simulated annealing" (1983).

use std::sync::Arc;

use super::aims::{CUT_EDGES, Goal};
use super::archive::Archive;
use super::best_seen::{BestSeen, Ranked};
use super::border_anneal::{Relaxer, Schedule};
use super::prices::{POLISH_FROM, Prices, cost_between, geometric};
use super::redraws::{Redrawer, pick_group, widen};
use super::seat_rule::SeatRule;
use super::working_plan::State;
use super::{CHAINS, Search};
use crate::rng::Rng;
use crate::{Label, Plan, Result};

/// The work of a trial beyond its moves, so that even failed trials use up the budget.
const TRIAL_WORK: u64 = 24;
/// Grafts begin halfway through the schedule: any earlier, and the chains all become alike.
const GRAFT_FROM: f64 = 0.5;
/// Sweeps of the border in each stage after a redraw, and in a trial without one. Each stage
/// is three times the last and gets a third of its trials, so all cost about the same.
const STAGE_SWEEPS: [f64; 3] = [6.0, 18.0, 54.0];
const LONE_SWEEPS: f64 = 40.0;

/// The steps for each unit that a chain needs if its prices are to move at full pace. In a shorter
/// one they would swing further than the plan can follow.
const FULL_PACE_STEPS: f64 = 4000.0;

pub struct Task<'a> {
    pub plan: Arc<Plan>,
    pub rule: SeatRule,
    pub goal: Goal,
    /// First prices for the limits, on the scale of the weights, or empty.
    pub prices: Vec<f64>,
    /// Good plans from which to graft.
    pub donors: &'a [Arc<Plan>],
    /// Where in the cooling schedule to begin, from 0 (hottest) to 1.
    pub first_position: f64,
    pub steps: u64,
    pub seed: u64,
}

impl Task<'_> {
    /// One chain of a round on the whole map, from the hottest, for the user's own goal.
    pub fn whole(search: &Search, plan: &Arc<Plan>, round_steps: u64, rng: &mut Rng) -> Self {
        Self {
            plan: Arc::clone(plan),
            rule: search.rule.clone(),
            goal: search.aims.goal.clone(),
            prices: Vec::new(),
            donors: &[],
            first_position: 0.0,
            steps: round_steps / CHAINS as u64,
            seed: rng.word(),
        }
    }
}

pub struct Finding {
    pub best: Ranked,
    pub archive: Option<Archive>,
    pub proposals: u64,
    /// Fewer than the task had, if it met its floor.
    pub steps: u64,
}

/// Lets through the trials that are among the best third of the recent ones at the same stage.
#[derive(Default)]
struct Gate {
    recent: [f64; 16],
    seen: usize,
}

impl Gate {
    fn admits(&mut self, cost: f64) -> bool {
        let known = &self.recent[..self.seen.min(self.recent.len())];
        let better = known.iter().filter(|&&other| other < cost).count();
        self.recent[self.seen % self.recent.len()] = cost;
        self.seen += 1;
        better < self.recent.len() / 3
    }
}

struct Chain<'a> {
    search: &'a Search<'a>,
    task: &'a Task<'a>,
    state: State<'a>,
    prices: Prices<'a>,
    seen: BestSeen<'a>,
    redrawer: Redrawer<'a>,
    relaxer: Relaxer,
    gates: [Gate; STAGE_SWEEPS.len()],
    /// Whether it seeks few people moved, which small changes serve better than redraws.
    stays_near: bool,
    rng: Rng,
}

/// Anneals for the task's steps, or until it is at its floor.
pub fn anneal(search: &Search, task: &Task, archive: Option<Archive>) -> Result<Finding> {
    let (model, aims, budget) = (search.model, &search.aims, task.steps);
    let mut state = State::new(model, &aims.names, &task.plan)?;
    let is_active = |label: &&Label| task.plan.seats[**label as usize] > 0;
    let units = task.plan.labels.iter().filter(is_active).count() as f64;
    let pace = match search.settings.version {
        1 => 1.0,
        _ => budget as f64 / (FULL_PACE_STEPS * units),
    };
    let is_moved = |at: usize| aims.names[at] == "moved_population" && task.goal.weights[at] > 0.0;
    let stays_near = search.settings.version >= 2 && (0..aims.names.len()).any(is_moved);
    let mut chain = Chain {
        search,
        task,
        prices: Prices::new(aims, &task.goal, &task.prices, pace.min(1.0)),
        seen: BestSeen::new(aims, &task.goal, archive, &mut state),
        redrawer: Redrawer::new(model, &task.rule, stays_near),
        relaxer: Relaxer::new(model, task.plan.seats.len()),
        gates: Default::default(),
        stays_near,
        rng: Rng::new(task.seed),
        state,
    };
    let (mut done, mut elapsed, mut is_polishing) = (0, 0.0, false);
    while done < budget && !task.goal.is_at_floor(&chain.seen.best.rank) {
        let share = done as f64 / budget as f64;
        let position = task.first_position + (1.0 - task.first_position) * share;
        if position >= POLISH_FROM && !std::mem::replace(&mut is_polishing, true) {
            chain.state.load(&chain.seen.best.plan);
        }
        chain.prices.update(&mut chain.state, position, elapsed);
        chain.trial(position)?;
        let work = chain.state.work.min(budget) - done;
        search.control.advance(work)?;
        (done, elapsed) = (done + work, work as f64 / budget as f64);
    }
    Ok(Finding {
        best: chain.seen.best,
        archive: chain.seen.archive,
        proposals: chain.relaxer.proposals,
        steps: done,
    })
}

impl Chain<'_> {
    fn trial(&mut self, position: f64) -> Result<()> {
        let (state, rng, donors) = (&mut self.state, &mut self.rng, self.task.donors);
        state.work += TRIAL_WORK;
        let before = state.guides.clone();
        let allowance = -self.prices.temperature * libm::log(1.0 - rng.fraction());
        let is_lone = self.stays_near && rng.below(2) == 0;
        // Re-splits get most trials, since only they change shapes; the other kinds fail often.
        let is_valid = match if is_lone { 0 } else { rng.below(100) } {
            0..10 => {
                let group = pick_group(state, 2 + rng.below(4) as usize, rng);
                let sweeps = LONE_SWEEPS / if self.stays_near { 2.0 } else { 1.0 };
                self.relax(&group, sweeps, position < POLISH_FROM);
                true
            }
            10..25 if position > GRAFT_FROM && !donors.is_empty() => {
                let donor = &donors[rng.below(donors.len() as u32) as usize];
                let grafted = self.redrawer.graft(state, donor, rng);
                grafted.map(|()| self.seen.offer(state)).is_some()
            }
            25..31 if self.task.rule.has_choice() => {
                let group = self.redrawer.pass_seat(state, rng);
                self.settle(group, &before, allowance)?
            }
            _ => {
                let group = self.redrawer.resplit(state, rng);
                self.settle(group, &before, allowance)?
            }
        };
        if !is_valid || self.cost_since(&before) > allowance {
            self.state.rewind(0);
        }
        self.state.commit();
        Ok(())
    }

    fn cost_since(&self, before: &[i64]) -> f64 {
        cost_between(&self.prices.rates, before, &self.state.guides)
    }

    /// Relaxes a redraw's new borders in ever longer stages, for as long as the trial looks
    /// promising. It returns false if the redraw failed or changed nothing.
    fn settle(
        &mut self,
        redrawn: Option<Vec<Label>>,
        before: &[i64],
        allowance: f64,
    ) -> Result<bool> {
        let Some(mut group) = redrawn.filter(|_| self.state.mark() > 0) else {
            return Ok(false);
        };
        self.seen.offer(&mut self.state);
        for (stage, sweeps) in STAGE_SWEEPS.into_iter().enumerate() {
            self.search.control.check()?;
            if stage == 1 && self.rng.below(2) == 0 {
                let size = group.len() + 1 + self.rng.below(2) as usize;
                widen(&mut self.state, &mut group, size, &mut self.rng);
            }
            self.relax(&group, sweeps, false);
            let cost = self.cost_since(before);
            let is_undone = self.state.guides == before;
            if is_undone || !(self.gates[stage].admits(cost) || cost <= allowance) {
                break;
            }
        }
        Ok(true)
    }

    /// Relaxes from a temperature at which one of the scores, chosen at random, begins to give.
    fn relax(&mut self, group: &[Label], sweeps: f64, must_leave: bool) {
        let (rates, rng) = (&self.prices.rates, &mut self.rng);
        let cost_of = |at: usize| rates[at].slope + rates[at].surcharge / 2.0;
        let at = rng.below(rates.len() as u32) as usize;
        let at = if self.search.aims.drift == Some(at) {
            CUT_EDGES
        } else {
            at
        };
        let step = cost_of(at) * self.search.aims.scales[at].step;
        let edge = cost_of(CUT_EDGES);
        let hottest = (step * geometric(0.04, 0.3, rng.fraction())).max(0.8 * edge);
        let schedule = Schedule {
            hottest,
            coldest: (hottest / 20.0).max(0.3 * edge),
            sweeps,
            tension: geometric(0.5, 2.0, rng.fraction()),
            must_leave,
        };
        (self.relaxer).relax(&mut self.state, group, rates, schedule, &mut self.seen, rng);
    }
}
