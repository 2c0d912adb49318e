//! `polsby_popper_deficit`: the mean, over constituencies, of 1 − 4π × area / perimeter².

use std::f64::consts::PI;

use super::largest::Largest;
use super::terms::{Change, Sum, Term};
use super::weighted_edges::Borders;
use super::{FRACTION_TICKS, JoinBounds, Objective, Span, fraction_ticks};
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
        roundness: Largest::new(shapes.iter().map(|shape| shape.roundness()).collect()),
        shortness: Largest::new(shapes.iter().map(|shape| -shape.perimeter).collect()),
        stretches: (0..model.unit_count() as u32).map(stretch).collect(),
        thinness: Largest::new(shapes.iter().map(|shape| shape.thinness()).collect()),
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

    /// Roundness × perimeter, negated.
    #[inline]
    fn thinness(self) -> f64 {
        -self.roundness() * self.perimeter as f64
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
    roundness: Largest<f64>,
    /// Each perimeter, negated.
    shortness: Largest<i64>,
    thinness: Largest<f64>,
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

    #[inline(always)]
    fn store(&mut self, label: Label, shape: Shape) {
        let (roundness, thinness) = (shape.roundness(), shape.thinness());
        self.shapes[label as usize] = shape;
        self.roundness.set(label, roundness);
        self.shortness.set(label, -shape.perimeter);
        self.thinness.set(label, thinness);
    }
}

impl Term for Shapes {
    #[inline]
    fn term(&self, model: &Model, partition: &Partition, change: Change) -> i64 {
        self.after(model, partition, change).deficit()
    }

    #[inline]
    fn record(&mut self, model: &Model, partition: &Partition, change: Change) {
        self.store(change.label, self.after(model, partition, change));
    }

    #[inline]
    fn record_move(&mut self, model: &Model, partition: &Partition, step: Move) {
        let shared = (self.borders).towards(partition, step.unit, [step.from, step.to]);
        for (change, shared) in Change::both(step).into_iter().zip(shared) {
            self.store(change.label, self.sharing(model, change, shared));
        }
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
        let now = self.roundness.values[toggle.label as usize].min(1.0);
        let toggled = self.after(model, partition, toggle).roundness().min(1.0);
        toggle.sign as f64 * (now - toggled) * FRACTION_TICKS
    }

    fn join_spans(&self, model: &Model, _: &Partition) -> Vec<Span> {
        vec![[-FRACTION_TICKS, FRACTION_TICKS]; model.unit_count()]
    }

    /// A unit changes most a shape that is both the shortest and the roundest.
    fn join_bounds(&self, model: &Model, _: &Partition, unit: u32, _slack: f64) -> JoinBounds {
        let (shortest, area) = (-self.shortness.most, model.area[unit as usize]);
        let mut bounds = JoinBounds::NONE;
        if shortest > 0 {
            // With an island of area a and perimeter p, roundness r at perimeter P gains under
            // (4πa − 2p × rP) / (P + p)².
            let added = model.perimeter[unit as usize] as f64;
            let gain = 4.0 * PI * MILLION as f64 * area as f64 + 2.0 * added * self.thinness.most;
            let longer = shortest as f64 + added;
            bounds.least_distant = -gain.max(0.0) / (longer * longer) * FRACTION_TICKS;
        }
        let shortened = shortest - self.stretches[unit as usize];
        if shortened > 0 {
            let ratio = shortest as f64 / shortened as f64;
            let rounded = self.roundness.most * (ratio * ratio - 1.0);
            let filled = Shape {
                area,
                perimeter: shortened,
            }
            .roundness();
            bounds.most = (rounded + filled) * FRACTION_TICKS;
            bounds.least = -bounds.most;
        }
        bounds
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
            most: share * bounds.most,
        }
    }

    fn shift(&mut self, model: &Model, partition: &Partition, step: Move) {
        self.sum.shift(model, partition, step);
    }

    fn recount(&mut self, model: &Model, partition: &Partition) {
        self.sum.recount(model, partition);
    }
}
