//! Terms that depend on a constituency's overlaps with counties.

use super::county_wholes::Counties;
use super::sparse_table::SparseTable;
use super::term::{Change, Term, join_by_terms};
use super::terms::Sum;
use super::{JoinBounds, Objective, Span};
use crate::partition::Move;
use crate::{Label, Model, Partition};

/// A plan counts as mixed from when every overlap has this many units, until one has under two.
const WELL_MIXED: i64 = 6;

/// Some units, and how much they have of the rule's measure.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Extent {
    pub units: i64,
    pub amount: i64,
}

impl std::ops::Add for Extent {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            units: self.units + other.units,
            amount: self.amount + other.amount,
        }
    }
}

/// What a constituency shares with one county, beside the whole of that county.
#[derive(Debug, Clone, Copy)]
pub struct Overlap {
    pub shared: Extent,
    pub county: Extent,
}

/// A constituency and its overlap with a unit's county, both without the unit, and its `amount`.
#[derive(Debug, Clone, Copy)]
pub struct Joining {
    pub whole: Extent,
    pub overlap: Overlap,
    pub amount: i64,
    /// Over its other overlaps, the sum of each one's amount times its share of its county's.
    pub others_moment: f64,
    /// At least the amount of its largest overlap.
    pub largest: i64,
}

/// The methods that are not described are those of [`Objective`].
pub trait OverlapRule: Send + Sync + 'static {
    const TICKS_PER_UNIT: f64 = 1.0;
    /// Whether its joins read [`Joining::largest`], and [`Joining::others_moment`].
    const HAS_LARGEST: bool = false;
    const HAS_MOMENTS: bool = false;

    /// A unit's area or population, where the rule needs more than counts of units.
    fn amount(_model: &Model, _unit: u32) -> i64 {
        0
    }

    /// The term of a constituency that has two or more overlaps, each of at least one unit.
    /// Any other constituency scores 0.
    fn term(model: &Model, whole: Extent, overlaps: impl Iterator<Item = Overlap>) -> i64;

    fn normaliser(model: &Model, partition: &Partition) -> f64;

    fn largest_step(model: &Model, partition: &Partition) -> f64;

    /// For a constituency that has two or more overlaps without the unit. `others` are those with
    /// other counties.
    fn join(model: &Model, at: Joining, others: impl Iterator<Item = Overlap>) -> f64;

    /// In a plan that `is_mixed`, every constituency has two or more units of every county.
    fn join_span(model: &Model, counties: &Counties, unit: u32, is_mixed: bool) -> Span;

    /// The most that the score falls when a unit leaves others of its county behind.
    fn fall_by_splitting(_model: &Model, _counties: &Counties, _unit: u32) -> f64 {
        f64::INFINITY
    }

    /// Under all of a unit's joins, from its `own` constituency, or from the amounts that `all`
    /// have in all and in its county.
    fn least_join(_model: &Model, _own: Joining, _all: impl Iterator<Item = [i64; 2]>) -> f64 {
        JoinBounds::NONE.least
    }
}

/// The sum of a rule's terms.
pub fn sum<R: OverlapRule>(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    let mut tally = Overlaps::<R> {
        counties: Counties::new(model, |unit| R::amount(model, unit)),
        rows: vec![Row::default(); partition.constituency_count()],
        is_mixed: false,
        parts: SparseTable::new(partition.constituency_count(), model.county_count()),
        rule: std::marker::PhantomData,
    };
    for (unit, &label) in (0..).zip(partition.labels()) {
        let sign = 1;
        tally.record(model, partition, Change { label, unit, sign });
    }
    Box::new(Sum::new(tally, model, partition))
}

/// A constituency's totals over its overlaps.
#[derive(Clone, Copy, Default)]
struct Row {
    whole: Extent,
    moment: i64,
    /// The most that any has had since the last refit.
    largest: i64,
}

struct Overlaps<R> {
    counties: Counties,
    rows: Vec<Row>,
    is_mixed: bool,
    /// By constituency, and then by county.
    parts: SparseTable<Extent>,
    rule: std::marker::PhantomData<R>,
}

impl<R: OverlapRule> Overlaps<R> {
    #[inline]
    fn added(model: &Model, change: Change) -> (usize, Extent) {
        let extent = Extent {
            units: change.sign,
            amount: change.sign * R::amount(model, change.unit),
        };
        (model.county[change.unit as usize].into(), extent)
    }

    /// Returns the overlap as it then is.
    #[inline(always)]
    fn add(&mut self, label: Label, (county, added): (usize, Extent)) -> Extent {
        let (row, shared) = (
            &mut self.rows[label as usize],
            self.parts.add(label.into(), county, added),
        );
        row.whole = row.whole + added;
        if R::HAS_MOMENTS {
            let moment = |amount| self.counties.moment(county, amount);
            row.moment += moment(shared.amount) - moment(shared.amount - added.amount);
        }
        if R::HAS_LARGEST {
            row.largest = row.largest.max(shared.amount);
        }
        shared
    }

    /// A constituency after a change, and its overlap with the unit's county.
    #[inline(always)]
    fn after(&self, model: &Model, change: Change) -> (Extent, Overlap) {
        let ((county, added), label) = (Self::added(model, change), change.label as usize);
        let overlap = Overlap {
            shared: self.parts.get(label, county) + added,
            county: self.counties.wholes[county],
        };
        (self.rows[label].whole + added, overlap)
    }

