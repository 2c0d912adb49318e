//! Seeks a front. The first anneals have random weights. Later ones begin at a plan of the
//! archive, and either follow new weights or hold all objectives but one to limits, which fills
//! gaps and reaches the plans that are the best under no weights. That is the ε-constraint method of
//! Haimes, Lasdon and Wismer (1971).

use std::sync::Arc;

use super::aims::{Aims, CUT_EDGES, Goal};
use super::archive::Archive;
use super::best_seen::{BestSeen, Ranked};
use super::budget::Stage;
use super::chain::Task;
use super::prices::geometric;
use super::tuning::REACHING;
use super::working_plan::State;
use super::{CHAINS, Checkpoint, Search, Trace, outlines};
use crate::rng::Rng;
use crate::{Plan, Result};

/// The plans from which the front's slope at a point is judged: enough to span three objectives.
const NEIGHBOURS: usize = 8;
/// How many times dearer a step of one objective may be than a step of another: enough that
/// some chains all but ignore each objective, and so find the ends of the front.
const WEIGHT_RANGE: f64 = 200.0;

/// A goal, its first prices, and the place in the archive of the plan from which to begin.
type Refinement = (Goal, Vec<f64>, usize);

pub fn run(
    search: &Search,
    starts: &[Arc<Plan>],
    trace: &mut Trace,
    rng: &mut Rng,
) -> Result<Vec<Arc<Plan>>> {
    let (mut archive, mut nearest) = first_archive(search, &starts[0])?;
    if let Some(resumed) = &search.settings.resume {
        archive.clear();
        for plan in &resumed.leaders {
            offer(search, &mut archive, plan)?;
        }
        archive.settle();
        for plan in &resumed.others {
            nearest = search.ranked(Arc::clone(plan))?;
        }
    }
    for (round, stage, steps) in search.rounds_left(trace) {
        search.reseed(rng, round);
        let mut found = Vec::new();
        if stage == Stage::Outlines {
            for plan in outlines::plans(search, &starts[0], steps, trace, rng)? {
                let plan = Arc::new(plan);
                offer(search, &mut archive, &plan)?;
                found.push(search.ranked(plan)?);
            }
        } else {
            let chains = search.budget.chains;
            let steps = steps / chains as u64;
            let task = |chain: usize| match round {
                _ if stage == Stage::Ends => {
                    let mut task = explore(search, &starts[chain % CHAINS], steps, rng);
                    seek_end(&search.aims, chain, &mut task.goal);
                    task
                }
                0 => explore(search, &starts[chain], steps, rng),
                _ if archive.plans.is_empty() => explore(search, &nearest.plan, steps, rng),
                _ if search.budget.tuning.refined_from > 0.0
                    && chain.is_multiple_of(2 * CHAINS) =>
                {
                    push_end(search, &archive, round, steps, rng)
                }
                _ => refine(search, &archive, steps, rng),
            };
            let tasks: Vec<Task> = (0..chains).map(task).collect();
            for finding in search.anneal_all(&tasks, Some(&archive), trace)? {
                found.push(finding.best);
                finding.archive.iter().for_each(|it| archive.merge(it));
                search.control.check()?;
            }
        }
        for new in found {
            if new.rank.miss < nearest.rank.miss {
                nearest = new;
            }
        }
        archive.thin();
        archive.take_work();
        if search.settings.version >= 2 {
            archive.settle();
            nearest = search.ranked(nearest.plan)?;
        }
        let first = (0..archive.len()).min_by_key(|&at| archive.point(at));
        let first = first.map_or(&nearest.plan, |at| &archive.plans[at]);
        trace.add_row(search, round, first, archive.len())?;
        search.save(trace, || Checkpoint {
            leaders: archive.plans.clone(),
            others: vec![Arc::clone(&nearest.plan)],
            ..Checkpoint::default()
        });
    }
    let mut order: Vec<usize> = (0..archive.len()).collect();
    order.sort_by_key(|&at| archive.point(at));
    let plans = order.into_iter().map(|at| Arc::clone(&archive.plans[at]));
    Ok(if archive.plans.is_empty() {
        vec![nearest.plan]
    } else {
        plans.collect()
    })
}

fn offer(search: &Search, archive: &mut Archive, plan: &Arc<Plan>) -> Result<()> {
    let (aims, values) = (&search.aims, search.values(plan)?);
    let point: Vec<i64> = aims.front.iter().map(|&at| values[at]).collect();
    let is_inside = values.iter().zip(&aims.goal.limits).all(|it| it.0 <= it.1);
    if is_inside && archive.has_room_for(&point) {
        archive.insert(&point, Arc::clone(plan));
    }
    Ok(())
}

