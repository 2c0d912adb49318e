//! Tries every way to cut the counties into clusters, and remembers what it has ruled out.

use rustc_hash::FxHashMap;

use super::cluster::{ClusterSearch, Setting};
use super::counties::{ConnectedSets, NEVER, Set, first};
use super::shares::{Part, Shares};
use super::sizes::{Size, Window};
use super::work::{Stop, Work};

/// A fact that took fewer steps than this is not worth its memory.
const STEPS_WORTH_KEEPING: u64 = 24;
/// It keeps the memory of a proof to a few hundred megabytes, whatever the budget.
const MAX_FACTS: usize = 3 << 20;

/// Floors on variance, by counties, size and crossings. A floor holds under every tighter limit.
#[derive(Default)]
pub struct Facts {
    covers: FxHashMap<Question, Fact>,
    rough_covers: FxHashMap<Question, Fact>,
    clusters: FxHashMap<Question, Fact>,
    /// Rises when the limit tightens, and so voids the claims that a floor is reached.
    pub round: u32,
}

/// The parts of each cluster.
pub type Outline = Vec<Vec<Part>>;

/// Counties, the size that they must have, and the most crossings.
pub type Question = (Set, Size, u32);

#[derive(Clone, Copy)]
struct Fact {
    floor: i64,
    reached_in: Option<u32>,
}

/// One cluster, and what it leaves of a question.
#[derive(Clone, Copy)]
struct Cut {
    cluster: Set,
    window: Window,
    /// On the cluster's variance.
    floor: i64,
    crossings: u32,
    rest: Question,
}

pub struct CoverSearch<'a, 'b> {
    pub setting: &'a Setting<'a>,
    pub facts: &'a mut Facts,
    pub work: &'a mut Work<'b>,
    pub shares: Shares,
}

impl CoverSearch<'_, '_> {
    /// The least variance of any outline, if that is under `cap`; otherwise a floor of `cap` or more.
    pub fn least(&mut self, question: Question, cap: i64) -> Result<i64, Stop> {
        let (floor, is_reached) = self.known(&self.facts.covers, question);
        if is_reached || floor >= cap {
            return Ok(floor);
        }
        let (before, mut best) = (self.work.spent, NEVER);
        self.each_cut(question, false, &mut |search, cut| {
            best = best.min(search.least_with(cut, cap.min(best))?);
            Ok(best > floor)
        })?;
        if self.work.spent - before >= STEPS_WORTH_KEEPING {
            let reached_in = (best < cap).then_some(self.facts.round);
            keep(&mut self.facts.covers, question, best, reached_in);
        }
        Ok(best)
    }

    /// A floor on [`Self::least`] that takes each cluster at its own floors, and so looks into none.
    fn rough(&mut self, question: Question, cap: i64) -> Result<i64, Stop> {
        let (floor, is_reached) = self.known(&self.facts.rough_covers, question);
        if is_reached || floor >= cap {
            return Ok(floor);
        }
        let (before, mut best) = (self.work.spent, NEVER);
        self.each_cut(question, true, &mut |search, cut| {
            let mut sum = cut.floor;
            if sum < cap.min(best) {
                sum += search.rough(cut.rest, cap.min(best) - sum)?;
            }
            best = best.min(sum);
            Ok(best > floor)
        })?;
        if self.work.spent - before >= STEPS_WORTH_KEEPING {
            let reached_in = (best < cap).then_some(self.facts.round);
            keep(&mut self.facts.rough_covers, question, best, reached_in);
        }
        Ok(best)
    }

    /// Adds outlines whose variance is under `cap` to `found`, until it has `wanted`.
    pub fn collect(
        &mut self,
        question: Question,
        cap: i64,
        clusters: &[Vec<Part>],
        (found, wanted): (&mut Vec<Outline>, usize),
    ) -> Result<(), Stop> {
        if question.0 == 0 {
            found.push(clusters.to_vec());
            return Ok(());
        }
        let mut last_taken = None;
        self.each_cut(question, false, &mut |search, cut| {
            let key = Some((cut.cluster, cut.window.size));
            if last_taken != key && search.least_with(cut, cap)? < cap {
                last_taken = key;
                let (variance, own) = search.outline(cut)?;
                let clusters = [clusters, &[own]].concat();
                search.collect(cut.rest, cap - variance, &clusters, (found, wanted))?;
            }
            Ok(found.len() < wanted)
        })
    }