    /// Its overlaps with the other counties.
    #[inline(always)]
    fn others(&self, model: &Model, change: Change) -> impl Iterator<Item = Overlap> + Clone {
        let own = usize::from(model.county[change.unit as usize]);
        let parts = self.parts.row(change.label as usize);
        (parts.filter(move |part| part.0 != own)).map(|(county, shared)| Overlap {
            shared,
            county: self.counties.wholes[county],
        })
    }

    #[inline(always)]
    fn joining(&self, model: &Model, partition: &Partition, unit: u32, label: Label) -> Joining {
        let sign = -i64::from(partition.label(unit) == label);
        let (whole, overlap) = self.after(model, Change { label, unit, sign });
        let (county, label) = (model.county[unit as usize].into(), label as usize);
        let others_moment = || {
            let own = (self.counties).moment(county, self.parts.get(label, county).amount);
            (self.rows[label].moment - own) as f64 * self.counties.grain
        };
        Joining {
            whole,
            overlap,
            amount: R::amount(model, unit),
            largest: self.rows[label].largest,
            others_moment: if R::HAS_MOMENTS { others_moment() } else { 0.0 },
        }
    }
}

/// Whether a constituency is all in the first of these counties.
#[inline(always)]
fn is_in_first(whole: Extent, mut overlaps: impl Iterator<Item = Overlap>) -> bool {
    (overlaps.next()).is_some_and(|first| first.shared.units == whole.units)
}

impl<R: OverlapRule> Term for Overlaps<R> {
    #[inline]
    fn term(&self, model: &Model, _: &Partition, change: Change) -> i64 {
        let (whole, own) = self.after(model, change);
        if own.shared.units == whole.units || is_in_first(whole, self.others(model, change)) {
            return 0;
        }
        let own = (own.shared.units > 0).then_some(own);
        R::term(model, whole, self.others(model, change).chain(own))
    }

    #[inline(always)]
    fn record(&mut self, model: &Model, _: &Partition, change: Change) {
        self.add(change.label, Self::added(model, change));
    }

    #[inline(always)]
    fn shift(&mut self, model: &Model, _: &Partition, step: Move) -> bool {
        let [from, to] = Change::both(step).map(|change| Self::added(model, change));
        let left = self.add(step.from, from);
        self.add(step.to, to);
        self.is_mixed & (left.units < 2)
    }

    fn refit(&mut self) -> bool {
        let mut fewest = i64::MAX;
        for (label, row) in self.rows.iter_mut().enumerate() {
            let parts = (0..self.counties.wholes.len()).map(|at| self.parts.get(label, at));
            row.largest = parts.clone().map(|part| part.amount).fold(0, i64::max);
            fewest = parts.map(|part| part.units).fold(fewest, i64::min);
        }
        let is_mixed = self.rows.len() > 1 && fewest >= if self.is_mixed { 2 } else { WELL_MIXED };
        std::mem::replace(&mut self.is_mixed, is_mixed) != is_mixed
    }

    fn ticks_per_unit(&self) -> f64 {
        R::TICKS_PER_UNIT
    }

    fn normaliser(&self, model: &Model, partition: &Partition) -> f64 {
        R::normaliser(model, partition)
    }

    fn largest_step(&self, model: &Model, partition: &Partition) -> f64 {
        R::largest_step(model, partition)
    }

    #[inline(always)]
    fn join(&self, model: &Model, partition: &Partition, toggle: Change) -> f64 {
        let at = self.joining(model, partition, toggle.unit, toggle.label);
        if at.overlap.shared.units == at.whole.units {
            return 0.0;
        }
        let others = self.others(model, toggle);
        if at.overlap.shared.units == 0 && is_in_first(at.whole, others.clone()) {
            return join_by_terms(self, model, partition, toggle);
        }
        R::join(model, at, others)
    }

    fn join_spans(&self, model: &Model, _: &Partition) -> Vec<Span> {
        let span = |unit| match model.county_count() {
            1 => [0.0; 2],
            _ => R::join_span(model, &self.counties, unit, self.is_mixed),
        };
        (0..model.unit_count() as u32).map(span).collect()
    }

    fn largest_fall(&self, model: &Model, partition: &Partition, unit: u32) -> f64 {
        let overlap = |unit: u32| (partition.label(unit), model.county[unit as usize]);
        let mut around = model.graph.neighbours(unit).iter();
        if around.any(|&other| overlap(other) == overlap(unit)) {
            R::fall_by_splitting(model, &self.counties, unit)
        } else {
            f64::INFINITY
        }
    }

    #[inline(always)]
    fn join_bounds(
        &self,
        model: &Model,
        partition: &Partition,
        unit: u32,
        slack: f64,
    ) -> JoinBounds {
        // No join is under −1, and a closer bound may have to look at every constituency.
        if slack > R::TICKS_PER_UNIT {
            return JoinBounds::NONE;
        }
        let own = self.joining(model, partition, unit, partition.label(unit));
        let all = (self.rows.iter()).zip(self.parts.column(model.county[unit as usize].into()));
        let all = all.map(|(row, shared)| [row.whole.amount, shared.amount]);
        let least = R::least_join(model, own, all);
        JoinBounds {
            least,
            least_distant: least,
        }
    }
}

/// The most overlaps that a plan can have.
pub fn most_overlaps(model: &Model, partition: &Partition) -> f64 {
    (model.county_count() * partition.constituency_count()).min(model.unit_count()) as f64
}
