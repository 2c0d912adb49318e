//! `community_cutoff` and `town_cutoff`: the sum, over groups of people, of those outside the
//! constituency that has the most of their group. A community's people count at its weight.

use super::sparse_table::SparseTable;
use super::{Objective, Span};
use crate::model::{Community, MILLION};
use crate::partition::Move;
use crate::{Label, Model, Partition, Result, require};

/// Units, each with its ticks of the group's people.
type Group = Vec<(u32, i64)>;

pub fn communities(model: &Model, partition: &Partition) -> Result<Box<dyn Objective>> {
    require!(
        !model.communities.is_empty(),
        "community_cutoff needs communities"
    );
    let weighted = |community: &Community| -> Group {
        let stake = |&unit: &u32| (unit, community.weight * model.population[unit as usize]);
        community.units.iter().map(stake).collect()
    };
    let groups: Vec<Group> = model.communities.iter().map(weighted).collect();
    Ok(Box::new(Cutoff::new(&groups, MILLION as f64, partition)))
}

pub fn towns(model: &Model, partition: &Partition) -> Result<Box<dyn Objective>> {
    require!(!model.towns.is_empty(), "town_cutoff needs towns");
    Ok(Box::new(Cutoff::new(&model.towns, 1.0, partition)))
}

struct Cutoff {
    ticks_per_person: f64,
    /// For each unit, its groups that have other units too, and its stake in each.
    memberships: Vec<Vec<(usize, i64)>>,
    /// For each unit, its stakes in all groups.
    stakes: Vec<i64>,
    /// The ticks of each such group in each constituency.
    parts: SparseTable<i64>,
    total: i64,
}

impl Cutoff {
    fn new(groups: &[Group], ticks_per_person: f64, partition: &Partition) -> Self {
        let divisible = groups.iter().filter(|group| group.len() > 1);
        let mut score = Self {
            ticks_per_person,
            memberships: vec![Vec::new(); partition.labels().len()],
            stakes: vec![0; partition.labels().len()],
            parts: SparseTable::new(divisible.clone().count(), partition.constituency_count()),
            total: 0,
        };
        for &(unit, stake) in groups.iter().flatten() {
            score.stakes[unit as usize] += stake;
        }
        for (number, group) in divisible.enumerate() {
            for &(unit, stake) in group {
                score.memberships[unit as usize].push((number, stake));
                score.parts.add(number, partition.label(unit).into(), stake);
            }
        }
        score.total = score.cut_off();
        score
    }

    fn cut_off(&self) -> i64 {
        let of_group = |number| {
            let people = self.parts.row(number).map(|part| part.1);
            people.clone().sum::<i64>() - people.fold(0, i64::max)
        };
        (0..self.parts.row_count()).map(of_group).sum()
    }
}

impl Objective for Cutoff {
    fn ticks_per_unit(&self) -> f64 {
        self.ticks_per_person
    }

    fn value(&self) -> i64 {
        self.total
    }

    fn delta(&self, _: &Model, _: &Partition, step: Move) -> i64 {
        let change = |&(number, moving): &(usize, i64)| {
            let (mut main_before, mut main_after) = (0, moving);
            for (label, people) in self.parts.row(number) {
                let label = label as Label;
                let sign = i64::from(label == step.to) - i64::from(label == step.from);
                main_before = main_before.max(people);
                main_after = main_after.max(people + sign * moving);
            }
            main_before - main_after
        };
        let groups = &self.memberships[step.unit as usize];
        groups.iter().map(change).sum()
    }

    fn apply(&mut self, model: &Model, partition: &Partition, step: Move) {
        self.total += self.delta(model, partition, step);
        self.shift(model, partition, step);
    }

    /// The unit's stakes, less what they add to the largest parts.
    fn join(&self, _: &Model, partition: &Partition, unit: u32, label: Label) -> f64 {
        let own = usize::from(partition.label(unit));
        let join = |&(number, stake): &(usize, i64)| {
            let others = |(holder, people)| people - i64::from(holder == own) * stake;
            let main = self.parts.row(number).map(others).fold(0, i64::max);
            let joined = others((label.into(), self.parts.get(number, label.into())));
            stake.min(main - joined)
        };
        self.memberships[unit as usize]
            .iter()
            .map(join)
            .sum::<i64>() as f64
    }

    fn join_spans(&self, _: &Model, _: &Partition) -> Vec<Span> {
        let span = |groups: &Vec<(usize, i64)>| {
            [0.0, groups.iter().map(|group| group.1).sum::<i64>() as f64]
        };
        self.memberships.iter().map(span).collect()
    }

    fn recount(&mut self, _: &Model, _: &Partition) {
        self.total = self.cut_off();
    }

    #[inline(always)]
    fn shift(&mut self, _: &Model, _: &Partition, step: Move) -> bool {
        for &(number, moving) in &self.memberships[step.unit as usize] {
            self.parts.add(number, step.from.into(), -moving);
            self.parts.add(number, step.to.into(), moving);
        }
        false
    }

    fn normaliser(&self, _: &Model, _: &Partition) -> f64 {
        self.stakes.iter().sum::<i64>() as f64 / self.ticks_per_person
    }

    fn largest_step(&self, _: &Model, _: &Partition) -> f64 {
        self.stakes.iter().copied().fold(0, i64::max) as f64 / self.ticks_per_person
    }
}
