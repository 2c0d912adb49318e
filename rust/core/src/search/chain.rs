//! One anneal. Its moves are trials: a redraw to a few constituencies, then a relaxation of their
//! borders, kept or undone as a whole by the Metropolis rule.
//!
//! That is basin hopping (Wales and Doye, as SciPy documents it), cooled as in Kirkpatrick, Gelatt
//! and Vecchi, "Optimization by simulated annealing" (1983).

use std::sync::Arc;

use super::Search;
use super::aims::{CUT_EDGES, Goal};
use super::archive::Archive;
use super::best_seen::{BestSeen, Ranked};
use super::border_anneal::{Relaxer, Schedule};
use super::prices::{POLISH_FROM, Prices, Rate, cost_between, geometric};
use super::redraws::{Redrawer, pick_group, widen};
use super::seat_rule::SeatRule;
use super::tuning::Tuning;
use super::working_plan::State;
use crate::rng::Rng;
use crate::{Label, Plan, Result};

/// The work of a trial beyond its moves, so that even failed trials use up the budget.
const TRIAL_WORK: u64 = 24;
/// Sweeps of the border in a trial without a redraw.
const LONE_SWEEPS: f64 = 40.0;

pub struct Task<'a> {
    pub plan: Arc<Plan>,
    pub rule: SeatRule,
    pub goal: Goal,
    /// First prices for the limits, on the scale of the weights, or empty.
    pub prices: Vec<f64>,
    /// Good plans from which to graft.
    pub donors: &'a [Arc<Plan>],
    pub tuning: &'static Tuning,
    /// Where in the cooling schedule to begin and end, from 0 (hottest) to 1.
    pub positions: [f64; 2],
    pub is_sliced: bool,
    /// Those of the slice that it is part of, or empty.
    pub rates: Vec<Rate>,
    pub steps: u64,
    pub seed: u64,
}

impl Task<'_> {
    /// A chain on the whole map, from the hottest, for the user's own goal.
    pub fn whole(search: &Search, plan: &Arc<Plan>, steps: u64, rng: &mut Rng) -> Self {
        Self {
            plan: Arc::clone(plan),
            rule: search.rule.clone(),
            goal: search.aims.goal.clone(),
            prices: Vec::new(),
            donors: &[],
            tuning: search.budget.tuning,
            positions: [0.0, 1.0],
            is_sliced: false,
            rates: Vec::new(),
            steps,
            seed: rng.word(),
        }
    }

    /// After a `share` of its steps.
    pub fn position(&self, share: f64) -> f64 {
        self.positions[0] + (self.positions[1] - self.positions[0]) * share
    }
}

pub struct Finding {
    pub best: Ranked,
    /// In a slice, the last plan with an allowed number of constituencies.
    pub last: Arc<Plan>,
    pub archive: Option<Archive>,
    pub proposals: u64,
    /// Fewer than the task had, if it met its floor.
    pub steps: u64,
}

/// Lets through the trials that are among the best few of the recent ones at the same stage.
#[derive(Default)]
struct Gate {
    recent: [f64; 16],
    seen: usize,
}

