//! `breach_gaps`, which users never see: how far the breaches are from the nearer threshold. Hardly
//! any move changes a count of breaches, so a search follows this down to those that do.

use super::breaches::area_of;
use super::county_wholes::Counties;
use super::overlaps::{self, Extent, Joining, Overlap, OverlapRule, most_overlaps};
use super::{FRACTION_TICKS, Objective, Span, fraction_ticks};
use crate::model::MILLION;
use crate::{Model, Partition};

pub fn total(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    overlaps::sum::<BreachGaps>(model, partition)
}

#[derive(Default)]
struct BreachGaps;

impl OverlapRule for BreachGaps {
    const TICKS_PER_UNIT: f64 = FRACTION_TICKS;

    #[inline]
    fn amount(model: &Model, unit: u32) -> i64 {
        area_of(model, unit)
    }

    #[inline]
    fn term(model: &Model, whole: Extent, overlaps: impl Iterator<Item = Overlap>) -> i64 {
        let [of_constituency, of_county] = model.breach_thresholds.map(|it| it as f64);
        let gap = |Overlap { shared, county }| {
            let enough =
                (of_constituency * whole.amount as f64).min(of_county * county.amount as f64);
            let reached = shared.amount as f64 * MILLION as f64 / enough.max(1.0);
            fraction_ticks((1.0 - reached).max(0.0))
        };
        overlaps.map(gap).sum()
    }

    fn normaliser(model: &Model, partition: &Partition) -> f64 {
        most_overlaps(model, partition)
    }

    fn largest_step(model: &Model, _: &Partition) -> f64 {
        2.0 * model.county_count() as f64
    }

    fn join<I: Iterator<Item = Overlap>>(&self, _: &Model, _: Joining, _: impl Fn() -> I) -> f64 {
        unreachable!("only the samplers weigh joins, and they take no guide")
    }

    fn join_span(_: &Model, _: &Counties, _: u32, _: bool) -> Span {
        [f64::NEG_INFINITY, f64::INFINITY]
    }
}
