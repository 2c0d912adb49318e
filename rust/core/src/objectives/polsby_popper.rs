//! `polsby_popper_deficit`: the mean, over constituencies, of 1 − 4π × area / perimeter².

use std::f64::consts::PI;

use super::terms::{Change, Sum, Term};
use super::weighted_edges::weight_towards;
use super::{FRACTION_TICKS, Objective, fraction_ticks};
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
    let mut shapes = vec![Shape::default(); partition.constituency_count()];
    for (unit, &label) in (0..).zip(partition.labels()) {
        let inner = weight_towards(model, &model.edge_length, unit, |other| {
            partition.label(other) == label
        });
        shapes[label as usize].area += model.area[unit as usize];
        shapes[label as usize].perimeter += model.perimeter[unit as usize] - inner;
    }
    Ok(Box::new(MeanDeficit {
        sum: Sum::new(Shapes(shapes), model, partition),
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

struct Shapes(Vec<Shape>);

impl Shapes {
    #[inline]
    fn after(&self, model: &Model, partition: &Partition, change: Change) -> Shape {
        let before = self.0[change.label as usize];
        let shared = weight_towards(model, &model.edge_length, change.unit, |other| {
            partition.label(other) == change.label
        });
        Shape {
            area: change.total(before.area, &model.area),
            perimeter: change.total(before.perimeter, &model.perimeter) - 2 * change.sign * shared,
        }
    }
}

impl Term for Shapes {
    #[inline]
    fn term(&self, model: &Model, partition: &Partition, change: Change) -> i64 {
        let Shape { area, perimeter } = self.after(model, partition, change);
        if perimeter <= 0 {
            return fraction_ticks(1.0);
        }
        let perimeter = perimeter as f64;
        let roundness = 4.0 * PI * area as f64 * MILLION as f64 / (perimeter * perimeter);
        fraction_ticks(1.0 - roundness.min(1.0))
    }

    fn record(&mut self, model: &Model, partition: &Partition, change: Change) {
        self.0[change.label as usize] = self.after(model, partition, change);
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
}