impl Gate {
    fn admits(&mut self, cost: f64, places: usize) -> bool {
        let known = &self.recent[..self.seen.min(self.recent.len())];
        let better = known.iter().filter(|&&other| other < cost).count();
        self.recent[self.seen % self.recent.len()] = cost;
        self.seen += 1;
        better < places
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
    gates: [Gate; 3],
    /// Whether it seeks few people moved, which small changes serve better than redraws.
    stays_near: bool,
    rng: Rng,
}

/// Anneals for the task's steps, or until it is at its floor.
pub fn anneal(search: &Search, task: &Task, archive: Option<Archive>) -> Result<Finding> {
    let (model, aims, budget) = (search.model, &search.aims, task.steps);
    let mut state = State::new(model, &aims.names, &task.plan)?;
    let is_moved = |at: usize| aims.names[at] == "moved_population" && task.goal.weights[at] > 0.0;
    let stays_near = search.settings.version >= 2 && (0..aims.names.len()).any(is_moved);
    let mut chain = Chain {
        search,
        task,
        prices: Prices::new(aims, task),
        seen: BestSeen::new(aims, &task.goal, archive, &mut state),
        redrawer: Redrawer::new(model, &task.rule, stays_near),
        relaxer: Relaxer::new(search, task.plan.seats.len(), task.tuning.paired),
        gates: Default::default(),
        stays_near,
        rng: Rng::new(task.seed),
        state,
    };
    let (mut done, mut elapsed, mut is_polishing) = (0, 0.0, false);
    let mut last = Arc::clone(&task.plan);
    while done < budget && !task.goal.is_at_floor(&chain.seen.best.rank) {
        let position = task.position(done as f64 / budget as f64);
        if position >= POLISH_FROM && !std::mem::replace(&mut is_polishing, true) {
            chain.state.load(&chain.seen.best.plan);
        }
        chain.prices.update(&mut chain.state, position, elapsed);
        chain.trial(position)?;
        let work = chain.state.work.min(budget) - done;
        search.control.advance(work)?;
        (done, elapsed) = (done + work, work as f64 / budget as f64);
        let may_be_last = (aims.drift).map_or(done == budget, |at| chain.state.guides[at] == 0);
        if may_be_last && !task.rates.is_empty() {
            last = Arc::new(chain.state.partition.to_plan());
        }
    }
    Ok(Finding {
        best: chain.seen.best,
        last,
        archive: chain.seen.archive,
        proposals: chain.relaxer.proposals,
        steps: done,
    })
}

impl Chain<'_> {
    fn trial(&mut self, position: f64) -> Result<()> {
        let (state, rng, donors) = (&mut self.state, &mut self.rng, self.task.donors);
        let tuning = self.task.tuning;
        state.work += TRIAL_WORK;
        let before = state.guides.clone();
        let allowance = -self.prices.temperature * libm::log(1.0 - rng.fraction());
        let is_lone = self.stays_near && rng.below(2) == 0;
        // Re-splits get most trials, since only they change shapes; the other kinds fail often.
        let is_valid = match if is_lone { 0 } else { rng.below(100) } {
            draw if draw < tuning.lone => {
                let group = pick_group(state, 2 + rng.below(4) as usize, tuning.focused, rng);
                let sweeps = LONE_SWEEPS / if self.stays_near { 2.0 } else { 1.0 };
                self.relax(&group, sweeps, position < POLISH_FROM);
                true
            }
            10..25 if position > tuning.graft_from && !donors.is_empty() => {
                let donor = &donors[rng.below(donors.len() as u32) as usize];
                let grafted = self.redrawer.graft(state, donor, rng);
                grafted.map(|()| self.seen.offer(state)).is_some()
            }
            25..31 if self.task.rule.has_choice() => {
                let group = self.redrawer.pass_seat(state, rng);
                self.settle(group, &before, allowance)?
            }
            _ => {
                let group = self.redrawer.resplit(state, tuning.focused, rng);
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
        let tuning = self.task.tuning;
        for (stage, sweeps) in tuning.stage_sweeps.into_iter().enumerate() {
            self.search.control.check()?;
            if stage == 1 && self.rng.below(2) == 0 {
                let size = group.len() + 1 + self.rng.below(2) as usize;
                widen(&mut self.state, &mut group, size, &mut self.rng);
            }
            self.relax(&group, sweeps, false);
            let cost = self.cost_since(before);
            let is_undone = self.state.guides == before;
            if is_undone || !(self.gates[stage].admits(cost, tuning.promoted) || cost <= allowance)
            {
                break;
            }
        }
        Ok(true)
    }

    /// Relaxes from a temperature at which one of the scores, chosen at random, begins to give.
    fn relax(&mut self, group: &[Label], sweeps: f64, must_leave: bool) {
        let (aims, rates, rng) = (&self.search.aims, &self.prices.rates, &mut self.rng);
        let cost_of = |at: usize| rates[at].slope + rates[at].surcharge / 2.0;
        let at = rng.below(rates.len() as u32) as usize;
        let at = match aims.gaps {
            Some([breaches, gaps]) if at == gaps => breaches,
            _ if aims.drift == Some(at) => CUT_EDGES,
            _ => at,
        };
        let step = cost_of(at) * aims.scales[at].step * self.task.tuning.relaxation_heat;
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
