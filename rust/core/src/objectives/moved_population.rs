//! `moved_population`: people outside their baseline constituency, under the one-to-one matching
//! of constituencies that keeps the most.
//!
//! The matching is an assignment problem, kept solved along with its dual: every label has a
//! price, and every baseline constituency (a row) holds a label with the most people net of
//! price. A move changes one row. Usually that row still holds its best label; otherwise one
//! shortest augmenting path restores the optimum.

use super::Objective;
use crate::partition::Move;
use crate::{Model, Partition, Result, require};

const NONE: usize = usize::MAX;

pub struct MovedPopulation {
    /// The table is padded with zeros to a square of this side.
    side: usize,
    /// People, by baseline constituency and then by label.
    shared: Vec<i64>,
    row_totals: Vec<i64>,
    /// Never negative.
    price: Vec<i64>,
    label_of_row: Vec<usize>,
    row_of_label: Vec<usize>,
    moved: i64,
}

/// The cheapest way for a row to get a label, pushing other rows along until one takes a free one.
struct Path {
    end: usize,
    /// By label, what the rows lose, net of prices, if the path goes there.
    loss: Vec<i64>,
    taker: Vec<usize>,
}

impl MovedPopulation {
    pub fn new(model: &Model, partition: &Partition) -> Result<Self> {
        require!(
            !model.baseline.is_empty(),
            "moved_population needs a baseline plan"
        );
        let rows = model.baseline.iter().map(|&row| row as usize + 1);
        let side = rows.fold(partition.constituency_count(), usize::max);
        let mut score = Self {
            side,
            shared: vec![0; side * side],
            row_totals: vec![0; side],
            price: vec![0; side],
            label_of_row: vec![NONE; side],
            row_of_label: vec![NONE; side],
            moved: model.population.iter().sum(),
        };
        for (unit, &label) in partition.labels().iter().enumerate() {
            let row = model.baseline[unit] as usize;
            score.shared[row * side + label as usize] += model.population[unit];
            score.row_totals[row] += model.population[unit];
        }
        for row in 0..side {
            let path = score.find_path(row, |label| score.row(row)[label]);
            score.follow(row, &path);
        }
        let kept = (0..side).map(|row| score.row(row)[score.label_of_row[row]]);
        score.moved -= kept.sum::<i64>();
        Ok(score)
    }

    #[inline]
    fn row(&self, row: usize) -> &[i64] {
        &self.shared[row * self.side..][..self.side]
    }

    /// Dijkstra's search from `first`, whose row is `people` and whose own label counts as free.
    fn find_path(&self, first: usize, people: impl Fn(usize) -> i64) -> Path {
        let labels = 0..self.side;
        let mut loss: Vec<i64> = labels.map(|at| self.price[at] - people(at)).collect();
        let mut taker = vec![first; self.side];
        let mut open: Vec<usize> = (0..self.side).collect();
        loop {
            let is_held = |label: usize| ![NONE, first].contains(&self.row_of_label[label]);
            let nearest = (0..open.len()).min_by_key(|&at| (loss[open[at]], is_held(open[at])));
            let end = open.swap_remove(nearest.expect("a square table has a free label"));
            if !is_held(end) {
                return Path { end, loss, taker };
            }
            let pushed = self.row_of_label[end];
            let row = self.row(pushed);
            let so_far = loss[end] + row[end] - self.price[end];
            for &label in &open {
                let through = so_far + self.price[label] - row[label];
                if through < loss[label] {
                    (loss[label], taker[label]) = (through, pushed);
                }
            }
        }
    }

    fn follow(&mut self, first: usize, path: &Path) {
        for (price, &loss) in self.price.iter_mut().zip(&path.loss) {
            *price += (path.loss[path.end] - loss).max(0);
        }
        // Only differences matter, and prices must not creep up for ever.
        let lowest = self.price.iter().copied().fold(i64::MAX, i64::min);
        self.price.iter_mut().for_each(|price| *price -= lowest);
        let mut label = path.end;
        loop {
            let row = path.taker[label];
            self.row_of_label[label] = row;
            label = std::mem::replace(&mut self.label_of_row[row], label);
            if row == first {
                return;
            }
        }
    }

    /// The change of the score, and the path where the matching or the prices must change.
    #[inline]
    fn solve(&self, model: &Model, step: Move) -> (i64, Option<Path>) {
        let people = model.population[step.unit as usize];
        let first = model.baseline[step.unit as usize] as usize;
        let (row, held) = (self.row(first), self.label_of_row[first]);
        let (from, to) = (step.from as usize, step.to as usize);
        let after = |at: usize| row[at] + people * (i64::from(at == to) - i64::from(at == from));
        let net = after(held) - self.price[held];
        let beats_held = |at: usize| at != held && after(at) - self.price[at] > net;
        let is_at_risk = held == from && net < self.row_totals[first] - after(held);
        let is_outbid = beats_held(to) || (is_at_risk && (0..self.side).any(beats_held));
        if !is_outbid {
            return (row[held] - after(held), None);
        }
        let path = self.find_path(first, after);
        (path.loss[held] + row[held] - self.price[held], Some(path))
    }
}

impl Objective for MovedPopulation {
    fn ticks_per_unit(&self) -> f64 {
        1.0
    }

    fn value(&self) -> i64 {
        self.moved
    }

    fn delta(&self, model: &Model, _: &Partition, step: Move) -> i64 {
        self.solve(model, step).0
    }

    fn apply(&mut self, model: &Model, _: &Partition, step: Move) {
        let (delta, path) = self.solve(model, step);
        let people = model.population[step.unit as usize];
        let row = model.baseline[step.unit as usize] as usize;
        self.moved += delta;
        self.shared[row * self.side + step.from as usize] -= people;
        self.shared[row * self.side + step.to as usize] += people;
        if let Some(path) = path {
            self.follow(row, &path);
        }
    }

    fn normaliser(&self, model: &Model, _: &Partition) -> f64 {
        model.population.iter().sum::<i64>() as f64
    }

    fn largest_step(&self, model: &Model, _: &Partition) -> f64 {
        model.population.iter().copied().fold(0, i64::max) as f64
    }
}
