//! Tries every way to cut the counties into clusters, and remembers what it has ruled out.

use rustc_hash::FxHashMap;

use super::cluster::ClusterSearch;
use super::counties::{ConnectedSets, NEVER, Set};
use super::setting::Setting;
use super::shares::{Part, Shares};
use super::sizes::{Size, Window};
use super::work::{Stop, Work};

/// A fact that took fewer steps than this is not worth its memory.
const STEPS_WORTH_KEEPING: u64 = 24;
/// Of each kind. It keeps a proof to a few hundred megabytes, whatever the budget.
const MAX_FACTS: usize = 1_800_000;

/// The parts of each cluster.
pub type Outline = Vec<Vec<Part>>;

/// Counties, the size that they must have, and the most crossings.
type Task = (Set, Size, u32);

/// What a floor on variance is a floor for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Outlines of any number of clusters.
    Cover,
    /// The same, but taking each cluster at its own floors, without looking into it.
    RoughCover,
    Cluster,
}

/// Floors on variance. Each holds under every tighter limit too.
#[derive(Default)]
pub struct Facts {
    by_kind: [FxHashMap<Task, (i64, Option<u32>)>; 3],
    /// Rises when the limit tightens, and so voids the claims that a floor is reached.
    pub round: u32,
}

impl Facts {
    /// The floor, and whether it is reached.
    fn get(&self, kind: Kind, task: Task) -> Option<(i64, bool)> {
        let &(floor, reached_in) = self.by_kind[kind as usize].get(&task)?;
        Some((floor, floor == NEVER || reached_in == Some(self.round)))
    }

    fn keep(&mut self, kind: Kind, task: Task, floor: i64, is_reached: bool) {
        let facts = &mut self.by_kind[kind as usize];
        if facts.len() >= MAX_FACTS {
            facts.clear();
        }
        facts.insert(task, (floor, is_reached.then_some(self.round)));
    }
}

/// One cluster, and what it leaves of a task.
#[derive(Clone, Copy)]
struct Cut {
    cluster: Task,
    window: Window,
    /// On the cluster's variance.
    floor: i64,
    rest: Task,
}

pub struct CoverSearch<'a, 'b> {
    pub setting: &'a Setting<'a>,
    pub facts: &'a mut Facts,
    pub work: &'a mut Work<'b>,
    pub shares: Shares,
}

impl CoverSearch<'_, '_> {
    /// The least variance if that is under `cap`; otherwise a floor of `cap` or more.
    pub fn least(&mut self, kind: Kind, task: Task, cap: i64) -> Result<i64, Stop> {
        let (floor, is_reached) = self.known(kind, task);
        if is_reached || floor >= cap {
            return Ok(floor);
        }
        let (before, mut best) = (self.work.spent, NEVER);
        let unvisited = self.each_cut(kind, task, cap, &mut |search, cut| {
            best = best.min(search.least_with(kind, cut, cap.min(best))?);
            Ok(best > floor)
        })?;
        best = best.min(unvisited);
        if self.work.spent - before >= STEPS_WORTH_KEEPING {
            self.facts.keep(kind, task, best, best < cap);
        }
        Ok(best)
    }

    /// Adds outlines whose variance is under `cap` to `found`, until it has `wanted`.
    pub fn collect(
        &mut self,
        task: Task,
        cap: i64,
        clusters: &[Vec<Part>],
        (found, wanted): (&mut Vec<Outline>, usize),
    ) -> Result<(), Stop> {
        if task.0 == 0 {
            found.push(clusters.to_vec());
            return Ok(());
        }
        self.each_cut(Kind::Cover, task, cap, &mut |search, cut| {
            if search.least_with(Kind::Cover, cut, cap)? < cap {
                let (variance, own) = search.outline(cut)?;
                let clusters = [clusters, &[own]].concat();
                search.collect(cut.rest, cap - variance, &clusters, (found, wanted))?;
            }
            Ok(found.len() < wanted)
        })?;
        Ok(())
    }

