//! Terms that depend on a constituency's overlaps with counties.

use super::county_wholes::Counties;
use super::sparse_table::SparseTable;
use super::term::{Change, Term};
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
    pub label: usize,
    pub county: usize,
}

/// The present amounts of a constituency, and of its overlap with a county.
#[derive(Debug, Clone, Copy)]
pub struct Cell {
    pub label: usize,
    pub county: usize,
    pub whole: i64,
    pub shared: i64,
}

/// The methods that are not described are those of [`Objective`]. A rule's fields serve only its
/// joins and their bounds.
pub trait OverlapRule: Default + Send + Sync + 'static {
    const TICKS_PER_UNIT: f64 = 1.0;

    /// Before any cell is noted.
    fn prepare(&mut self, _model: &Model, _counties: &Counties, _constituencies: usize) {}

    /// Drops what is left of earlier plans. Every cell is then noted.
    fn forget(&mut self) {}

    /// Takes a cell that has changed.
    #[inline(always)]
    fn note(&mut self, _cell: Cell) {}

    /// A unit's area or population, where the rule needs more than counts of units.
    fn amount(_model: &Model, _unit: u32) -> i64 {
        0
    }

    /// The term of a constituency that has two or more overlaps, each of at least one unit.
    /// Any other constituency scores 0.
    fn term(model: &Model, whole: Extent, overlaps: impl Iterator<Item = Overlap>) -> i64;

    fn normaliser(model: &Model, partition: &Partition) -> f64;

    fn largest_step(model: &Model, partition: &Partition) -> f64;

    /// `others` gives the overlaps with other counties.
    fn join<I: Iterator<Item = Overlap>>(
        &self,
        model: &Model,
        at: Joining,
        others: impl Fn() -> I,
    ) -> f64;

    /// In a plan that `is_mixed`, every constituency has two or more units of every county.
    fn join_span(model: &Model, counties: &Counties, unit: u32, is_mixed: bool) -> Span;

    /// The most that the score falls when a unit leaves others of its county behind.
    fn fall_by_splitting(_model: &Model, _counties: &Counties, _unit: u32) -> f64 {
        f64::INFINITY
    }

    /// Under all of a unit's joins, from its `own` constituency.
    fn least_join(&self, _own: Joining) -> f64 {
        JoinBounds::NONE.least
    }
}

/// The sum of a rule's terms.
pub fn sum<R: OverlapRule>(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    let mut tally = Overlaps::<R> {
        counties: Counties::new(model, |unit| R::amount(model, unit)),
        wholes: vec![Extent::default(); partition.constituency_count()],
        units: (0..)
            .zip(&model.county)
            .map(|(unit, &county)| (county.into(), R::amount(model, unit)))
            .collect(),
        is_mixed: false,
        parts: SparseTable::new(partition.constituency_count(), model.county_count()),
        rule: R::default(),
    };
    for (unit, &label) in (0..).zip(partition.labels()) {
        let sign = 1;
        tally.record(model, partition, Change { label, unit, sign });
    }
    (tally.rule).prepare(model, &tally.counties, partition.constituency_count());
    tally.note_all(model, partition);
    Box::new(Sum::new(tally, model, partition))
}

struct Overlaps<R> {
    counties: Counties,
    /// Each one's county and amount.
    units: Vec<(usize, i64)>,
    wholes: Vec<Extent>,
    is_mixed: bool,
    /// By constituency, and then by county.
    parts: SparseTable<Extent>,
    rule: R,
}

impl<R: OverlapRule> Overlaps<R> {
    #[inline]
    fn added(&self, change: Change) -> (usize, Extent) {
        let (county, amount) = self.units[change.unit as usize];
        let (units, amount) = (change.sign, change.sign * amount);
        (county, Extent { units, amount })
    }

    #[inline(always)]
    fn note(&mut self, label: usize, county: usize) {
        let (whole, shared) = (
            self.wholes[label].amount,
            self.parts.get(label, county).amount,
        );
        self.rule.note(Cell {
            label,
            county,
            whole,
            shared,
        });
    }

    /// A constituency after a change, and its overlap with the unit's county.
    #[inline(always)]
    fn after(&self, change: Change) -> (Extent, Overlap) {
        let ((county, added), label) = (self.added(change), change.label as usize);
        let overlap = Overlap {
            shared: self.parts.get(label, county) + added,
            county: self.counties.wholes[county],
        };
        (self.wholes[label] + added, overlap)
    }

    /// Its overlaps with the other counties.
    #[inline(always)]
    fn others(&self, change: Change) -> impl Iterator<Item = Overlap> {
        let own = self.units[change.unit as usize].0;
        let parts = self.parts.row(change.label as usize);
        (parts.filter(move |part| part.0 != own)).map(|(county, shared)| Overlap {
            shared,
            county: self.counties.wholes[county],
        })
    }

    #[inline(always)]
    fn joining(&self, partition: &Partition, unit: u32, label: Label) -> Joining {
        let sign = -i64::from(partition.label(unit) == label);
        let (whole, overlap) = self.after(Change { label, unit, sign });
        let (county, amount) = self.units[unit as usize];
        Joining {
            whole,
            overlap,
            amount,
            label: label.into(),
            county,
        }
    }
}

impl<R: OverlapRule> Term for Overlaps<R> {
    #[inline]
    fn term(&self, model: &Model, _: &Partition, change: Change) -> i64 {
        let (whole, own) = self.after(change);
        let is_all = |part: Overlap| part.shared.units == whole.units;
        if is_all(own) || self.others(change).next().is_some_and(is_all) {
            return 0;
        }
        let own = (own.shared.units > 0).then_some(own);
        R::term(model, whole, self.others(change).chain(own))
    }

    #[inline(always)]
    fn record(&mut self, _: &Model, _: &Partition, change: Change) {
        let ((county, added), label) = (self.added(change), change.label as usize);
        self.wholes[label] = self.wholes[label] + added;
        self.parts.add(label, county, added);
    }

    #[inline(always)]
    fn shift<const NOTES: bool>(
        &mut self,
        model: &Model,
        partition: &Partition,
        step: Move,
    ) -> bool {
        let county = self.units[step.unit as usize].0;
        let is_thin = self.parts.get(step.from.into(), county).units <= 2;
        for change in Change::both(step) {
            self.record(model, partition, change);
            if NOTES {
                self.note(change.label.into(), county);
            }
        }
        self.is_mixed & is_thin
    }

    fn note_all(&mut self, model: &Model, _: &Partition) {
        self.rule.forget();
        for label in 0..self.wholes.len() {
            (0..model.county_count()).for_each(|county| self.note(label, county));
        }
    }

    fn note_count(&self, _: &Partition) -> usize {
        self.parts.cells().len()
    }

    fn refit(&mut self, model: &Model, partition: &Partition) -> bool {
        self.note_all(model, partition);
        let fewest = if self.is_mixed { 2 } else { WELL_MIXED };
        let is_mixed =
            self.wholes.len() > 1 && self.parts.cells().iter().all(|part| part.units >= fewest);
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
        let at = self.joining(partition, toggle.unit, toggle.label);
        self.rule.join(model, at, || self.others(toggle))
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
    fn join_bounds(&self, _: &Model, partition: &Partition, unit: u32, slack: f64) -> JoinBounds {
        // No join is under −1, and a closer bound may have to look at every constituency.
        if slack > R::TICKS_PER_UNIT {
            return JoinBounds::NONE;
        }
        let own = self.joining(partition, unit, partition.label(unit));
        let least = self.rule.least_join(own);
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
