//! `polsby_popper_deficit`: the mean, over constituencies, of 1 − 4π × area / perimeter².

use std::f64::consts::PI;

use super::ceiling::Ceiling;
use super::term::{Change, Term};
use super::terms::Sum;
use super::weighted_edges::Borders;
use super::{FRACTION_TICKS, JoinBounds, Objective, Span, fraction_ticks, spans_within};
use crate::model::MILLION;
use crate::partition::Move;
use crate::{Label, Model, Partition, Result, require};

pub fn deficit(model: &Model, partition: &Partition) -> Result<Box<dyn Objective>> {
    require!(
        !model.area.is_empty()
            && !model.perimeter.is_empty()
            && model.edge_length.len() == model.edges.len(),
        "polsby_popper_deficit needs areas, perimeters and the lengths of borders"
    );
    let borders = Borders::new(&model.graph, &model.edge_length);
    let mut shapes = vec![Shape::default(); partition.constituency_count()];
    for (unit, &label) in (0..).zip(partition.labels()) {
        let [inner] = borders.towards(partition, unit, [label]);
        shapes[label as usize].area += model.area[unit as usize];
        shapes[label as usize].perimeter += model.perimeter[unit as usize] - inner;
    }
    let stretch = |unit: u32| {
        let perimeter = model.perimeter[unit as usize];
        perimeter.max(2 * borders.around(unit) - perimeter)
    };
    let rule = Shapes {
        ceilings: [Ceiling::NONE; 3],
        stretches: (0..model.unit_count() as u32).map(stretch).collect(),
        shapes,
        borders,
    };
    Ok(Box::new(MeanDeficit {
        sum: Sum::new(rule, model, partition),
        count: count_in_use(partition),
    }))
}

fn count_in_use(partition: &Partition) -> i64 {
    partition.count_in_use().max(1) as i64
}

/// Square metres and millimetres.
#[derive(Debug, Clone, Copy, Default)]
struct Shape {
    area: i64,
    perimeter: i64,
}

impl Shape {
    /// Over 1 only where the data are at odds.
    #[inline]
    fn roundness(self) -> f64 {
        if self.perimeter <= 0 {
            return 0.0;
        }
        let perimeter = self.perimeter as f64;
        4.0 * PI * self.area as f64 * MILLION as f64 / (perimeter * perimeter)
    }

    /// Roundness; and perimeter, and their product, both negated.
    #[inline]
    fn figures(self) -> [f64; 3] {
        let (roundness, shortness) = (self.roundness(), -self.perimeter as f64);
        [roundness, shortness, roundness * shortness]
    }

    /// Whether one of its [`Self::figures`] is over its ceiling, with no division.
    #[inline(always)]
    fn outgrows(self, [roundness, shortness, thinness]: [Ceiling; 3]) -> bool {
        let (area, perimeter) = (
            4.0 * PI * MILLION as f64 * self.area as f64,
            self.perimeter as f64,
        );
        let is_over =
            (area > roundness.0 * perimeter * perimeter) | (-area > thinness.0 * perimeter);
        (-perimeter > shortness.0) | (is_over & (self.perimeter > 0))
    }

    #[inline]
    fn deficit(self) -> i64 {
        fraction_ticks(1.0 - self.roundness().min(1.0))
    }
}

/// All after `borders` serves only joins and their bounds.
struct Shapes {
    shapes: Vec<Shape>,
    borders: Borders,
    /// Over [`Shape::figures`].
    ceilings: [Ceiling; 3],
    /// Per unit, the most that it can change a perimeter.
    stretches: Vec<i64>,
}

impl Shapes {
    /// `shared` is the length of the unit's borders with the constituency.
    #[inline(always)]
    fn sharing(&self, model: &Model, change: Change, shared: i64) -> Shape {
        let before = self.shapes[change.label as usize];
        Shape {
            area: change.total(before.area, &model.area),
            perimeter: change.total(before.perimeter, &model.perimeter) - 2 * change.sign * shared,
        }
    }

    #[inline(always)]
    fn after(&self, model: &Model, partition: &Partition, change: Change) -> Shape {
        let [shared] = self.borders.towards(partition, change.unit, [change.label]);
        self.sharing(model, change, shared)
    }

    /// With an island of area a and perimeter p, roundness r at perimeter P gains under
    /// (4πa − 2p × rP) / (P + p)².
    #[inline]
    fn least_distant(&self, model: &Model, unit: u32) -> f64 {
        let [_, Ceiling(shortness), Ceiling(thinness)] = self.ceilings;
        if shortness >= 0.0 {
            return f64::NEG_INFINITY;
        }
        let (area, added) = (
            model.area[unit as usize],
            model.perimeter[unit as usize] as f64,
        );
        let gain = 4.0 * PI * MILLION as f64 * area as f64 + 2.0 * added * thinness;
        -gain.max(0.0) / ((added - shortness) * (added - shortness)) * FRACTION_TICKS
    }
}

impl Term for Shapes {
    #[inline]
    fn term(&self, model: &Model, partition: &Partition, change: Change) -> i64 {
        self.after(model, partition, change).deficit()
    }

    #[inline]
    fn record(&mut self, model: &Model, partition: &Partition, change: Change) {
        self.shapes[change.label as usize] = self.after(model, partition, change);
    }

