//! The scores in play, how large their steps are, and how plans rank.

use super::Settings;
use super::working_plan::State;
use crate::model::MILLION;
use crate::objectives::{self, Objective};
use crate::partition::Move;
use crate::{Model, Partition, Plan, Result, require};

/// `cut_edges` is always the first score: it keeps borders tidy, and breaks ties.
pub const CUT_EDGES: usize = 0;
pub const COUNT_DRIFT: &str = "count_drift";
pub const BREACH_GAPS: &str = "breach_gaps";
pub const NO_LIMIT: i64 = i64::MAX;
const MOST_SAMPLED_EDGES: usize = 4096;

/// What one anneal seeks, with an entry for each score in play.
#[derive(Debug, Clone, Default)]
pub struct Goal {
    /// Per tick.
    pub weights: Vec<f64>,
    /// In ticks.
    pub limits: Vec<i64>,
    /// Scores, with values of which a result must be under at least one.
    pub beat: Vec<(usize, i64)>,
    /// A weighted sum that no plan inside the limits is under.
    pub floor: Option<f64>,
    /// A score that is as dear under its limit as over it.
    pub held: Option<usize>,
}

impl Goal {
    pub fn is_at_floor(&self, rank: &Rank) -> bool {
        rank.miss == 0.0 && (self.floor).is_some_and(|floor| rank.value <= floor + rank.rounding)
    }
}

/// A score's sizes in ticks, measured on a plan.
#[derive(Debug, Clone, Copy)]
pub struct Scale {
    /// The mean and the least change, over the border moves that make one.
    pub step: f64,
    pub finest: f64,
    /// Values this close differ only by rounding.
    pub rounding: i64,
    pub ticks_per_unit: f64,
    pub is_worst_of: bool,
}

#[derive(Debug)]
pub struct Aims {
    /// A worst-of score that is both sought and limited comes twice, as its guides differ.
    pub names: Vec<String>,
    pub scales: Vec<Scale>,
    pub goal: Goal,
    /// The places in `names` of a front's objectives.
    pub front: Vec<usize>,
    /// The place of [`COUNT_DRIFT`].
    pub drift: Option<usize>,
    /// The places of `breaches` and of [`BREACH_GAPS`], where that guides it.
    pub gaps: Option<[usize; 2]>,
}

/// Lower is better, field by field.
#[derive(Debug, Clone, Copy)]
pub struct Rank {
    /// The total excess over the limits, each as a share of its limit.
    pub miss: f64,
    pub value: f64,
    pub cut_edges: i64,
    rounding: f64,
}

impl Rank {
    #[inline]
    pub fn beats(&self, other: &Self) -> bool {
        if self.miss != other.miss {
            return self.miss < other.miss;
        }
        if (self.value - other.value).abs() > self.rounding {
            return self.value < other.value;
        }
        self.cut_edges < other.cut_edges
    }
}

/// Refuses aims that make no sense, or that the model lacks the data for. It says whether many
/// plans will tie on the aim, as they do on counts and on worst-of scores.
pub fn check(model: &Model, settings: &Settings) -> Result<bool> {
    let Settings {
        weights,
        limits,
        objectives,
        ..
    } = settings;
    for (name, weight) in weights {
        require!(
            weight.is_finite() && *weight >= 0.0,
            "the weight of {name} must be a number, 0 or more"
        );
    }
    for (name, limit) in limits {
        require!(*limit >= 0.0, "the limit on {name} must be 0 or more");
    }
    let is_repeated = |at: usize| objectives[..at].contains(&objectives[at]);
    require!(
        objectives.len() != 1 && !(0..objectives.len()).any(is_repeated),
        "a front needs two or more different scores"
    );
    require!(
        objectives.is_empty() || weights.is_empty(),
        "a front takes no weights"
    );
    let (labels, seats) = (vec![0; model.unit_count()], vec![1]);
    let partition = Partition::new(model, Plan { labels, seats })?;
    let named = (weights.iter().chain(limits).chain(&settings.beat)).map(|(name, _)| name);
    let mut has_ties = objectives.is_empty();
    for name in named.chain(objectives) {
        let score = objectives::build(name, model, &partition)?;
        let is_sought = weights.iter().any(|it| it.0 == *name && it.1 > 0.0);
        has_ties &= !is_sought || score.is_worst_of() || score.ticks_per_unit() <= MILLION as f64;
    }
    Ok(has_ties)
}

