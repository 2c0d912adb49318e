//! `total_variance`, the paper's H_P, and `max_variance`: the sum and the largest of
//! |v| = |population / (seats × average) − 1|.

use super::term::{Change, Term};
use super::terms::{Sum, Worst};
use super::{FRACTION_TICKS, Objective, Span, fraction_ticks, spans_within};
use crate::{Model, Partition};

pub fn total(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    Box::new(Sum::new(Variance { is_summed: true }, model, partition))
}

pub fn largest(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    Box::new(Worst::new(Variance { is_summed: false }, model, partition))
}

/// |v| in ticks, where the average is `average_population / model.average_seats`.
#[inline]
pub fn variance_ticks(model: &Model, people: i64, seats: u32, average_population: i64) -> i64 {
    let due = i64::from(seats) * average_population;
    fraction_ticks((people * model.average_seats - due).abs() as f64 / due as f64)
}

pub fn fewest_seats(partition: &Partition) -> f64 {
    let in_use = partition.seats().iter().filter(|&&seats| seats > 0);
    in_use.min().map_or(1.0, |&seats| f64::from(seats))
}

/// The most ticks by which `people` can change a variance.
pub fn variance_step(
    model: &Model,
    people: i64,
    fewest_seats: f64,
    average_population: i64,
) -> f64 {
    let seats = (people * model.average_seats) as f64 / average_population as f64;
    seats / fewest_seats * FRACTION_TICKS
}

/// The variance of the smallest constituency when everyone is in it.
fn overfull(partition: &Partition) -> f64 {
    f64::from(partition.seats().iter().sum::<u32>()) / fewest_seats(partition) - 1.0
}

pub fn worst_possible(partition: &Partition) -> f64 {
    overfull(partition).max(1.0)
}

/// Z_P.
pub fn worst_possible_total(partition: &Partition) -> f64 {
    overfull(partition) + partition.constituency_count() as f64 - 1.0
}

struct Variance {
    is_summed: bool,
}

impl Term for Variance {
    #[inline]
    fn term(&self, model: &Model, partition: &Partition, change: Change) -> i64 {
        let label = change.label as usize;
        let people = change.total(partition.population()[label], &model.population);
        let seats = partition.seats()[label];
        variance_ticks(model, people, seats, model.average_population)
    }

    fn ticks_per_unit(&self) -> f64 {
        FRACTION_TICKS
    }

    fn normaliser(&self, _: &Model, partition: &Partition) -> f64 {
        if self.is_summed {
            worst_possible_total(partition)
        } else {
            worst_possible(partition)
        }
    }

    fn largest_step(&self, model: &Model, partition: &Partition) -> f64 {
        let people = model.population.iter().copied().fold(0, i64::max) as f64;
        let terms = if self.is_summed { 2.0 } else { 1.0 };
        terms * people / (fewest_seats(partition) * model.average())
    }

    fn join_spans(&self, model: &Model, partition: &Partition) -> Vec<Span> {
        let fewest = fewest_seats(partition);
        let step = |&people| variance_step(model, people, fewest, model.average_population);
        spans_within(model.population.iter().map(step))
    }
}
