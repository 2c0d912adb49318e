//! `search`: the best contiguous plan inside hard limits, or a front of such plans.
//!
//! `one_plan` or `front` sets each round's tasks from the results of the last. The tasks do not
//! depend on the number of threads, and their results are merged in order, so threads make no
//! difference to the outcome.
//!
//! # Words
//!
//! | word | meaning |
//! |---|---|
//! | step | The unit of work: about that of weighing one unit's move, or of guessing eight. A *score's* step is the mean change that a border move makes to it |
//! | round | Tasks that run side by side |
//! | task, chain | What one anneal is asked to do, and that anneal |
//! | line, slice | A long anneal of a large map, and a part of its time, in which areas run side by side |
//! | position | How far a chain has cooled, from 0 (hottest) to 1 |
//! | trial | A chain's move, kept or undone as a whole: a redraw, a relaxation, or one and then the other |
//! | redraw | A large change to a few constituencies: a re-split, a passed seat or a graft |
//! | relaxation | A short anneal of the borders between a few constituencies |
//! | graft, donor | Copying constituencies from another plan, and that plan |
//! | tick | The whole-number unit in which a score is tallied |
//! | worst-of score | One, such as `max_variance`, that is the largest of the constituencies' terms |
//! | guide, level | What a chain descends for a score. It is the score itself, or for a worst-of score the terms' total excess over a level |
//! | price, rate | What a tick over a limit costs, and all that a tick of a guide costs |
//! | miss | The sum of a plan's excesses over the limits, each as a share of its limit |
//! | grain | The lines, of counties or of a plan, that a spanning tree avoids crossing |
//! | label, spare | A constituency's number, and a label with no seats and no units, kept for a constituency to come |
//! | area, set aside | The constituencies that a task may change, and the rest |
//! | patch | Territory that is whole constituencies in each of two plans |
//! | outline, cluster, block | A county-level solution, counties that it joins, and one of its parts |
//!
//! # Tuning numbers
//!
//! Each has its purpose beside it. The values come from trials on the cases of
//! `benchmarks/search.py`, not from theory. Changing any of them needs a new [`VERSION`].

mod aims;
mod archive;
mod areas;
mod best_seen;
mod blank_start;
mod border_anneal;
mod budget;
mod chain;
mod cluster_drawing;
mod crossover;
mod front;
mod one_plan;
mod outlines;
mod prices;
mod redraws;
mod seat_rule;
mod slices;
mod start_repair;
mod stranded;
#[cfg(test)]
mod tests;
mod trace;
mod tree_split;
mod tuning;
mod working_plan;

use std::sync::Arc;

use rayon::prelude::*;

use self::aims::{Aims, COUNT_DRIFT};
use self::archive::Archive;
use self::best_seen::Ranked;
use self::budget::{Budget, Stage};
use self::chain::{Finding, Task};
pub use self::outlines::{Block, Outline};
use self::seat_rule::SeatRule;
use self::start_repair::Repair;
pub use self::trace::{Checkpoint, Trace};
use self::working_plan::State;
use crate::error::require_version;
use crate::rng::{Rng, word_at};
use crate::{Control, Model, Outcome, Partition, Plan, Result, require};

/// The newest version. A change that alters an outcome is switched on by a new one, so that every
/// earlier version still gives its own.
pub const VERSION: u32 = 2;

/// The anneals of a round on the whole map: enough for varied donors, and each still a long one.
const CHAINS: usize = 8;
/// Enough for every set of 13 changed patches.
const MOST_SETS_TAKEN_BACK: u32 = 1 << 13;
/// Spare labels where the number of constituencies is fixed. Its price keeps a chain nearer.
const MOST_DRIFT: usize = 2;
const MAX_EFFORT: f64 = 1e6;

