//! `voter_variance`: the sum of the paper's |v_new| = |1 − seats × average / population|.

use super::ceiling::Ceiling;
use super::largest::Largest;
use super::term::{Change, Term};
use super::terms::Sum;
use super::variance::{fewest_seats, variance_step, worst_possible_total};
use super::{FRACTION_TICKS, JoinBounds, LARGEST_FRACTION, Objective, Span, fraction_ticks};
use crate::compare::lesser;
use crate::partition::Move;
use crate::{Model, Partition};

pub fn total(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    let mut rule = VoterVariance {
        seats_a_head: Largest::new(vec![0.0; partition.constituency_count()]),
        ceiling: Ceiling::NONE,
        average: model.average(),
        fewest_seats: fewest_seats(partition),
    };
    rule.note_all(model, partition);
    Box::new(Sum::new(rule, model, partition))
}

/// The fields serve only joins and their bounds.
struct VoterVariance {
    seats_a_head: Largest<f64>,
    ceiling: Ceiling,
    fewest_seats: f64,
    average: f64,
}

#[inline]
fn seats_a_head(model: &Model, partition: &Partition, change: Change) -> f64 {
    let label = change.label as usize;
    let people = change.total(partition.population()[label], &model.population);
    f64::from(partition.seats()[label]) / people.max(1) as f64
}

impl VoterVariance {
    /// A term falls most where there are most seats a head, and fewest seats.
    #[inline]
    fn least_join(&self, model: &Model, unit: u32, seats_a_head: f64) -> f64 {
        let ratio = seats_a_head * self.average;
        let added = seats_a_head * model.population[unit as usize] as f64;
        let fall = ratio * added / (self.fewest_seats + added);
        -lesser(fall, ratio - 1.0).clamp(0.0, LARGEST_FRACTION) * FRACTION_TICKS
    }
}

impl Term for VoterVariance {
    /// A constituency without people counts as having one.
    #[inline]
    fn term(&self, model: &Model, partition: &Partition, change: Change) -> i64 {
        let label = change.label as usize;
        let people = change.total(partition.population()[label], &model.population);
        let deserved = people.max(1) * model.average_seats;
        let given = i64::from(partition.seats()[label]) * model.average_population;
        fraction_ticks((deserved - given).abs() as f64 / deserved as f64)
    }

    #[inline(always)]
    fn shift<const NOTES: bool>(
        &mut self,
        model: &Model,
        partition: &Partition,
        step: Move,
    ) -> bool {
        let [from, to] = Change::both(step);
        let left = seats_a_head(model, partition, from);
        if NOTES {
            self.seats_a_head.set(step.from, left);
            self.seats_a_head
                .set(step.to, seats_a_head(model, partition, to));
        }
        left > self.ceiling.0
    }

    fn note_all(&mut self, model: &Model, partition: &Partition) {
        let (unit, sign) = (0, 0);
        (self.seats_a_head)
            .set_all(|label| seats_a_head(model, partition, Change { label, unit, sign }));
    }

    fn refit(&mut self, _: &Model, _: &Partition) -> bool {
        self.ceiling.refit(self.seats_a_head.values.iter().copied())
    }

    fn ticks_per_unit(&self) -> f64 {
        FRACTION_TICKS
    }

    /// The score has no useful upper bound. With Z_P, its coupling means what J_P does, since the
    /// two variances agree to first order.
    fn normaliser(&self, _: &Model, partition: &Partition) -> f64 {
        worst_possible_total(partition)
    }

    /// One constituency is emptied, and another's term rises by less than 1.
    fn largest_step(&self, _: &Model, _: &Partition) -> f64 {
        LARGEST_FRACTION + 1.0
    }

    #[inline(always)]
    fn join(&self, model: &Model, partition: &Partition, toggle: Change) -> f64 {
        let term =
            |seats_a_head: f64| lesser((1.0 - seats_a_head * self.average).abs(), LARGEST_FRACTION);
        let now = seats_a_head(model, partition, Change { sign: 0, ..toggle });
        toggle.sign as f64
            * (term(seats_a_head(model, partition, toggle)) - term(now))
            * FRACTION_TICKS
    }

    /// A term rises only above the ideal population, where it is less steep than |v|.
    fn join_spans(&self, model: &Model, _: &Partition) -> Vec<Span> {
        let span = |(unit, &people): (u32, &i64)| {
            let left_a_seat = 1.0 / self.ceiling.0 - people as f64 / self.fewest_seats;
            let least = match left_a_seat > 1.0 {
                true => self.least_join(model, unit, 1.0 / left_a_seat),
                false => -LARGEST_FRACTION * FRACTION_TICKS,
            };
            [
                least,
                variance_step(model, people, self.fewest_seats, model.average_population),
            ]
        };
        (0..).zip(&model.population).map(span).collect()
    }

    #[inline(always)]
    fn join_bounds(
        &self,
        model: &Model,
        partition: &Partition,
        unit: u32,
        _slack: f64,
    ) -> JoinBounds {
        let leaving = Change::toggle(partition, unit, partition.label(unit));
        let least_distant = self.least_join(model, unit, self.seats_a_head.most);
        let own = self.least_join(model, unit, seats_a_head(model, partition, leaving));
        JoinBounds {
            least: own.min(least_distant),
            least_distant,
        }
    }
}
