//! Seeks one best plan. Each round sets its tasks from the good plans of the earlier ones.
//!
//! On the whole map, most chains anneal one of those plans and graft from the others, so that
//! improvements made in different places come together. The rest begin afresh, which keeps up the
//! supply of different plans. A large map has lines in their place, and then areas.

use std::sync::Arc;

use super::best_seen::Ranked;
use super::budget::Stage;
use super::chain::Task;
use super::working_plan::State;
use super::{CHAINS, Checkpoint, Search, Settings, Trace, areas, crossover, outlines, tuning};
use crate::rng::Rng;
use crate::{Plan, Result};

/// A minority, since a fresh plan seldom leads and is wanted mostly as a donor.
const FRESH_CHAINS: usize = 3;
/// Where each chain's fresh anneals begin. Some stay cool, in case the start is good already.
const FRESH_POSITIONS: [f64; CHAINS] = [0.4, 0.2, 0.0, 0.0, 0.0, 0.0, 0.0, 0.2];
/// Hot enough for counties to change hands, and not to forget an outline.
const REHEATED_FROM: f64 = 0.1;
/// More than are reheated, so that plans which tie on the aim survive to be compared.
const LEADERS: usize = 12;
/// Two rounds' worth. With many more, few grafts would come from a good plan.
const OLDER_DONORS: usize = 16;
/// Every set of 8 patches, which costs about as much as a few hundred trials.
const MOST_SETS_CROSSED: u32 = 256;
/// Between tied plans, a cut edge is worth this share of an average unit's people. With none, the
/// last few people would be saved by ragged borders; with much more, borders move to look neat.
const PEOPLE_PER_CUT_EDGE: f64 = 0.25;

struct Pool {
    /// The best plans, in order.
    leaders: Vec<Ranked>,
    donors: Vec<Arc<Plan>>,
}

pub fn run(
    search: &Search,
    starts: &[Arc<Plan>],
    trace: &mut Trace,
    rng: &mut Rng,
) -> Result<Vec<Arc<Plan>>> {
    let resumed = search.settings.resume.clone().unwrap_or_default();
    let ranked = resumed.leaders.into_iter().map(|plan| search.ranked(plan));
    let mut pool = Pool {
        leaders: ranked.collect::<Result<_>>()?,
        donors: resumed.others,
    };
    for (round, stage, steps) in search.rounds_left(trace) {
        search.reseed(rng, round);
        let leader = pool
            .leaders
            .first()
            .map(|it| search.ranked(Arc::clone(&it.plan)));
        let leader = leader.transpose()?;
        let is_at_floor =
            (leader.as_ref()).is_some_and(|it| search.aims.goal.is_at_floor(&it.rank));
        match (stage, leader) {
            (Stage::Ties, Some(leader)) if leader.rank.miss == 0.0 => {
                let settings = tie_settings(search, &leader.plan)?;
                let ties = search.with_aims(&settings, &starts[0])?;
                pool.rank_again(&ties)?;
                pool.donors.extend(settings.baseline.clone().map(Arc::new));
                pool.improve(&ties, starts, steps, trace, rng)?;
            }
            _ if is_at_floor => continue,
            (Stage::Outlines, _) => {
                let drawn = outlines::plans(search, &starts[0], steps, trace, rng)?;
                pool.donors = drawn.into_iter().map(Arc::new).collect();
                for plan in [&starts[..1], &pool.donors.clone()].concat() {
                    pool.admit(search.ranked(plan)?);
                }
            }
            (Stage::Lines, _) => pool.anneal_lines(search, starts, steps, trace, rng)?,
            (Stage::Whole | Stage::Leaders, _) => {
                let is_last = stage == Stage::Leaders;
                pool.anneal_whole(search, starts, is_last, steps, trace, rng)?;
            }
            _ => pool.improve(search, starts, steps, trace, rng)?,
        }
        trace.add_row(search, round, &pool.leaders[0].plan, 1)?;
        search.save(trace, || Checkpoint {
            leaders: pool.leaders.iter().map(|it| Arc::clone(&it.plan)).collect(),
            others: pool.donors.clone(),
            ..Checkpoint::default()
        });
    }
    Ok(vec![Arc::clone(&pool.leaders[0].plan)])
}

/// Seeks the fewest people moved, with the aim's scores held where the leader has them.
fn tie_settings(search: &Search, leader: &Plan) -> Result<Settings> {
    let (model, aims) = (search.model, &search.aims);
    let mut settings = search.settings.clone();
    for (at, value) in search.values(leader)?.into_iter().enumerate() {
        if aims.goal.weights[at] > 0.0 {
            let held = value as f64 / aims.scales[at].ticks_per_unit;
            settings.limits.push((aims.names[at].clone(), held));
        }
    }
    let unit = model.population.iter().sum::<i64>() as f64 / model.unit_count() as f64;
    settings.floor = None;
    settings.weights = vec![
        ("moved_population".into(), 1.0),
        ("cut_edges".into(), PEOPLE_PER_CUT_EDGE * unit),
    ];
    Ok(settings)
}

impl Pool {
    /// Keeps the best few plans in order, and only one of any that tie.
    fn admit(&mut self, new: Ranked) {
        let leaders = &mut self.leaders;
        let place = leaders
            .iter()
            .take_while(|e| e.rank.beats(&new.rank))
            .count();
        if leaders.get(place).is_none_or(|e| new.rank.beats(&e.rank)) {
            leaders.insert(place, new);
            leaders.truncate(LEADERS);
        }
    }