#[derive(Debug, Clone, Default)]
pub struct Settings {
    /// From 1 to [`VERSION`].
    pub version: u32,
    pub seed: u64,
    /// Scales the number of steps; 1 is the default.
    pub effort: f64,
    /// It may have fragments, or seats that are not allowed. `None` is a blank start.
    pub start: Option<Plan>,
    /// Exact magnitudes, which any constituency may take.
    pub seats: Option<Vec<u32>>,
    pub total_seats: u32,
    pub constituencies: Option<usize>,
    /// Those allowed where `seats` is `None`.
    pub magnitudes: Vec<u32>,
    /// They multiply scores in their own units. With none, `cut_edges` is minimised.
    pub weights: Vec<(String, f64)>,
    /// Hard upper limits.
    pub limits: Vec<(String, f64)>,
    /// Two or more scores ask for their front.
    pub objectives: Vec<String>,
    /// Scores of which a result must be under at least one.
    pub beat: Vec<(String, f64)>,
    /// The plan to which a result goes back wherever a change has bought nothing.
    pub baseline: Option<Plan>,
    /// A weighted sum that no plan inside the limits is under. The search stops seeking it there.
    pub floor: Option<f64>,
    /// County-level solutions to start from.
    pub outlines: Vec<Outline>,
    /// From an earlier run of the same settings.
    pub resume: Option<Checkpoint>,
}

/// What the chains of one run share.
struct Search<'a> {
    model: &'a Model,
    settings: &'a Settings,
    control: &'a Control,
    on_round: &'a (dyn Fn(Checkpoint) + Sync),
    rule: &'a SeatRule,
    budget: &'a Budget,
    aims: Aims,
}

impl Search<'_> {
    fn with_aims<'a>(&'a self, settings: &'a Settings, plan: &Plan) -> Result<Search<'a>> {
        let aims = Aims::new(self.model, settings, plan)?;
        Ok(Search {
            settings,
            aims,
            ..*self
        })
    }

    fn values(&self, plan: &Plan) -> Result<Vec<i64>> {
        Ok((self.aims).values(&State::new(self.model, &self.aims.names, plan)?))
    }

    fn ranked(&self, plan: Arc<Plan>) -> Result<Ranked> {
        let state = State::new(self.model, &self.aims.names, &plan)?;
        let rank = self.aims.rank(&self.aims.goal, &state);
        Ok(Ranked { rank, plan })
    }

    /// Each with its number and its steps.
    fn rounds_left(&self, trace: &Trace) -> Vec<(usize, Stage, u64)> {
        let done = trace.rounds_done();
        let rounds = self.budget.rounds.iter().enumerate().skip(done);
        rounds
            .map(|(round, &(stage, steps))| (round, stage, steps))
            .collect()
    }

    /// From version 2 a round has random numbers of its own, so that a run can resume at it.
    fn reseed(&self, rng: &mut Rng, round: usize) {
        if self.settings.version >= 2 {
            *rng = Rng::new(word_at(self.settings.seed, 2 + round as u64));
        }
    }

    fn save(&self, trace: &Trace, plans: impl FnOnce() -> Checkpoint) {
        if self.settings.version >= 2 {
            let trace = trace.clone();
            (self.on_round)(Checkpoint { trace, ..plans() });
        }
    }

    fn anneal_all(
        &self,
        tasks: &[Task],
        archive: Option<&Archive>,
        trace: &mut Trace,
    ) -> Result<Vec<Finding>> {
        let anneal = |task: &Task| match task.is_sliced {
            true => slices::anneal(self, task),
            false => chain::anneal(self, task, archive.cloned()),
        };
        let findings = tasks.par_iter().with_max_len(1).map(anneal);
        let findings: Vec<Finding> = findings.collect::<Result<_>>()?;
        trace.proposals += findings.iter().map(|found| found.proposals).sum::<u64>();
        trace.steps += findings.iter().map(|found| found.steps).sum::<u64>();
        Ok(findings)
    }
}

fn check(model: &Model, settings: &Settings) -> Result<(SeatRule, Budget)> {
    require_version("search", settings.version, VERSION)?;
    require!(
        settings.effort > 0.0 && settings.effort <= MAX_EFFORT,
        "the effort must be above 0 and at most {MAX_EFFORT}"
    );
    let has_pins = model.pinned.contains(&true);
    require!(
        settings.start.is_some() || !has_pins,
        "pinned units need a start plan"
    );
    require!(
        settings.outlines.is_empty() || !has_pins,
        "outlines know nothing of pinned units"
    );
    for plan in settings.start.iter().chain(&settings.baseline) {
        Partition::new(model, plan.clone())?;
    }
    (settings.outlines.iter()).try_for_each(|outline| outlines::check(model, outline))?;
    let has_ties = aims::check(model, settings)?
        && settings.version >= 2
        && !model.baseline.is_empty()
        && settings.weights.iter().all(|it| it.0 != "moved_population");
    let rule = SeatRule::new(settings)?;
    let budget = Budget::new(model, settings, &rule, has_ties);
    Ok((rule, budget))
}

