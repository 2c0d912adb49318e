//! `community_cutoff`: the sum, over communities, of weight × (people − people in the
//! constituency that has the most of them).

use super::Objective;
use crate::model::MILLION;
use crate::partition::Move;
use crate::{Label, Model, Partition, Result, require};

pub struct CommunityCutoff {
    /// For each unit, the communities that it belongs to.
    memberships: Vec<Vec<u32>>,
    /// For each community, its people in each constituency that has any.
    parts: Vec<Vec<(Label, i64)>>,
    total: i64,
}

fn add(parts: &mut Vec<(Label, i64)>, label: Label, people: i64) {
    match parts.iter().position(|part| part.0 == label) {
        None if people == 0 => {}
        None => parts.push((label, people)),
        Some(at) if parts[at].1 + people == 0 => drop(parts.swap_remove(at)),
        Some(at) => parts[at].1 += people,
    }
}

impl CommunityCutoff {
    pub fn new(model: &Model, partition: &Partition) -> Result<Self> {
        require!(
            !model.communities.is_empty(),
            "community_cutoff needs communities"
        );
        let mut score = Self {
            memberships: vec![Vec::new(); model.unit_count()],
            parts: Vec::new(),
            total: 0,
        };
        for (number, community) in (0..).zip(&model.communities) {
            let mut parts = Vec::new();
            for &unit in &community.units {
                score.memberships[unit as usize].push(number);
                add(
                    &mut parts,
                    partition.label(unit),
                    model.population[unit as usize],
                );
            }
            let people = parts.iter().map(|part| part.1);
            score.total +=
                community.weight * (people.clone().sum::<i64>() - people.fold(0, i64::max));
            score.parts.push(parts);
        }
        Ok(score)
    }

    /// Each unit's people, times the weights of all its communities.
    fn stakes(&self, model: &Model) -> impl Iterator<Item = i64> {
        self.memberships
            .iter()
            .zip(&model.population)
            .map(|(numbers, people)| {
                numbers
                    .iter()
                    .map(|&number| people * model.communities[number as usize].weight)
                    .sum()
            })
    }
}

impl Objective for CommunityCutoff {
    fn ticks_per_unit(&self) -> f64 {
        MILLION as f64
    }

    fn value(&self) -> i64 {
        self.total
    }

    fn delta(&self, model: &Model, _: &Partition, step: Move) -> i64 {
        let moving = model.population[step.unit as usize];
        let change = |&number: &u32| {
            let (mut main_before, mut main_after) = (0, moving);
            for &(label, people) in &self.parts[number as usize] {
                let sign = i64::from(label == step.to) - i64::from(label == step.from);
                main_before = main_before.max(people);
                main_after = main_after.max(people + sign * moving);
            }
            model.communities[number as usize].weight * (main_before - main_after)
        };
        self.memberships[step.unit as usize]
            .iter()
            .map(change)
            .sum()
    }

    fn apply(&mut self, model: &Model, partition: &Partition, step: Move) {
        self.total += self.delta(model, partition, step);
        let moving = model.population[step.unit as usize];
        for &number in &self.memberships[step.unit as usize] {
            add(&mut self.parts[number as usize], step.from, -moving);
            add(&mut self.parts[number as usize], step.to, moving);
        }
    }

    fn normaliser(&self, model: &Model, _: &Partition) -> f64 {
        self.stakes(model).sum::<i64>() as f64 / MILLION as f64
    }

    fn largest_step(&self, model: &Model, _: &Partition) -> f64 {
        self.stakes(model).fold(0, i64::max) as f64 / MILLION as f64
    }
}
