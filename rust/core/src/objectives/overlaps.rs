//! Terms that depend on a constituency's overlaps with counties.

use super::terms::{Change, Sum, Term, join_by_terms};
use super::{JoinBounds, Objective, Span};
use crate::{Label, Model, Partition};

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

/// A constituency and its overlap with a unit's county, both without the unit, and its `amount`.
#[derive(Debug, Clone, Copy)]
pub struct Joining {
    pub whole: Extent,
    pub overlap: Overlap,
    pub amount: i64,
}

/// The methods that are not described are those of [`Objective`].
pub trait OverlapRule: Send + Sync + 'static {
    const TICKS_PER_UNIT: f64 = 1.0;
    /// Whether the score can fall when a unit leaves others of its county behind.
    const FALLS_BY_SPLITTING: bool = true;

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

    fn join_spans(model: &Model) -> Vec<Span>;

    /// Under all of a unit's joins, from its `own` constituency or from `all` that meet its county.
    fn least_join(_model: &Model, _own: Joining, _all: impl Iterator<Item = Joining>) -> f64 {
        JoinBounds::NONE.least
    }
}

/// The sum of a rule's terms.
pub fn sum<R: OverlapRule>(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    let mut tally = Overlaps::<R> {
        counties: vec![Extent::default(); model.county_count()],
        wholes: vec![Extent::default(); partition.constituency_count()],
        parts: vec![Vec::new(); partition.constituency_count()],
        places: vec![ABSENT; model.county_count() * partition.constituency_count()],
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

/// Beyond the end of any list of counties.
const ABSENT: u16 = u16::MAX;

struct Overlaps<R> {
    counties: Vec<Extent>,
    wholes: Vec<Extent>,
    /// For each constituency, the counties in which it has units.
    parts: Vec<Vec<(u16, Extent)>>,
    /// By county and then by constituency, its place among those parts.
    places: Vec<u16>,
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

    #[inline(always)]
    fn place(&self, county: u16, label: Label) -> usize {
        county as usize * self.wholes.len() + label as usize
    }

    #[inline(always)]
    fn joining(&self, model: &Model, partition: &Partition, unit: u32, label: Label) -> Joining {
        let sign = -i64::from(partition.label(unit) == label);
        let (county, taken) = Self::added(model, Change { label, unit, sign });
        let place = self.places[self.place(county, label)];
        let part = self.parts[label as usize].get(place as usize);
        Joining {
            whole: self.wholes[label as usize].plus(taken),
            overlap: Overlap {
                shared: part.map_or(Extent::default(), |part| part.1.plus(taken)),
                county: self.counties[county as usize],
            },
            amount: R::amount(model, unit),
        }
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

    #[inline(always)]
    fn record(&mut self, model: &Model, _: &Partition, change: Change) {
        let (county, added) = Self::added(model, change);
        let label = change.label as usize;
        self.wholes[label] = self.wholes[label].plus(added);
        let at = self.place(county, change.label);
        let parts = &mut self.parts[label];
        let place = self.places[at];
        match parts.get_mut(place as usize) {
            None => {
                self.places[at] = parts.len() as u16;
                parts.push((county, added));
            }
            Some(part) if part.1.units + added.units == 0 => {
                let (last, _) = parts[parts.len() - 1];
                parts.swap_remove(place as usize);
                let moved = self.place(last, change.label);
                self.places[moved] = place;
                self.places[at] = ABSENT;
            }
            Some(part) => part.1 = part.1.plus(added),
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

    #[inline]
    fn join(&self, model: &Model, partition: &Partition, toggle: Change) -> f64 {
        let at = self.joining(model, partition, toggle.unit, toggle.label);
        if at.overlap.shared.units == at.whole.units {
            return 0.0;
        }
        let parts = &self.parts[toggle.label as usize];
        if at.overlap.shared.units == 0 && parts.len() <= 2 {
            return join_by_terms(self, model, partition, toggle);
        }
        let own = model.county[toggle.unit as usize];
        let others = parts.iter().filter(|part| part.0 != own);
        R::join(
            model,
            at,
            others.map(|&(county, shared)| Overlap {
                shared,
                county: self.counties[county as usize],
            }),
        )
    }

    fn join_spans(&self, model: &Model, _: &Partition) -> Vec<Span> {
        match model.county_count() {
            1 => vec![[0.0; 2]; model.unit_count()],
            _ => R::join_spans(model),
        }
    }

    fn largest_fall(&self, model: &Model, partition: &Partition, unit: u32) -> f64 {
        let overlap = |unit: u32| (partition.label(unit), model.county[unit as usize]);
        let mut around = model.graph.neighbours(unit).iter();
        if !R::FALLS_BY_SPLITTING && around.any(|&other| overlap(other) == overlap(unit)) {
            0.0
        } else {
            f64::INFINITY
        }
    }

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
        let joining = |label| self.joining(model, partition, unit, label);
        let places =
            &self.places[self.place(model.county[unit as usize], 0)..][..self.wholes.len()];
        let present = (0..).zip(places).filter(|(_, place)| **place != ABSENT);
        let all = present.map(|(label, _)| joining(label));
        let least = R::least_join(model, joining(partition.label(unit)), all);
        JoinBounds {
            least,
            least_distant: least,
            ..JoinBounds::NONE
        }
    }
}

/// The most overlaps that a plan can have.
pub fn most_overlaps(model: &Model, partition: &Partition) -> f64 {
    (model.county_count() * partition.constituency_count()).min(model.unit_count()) as f64
}
