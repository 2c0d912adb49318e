//! Terms that depend on a constituency's overlaps with counties.

use super::Objective;
use super::terms::{Change, Sum, Term};
use crate::{Model, Partition};

/// Some units, and how much they have of the rule's measure.
#[derive(Debug, Clone, Copy, Default)]
pub struct Extent {
    pub units: i64,
    pub amount: i64,
}

impl Extent {
    #[inline]
    fn plus(self, other: Self) -> Self {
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

/// The methods that are not described are those of [`Objective`].
pub trait OverlapRule: Send + Sync + 'static {
    const TICKS_PER_UNIT: f64 = 1.0;

    /// A unit's area or population, where the rule needs more than counts of units.
    fn amount(_model: &Model, _unit: u32) -> i64 {
        0
    }

    /// The term of a constituency that has two or more overlaps, each of at least one unit.
    /// Any other constituency scores 0.
    fn term(model: &Model, whole: Extent, overlaps: impl Iterator<Item = Overlap>) -> i64;

    fn normaliser(model: &Model, partition: &Partition) -> f64;

    fn largest_step(model: &Model, partition: &Partition) -> f64;
}

/// The sum of a rule's terms.
pub fn sum<R: OverlapRule>(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    let mut tally = Overlaps::<R> {
        counties: vec![Extent::default(); model.county_count()],
        wholes: vec![Extent::default(); partition.constituency_count()],
        parts: vec![Vec::new(); partition.constituency_count()],
        rule: std::marker::PhantomData,
    };
    // The rules that read a county's amount all go by area.
    for (county, &(units, amount)) in tally.counties.iter_mut().zip(&model.beyond) {
        *county = Extent { units, amount };
    }
    for (unit, &label) in (0..).zip(partition.labels()) {
        let sign = 1;
        let change = Change { label, unit, sign };
        let (county, extent) = Overlaps::<R>::added(model, change);
        tally.counties[county as usize] = tally.counties[county as usize].plus(extent);
        tally.record(model, partition, change);
    }
    Box::new(Sum::new(tally, model, partition))
}

struct Overlaps<R> {
    counties: Vec<Extent>,
    wholes: Vec<Extent>,
    /// For each constituency, the counties in which it has units.
    parts: Vec<Vec<(u16, Extent)>>,
    rule: std::marker::PhantomData<R>,
}

impl<R: OverlapRule> Overlaps<R> {
    #[inline]
    fn added(model: &Model, change: Change) -> (u16, Extent) {
        let extent = Extent {
            units: change.sign,
            amount: change.sign * R::amount(model, change.unit),
        };
        (model.county[change.unit as usize], extent)
    }
}

impl<R: OverlapRule> Term for Overlaps<R> {
    #[inline]
    fn term(&self, model: &Model, _: &Partition, change: Change) -> i64 {
        let parts = &self.parts[change.label as usize];
        let changed = model.county[change.unit as usize];
        if matches!(parts[..], [(only, _)] if only == changed) {
            return 0;
        }
        let (_, added) = Self::added(model, change);
        let whole = self.wholes[change.label as usize].plus(added);
        let mut before = Extent::default();
        for &(county, shared) in parts {
            if county == changed {
                before = shared;
            } else if shared.units == whole.units {
                return 0;
            }
        }
        let after = before.plus(added);
        if after.units == whole.units {
            return 0;
        }
        let others = parts.iter().copied().filter(|part| part.0 != changed);
        let all = others.chain((after.units > 0).then_some((changed, after)));
        let overlaps = all.map(|(county, shared)| Overlap {
            shared,
            county: self.counties[county as usize],
        });
        R::term(model, whole, overlaps)
    }

    #[inline]
    fn record(&mut self, model: &Model, _: &Partition, change: Change) {
        let (county, added) = Self::added(model, change);
        let label = change.label as usize;
        self.wholes[label] = self.wholes[label].plus(added);
        let parts = &mut self.parts[label];
        match parts.iter().position(|part| part.0 == county) {
            None => parts.push((county, added)),
            Some(at) if parts[at].1.units + added.units == 0 => drop(parts.swap_remove(at)),
            Some(at) => parts[at].1 = parts[at].1.plus(added),
        }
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
}

/// The most overlaps that a plan can have.
pub fn most_overlaps(model: &Model, partition: &Partition) -> f64 {
    (model.county_count() * partition.constituency_count()).min(model.unit_count()) as f64
}