/// Checks the settings, and returns the work that a run reports to its [`Control`].
pub fn planned_work(model: &Model, settings: &Settings) -> Result<u64> {
    Ok(check(model, settings)?.1.steps())
}

/// Returns the best plan, or a front. If no plan was found inside the limits, it returns the
/// nearest miss. `on_round` hears of the end of each round.
pub fn run(
    model: &Model,
    settings: &Settings,
    control: &Control,
    on_round: &(dyn Fn(Checkpoint) + Sync),
) -> Result<Outcome> {
    let (rule, budget) = &check(model, settings)?;
    // A limit of no water fragments is kept by every move, and so needs no tally.
    let is_dry = |(name, limit): &(String, f64)| name == "water_fragments" && *limit < 1.0;
    let on_land = settings.limits.iter().any(is_dry).then(|| model.on_land());
    let model = on_land.as_ref().unwrap_or(model);
    let mut settings = settings.clone();
    settings.limits.retain(|limit| !is_dry(limit));
    if rule.may_drift {
        settings.limits.push((COUNT_DRIFT.into(), 0.0));
    }
    if settings.version == 1 {
        (settings.beat, settings.baseline) = (Vec::new(), None);
    }
    let mut rng = Rng::new(settings.seed);
    let starts = first_plans(model, &settings, rule, control, &mut rng)?;
    let search = Search {
        model,
        settings: &settings,
        control,
        on_round,
        rule,
        budget,
        aims: Aims::new(model, &settings, &starts[0])?,
    };
    let mut trace = (settings.resume.as_ref()).map_or_else(Trace::default, |it| it.trace.clone());
    control.advance(trace.steps)?;
    let plans = match settings.objectives.is_empty() {
        true => one_plan::run(&search, &starts, &mut trace, &mut rng)?,
        false => front::run(&search, &starts, &mut trace, &mut rng)?,
    };
    control.advance(budget.steps().saturating_sub(trace.steps))?;
    // Whatever can go back to the baseline at no cost does so.
    let most_sets = (MOST_SETS_TAKEN_BACK / plans.len() as u32).max(64);
    let is_free = |after: &[i64], before: &[i64]| search.aims.is_no_worse(after, before);
    let finish = |plan: &Arc<Plan>| match &settings.baseline {
        Some(baseline) => crossover::adopt(&search, plan, baseline, most_sets, is_free),
        None => Ok(Plan::clone(plan)),
    };
    let plans = plans.par_iter().map(finish).collect::<Result<Vec<_>>>()?;
    Ok(Outcome {
        plans: plans.iter().map(Plan::without_spares).collect(),
        updates: trace.proposals,
        trace: trace.columns,
    })
}

/// A random plan with these seats in some order, contiguous on `model.joins`.
pub fn blank_plan(model: &Model, seats: &[u32], rng: &mut Rng) -> Result<Plan> {
    let rule = SeatRule::new(&Settings {
        seats: Some(seats.to_vec()),
        total_seats: seats.iter().sum(),
        ..Settings::default()
    })?;
    let counts = blank_start::possible_counts(model, &rule)?;
    blank_start::blank(model, &rule, &counts, rng)
}

/// A plan for each chain, with enough spare labels for any number of constituencies.
fn first_plans(
    model: &Model,
    settings: &Settings,
    rule: &SeatRule,
    control: &Control,
    rng: &mut Rng,
) -> Result<Vec<Arc<Plan>>> {
    let counts = &blank_start::possible_counts(model, rule)?;
    let with_spares = |mut plan: Plan| {
        let most = counts.iter().copied().fold(plan.seats.len(), usize::max);
        plan.seats
            .resize(most + MOST_DRIFT * usize::from(rule.may_drift), 0);
        Arc::new(plan)
    };
    if let Some(start) = &settings.start {
        let repair = Repair {
            model,
            rule,
            counts,
            control,
        };
        return Ok(vec![with_spares(repair.run(start, rng)?); CHAINS]);
    }
    let blank = |_| {
        control
            .check()
            .and_then(|()| blank_start::blank(model, rule, counts, rng))
    };
    (0..CHAINS)
        .map(blank)
        .map(|plan| plan.map(with_spares))
        .collect()
}
