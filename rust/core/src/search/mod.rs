//! `search`: the best contiguous plan inside hard limits, or a front of such plans.
//!
//! Rounds of anneals (`chain`) run side by side, and `best` or `front` sets each round's tasks
//! from the results of the last. The number of chains is fixed, budgets are counted in steps and
//! results are merged in the chains' order, so threads make no difference to the outcome.

mod aims;
mod archive;
mod best_seen;
mod blank_start;
mod border_anneal;
mod budget;
mod chain;
mod front;
mod needless_change;
mod one_plan;
mod prices;
mod redraws;
mod seat_rule;
mod start_repair;
mod stranded;
#[cfg(test)]
mod tests;
mod trace;
mod tree_split;
mod working_plan;

use std::sync::Arc;

use rayon::prelude::*;

use self::aims::Aims;
use self::archive::Archive;
use self::budget::Budget;
use self::chain::{Finding, Task};
use self::seat_rule::SeatRule;
use self::start_repair::Repair;
use self::trace::Trace;
use crate::error::require_version;
use crate::rng::Rng;
use crate::{Control, Model, Outcome, Partition, Plan, Result, require};

/// The newest version. A change that alters an outcome is switched on by a new one, so that every
/// earlier version still gives its own.
pub const VERSION: u32 = 2;

const CHAINS: usize = 8;
/// Enough for every set of 13 changed areas, in about a tenth of a second.
const MOST_SETS_TAKEN_BACK: u32 = 1 << 13;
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
}

/// What the chains of one run share.
struct Search<'a> {
    model: &'a Model,
    control: &'a Control,
    rule: SeatRule,
    aims: Aims,
    budget: Budget,
}

impl Search<'_> {
    fn anneal_all(
        &self,
        tasks: &[Task],
        archive: Option<&Archive>,
        trace: &mut Trace,
    ) -> Result<Vec<Finding>> {
        let anneal = |task| chain::anneal(self, task, archive.cloned(), self.budget.anneal);
        let tasks = tasks.par_iter().with_max_len(1);
        let findings: Vec<Finding> = tasks.map(anneal).collect::<Result<_>>()?;
        trace.proposals += findings.iter().map(|found| found.proposals).sum::<u64>();
        Ok(findings)
    }
}

fn check(model: &Model, settings: &Settings) -> Result<SeatRule> {
    require_version("search", settings.version, VERSION)?;
    require!(
        settings.effort > 0.0 && settings.effort <= MAX_EFFORT,
        "the effort must be above 0 and at most {MAX_EFFORT}"
    );
    match &settings.start {
        Some(start) => drop(Partition::new(model, start.clone())?),
        None => {
            require!(
                !model.pinned.contains(&true),
                "pinned units need a start plan"
            );
        }
    }
    if let Some(baseline) = &settings.baseline {
        Partition::new(model, baseline.clone())?;
    }
    aims::check(model, settings)?;
    SeatRule::new(settings)
}

/// Checks the settings, and returns the work that a run reports to its [`Control`].
pub fn planned_work(model: &Model, settings: &Settings) -> Result<u64> {
    check(model, settings)?;
    let budget = Budget::new(model, settings);
    Ok(budget.rounds.saturating_mul(budget.round()))
}

/// Returns the best plan, or a front in rising order of its objectives. If no plan was found
/// inside the limits, it returns the nearest miss.
pub fn run(model: &Model, settings: &Settings, control: &Control) -> Result<Outcome> {
    let rule = check(model, settings)?;
    // A limit of no water fragments is kept by every move, and so needs no tally.
    let is_dry = |(name, limit): &(String, f64)| name == "water_fragments" && *limit < 1.0;
    let on_land = settings.limits.iter().any(is_dry).then(|| model.on_land());
    let model = on_land.as_ref().unwrap_or(model);
    let settings = &mut settings.clone();
    if settings.version == 1 {
        (settings.beat, settings.baseline) = (Vec::new(), None);
    }
    settings.limits.retain(|limit| !is_dry(limit));
    let mut rng = Rng::new(settings.seed);
    let starts = first_plans(model, settings, &rule, control, &mut rng)?;
    let search = Search {
        model,
        control,
        rule,
        aims: Aims::new(model, settings, &starts[0])?,
        budget: Budget::new(model, settings),
    };
    let mut trace = Trace::default();
    let plans = match settings.objectives.is_empty() {
        true => one_plan::run(&search, &starts, &mut trace, &mut rng)?,
        false => front::run(&search, &starts, &mut trace, &mut rng)?,
    };
    let most_sets = (MOST_SETS_TAKEN_BACK / plans.len() as u32).max(64);
    let finish = |plan: &Arc<Plan>| match &settings.baseline {
        Some(baseline) => needless_change::take_back(&search, plan, baseline, most_sets),
        None => Ok(Plan::clone(plan)),
    };
    let plans = plans.par_iter().map(finish).collect::<Result<Vec<_>>>()?;
    Ok(Outcome {
        plans: plans.iter().map(blank_start::without_spares).collect(),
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
        plan.seats.resize(most, 0);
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