    /// A floor that costs no search, and whether an outline is known to reach it.
    fn known(&self, facts: &FxHashMap<Question, Fact>, question: Question) -> (i64, bool) {
        let (counties, size, _) = question;
        if counties == 0 {
            return (if size == Size::default() { 0 } else { NEVER }, true);
        }
        if let Some(fact) = facts.get(&question) {
            return (fact.floor, fact.reached_in == Some(self.facts.round));
        }
        let people = self.setting.counties.people_in(counties);
        let window = self.setting.sizes.group(size).filter(|it| it.holds(people));
        (window.map_or(NEVER, |it| it.variance(people)), false)
    }

    /// As [`Self::least`], among the outlines that have this cluster. The smaller side goes first.
    fn least_with(&mut self, cut: Cut, cap: i64) -> Result<i64, Stop> {
        if cut.floor >= cap {
            return Ok(cut.floor);
        }
        let rough = cut.floor + self.rough(cut.rest, cap - cut.floor)?;
        if rough >= cap {
            return Ok(rough.min(NEVER));
        }
        let mut own = cut.floor;
        if cut.crossings <= cut.rest.2 {
            own = self.least_within(cut)?;
        }
        if own >= cap {
            return Ok(own);
        }
        let rest = self.least(cut.rest, cap - own)?;
        if own + rest < cap {
            own = self.least_within(cut)?;
        }
        Ok((own + rest).min(NEVER))
    }

    fn least_within(&mut self, cut: Cut) -> Result<i64, Stop> {
        let (question, round) = (
            (cut.cluster, cut.window.size, cut.crossings),
            self.facts.round,
        );
        match self.facts.clusters.get(&question) {
            Some(fact) if fact.floor == NEVER || fact.reached_in == Some(round) => Ok(fact.floor),
            _ => {
                let variance = self.outline(cut)?.0;
                keep(&mut self.facts.clusters, question, variance, Some(round));
                Ok(variance)
            }
        }
    }

    fn outline(&mut self, cut: Cut) -> Result<(i64, Vec<Part>), Stop> {
        let cluster = (cut.cluster, &cut.window);
        ClusterSearch::run(
            self.setting,
            self.work,
            &mut self.shares,
            cluster,
            cut.crossings,
        )
    }

    /// Visits every cluster that one county could be in, with every size and number of crossings
    /// that it could have, until `visit` returns false.
    fn each_cut(
        &mut self,
        (all, size, crossings): Question,
        is_rough: bool,
        visit: &mut dyn FnMut(&mut Self, Cut) -> Result<bool, Stop>,
    ) -> Result<(), Stop> {
        let setting = self.setting;
        let Setting {
            counties, sizes, ..
        } = setting;
        let smallest = counties.components(all).min_by_key(|it| it.count_ones());
        let mut clusters = ConnectedSets::new(first(smallest.unwrap_or(0)), all);
        while let Some(cluster) = clusters.next(counties) {
            self.work.spend(1)?;
            let rest = all ^ cluster;
            let fewest = setting.fewest_crossings(cluster);
            let reserved = (rest & setting.misfits).count_ones();
            if fewest + reserved > crossings {
                continue;
            }
            clusters.grow();
            let people = counties.people_in(cluster);
            let most = if cluster.count_ones() == 1 {
                0
            } else {
                crossings - reserved
            };
            for &window in &sizes.groups[sizes.near(people, people)] {
                let Some(left) = size.minus(window.size) else {
                    continue;
                };
                if !window.holds(people) || window.size.seats == 0 {
                    continue;
                }
                for own in fewest..=most {
                    self.work.spend(1)?;
                    let cut = Cut {
                        cluster,
                        window,
                        floor: window.variance(people),
                        crossings: own,
                        rest: (rest, left, crossings - own),
                    };
                    // With more crossings here the rest has fewer, and cannot do better.
                    if !is_rough && self.known(&self.facts.covers, cut.rest).0 == NEVER {
                        break;
                    }
                    if !visit(self, cut)? {
                        return Ok(());
                    }
                    if is_rough || self.is_at_its_best(cut) {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    fn is_at_its_best(&self, cut: Cut) -> bool {
        let fact = (self.facts.clusters).get(&(cut.cluster, cut.window.size, cut.crossings));
        fact.is_some_and(|fact| {
            fact.reached_in == Some(self.facts.round) && fact.floor == cut.floor
        })
    }
}

fn keep(facts: &mut FxHashMap<Question, Fact>, of: Question, floor: i64, reached_in: Option<u32>) {
    if facts.len() >= MAX_FACTS {
        facts.clear();
    }
    facts.insert(of, Fact { floor, reached_in });
}
