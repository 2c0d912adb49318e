//! The scores of county boundaries that count units: `off_county_units` (the paper's H_B) and `crossings`.

use super::county_wholes::Counties;
use super::overlaps::{self, Extent, Joining, Overlap, OverlapRule, most_overlaps};
use super::{Objective, Span};
use crate::{Model, Partition};

pub fn off_county_units(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    overlaps::sum::<OffCountyUnits>(model, partition)
}

pub fn crossings(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    overlaps::sum::<Crossings>(model, partition)
}

/// Units outside the county that has most of their constituency's units.
#[derive(Default)]
struct OffCountyUnits;

impl OverlapRule for OffCountyUnits {
    #[inline]
    fn term(_: &Model, whole: Extent, overlaps: impl Iterator<Item = Overlap>) -> i64 {
        whole.units - overlaps.map(|part| part.shared.units).fold(0, i64::max)
    }

    /// Z_B, which is 0 with one county.
    fn normaliser(model: &Model, _: &Partition) -> f64 {
        let counties = model.county_count() as f64;
        model.unit_count() as f64 * (counties - 1.0) / counties
    }

    fn largest_step(_: &Model, _: &Partition) -> f64 {
        1.0
    }

    fn join<I: Iterator<Item = Overlap>>(
        &self,
        _: &Model,
        at: Joining,
        others: impl Fn() -> I,
    ) -> f64 {
        let main = others().map(|part| part.shared.units).fold(0, i64::max);
        f64::from(at.overlap.shared.units < main)
    }

    fn join_span(_: &Model, _: &Counties, _: u32, _: bool) -> Span {
        [0.0, 1.0]
    }
}

/// Overlaps that are neither the whole constituency nor the whole county.
#[derive(Default)]
struct Crossings;

impl OverlapRule for Crossings {
    #[inline]
    fn term(_: &Model, _: Extent, overlaps: impl Iterator<Item = Overlap>) -> i64 {
        let is_part = |part: &Overlap| part.shared.units < part.county.units;
        overlaps.filter(is_part).count() as i64
    }

    fn normaliser(model: &Model, partition: &Partition) -> f64 {
        most_overlaps(model, partition)
    }

    /// The unit's new overlap, the rest of the constituency that it joins, and the rest of its
    /// county.
    fn largest_step(_: &Model, _: &Partition) -> f64 {
        3.0
    }

    #[inline]
    fn join<I: Iterator<Item = Overlap>>(
        &self,
        _: &Model,
        at: Joining,
        others: impl Fn() -> I,
    ) -> f64 {
        let Overlap { shared, county } = at.overlap;
        if shared.units == at.whole.units {
            return 0.0;
        }
        // What was the whole constituency is so no longer.
        let becomes_one =
            |it: Overlap| it.shared.units == at.whole.units && it.shared.units < it.county.units;
        f64::from(shared.units + 1 < county.units)
            + match shared.units {
                0 => f64::from(others().next().is_some_and(becomes_one)),
                _ => -1.0,
            }
    }

    fn join_span(_: &Model, _: &Counties, _: u32, is_mixed: bool) -> Span {
        if is_mixed { [0.0; 2] } else { [-1.0, 2.0] }
    }

    fn fall_by_splitting(_: &Model, _: &Counties, _: u32) -> f64 {
        0.0
    }

    /// One ends only where the unit makes its county whole.
    #[inline]
    fn least_join(&self, own: Joining) -> f64 {
        let Overlap { shared, county } = own.overlap;
        -f64::from(shared.units == 0 || shared.units + 1 == county.units)
    }
}