impl Aims {
    /// `settings` have passed [`check`]. Steps are measured on `plan`.
    pub fn new(model: &Model, settings: &Settings, plan: &Plan) -> Result<Self> {
        let mut aims = Self {
            names: Vec::new(),
            scales: Vec::new(),
            goal: Goal::default(),
            front: Vec::new(),
            drift: None,
            gaps: None,
        };
        let partition = State::new(model, &[], plan)?.partition;
        let place = |aims: &mut Self, name: &str, is_limit| -> Result<(usize, f64)> {
            let score = objectives::build(name, model, &partition)?;
            let at = aims.place(name, is_limit, measure(&*score, model, &partition));
            Ok((at, score.ticks_per_unit()))
        };
        place(&mut aims, "cut_edges", false)?;
        let largest = settings.weights.iter().map(|w| w.1).fold(0.0, f64::max);
        for (name, weight) in settings.weights.iter().filter(|w| w.1 > 0.0) {
            let (at, ticks) = place(&mut aims, name, false)?;
            aims.goal.weights[at] += weight / largest / ticks;
        }
        if largest == 0.0 {
            aims.goal.weights[CUT_EDGES] = 1.0;
        }
        for name in &settings.objectives {
            let (at, _) = place(&mut aims, name, false)?;
            aims.front.push(at);
        }
        for (name, limit) in &settings.limits {
            let (at, ticks) = place(&mut aims, name, true)?;
            // The limit and the terms were each rounded, and a plan on the limit is inside it.
            aims.goal.limits[at] = aims.goal.limits[at].min((limit * ticks * (1.0 + 2e-15)) as i64);
        }
        for (name, value) in &settings.beat {
            let (at, ticks) = match aims.names.iter().position(|known| known == name) {
                Some(at) => (at, aims.scales[at].ticks_per_unit),
                None => place(&mut aims, name, true)?,
            };
            (aims.goal.beat).push((at, (value * ticks) as i64 - aims.scales[at].rounding));
        }
        let find = |name: &str| aims.names.iter().position(|known| known == name);
        // A breach that grows past a threshold is still a crossing, so it helps only where those are free.
        if let (2.., Some(breaches), None) = (settings.version, find("breaches"), find("crossings"))
        {
            aims.gaps = Some([breaches, place(&mut aims, BREACH_GAPS, false)?.0]);
        }
        aims.goal.floor = settings.floor.map(|floor| floor / largest);
        aims.drift = aims.names.iter().position(|name| name == COUNT_DRIFT);
        Ok(aims)
    }

    fn place(&mut self, name: &str, is_limit: bool, scale: Scale) -> usize {
        let known = self.names.iter().position(|known| known == name);
        known
            .filter(|_| !(is_limit && scale.is_worst_of))
            .unwrap_or_else(|| {
                self.names.push(name.to_owned());
                self.scales.push(scale);
                self.goal.weights.push(0.0);
                self.goal.limits.push(NO_LIMIT);
                self.names.len() - 1
            })
    }

    #[inline]
    pub fn value(&self, state: &State, at: usize) -> i64 {
        match self.scales[at].is_worst_of {
            true => state.scores[at].value(),
            false => state.guides[at],
        }
    }

    pub fn values(&self, state: &State) -> Vec<i64> {
        let places = 0..self.names.len();
        places.map(|at| self.value(state, at)).collect()
    }

    #[inline]
    pub fn rank(&self, goal: &Goal, state: &State) -> Rank {
        self.rank_values(goal, |at| self.value(state, at))
    }

    #[inline]
    fn rank_values(&self, goal: &Goal, value_at: impl Fn(usize) -> i64) -> Rank {
        let mut rank = Rank {
            miss: 0.0,
            value: 0.0,
            cut_edges: value_at(CUT_EDGES),
            rounding: 0.0,
        };
        for (at, scale) in self.scales.iter().enumerate() {
            let (value, limit) = (value_at(at), goal.limits[at]);
            if value > limit {
                rank.miss += (value - limit) as f64 / scale.finest.max(limit as f64);
            }
            rank.value += goal.weights[at] * value as f64;
            rank.rounding += goal.weights[at] * scale.rounding as f64;
        }
        if !goal.beat.is_empty() && goal.beat.iter().all(|&(at, bar)| value_at(at) >= bar) {
            rank.miss += f64::MIN_POSITIVE;
        }
        rank
    }

    pub fn is_better(&self, after: &[i64], before: &[i64]) -> bool {
        let [new, old] =
            [after, before].map(|values| self.rank_values(&self.goal, |at| values[at]));
        new.beats(&old)
    }

    /// Whether the values `after` are no worse on any aim, and no further over any limit.
    pub fn is_no_worse(&self, after: &[i64], before: &[i64]) -> bool {
        let [new, old] =
            [after, before].map(|values| self.rank_values(&self.goal, |at| values[at]));
        let holds = |&at: &usize| after[at] <= before[at] + self.scales[at].rounding;
        let keeps_aims = match self.front.is_empty() {
            true => new.value <= old.value + old.rounding,
            false => self.front.iter().all(holds),
        };
        keeps_aims && new.miss <= old.miss
    }
}

fn measure(score: &dyn Objective, model: &Model, partition: &Partition) -> Scale {
    let is_cut = |&&[a, b]: &&[u32; 2]| partition.label(a) != partition.label(b);
    let cut: Vec<&[u32; 2]> = model.graph.edges().iter().filter(is_cut).collect();
    let sampled = cut.iter().step_by(1 + cut.len() / MOST_SAMPLED_EDGES);
    let rounding = (score.ticks_per_unit() * 1e-10) as i64;
    let sizes = sampled.flat_map(|&&[a, b]| [(a, b), (b, a)]);
    let sizes = sizes.map(|(unit, other)| {
        let (from, to) = (partition.label(unit), partition.label(other));
        (score.guide_delta(model, partition, Move { unit, from, to })).abs()
    });
    let mut sizes: Vec<f64> = sizes.filter(|&n| n > rounding).map(|n| n as f64).collect();
    if sizes.is_empty() {
        sizes.push((score.largest_step(model, partition) * score.ticks_per_unit() / 4.0).max(1.0));
    }
    Scale {
        step: sizes.iter().sum::<f64>() / sizes.len() as f64,
        finest: sizes.iter().copied().fold(f64::INFINITY, f64::min),
        rounding,
        ticks_per_unit: score.ticks_per_unit(),
        is_worst_of: score.is_worst_of(),
    }
}
