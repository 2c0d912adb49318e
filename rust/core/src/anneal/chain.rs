//! The state of a chain, and the energy of each choice for one unit.

use super::Settings;
use crate::objectives::{self, Objective};
use crate::partition::Move;
use crate::rng::{to_fraction, to_index, word_at};
use crate::{Label, Model, Partition, Plan, Result};

pub struct Chain<'a> {
    model: &'a Model,
    pub partition: Partition,
    extras: Vec<Box<dyn Objective>>,
    /// J / Z of each term.
    pub weights: Vec<f64>,
    county_units: Vec<u32>,
    marks: Vec<u64>,
    stamp: u64,
    queues: Vec<(u32, u32)>,
    groups: Vec<u32>,
    open: Vec<u32>,
    touching: Vec<u32>,
    energies: Vec<f64>,
}

impl<'a> Chain<'a> {
    pub fn new(model: &'a Model, settings: &Settings) -> Result<Self> {
        let count = settings.seats.len();
        let units = model.unit_count();
        let plan = settings.start.clone().unwrap_or_else(|| Plan {
            labels: (0..units as u64)
                .map(|unit| to_index(word_at(!settings.seed, unit), count as u32) as Label)
                .collect(),
            seats: settings.seats.clone(),
        });
        let partition = Partition::new(model, plan)?;
        let extras = (settings.extra_couplings.iter())
            .map(|(name, _)| objectives::build(name, model, &partition))
            .collect::<Result<Vec<_>>>()?;
        let fewest = f64::from(*settings.seats.iter().min().unwrap_or(&1));
        let counties = model.county_count() as f64;
        let mut normalisers = vec![
            f64::from(settings.seats.iter().sum::<u32>()) / fewest + count as f64 - 2.0,
            units as f64,
            model.graph.edges().len() as f64,
            units as f64 * (counties - 1.0) / counties,
        ];
        normalisers.extend(extras.iter().map(|e| e.normaliser(model, &partition)));
        let couplings = (settings.couplings.into_iter())
            .chain(settings.extra_couplings.iter().map(|extra| extra.1));
        let weights = (couplings.zip(normalisers))
            .map(|(j, z)| if z > 0.0 { j / z } else { 0.0 })
            .collect();
        let mut county_units = vec![0; count * model.county_count()];
        for (&label, &county) in partition.labels().iter().zip(&model.county) {
            county_units[label as usize * model.county_count() + county as usize] += 1;
        }
        Ok(Self {
            model,
            partition,
            extras,
            weights,
            county_units,
            marks: vec![0; units],
            stamp: 0,
            queues: Vec::new(),
            groups: Vec::new(),
            open: Vec::new(),
            touching: vec![0; count],
            energies: vec![0.0; count],
        })
    }

    pub fn largest_step(&self) -> f64 {
        let model = self.model;
        let people = *model.population.iter().max().unwrap_or(&0) as f64;
        let fewest = f64::from(*self.partition.seats().iter().min().unwrap_or(&1));
        let degree = model.graph.max_degree() as f64;
        let own = [
            2.0 * people / fewest / model.average(),
            degree.max(2.0),
            degree,
            1.0,
        ];
        let extras = self
            .extras
            .iter()
            .map(|e| e.largest_step(model, &self.partition));
        own.into_iter()
            .chain(extras)
            .zip(&self.weights)
            .map(|(s, w)| s * w)
            .sum()
    }

    fn variance(&self, label: usize, people: i64) -> f64 {
        let target = f64::from(self.partition.seats()[label]) * self.model.average();
        (people as f64 / target - 1.0).abs()
    }

    pub fn terms(&self) -> Vec<f64> {
        let (model, partition) = (self.model, &self.partition);
        let count = partition.constituency_count();
        let mut roots: Vec<u32> = (0..model.unit_count() as u32).collect();
        let mut pieces: Vec<i64> = partition.size().iter().map(|&s| s.into()).collect();
        let mut cut = 0;
        for &[a, b] in model.graph.edges() {
            if partition.label(a) != partition.label(b) {
                cut += 1;
                continue;
            }
            let (x, y) = (root(&mut roots, a), root(&mut roots, b));
            roots[x as usize] = y;
            pieces[partition.label(a) as usize] -= i64::from(x != y);
        }
        let rows = self.county_units.chunks(model.county_count());
        let home: u32 = rows.map(|row| row.iter().max().unwrap_or(&0)).sum();
        let mut terms = vec![
            (0..count)
                .map(|q| self.variance(q, partition.population()[q]))
                .sum(),
            pieces.iter().map(|p| (p - 1).abs()).sum::<i64>() as f64,
            f64::from(cut),
            model.unit_count() as f64 - f64::from(home),
        ];
        terms.extend(
            self.extras
                .iter()
                .map(|e| e.value() as f64 / e.ticks_per_unit()),
        );
        terms
    }

