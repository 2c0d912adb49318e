//! The core scores of county boundaries: `off_county_units` (the paper's H_B), `breaches` and
//! `crossings`.

use super::county_wholes::Counties;
use super::overlaps::{self, Extent, Joining, Overlap, OverlapRule, most_overlaps};
use super::{Objective, Span};
use crate::anneal::boltzmann::lesser;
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

    fn join(_: &Model, at: Joining, others: impl Iterator<Item = Overlap>) -> f64 {
        let main = others.map(|part| part.shared.units).fold(0, i64::max);
        f64::from(at.overlap.shared.units < main)
    }

    fn join_span(_: &Model, _: &Counties, _: u32, _: bool) -> Span {
        [0.0, 1.0]
    }
}

/// Overlaps whose area is under both thresholds.
struct Breaches;

/// Whether `area` is under a `threshold` share of `all`.
#[inline]
fn is_under(area: i64, threshold: i64, all: i64) -> bool {
    i128::from(area) * i128::from(MILLION) < i128::from(threshold) * i128::from(all)
}

impl Breaches {
    /// Whether an overlap of `area` is one, in a constituency and a county of these areas.
    #[inline]
    fn is_one(model: &Model, area: i64, whole: i64, county: i64) -> bool {
        let [of_constituency, of_county] = model.breach_thresholds;
        is_under(area, of_constituency, whole) & is_under(area, of_county, county)
    }

    /// Whether the overlap with the unit's county is one, with `more` area.
    #[inline(always)]
    fn is_own_one(model: &Model, at: Joining, more: i64) -> bool {
        let Overlap { shared, county } = at.overlap;
        Self::is_one(
            model,
            shared.amount + more,
            at.whole.amount + more,
            county.amount,
        )
    }

    #[inline(always)]
    fn was_own_one(model: &Model, at: Joining) -> bool {
        at.overlap.shared.units > 0 && Self::is_own_one(model, at, 0)
    }
}

impl OverlapRule for Breaches {
    const HAS_LARGEST: bool = true;

    #[inline]
    fn amount(model: &Model, unit: u32) -> i64 {
        area_of(model, unit)
    }

    #[inline]
    fn term(model: &Model, whole: Extent, overlaps: impl Iterator<Item = Overlap>) -> i64 {
        let is_breach = |part: &Overlap| {
            Self::is_one(model, part.shared.amount, whole.amount, part.county.amount)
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

    #[inline]
    fn join(model: &Model, at: Joining, others: impl Iterator<Item = Overlap>) -> f64 {
        let (before, after) = (
            Self::was_own_one(model, at),
            Self::is_own_one(model, at, at.amount),
        );
        let whole = at.whole.amount;
        // Any area under this was under the threshold share already.
        let share = model.breach_thresholds[0];
        let near = (share as f64 * whole as f64 * (0.99 / MILLION as f64)) as i64;
        let change = f64::from(after) - f64::from(before);
        if at.largest.min(whole - at.overlap.shared.amount) < near {
            return change;
        }
        let shrunk = others
            .filter(|part| {
                part.shared.amount >= near && !is_under(part.shared.amount, share, whole)
            })
            .filter(|part| {
                Self::is_one(
                    model,
                    part.shared.amount,
                    whole + at.amount,
                    part.county.amount,
                )
            });
        shrunk.count() as f64 + change
    }

    /// Only the unit's overlap can cease to be one. Those that can become one were over the
    /// threshold, which is all of them in a constituency of no area.
    fn join_span(model: &Model, counties: &Counties, _: u32, is_mixed: bool) -> Span {
        let mut others = model.county_count() as i64;
        if !counties.has_empty_unit {
            others = (MILLION / model.breach_thresholds[0].max(1)).clamp(1, others);
        }
        [-1.0, (i64::from(!is_mixed) + others) as f64]
    }

    /// The overlap that it leaves does not cease to be one.
    fn fall_by_splitting(model: &Model, counties: &Counties, unit: u32) -> f64 {
        Self::join_span(model, counties, unit, false)[1]
    }

    #[inline]
    fn least_join(model: &Model, own: Joining, mut all: impl Iterator<Item = [i64; 2]>) -> f64 {
        let (more, county) = (own.amount, own.overlap.county.amount);
        let [of_constituency, of_county] = model.breach_thresholds.map(|it| it as f64 * 1e-6);
        let reach = 0.5 * more as f64;
        let ceases = |[whole, area]: [i64; 2]| {
            // Few are within reach of a threshold, and floats show that at less cost.
            let enough = lesser(of_constituency * whole as f64, of_county * county as f64);
            (enough - area as f64 - reach).abs() <= reach + 1e-9 * enough
                && Self::is_one(model, area, whole, county)
                && !Self::is_one(model, area + more, whole + more, county)
        };
        -f64::from(ceases([own.whole.amount, own.overlap.shared.amount]) || all.any(ceases))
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

    #[inline]
    fn join(_: &Model, at: Joining, _: impl Iterator<Item = Overlap>) -> f64 {
        let Overlap { shared, county } = at.overlap;
        f64::from(shared.units + 1 < county.units) - f64::from(shared.units > 0)
    }

    fn join_span(_: &Model, _: &Counties, _: u32, is_mixed: bool) -> Span {
        if is_mixed { [0.0; 2] } else { [-1.0, 2.0] }
    }

    fn fall_by_splitting(_: &Model, _: &Counties, _: u32) -> f64 {
        0.0
    }

    /// One ends only where the unit makes its county whole.
    #[inline]
    fn least_join(_: &Model, own: Joining, _: impl Iterator<Item = [i64; 2]>) -> f64 {
        let Overlap { shared, county } = own.overlap;
        -f64::from(shared.units == 0 || shared.units + 1 == county.units)
    }
}