/// An archive that holds the start if that is inside the limits, and the start's rank.
fn first_archive(search: &Search, start: &Plan) -> Result<(Archive, Ranked)> {
    let (model, aims) = (search.model, &search.aims);
    let rounding = aims.front.iter().map(|&at| aims.scales[at].rounding);
    // Large maps keep fewer plans, to bound memory.
    let mut capacity = (10_000_000 / model.unit_count()).clamp(200, 600);
    // Scoring and storing hundreds of large plans would take longer than a quick search does.
    if search.settings.version >= 2 && model.unit_count() >= 1000 {
        let scaled = capacity as f64 * search.settings.effort.sqrt();
        capacity = (scaled as usize).clamp(40, capacity);
    }
    let empty = Archive::new(rounding.collect(), capacity, search.settings.version >= 2);
    let mut state = State::new(model, &aims.names, start)?;
    let seen = BestSeen::new(aims, &aims.goal, Some(empty.clone()), &mut state);
    let mut archive = seen.archive.unwrap_or(empty);
    archive.promised = (archive.len() > 0).then(|| archive.point(0).to_vec());
    Ok((archive, seen.best))
}

/// Weights, for every score in play, that value a step of each objective within a wide range.
fn random_weights(aims: &Aims, rng: &mut Rng) -> Vec<f64> {
    let mut weights = vec![0.0; aims.names.len()];
    for &at in &aims.front {
        weights[at] = geometric(1.0, WEIGHT_RANGE, rng.fraction()) / aims.scales[at].step;
    }
    weights
}

fn explore(search: &Search, plan: &Arc<Plan>, steps: u64, rng: &mut Rng) -> Task<'static> {
    let mut goal = search.aims.goal.clone();
    goal.weights = random_weights(&search.aims, rng);
    Task {
        goal,
        ..Task::whole(search, plan, steps, rng)
    }
}

/// The first chains favour one objective, and the next all but one. Any others keep their weights.
fn seek_end(aims: &Aims, chain: usize, goal: &mut Goal) {
    let count = aims.front.len();
    for (axis, &at) in aims.front.iter().enumerate().filter(|_| chain < 2 * count) {
        let is_favoured = (axis == chain % count) == (chain < count);
        goal.weights[at] = if is_favoured { WEIGHT_RANGE } else { 1.0 } / aims.scales[at].step;
    }
}

/// Reheats each end of the front in turn, since cool chains seldom move them.
fn push_end(
    search: &Search,
    archive: &Archive,
    round: usize,
    steps: u64,
    rng: &mut Rng,
) -> Task<'static> {
    let aims = &search.aims;
    let mut goal = aims.goal.clone();
    goal.weights.fill(0.0);
    seek_end(aims, round % aims.front.len(), &mut goal);
    let plan = &archive.plans[cheapest(aims, archive, &goal.weights)];
    Task {
        goal,
        ..Task::whole(search, plan, steps, rng)
    }
}

fn refine<'a>(search: &Search, archive: &'a Archive, steps: u64, rng: &mut Rng) -> Task<'a> {
    let (aims, usual) = (&search.aims, search.budget.tuning);
    let weights = random_weights(aims, rng);
    let reaches = usual.reaching > 0 && rng.below(100) < usual.reaching;
    let ((goal, prices, chosen), tuning) =
        if reaches && let Some(reach) = random_limits(aims, archive, rng) {
            (reach, &REACHING)
        } else {
            (follow_or_hold(aims, archive, weights, rng), usual)
        };
    Task {
        goal,
        prices,
        donors: &archive.plans,
        tuning,
        positions: [usual.refined_from + 0.4 * rng.fraction(), 1.0],
        ..Task::whole(search, &archive.plans[chosen], steps, rng)
    }
}

/// Two tasks in five follow their weights. Most of the others move to a gap.
fn follow_or_hold(aims: &Aims, archive: &Archive, weights: Vec<f64>, rng: &mut Rng) -> Refinement {
    let mut chosen = cheapest(aims, archive, &weights);
    if rng.below(5) < 2 {
        return (
            Goal {
                weights,
                ..aims.goal.clone()
            },
            Vec::new(),
            chosen,
        );
    }
    if rng.below(5) >= 2 {
        chosen = beside_gap(archive, rng);
    }
    let prices = slopes(aims, archive, chosen);
    let goal = hold_all_but_one(aims, archive.point(chosen), &prices, rng);
    (goal, prices, chosen)
}