    fn pieces_touched(&mut self, unit: u32, label: Label) -> u32 {
        let graph = &self.model.graph;
        self.stamp += self.groups.len() as u64 + 1;
        self.queues.clear();
        self.groups.clear();
        self.open.clear();
        for &n in graph.neighbours(unit) {
            if self.partition.label(n) == label {
                let group = self.groups.len() as u32;
                self.marks[n as usize] = self.stamp + u64::from(group);
                self.queues.push((n, group));
                self.groups.push(group);
                self.open.push(1);
            }
        }
        let mut pieces = self.groups.len() as u32;
        let (mut growing, mut head) = (pieces, 0);
        while growing > 1 {
            let (at, group) = self.queues[head];
            head += 1;
            let group = root(&mut self.groups, group);
            for &n in graph.neighbours(at) {
                if n == unit || self.partition.label(n) != label {
                    continue;
                }
                if self.marks[n as usize] < self.stamp {
                    self.marks[n as usize] = self.stamp + u64::from(group);
                    self.queues.push((n, group));
                    self.open[group as usize] += 1;
                    continue;
                }
                let other = root(
                    &mut self.groups,
                    (self.marks[n as usize] - self.stamp) as u32,
                );
                if other != group {
                    self.groups[other as usize] = group;
                    self.open[group as usize] += self.open[other as usize];
                    pieces -= 1;
                    growing -= 1;
                }
            }
            self.open[group as usize] -= 1;
            growing -= u32::from(self.open[group as usize] == 0);
        }
        pieces
    }

    fn energy(&mut self, unit: u32, to: Label, touching: u32) -> f64 {
        let (model, q) = (self.model, to as usize);
        let from = self.partition.label(unit);
        let own = u32::from(from == to);
        let people = model.population[unit as usize];
        let without = self.partition.population()[q] - i64::from(own) * people;
        let variance = self.variance(q, without + people) - self.variance(q, without);
        let fragments = match touching {
            0 if self.partition.size()[q] == own => -1.0,
            0 | 1 => 1.0 - f64::from(touching),
            _ => 1.0 - f64::from(self.pieces_touched(unit, to)),
        };
        let w = &self.weights;
        let mut energy = w[0] * variance + w[1] * fragments - w[2] * f64::from(touching);
        if w[3] > 0.0 {
            let row = &self.county_units[q * model.county_count()..][..model.county_count()];
            let county = model.county[unit as usize] as usize;
            let mut others = row.iter().enumerate().filter(|&(c, _)| c != county);
            energy += w[3] * f64::from(others.any(|(_, &n)| n > row[county] - own));
        }
        for (extra, weight) in self.extras.iter().zip(&w[4..]).filter(|_| own == 0) {
            let ticks = extra.delta(model, &self.partition, Move { unit, from, to });
            energy += weight * ticks as f64 / extra.ticks_per_unit();
        }
        energy
    }

    fn count_touching(&mut self, unit: u32) {
        self.touching.fill(0);
        for &n in self.model.graph.neighbours(unit) {
            self.touching[self.partition.label(n) as usize] += 1;
        }
    }

    pub fn gibbs(&mut self, unit: u32, temperature: f64, word: u64) -> Label {
        self.count_touching(unit);
        for q in 0..self.energies.len() {
            self.energies[q] = self.energy(unit, q as Label, self.touching[q]);
        }
        let least = self.energies.iter().fold(f64::MAX, |a, &b| a.min(b));
        let mut total = 0.0;
        for energy in &mut self.energies {
            let exponent = (least - *energy) / temperature;
            total += if exponent < -40.0 {
                0.0
            } else {
                libm::exp(exponent)
            };
            *energy = total;
        }
        let point = to_fraction(word) * total;
        self.energies.partition_point(|&sum| sum <= point) as Label
    }

    pub fn metropolis(&mut self, unit: u32, temperature: f64, word: u64) -> Label {
        let (from, count) = (self.partition.label(unit), self.energies.len() as u32);
        let to = ((u32::from(from) + 1 + to_index(word, count - 1)) % count) as Label;
        self.count_touching(unit);
        let fall = self.energy(unit, from, self.touching[from as usize])
            - self.energy(unit, to, self.touching[to as usize]);
        let accept = to_fraction(word_at(word, 0)) < libm::exp(fall / temperature);
        if accept { to } else { from }
    }

    pub fn apply(&mut self, step: Move) {
        for extra in &mut self.extras {
            extra.apply(self.model, &self.partition, step);
        }
        let county = self.model.county[step.unit as usize] as usize;
        self.county_units[step.from as usize * self.model.county_count() + county] -= 1;
        self.county_units[step.to as usize * self.model.county_count() + county] += 1;
        self.partition.apply(self.model, step);
    }
}

fn root(parents: &mut [u32], mut item: u32) -> u32 {
    while parents[item as usize] != item {
        parents[item as usize] = parents[parents[item as usize] as usize];
        item = parents[item as usize];
    }
    item
}
