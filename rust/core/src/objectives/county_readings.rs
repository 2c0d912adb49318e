//! Other readings of "few broken counties": `off_county_population` and `breach_severity`.

use super::breaches::{area_of, require_areas};
use super::county_wholes::Counties;
use super::overlaps::{self, Cell, Extent, Joining, Overlap, OverlapRule, most_overlaps};
use super::{FRACTION_TICKS, Objective, Span, fraction_ticks};
use crate::{Model, Partition, Result};

pub fn off_county_population(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    overlaps::sum::<OffCountyPopulation>(model, partition)
}

pub fn breach_severity(model: &Model, partition: &Partition) -> Result<Box<dyn Objective>> {
    require_areas(model, "breach_severity")?;
    Ok(overlaps::sum::<BreachSeverity>(model, partition))
}

/// People outside the county that has most of their constituency's people.
#[derive(Default)]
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

    #[inline]
    fn join<I: Iterator<Item = Overlap>>(
        &self,
        _: &Model,
        at: Joining,
        others: impl Fn() -> I,
    ) -> f64 {
        let main = others().map(|part| part.shared.amount).fold(0, i64::max);
        (main - at.overlap.shared.amount).max(0).min(at.amount) as f64
    }

    fn join_span(model: &Model, _: &Counties, unit: u32, _: bool) -> Span {
        [0.0, model.population[unit as usize] as f64]
    }
}

/// (1 − share of the constituency's area) × (1 − share of the county's area), for each overlap.
#[derive(Default)]
struct BreachSeverity {
    /// An overlap's *moment* is its area times its share of its county's. They are kept in whole
    /// `grain`s, so that their sums never drift.
    grain: f64,
    /// Per county, the grains for each square of an overlap's area.
    grains: Vec<f64>,
    /// By constituency, and then by county.
    moments: Vec<i64>,
    /// Per constituency.
    totals: Vec<i64>,
}

/// 1 less the share that `part` is of `all`.
#[inline]
fn rest(part: i64, all: i64) -> f64 {
    (all - part) as f64 / all.max(1) as f64
}

/// The most that a unit adds to a constituency: up to 1 for its overlap, and 1 for all the others,
/// whose shares add up to no more. Shares of no area at all can each change by 1.
fn most_severity_added(model: &Model) -> f64 {
    if model.area.contains(&0) {
        model.county_count() as f64
    } else {
        2.0
    }
}

/// A unit's share of its county's area, and of the smallest county's.
fn county_shares(model: &Model, counties: &Counties, unit: u32) -> [f64; 2] {
    let own = counties.wholes[model.county[unit as usize] as usize].amount;
    [own, counties.least_amount].map(|all| area_of(model, unit) as f64 / all as f64)
}

impl OverlapRule for BreachSeverity {
    const TICKS_PER_UNIT: f64 = FRACTION_TICKS;

    fn prepare(&mut self, model: &Model, counties: &Counties, constituencies: usize) {
        let grain = model.area.iter().sum::<i64>().max(1) as f64 / (1u64 << 61) as f64;
        let grains = |county: &Extent| 1.0 / (grain * county.amount.max(1) as f64);
        *self = Self {
            grain,
            grains: counties.wholes.iter().map(grains).collect(),
            moments: vec![0; constituencies * model.county_count()],
            totals: vec![0; constituencies],
        };
    }

    #[inline(always)]
    fn note(&mut self, cell: Cell) {
        let moment = (cell.shared as f64 * cell.shared as f64 * self.grains[cell.county]) as i64;
        let kept = &mut self.moments[cell.label * self.grains.len() + cell.county];
        self.totals[cell.label] += moment - std::mem::replace(kept, moment);
    }

    #[inline]
    fn amount(model: &Model, unit: u32) -> i64 {
        area_of(model, unit)
    }

    #[inline]
    fn term(_: &Model, whole: Extent, overlaps: impl Iterator<Item = Overlap>) -> i64 {
        let severity = |Overlap { shared, county }| {
            fraction_ticks(rest(shared.amount, whole.amount) * rest(shared.amount, county.amount))
        };
        overlaps.map(severity).sum()
    }

    fn normaliser(model: &Model, partition: &Partition) -> f64 {
        most_overlaps(model, partition)
    }

    fn largest_step(model: &Model, _: &Partition) -> f64 {
        2.0 * most_severity_added(model)
    }

    #[inline]
    fn join<I: Iterator<Item = Overlap>>(
        &self,
        _: &Model,
        at: Joining,
        others: impl Fn() -> I,
    ) -> f64 {
        let (Overlap { shared, county }, whole) = (at.overlap, at.whole.amount);
        let with = |more| {
            rest(shared.amount + more, whole + more) * rest(shared.amount + more, county.amount)
        };
        let own = with(at.amount) - if shared.units > 0 { with(0) } else { 0.0 };
        let moment = self.totals[at.label] - self.moments[at.label * self.grains.len() + at.county];
        // Each other overlap loses the same fraction of its share, which is 1 if there is no area.
        let lost = match whole {
            0 => others().map(|part| rest(0, part.county.amount)).sum(),
            _ => (whole - shared.amount) as f64 - moment as f64 * self.grain,
        };
        let fraction = rest(whole, whole + at.amount) / whole.max(1) as f64;
        (own + fraction * lost) * FRACTION_TICKS
    }

    /// A unit of area a adds 1 if its overlap is new, less a / C for its county's area C. It also
    /// moves the mean share of their counties that the constituency's overlaps have, by between
    /// −a / (the least C) and 2a / C.
    fn join_span(model: &Model, counties: &Counties, unit: u32, is_mixed: bool) -> Span {
        let [own, smallest] = county_shares(model, counties, unit);
        match counties.has_empty_unit {
            true => [-1.0, model.county_count() as f64],
            false => [-(own + smallest).min(1.0), if is_mixed { own } else { 1.0 }],
        }
        .map(|end| end * FRACTION_TICKS)
    }

    fn fall_by_splitting(model: &Model, counties: &Counties, unit: u32) -> f64 {
        let [own, smallest] = county_shares(model, counties, unit);
        match counties.has_empty_unit {
            true => f64::INFINITY,
            false => (2.0 * own + smallest) * FRACTION_TICKS,
        }
    }
}
