//! The core scores of county boundaries: `off_county_units` (the paper's H_B), `breaches` and
//! `crossings`.

use super::Objective;
use super::overlaps::{self, Extent, Overlap, OverlapRule, most_overlaps};
use crate::model::MILLION;
use crate::{Model, Partition, Result, require};

pub fn off_county_units(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    overlaps::sum::<OffCountyUnits>(model, partition)
}

pub fn breaches(model: &Model, partition: &Partition) -> Result<Box<dyn Objective>> {
    require_areas(model, "breaches")?;
    Ok(overlaps::sum::<Breaches>(model, partition))
}

pub fn crossings(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    overlaps::sum::<Crossings>(model, partition)
}

/// With one county, every overlap is a whole constituency, whatever the areas.
pub fn require_areas(model: &Model, score: &str) -> Result<()> {
    require!(
        !model.area.is_empty() || model.county_count() == 1,
        "{score} needs the units' areas"
    );
    Ok(())
}

#[inline]
pub fn area_of(model: &Model, unit: u32) -> i64 {
    model.area.get(unit as usize).copied().unwrap_or(0)
}

/// Units outside the county that has most of their constituency's units.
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
}

/// Overlaps whose area is under both thresholds.
struct Breaches;

impl OverlapRule for Breaches {
    #[inline]
    fn amount(model: &Model, unit: u32) -> i64 {
        area_of(model, unit)
    }

    #[inline]
    fn term(model: &Model, whole: Extent, overlaps: impl Iterator<Item = Overlap>) -> i64 {
        let [of_constituency, of_county] = model.breach_thresholds.map(i128::from);
        let is_breach = |part: &Overlap| {
            let area = i128::from(part.shared.amount) * i128::from(MILLION);
            area < of_constituency * i128::from(whole.amount)
                && area < of_county * i128::from(part.county.amount)
        };
        overlaps.filter(is_breach).count() as i64
    }

    fn normaliser(model: &Model, partition: &Partition) -> f64 {
        most_overlaps(model, partition)
    }

    /// In each constituency, the unit's overlap can cross a threshold, and so can the few that are
    /// near the threshold share of the constituency.
    fn largest_step(model: &Model, _: &Partition) -> f64 {
        let near_threshold = MILLION / model.breach_thresholds[0].max(1);
        2.0 * (1 + near_threshold).min(model.county_count() as i64) as f64
    }
}

/// Overlaps that are neither the whole constituency nor the whole county.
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
}