    /// A floor that costs no search, and whether it is known to be reached.
    fn known(&self, kind: Kind, task: Task) -> (i64, bool) {
        let (counties, size, crossings) = task;
        if counties == 0 {
            return (if size == Size::default() { 0 } else { NEVER }, true);
        }
        self.facts.get(kind, task).unwrap_or_else(|| {
            let people = self.setting.counties.people_in(counties);
            let window = self.setting.sizes.group(size).filter(|it| it.holds(people));
            let floor = window.map_or(NEVER, |it| it.variance(people));
            (
                floor.max(self.setting.left_alone(counties, crossings)),
                false,
            )
        })
    }

    /// As [`Self::least`], among the outlines that have this cluster. The cheaper tests go first.
    fn least_with(&mut self, kind: Kind, cut: Cut, cap: i64) -> Result<i64, Stop> {
        if cut.floor >= cap {
            return Ok(cut.floor);
        }
        let rough = cut.floor + self.least(Kind::RoughCover, cut.rest, cap - cut.floor)?;
        if rough >= cap || kind == Kind::RoughCover {
            return Ok(rough.min(NEVER));
        }
        let mut own = cut.floor;
        if cut.cluster.2 <= cut.rest.2 {
            own = self.least_within(cut)?;
        }
        if own >= cap {
            return Ok(own);
        }
        let rest = self.least(Kind::Cover, cut.rest, cap - own)?;
        if own + rest < cap {
            own = self.least_within(cut)?;
        }
        Ok((own + rest).min(NEVER))
    }

    fn least_within(&mut self, cut: Cut) -> Result<i64, Stop> {
        if let Some((variance, true)) = self.facts.get(Kind::Cluster, cut.cluster) {
            return Ok(variance);
        }
        let variance = self.outline(cut)?.0;
        self.facts.keep(Kind::Cluster, cut.cluster, variance, true);
        Ok(variance)
    }

    fn outline(&mut self, cut: Cut) -> Result<(i64, Vec<Part>), Stop> {
        let (cluster, crossings) = ((cut.cluster.0, &cut.window), cut.cluster.2);
        ClusterSearch::run(
            self.setting,
            self.work,
            &mut self.shares,
            cluster,
            crossings,
        )
    }

    /// Visits every cluster that one county could be in, with every size and number of crossings
    /// that it could have, until `visit` returns false. Returns a floor, of `cap` or more, for those
    /// that it passes over.
    fn each_cut(
        &mut self,
        kind: Kind,
        (all, size, crossings): Task,
        cap: i64,
        visit: &mut dyn FnMut(&mut Self, Cut) -> Result<bool, Stop>,
    ) -> Result<i64, Stop> {
        let setting = self.setting;
        let Setting {
            counties, sizes, ..
        } = setting;
        let (mut clusters, mut unvisited) = (ConnectedSets::new(counties.pivot(all), all), NEVER);
        while let Some(cluster) = clusters.next(counties) {
            self.work.spend(1)?;
            let (rest, fewest) = (all ^ cluster, setting.fewest_crossings(cluster));
            let spare = crossings.checked_sub(fewest);
            let beyond = spare.map_or(NEVER, |spare| setting.left_alone(rest, spare));
            if beyond >= cap {
                unvisited = unvisited.min(beyond);
                continue;
            }
            clusters.grow();
            let people = counties.people_in(cluster);
            let is_settled = kind == Kind::RoughCover || cluster.count_ones() == 1;
            for &window in &sizes.groups[sizes.near(people, people)] {
                let fits = window.holds(people) && window.size.seats > 0;
                let Some(left) = size.minus(window.size).filter(|_| fits) else {
                    continue;
                };
                for own in fewest..=crossings {
                    self.work.spend(1)?;
                    let cut = Cut {
                        cluster: (cluster, window.size, own),
                        window,
                        floor: window.variance(people),
                        rest: (rest, left, crossings - own),
                    };
                    if !visit(self, cut)? {
                        return Ok(unvisited);
                    }
                    // More crossings here are of no use if the cluster cannot do better with them,
                    // or the rest cannot do with fewer.
                    if is_settled
                        || self.facts.get(Kind::Cluster, cut.cluster) == Some((cut.floor, true))
                        || self.known(Kind::RoughCover, cut.rest).0 == NEVER
                    {
                        break;
                    }
                }
            }
        }
        Ok(unvisited)
    }
}
