//! Turns county-level solutions into plans.
//!
//! An *outline*, from `bounds`, says which constituencies span which counties, and with how many
//! people. Counties that it joins form a *cluster*. Outlines share most of their clusters, so each
//! is drawn and annealed once, and every outline is then put together from the best versions.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::aims::{Goal, NO_LIMIT};
use super::best_seen::Ranked;
use super::chain::Task;
use super::cluster_drawing::draw;
use super::working_plan::Part;
use super::{CHAINS, Search, Trace, tuning};
use crate::rng::Rng;
use crate::{Model, Plan, Result, require};
use rayon::prelude::*;

/// Each pass draws afresh the clusters that have failed so far.
const PASSES: u64 = 4;
/// Cool enough that an anneal mends a drawing and does not melt it.
const FIRST_POSITION: f64 = 0.3;
/// In steps of the goal, for a step of a limited score: enough to keep it in mind.
const FIXED_PRICE: f64 = 0.3;

/// One constituency that spans counties, or all those that lie within one county.
#[derive(Debug, Clone)]
pub struct Block {
    pub seats: u32,
    /// Of constituencies, or 0 for any.
    pub count: usize,
    /// Its counties, and its people in each.
    pub people: Vec<(u16, i64)>,
}

pub type Outline = Vec<Block>;

/// What makes two clusters interchangeable.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    counties: Vec<u16>,
    seats: u32,
    /// Of constituencies, or 0 where the plan may have any.
    count: usize,
    crossings: i64,
}

pub fn check(model: &Model, outline: &Outline) -> Result<()> {
    let counties = 0..model.county_count() as u16;
    let is_sound = |block: &Block| {
        !block.people.is_empty()
            && (1..=100_000).contains(&block.seats)
            && block.count <= block.seats as usize
            && (block.people.iter())
                .all(|it| counties.contains(&it.0) && (0..1 << 40).contains(&it.1))
    };
    require!(
        outline.iter().all(is_sound)
            && (counties.clone()).all(|county| outline.iter().any(|block| block.has(county))),
        "an outline must give seats to every county, and to no other"
    );
    Ok(())
}

impl Block {
    pub fn has(&self, county: u16) -> bool {
        self.people.iter().any(|share| share.0 == county)
    }
}

fn clusters(outline: &Outline) -> Vec<Vec<&Block>> {
    let mut clusters: Vec<Vec<&Block>> = Vec::new();
    for block in outline {
        let meets = |other: &&Block| block.people.iter().any(|share| other.has(share.0));
        let joined = clusters.extract_if(.., |cluster| cluster.iter().any(meets));
        let cluster = joined.flatten().chain([block]).collect();
        clusters.push(cluster);
    }
    clusters
}

fn kind(search: &Search, cluster: &[&Block]) -> Kind {
    let shares = cluster.iter().flat_map(|block| &block.people);
    let mut counties: Vec<u16> = shares.map(|share| share.0).collect();
    counties.sort_unstable();
    counties.dedup();
    let is_divided = |county| cluster.iter().filter(|block| block.has(county)).count() > 1;
    let spanning = cluster.iter().filter(|block| block.people.len() > 1);
    let crossings = (spanning.flat_map(|block| &block.people)).filter(|share| is_divided(share.0));
    let count: usize = cluster.iter().map(|block| block.count).sum();
    Kind {
        counties,
        seats: cluster.iter().map(|block| block.seats).sum(),
        count: count * usize::from(search.rule.counts.len() == 1),
        crossings: crossings.count() as i64,
    }
}

/// The plans of those outlines that could be drawn. Their borders begin as near `start` as they can.
pub fn plans(
    search: &Search,
    start: &Plan,
    steps: u64,
    trace: &mut Trace,
    rng: &mut Rng,
) -> Result<Vec<Plan>> {
    let (model, outlines) = (search.model, &search.settings.outlines);
    let mut distinct = BTreeMap::new();
    for cluster in outlines.iter().flat_map(clusters) {
        let counties = |block: &Block| block.people.iter().map(|share| share.0).collect();
        let mut shape: Vec<(u32, Vec<u16>)> =
            cluster.iter().map(|&it| (it.seats, counties(it))).collect();
        shape.sort();
        distinct
            .entry((kind(search, &cluster), shape))
            .or_insert(cluster);
    }
    let mut best: BTreeMap<&Kind, Ranked> = BTreeMap::new();
    let last_step = trace.steps + steps;
    for passes_left in (1..=PASSES).rev() {
        let wanted = still_wanted(search, &best);
        let open = distinct.iter().filter(|it| wanted.contains(&it.0.0));
        let tries = open.clone().count().max(2 * CHAINS);
        let seeded: Vec<_> = open
            .cycle()
            .take(tries)
            .map(|it| (it, rng.word()))
            .collect();
        let drawn = seeded
            .into_par_iter()
            .filter_map(|(((kind, _), cluster), seed)| {
                search.control.check().ok()?;
                let rng = &mut Rng::new(seed);
                let parts = draw(search, cluster, start, rng)?;
                Some((kind, task(search, kind, &parts, start.seats.len(), rng)))
            });
        let (kinds, mut tasks): (Vec<&Kind>, Vec<Task>) = drawn.unzip();
        // The first pass has the most to do.
        let share = (last_step - trace.steps) / passes_left.min(2);
        let weight = tasks.iter().map(|task| task.steps).sum::<u64>().max(1);
        tasks
            .iter_mut()
            .for_each(|task| task.steps *= share / weight);
        for (kind, finding) in kinds
            .into_iter()
            .zip(search.anneal_all(&tasks, None, trace)?)
        {
            if (best.get(kind)).is_none_or(|known| finding.best.rank.beats(&known.rank)) {
                best.insert(kind, finding.best);
            }
        }
    }
    let assemble = |outline: &Outline| {
        let mut parts = Vec::new();
        for cluster in clusters(outline) {
            parts.extend(Part::all_of(
                model,
                &best.get(&kind(search, &cluster))?.plan,
            ));
        }
        let plan = Part::into_plan(model, &parts);
        (search.rule.allows(&plan.seats)).then(|| plan.with_labels(start.seats.len()))
    };
    Ok(outlines.iter().filter_map(assemble).collect())
}