    fn rank_again(&mut self, search: &Search) -> Result<()> {
        for leader in std::mem::take(&mut self.leaders) {
            self.admit(search.ranked(leader.plan)?);
        }
        Ok(())
    }

    /// Even a poor plan may be the best somewhere, so the newest and some older ones all stay.
    fn renew(
        &mut self,
        found: impl IntoIterator<Item = Ranked>,
        starts: &[Arc<Plan>],
        rng: &mut Rng,
    ) {
        rng.shuffle(&mut self.donors);
        self.donors.truncate(OLDER_DONORS);
        self.donors.extend_from_slice(given(starts));
        for new in found {
            self.donors.push(Arc::clone(&new.plan));
            self.admit(new);
        }
    }

    /// If it `is_last`, all chains work on the best two plans.
    fn anneal_whole(
        &mut self,
        search: &Search,
        starts: &[Arc<Plan>],
        is_last: bool,
        steps: u64,
        trace: &mut Trace,
        rng: &mut Rng,
    ) -> Result<()> {
        let leaders = &self.leaders;
        let tuning = match search.budget.lines > 0 && !leaders.is_empty() {
            true => &tuning::NEAR,
            false => search.budget.tuning,
        };
        let task = |chain: usize| {
            let is_fresh = leaders.is_empty() || (chain >= CHAINS - FRESH_CHAINS && !is_last);
            let (plan, first_position) = if is_fresh {
                (&starts[chain], FRESH_POSITIONS[chain])
            } else if is_last {
                (&leaders[chain % 2 % leaders.len()].plan, 0.5)
            } else {
                (&leaders[chain % leaders.len()].plan, 0.5 * rng.fraction())
            };
            Task {
                donors: if is_fresh {
                    given(starts)
                } else {
                    &self.donors
                },
                positions: [first_position, 1.0],
                tuning,
                ..Task::whole(search, plan, steps / CHAINS as u64, rng)
            }
        };
        let tasks: Vec<Task> = (0..CHAINS).map(task).collect();
        let findings = search.anneal_all(&tasks, None, trace)?;
        self.renew(findings.into_iter().map(|it| it.best), starts, rng);
        Ok(())
    }

    /// A few slow coolings: of the best plans so far, or else of the starts.
    fn anneal_lines(
        &mut self,
        search: &Search,
        starts: &[Arc<Plan>],
        steps: u64,
        trace: &mut Trace,
        rng: &mut Rng,
    ) -> Result<()> {
        let (lines, leaders) = (search.budget.lines, &self.leaders);
        let donors = [&self.donors, given(starts)].concat();
        let task = |line: usize| {
            let (plan, first_position) = match leaders.len() {
                0 => (&starts[line % CHAINS], 0.0),
                count => (&leaders[line % count].plan, REHEATED_FROM),
            };
            Task {
                donors: &donors,
                positions: [first_position, 1.0],
                is_sliced: true,
                ..Task::whole(search, plan, steps / lines as u64, rng)
            }
        };
        let tasks: Vec<Task> = (0..lines).map(task).collect();
        let findings = search.anneal_all(&tasks, None, trace)?;
        self.renew(findings.into_iter().map(|it| it.best), starts, rng);
        Ok(())
    }

    /// Works on the best plans alone: area by area, unless the map is too small for that.
    fn improve(
        &mut self,
        search: &Search,
        starts: &[Arc<Plan>],
        steps: u64,
        trace: &mut Trace,
        rng: &mut Rng,
    ) -> Result<()> {
        if search.budget.lines == 0 {
            return self.anneal_whole(search, starts, true, steps, trace, rng);
        }
        let lines = search.budget.lines;
        let leaders = self.leaders.iter().cycle().take(lines);
        let plans: Vec<Arc<Plan>> = leaders.map(|it| Arc::clone(&it.plan)).collect();
        let donors = [&self.donors[..], &plans, &plans].concat();
        let (mut tasks, mut ends) = (Vec::new(), vec![0]);
        for plan in &plans {
            let state = &mut State::new(search.model, &search.aims.names, plan)?;
            tasks.extend(areas::tasks(
                search,
                state,
                &donors,
                steps / lines as u64,
                rng,
            ));
            ends.push(tasks.len());
        }
        let findings = search.anneal_all(&tasks, None, trace)?;
        let join = |(plan, ends): (&Arc<Plan>, &[usize])| {
            let found = findings[ends[0]..ends[1]].iter().map(|it| &it.best.plan);
            search.ranked(areas::join(search, plan, found)?)
        };
        let joined = plans.iter().zip(ends.windows(2)).map(join);
        self.renew(joined.collect::<Result<Vec<_>>>()?, starts, rng);
        let mut best = Plan::clone(&self.leaders[0].plan);
        for other in self.leaders.iter().skip(1).take(3) {
            let is_better = |after: &[i64], before: &[i64]| search.aims.is_better(after, before);
            best = crossover::adopt(search, &best, &other.plan, MOST_SETS_CROSSED, is_better)?;
        }
        self.admit(search.ranked(Arc::new(best))?);
        Ok(())
    }
}

/// A start that the user gave. Grafts from it take back changes that have not paid.
fn given(starts: &[Arc<Plan>]) -> &[Arc<Plan>] {
    &starts[..usize::from(Arc::ptr_eq(&starts[0], &starts[1]))]
}
