//! Other readings of "few broken counties": `off_county_population` and `breach_severity`.

use super::counties::{area_of, require_areas};
use super::overlaps::{self, Extent, Overlap, OverlapRule, most_overlaps};
use super::{FRACTION_TICKS, Objective, fraction_ticks};
use crate::{Model, Partition, Result};

pub fn off_county_population(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    overlaps::sum::<OffCountyPopulation>(model, partition)
}

pub fn breach_severity(model: &Model, partition: &Partition) -> Result<Box<dyn Objective>> {
    require_areas(model, "breach_severity")?;
    Ok(overlaps::sum::<BreachSeverity>(model, partition))
}

/// People outside the county that has most of their constituency's people.
struct OffCountyPopulation;

impl OverlapRule for OffCountyPopulation {
    #[inline]
    fn amount(model: &Model, unit: u32) -> i64 {
        model.population[unit as usize]
    }

    #[inline]
    fn term(_: &Model, whole: Extent, overlaps: impl Iterator<Item = Overlap>) -> i64 {
        whole.amount - overlaps.map(|part| part.shared.amount).fold(0, i64::max)
    }

    /// Z_B, in people.
    fn normaliser(model: &Model, _: &Partition) -> f64 {
        let counties = model.county_count() as f64;
        model.population.iter().sum::<i64>() as f64 * (counties - 1.0) / counties
    }

    fn largest_step(model: &Model, _: &Partition) -> f64 {
        model.population.iter().copied().fold(0, i64::max) as f64
    }
}

/// (1 − share of the constituency's area) × (1 − share of the county's area), for each overlap.
struct BreachSeverity;

impl OverlapRule for BreachSeverity {
    const TICKS_PER_UNIT: f64 = FRACTION_TICKS;

    #[inline]
    fn amount(model: &Model, unit: u32) -> i64 {
        area_of(model, unit)
    }

    #[inline]
    fn term(_: &Model, whole: Extent, overlaps: impl Iterator<Item = Overlap>) -> i64 {
        let rest = |part: i64, all: i64| (all - part) as f64 / all.max(1) as f64;
        let severity = |Overlap { shared, county }| {
            fraction_ticks(rest(shared.amount, whole.amount) * rest(shared.amount, county.amount))
        };
        overlaps.map(severity).sum()
    }

    fn normaliser(model: &Model, partition: &Partition) -> f64 {
        most_overlaps(model, partition)
    }

    /// In each of two constituencies: up to 1 for the unit's overlap, and 1 for all the others,
    /// whose shares add up to no more. Shares of no area at all can each change by 1.
    fn largest_step(model: &Model, _: &Partition) -> f64 {
        if model.area.contains(&0) {
            2.0 * model.county_count() as f64
        } else {
            4.0
        }
    }
}