fn cheapest(aims: &Aims, archive: &Archive, weights: &[f64]) -> usize {
    let cost = |at: usize| -> f64 {
        let values = aims.front.iter().zip(archive.point(at));
        values.map(|(&score, &n)| weights[score] * n as f64).sum()
    };
    let cheapest = (0..archive.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b)));
    cheapest.unwrap_or(0)
}

/// Seeks one objective, and limits the others to their values at `point`. One of those limits may
/// be just under its value, or a little way along the front.
fn hold_all_but_one(aims: &Aims, point: &[i64], slopes: &[f64], rng: &mut Rng) -> Goal {
    let [sought, varied] = [(); 2].map(|()| aims.front[rng.below(point.len() as u32) as usize]);
    let mut goal = aims.goal.clone();
    goal.weights.fill(0.0);
    goal.weights[sought] = slopes[sought];
    for (&at, &value) in aims
        .front
        .iter()
        .zip(point)
        .filter(|pair| *pair.0 != sought)
    {
        let limit = match rng.below(2) {
            _ if at != varied => value,
            0 => value - 1 - 2 * aims.scales[at].rounding,
            _ => (value as f64 + (rng.fraction() - 0.5) / slopes[at]) as i64,
        };
        goal.limits[at] = goal.limits[at].min(limit.max(0));
    }
    goal
}

/// Seeks one objective, and limits the others anywhere in the front's range. That reaches the long
/// straight stretches that weights pass over. It begins at the best plan so far inside the limits,
/// if there is one.
fn random_limits(aims: &Aims, archive: &Archive, rng: &mut Rng) -> Option<Refinement> {
    // Slack is more easily spent on fewer cut edges than won by more.
    let sought = (aims.front.iter().position(|&at| at == CUT_EDGES))
        .unwrap_or_else(|| rng.below(aims.front.len() as u32) as usize);
    let mut goal = aims.goal.clone();
    for (axis, &at) in aims.front.iter().enumerate().filter(|it| it.0 != sought) {
        let [least, most] = archive.range(axis);
        goal.limits[at] = least + (rng.fraction() * (most - least) as f64) as i64;
    }
    let is_inside = |&plan: &usize| {
        (aims.front.iter().zip(archive.point(plan))).all(|(&at, &value)| value <= goal.limits[at])
    };
    let inside = (0..archive.len()).filter(is_inside);
    let chosen = inside.min_by_key(|&plan| archive.point(plan)[sought])?;
    let prices = slopes(aims, archive, chosen);
    goal.weights.fill(0.0);
    // The limits start cheap, since the plan is well inside them.
    goal.weights[aims.front[sought]] = 2.0 * prices[aims.front[sought]];
    Some((goal, prices, chosen))
}

/// The plans nearest to one, itself first.
fn nearest(archive: &Archive, centre: usize) -> Vec<(f64, usize)> {
    let layout = archive.layout();
    let with_distance = |at: usize| (layout.distance(at, centre), at);
    let mut plans: Vec<(f64, usize)> = (0..archive.len()).map(with_distance).collect();
    plans.sort_by(|a, b| a.0.total_cmp(&b.0));
    plans.truncate(1 + NEIGHBOURS);
    plans
}

/// The lonelier of two random plans.
fn beside_gap(archive: &Archive, rng: &mut Rng) -> usize {
    let [a, b] = [(); 2].map(|()| rng.below(archive.len() as u32) as usize);
    let gap = |at: usize| -> f64 { nearest(archive, at).iter().take(3).map(|n| n.0).sum() };
    if gap(a) >= gap(b) { a } else { b }
}

/// What a tick of each objective is worth near a plan: one over its spread there.
fn slopes(aims: &Aims, archive: &Archive, centre: usize) -> Vec<f64> {
    let near = nearest(archive, centre);
    let mut slopes = vec![0.0; aims.names.len()];
    for (axis, &at) in aims.front.iter().enumerate() {
        let gap = |n: &(f64, usize)| (archive.point(n.1)[axis] - archive.point(centre)[axis]).abs();
        let spread: f64 = near.iter().map(|n| gap(n) as f64).sum();
        let spread = if spread > 0.0 {
            spread
        } else {
            aims.scales[at].step
        };
        slopes[at] = 1.0 / spread;
    }
    slopes
}