    #[inline(always)]
    fn shift<const NOTES: bool>(
        &mut self,
        model: &Model,
        partition: &Partition,
        step: Move,
    ) -> bool {
        let mut has_outgrown = false;
        let shared = (self.borders).towards(partition, step.unit, [step.from, step.to]);
        for (change, shared) in Change::both(step).into_iter().zip(shared) {
            let shape = self.sharing(model, change, shared);
            self.shapes[change.label as usize] = shape;
            has_outgrown |= shape.outgrows(self.ceilings);
        }
        has_outgrown
    }

    fn refit(&mut self, _: &Model, _: &Partition) -> bool {
        let mut has_changed = false;
        for (at, ceiling) in self.ceilings.iter_mut().enumerate() {
            has_changed |= ceiling.refit(self.shapes.iter().map(|shape| shape.figures()[at]));
        }
        has_changed
    }

    fn ticks_per_unit(&self) -> f64 {
        FRACTION_TICKS
    }

    fn normaliser(&self, _: &Model, _: &Partition) -> f64 {
        1.0
    }

    fn largest_step(&self, _: &Model, partition: &Partition) -> f64 {
        2.0 / count_in_use(partition) as f64
    }

    #[inline]
    fn join(&self, model: &Model, partition: &Partition, toggle: Change) -> f64 {
        let now = self.shapes[toggle.label as usize].roundness().min(1.0);
        let toggled = self.after(model, partition, toggle).roundness().min(1.0);
        toggle.sign as f64 * (now - toggled) * FRACTION_TICKS
    }

    /// A unit changes most a shape that is both the shortest and the roundest.
    fn join_spans(&self, model: &Model, _: &Partition) -> Vec<Span> {
        let [Ceiling(roundness), Ceiling(shortness), _] = self.ceilings;
        let change = |(&area, &stretch): (&i64, &i64)| {
            let perimeter = (-shortness).max(0.0) as i64 - stretch;
            let ratio = shortness / perimeter as f64;
            let change = roundness * (ratio * ratio - 1.0) + Shape { area, perimeter }.roundness();
            FRACTION_TICKS * if perimeter > 0 { change.min(1.0) } else { 1.0 }
        };
        spans_within(model.area.iter().zip(&self.stretches).map(change))
    }

    fn join_bounds(&self, model: &Model, _: &Partition, unit: u32, _slack: f64) -> JoinBounds {
        JoinBounds {
            least_distant: self.least_distant(model, unit),
            ..JoinBounds::NONE
        }
    }

    /// A shape is no rounder with a hole in it.
    fn largest_fall(&self, model: &Model, partition: &Partition, unit: u32) -> f64 {
        let [shared] = (self.borders).towards(partition, unit, [partition.label(unit)]);
        match shared == self.borders.around(unit) && 2 * shared >= model.perimeter[unit as usize] {
            true => -self.least_distant(model, unit),
            false => f64::INFINITY,
        }
    }
}

struct MeanDeficit {
    sum: Sum<Shapes>,
    count: i64,
}

impl Objective for MeanDeficit {
    fn ticks_per_unit(&self) -> f64 {
        FRACTION_TICKS
    }

    fn value(&self) -> i64 {
        self.sum.value() / self.count
    }

    fn delta(&self, model: &Model, partition: &Partition, step: Move) -> i64 {
        (self.sum.value() + self.sum.delta(model, partition, step)) / self.count - self.value()
    }

    fn apply(&mut self, model: &Model, partition: &Partition, step: Move) {
        self.sum.apply(model, partition, step);
    }

    fn normaliser(&self, model: &Model, partition: &Partition) -> f64 {
        self.sum.normaliser(model, partition)
    }

    fn largest_step(&self, model: &Model, partition: &Partition) -> f64 {
        self.sum.largest_step(model, partition)
    }

    fn reseat(&mut self, model: &Model, partition: &Partition, label: Label) {
        self.sum.reseat(model, partition, label);
        self.count = count_in_use(partition);
    }

    fn join(&self, model: &Model, partition: &Partition, unit: u32, label: Label) -> f64 {
        self.sum.join(model, partition, unit, label) / self.count as f64
    }

    fn has_local_joins(&self) -> bool {
        true
    }

    fn join_spans(&self, model: &Model, partition: &Partition) -> Vec<Span> {
        let spans = self.sum.join_spans(model, partition).into_iter();
        spans
            .map(|span| span.map(|end| end / self.count as f64))
            .collect()
    }

    fn join_bounds(
        &self,
        model: &Model,
        partition: &Partition,
        unit: u32,
        slack: f64,
    ) -> JoinBounds {
        let (bounds, share) = (
            self.sum.join_bounds(model, partition, unit, slack),
            1.0 / self.count as f64,
        );
        JoinBounds {
            least: share * bounds.least,
            least_distant: share * bounds.least_distant,
        }
    }

    #[inline(always)]
    fn shift(&mut self, model: &Model, partition: &Partition, step: Move) -> bool {
        self.sum.shift(model, partition, step)
    }

    fn refit(&mut self, model: &Model, partition: &Partition) -> bool {
        self.sum.refit(model, partition)
    }

    fn largest_fall(&self, model: &Model, partition: &Partition, unit: u32) -> f64 {
        self.sum.largest_fall(model, partition, unit) / self.count as f64
    }

    fn recount(&mut self, model: &Model, partition: &Partition) {
        self.sum.recount(model, partition);
    }
}
