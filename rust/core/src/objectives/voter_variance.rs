//! `voter_variance`: the sum of the paper's |v_new| = |1 − seats × average / population|.

use super::terms::{Change, Sum, Term};
use super::variance::worst_possible_total;
use super::{FRACTION_TICKS, LARGEST_FRACTION, Objective, fraction_ticks};
use crate::{Model, Partition};

pub fn total(model: &Model, partition: &Partition) -> Box<dyn Objective> {
    Box::new(Sum::new(VoterVariance, model, partition))
}

struct VoterVariance;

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
}
