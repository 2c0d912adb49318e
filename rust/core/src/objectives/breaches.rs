//! `breaches`: overlaps whose area is under both thresholds.

use std::hint::select_unpredictable;

use super::county_wholes::Counties;
use super::lanes::LANES;
use super::overlaps::{self, Cell, Extent, Joining, Overlap, OverlapRule, most_overlaps};
use super::{Objective, Span};
use crate::compare::lesser;
use crate::model::MILLION;
use crate::{Model, Partition, Result, require};

/// Above the rounding error of a few steps in `f32`.
const ROUNDING: f32 = 1e-5;

pub fn total(model: &Model, partition: &Partition) -> Result<Box<dyn Objective>> {
    require_areas(model, "breaches")?;
    Ok(overlaps::sum::<Breaches>(model, partition))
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

/// A constituency's largest overlaps, which alone are often near its threshold.
#[derive(Clone, Copy, Default)]
struct Leaders {
    /// A county that was the largest when it last changed, and its present area.
    county: usize,
    area: f32,
    /// At least the area of any other.
    next: f32,
}

/// It keeps what shows, at little cost, that a unit takes no overlap across a threshold.
#[derive(Default)]
struct Breaches {
    share: f32,
    leaders: Vec<Leaders>,
    /// The thresholds, as areas. The constituencies' are padded with infinities.
    of_counties: Vec<f32>,
    of_constituencies: Vec<[f32; LANES]>,
    /// By county, and then by constituency.
    areas: Vec<[f32; LANES]>,
}

/// Whether `area` is under a `threshold` share of `all`.
#[inline]
fn is_under(area: i64, threshold: i64, all: i64) -> bool {
    i128::from(area) * i128::from(MILLION) < i128::from(threshold) * i128::from(all)
}

impl Breaches {
    /// The lower of the two thresholds.
    #[inline(always)]
    fn enough(&self, of_constituency: f32, county: usize) -> f32 {
        lesser(of_constituency, self.of_counties[county])
    }

    /// Whether an overlap of `area` is one, in a constituency and a county of these areas.
    #[inline]
    fn is_one(model: &Model, area: i64, whole: i64, county: i64) -> bool {
        let [of_constituency, of_county] = model.breach_thresholds;
        is_under(area, of_constituency, whole) & is_under(area, of_county, county)
    }
}

impl OverlapRule for Breaches {
    fn prepare(&mut self, model: &Model, counties: &Counties, constituencies: usize) {
        let [share, of_county] = model.breach_thresholds.map(|it| it as f32 / MILLION as f32);
        let width = constituencies.div_ceil(LANES);
        *self = Self {
            share,
            leaders: vec![Leaders::default(); constituencies],
            of_counties: (counties.wholes.iter())
                .map(|all| of_county * all.amount as f32)
                .collect(),
            of_constituencies: vec![[f32::INFINITY; LANES]; width],
            areas: vec![[f32::INFINITY; LANES]; width * model.county_count()],
        };
    }

    fn forget(&mut self) {
        self.leaders.fill(Leaders::default());
    }

    #[inline(always)]
    fn note(
        &mut self,
        Cell {
            label,
            county,
            whole,
            shared,
        }: Cell,
    ) {
        let (at, lane, area) = (label / LANES, label % LANES, shared as f32);
        self.of_constituencies[at][lane] = self.share * whole as f32;
        self.areas[county * self.of_constituencies.len() + at][lane] = area;
        let leaders = &mut self.leaders[label];
        let is_first = county == leaders.county;
        let leads = is_first | (area > leaders.area);
        let bits = |holds, a: f32, b: f32| select_unpredictable(holds, a.to_bits(), b.to_bits());
        let (second, next) = (bits(leads, leaders.area, area), leaders.next.to_bits());
        *leaders = Leaders {
            county: select_unpredictable(leads, county, leaders.county),
            area: f32::from_bits(bits(leads, area, leaders.area)),
            // No area is negative, so they are in the order of their bits.
            next: f32::from_bits(select_unpredictable(is_first, 0, second).max(next)),
        };
    }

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

    #[inline(always)]
    fn join<I: Iterator<Item = Overlap>>(
        &self,
        model: &Model,
        at: Joining,
        others: impl Fn() -> I,
    ) -> f64 {
        let (Overlap { shared, county }, whole) = (at.overlap, at.whole.amount);
        let (area, more) = (shared.amount as f32, at.amount as f32);
        let [before, after] = [0.0, more].map(|more| self.share * (whole as f32 + more));
        let is_own_one = |more: i64, area: f32, of_constituency: f32| {
            let enough = self.enough(of_constituency, at.county);
            match (area - enough).abs() > ROUNDING * enough {
                true => area < enough,
                false => Self::is_one(model, shared.amount + more, whole + more, county.amount),
            }
        };
        let change = i32::from(is_own_one(at.amount, area + more, after))
            - i32::from((shared.units > 0) & is_own_one(0, area, before));
        let Leaders { county, area, next } = self.leaders[at.label];
        let (near, far) = ((1.0 - ROUNDING) * before, (1.0 + ROUNDING) * after);
        let is_near = (county != at.county) & (near <= area) & (area <= far);
        if !(is_near | (near <= next)) {
            return change.into();
        }
        let shrinks = |Overlap { shared, county }: &Overlap| {
            let is_one = |whole| Self::is_one(model, shared.amount, whole, county.amount);
            is_one(whole + at.amount) & !is_one(whole)
        };
        others().filter(shrinks).count() as f64 + f64::from(change)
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

    #[inline(always)]
    fn least_join(&self, own: Joining) -> f64 {
        let (more, enough) = (own.amount as f32, |it| self.enough(it, own.county));
        let may_cease = |area: f32, of_constituency: f32| {
            (area * (1.0 - ROUNDING) < enough(of_constituency))
                & ((area + more) * (1.0 + ROUNDING) >= enough(of_constituency + self.share * more))
        };
        let (mut any, width) = ([false; LANES], self.of_constituencies.len());
        for (areas, thresholds) in self.areas[own.county * width..][..width]
            .iter()
            .zip(&self.of_constituencies)
        {
            for lane in 0..LANES {
                any[lane] |= may_cease(areas[lane], thresholds[lane]);
            }
        }
        let at_home = may_cease(
            own.overlap.shared.amount as f32,
            self.share * own.whole.amount as f32,
        );
        -f64::from(any.into_iter().fold(at_home, |a, b| a | b))
    }
}