/// The clusters that hold their outlines back: those not yet drawn inside the limits, or else the
/// worst where a worst-of score is sought.
fn still_wanted(search: &Search, best: &BTreeMap<&Kind, Ranked>) -> Vec<Kind> {
    let goal = goal(search, 0);
    let mut sought = goal.weights.iter().zip(&search.aims.scales);
    let seeks_worst_of = sought.any(|(&weight, scale)| weight > 0.0 && scale.is_worst_of);
    let is_open = |kind: &Kind| best.get(kind).is_none_or(|it| it.rank.miss > 0.0);
    let value = |kind: &Kind| best.get(kind).map_or(0.0, |it| it.rank.value);
    let (mut wanted, mut fewest) = (Vec::new(), i64::MAX);
    for outline in &search.settings.outlines {
        let mut kinds: Vec<Kind> = clusters(outline)
            .iter()
            .map(|it| kind(search, it))
            .collect();
        let crossings: i64 = kinds.iter().map(|kind| kind.crossings).sum();
        if kinds.iter().any(is_open) {
            kinds.retain(is_open);
        } else {
            fewest = fewest.min(crossings);
            kinds.sort_by(|a, b| value(b).total_cmp(&value(a)));
            kinds.truncate(usize::from(seeks_worst_of));
        }
        wanted.extend(kinds.into_iter().map(|kind| (crossings, kind)));
    }
    // Where only crossings are sought, one complete outline ends the need for any with as many.
    wanted.retain(|it| goal.floor.is_none() || it.0 < fewest);
    wanted.into_iter().map(|it| it.1).collect()
}

/// Its `steps` are a weight, to be scaled: crossings make a cluster harder.
fn task(
    search: &Search,
    kind: &Kind,
    parts: &[Part],
    labels: usize,
    rng: &mut Rng,
) -> Task<'static> {
    let mut plan = Part::into_plan(search.model, parts);
    plan.seats.resize(labels.max(plan.seats.len() + 2), 0);
    let units: usize = parts.iter().map(|part| part.units.len()).sum();
    let difficulty = match parts.len() {
        1 => 0,
        _ => 1 + 2 * kind.crossings.min(2) as u64,
    };
    Task {
        goal: goal(search, kind.crossings),
        rule: search.rule.within(&plan.seats),
        tuning: &tuning::SMALL,
        positions: [FIRST_POSITION, 1.0],
        ..Task::whole(
            search,
            &Arc::new(plan),
            units.div_ceil(16) as u64 * difficulty,
            rng,
        )
    }
}

/// A cluster keeps to its own crossings and to limits on the worst constituency. It has no share
/// of any other limit, so those scores get a fixed price.
fn goal(search: &Search, crossings: i64) -> Goal {
    let aims = &search.aims;
    let mut goal = aims.goal.clone();
    if !aims.front.is_empty() {
        goal.weights.fill(0.0);
        let others = aims
            .front
            .iter()
            .filter(|&&at| aims.names[at] != "crossings");
        others.for_each(|&at| goal.weights[at] = 1.0 / aims.scales[at].step);
    }
    let weighted = goal.weights.iter().zip(&aims.scales);
    let step: f64 = weighted.map(|(weight, scale)| weight * scale.step).sum();
    let counted = aims.names.iter().position(|name| name == "crossings");
    for (at, scale) in aims.scales.iter().enumerate() {
        if Some(at) == counted {
            goal.limits[at] = crossings;
        } else if goal.limits[at] != NO_LIMIT && !scale.is_worst_of && Some(at) != aims.drift {
            goal.limits[at] = NO_LIMIT;
            goal.weights[at] += FIXED_PRICE * step / scale.step;
        }
    }
    // Where only crossings are sought, a cluster is done once it has its own.
    let is_sought_alone =
        |&at: &usize| (0..aims.names.len()).all(|it| (goal.weights[it] > 0.0) == (it == at));
    Goal {
        floor: counted
            .filter(is_sought_alone)
            .map(|at| goal.weights[at] * crossings as f64),
        beat: Vec::new(),
        // With fewer, it would settle for a near miss and lose a corridor that it cannot regain.
        held: counted,
        ..goal
    }
}
