//! `scenario_variance`: the largest |v| of any constituency under any scenario.

use super::term::{Change, Term};
use super::terms::Worst;
use super::variance::{fewest_seats, variance_step, variance_ticks, worst_possible};
use super::{FRACTION_TICKS, Objective, Span, spans_within};
use crate::model::Scenario;
use crate::{Model, Partition, Result, require};

pub fn largest_variance(model: &Model, partition: &Partition) -> Result<Box<dyn Objective>> {
    require!(
        !model.scenarios.is_empty(),
        "scenario_variance needs scenarios"
    );
    let tally = |scenario: &Scenario| {
        let mut totals = vec![0; partition.constituency_count()];
        for (&label, people) in partition.labels().iter().zip(&scenario.population) {
            totals[label as usize] += people;
        }
        totals
    };
    let populations = Populations(model.scenarios.iter().map(tally).collect());
    Ok(Box::new(Worst::new(populations, model, partition)))
}

/// For each scenario, the people in each constituency.
struct Populations(Vec<Vec<i64>>);

impl Term for Populations {
    #[inline(always)]
    fn term(&self, model: &Model, partition: &Partition, change: Change) -> i64 {
        let label = change.label as usize;
        let (seats, mut most) = (partition.seats()[label], 0);
        for (totals, scenario) in self.0.iter().zip(&model.scenarios) {
            let people = change.total(totals[label], &scenario.population);
            most = most.max(variance_ticks(
                model,
                people,
                seats,
                scenario.average_population,
            ));
        }
        most
    }

    #[inline(always)]
    fn record(&mut self, model: &Model, _: &Partition, change: Change) {
        for (totals, scenario) in self.0.iter_mut().zip(&model.scenarios) {
            let total = &mut totals[change.label as usize];
            *total = change.total(*total, &scenario.population);
        }
    }

    fn ticks_per_unit(&self) -> f64 {
        FRACTION_TICKS
    }

    fn normaliser(&self, _: &Model, partition: &Partition) -> f64 {
        worst_possible(partition)
    }

    fn largest_step(&self, model: &Model, partition: &Partition) -> f64 {
        let seats_of_largest_unit = |scenario: &Scenario| {
            let people = scenario.population.iter().copied().fold(0, i64::max);
            (people * model.average_seats) as f64 / scenario.average_population as f64
        };
        model
            .scenarios
            .iter()
            .map(seats_of_largest_unit)
            .fold(0.0, f64::max)
            / fewest_seats(partition)
    }

    fn join_spans(&self, model: &Model, partition: &Partition) -> Vec<Span> {
        let fewest = fewest_seats(partition);
        spans_within((0..model.unit_count()).map(|unit| {
            let step = |scenario: &Scenario| {
                let people = scenario.population[unit];
                variance_step(model, people, fewest, scenario.average_population)
            };
            model.scenarios.iter().map(step).fold(0.0, f64::max)
        }))
    }
}
