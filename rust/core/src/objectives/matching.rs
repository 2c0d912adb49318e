//! The one-to-one matching of baseline constituencies to labels that keeps the most people.
//!
//! It is an assignment problem, kept solved along with its dual: every label has a
//! price, and every baseline constituency (a row) holds a label with the most people net of
//! price. A move changes one row. Usually that row still holds its best label; otherwise one
//! shortest augmenting path restores the optimum.

use super::lanes::{INFINITE, LANES, Lanes, cell, cell_mut, close, least};
use crate::compare::{greater, lesser};
use crate::partition::{MAX_CONSTITUENCIES, Move};
use crate::{Label, Model, Partition};

const NONE: usize = usize::MAX;
/// People and prices are kept times `KEY`. A search adds `HELD` to its loss for a label that is not
/// free, and the label. All are whole numbers under 2^53, which vectors compare fastest as floats.
const HELD: i64 = MAX_CONSTITUENCIES.next_power_of_two() as i64;
const KEY: i64 = 2 * HELD;

pub struct Matching {
    /// The table is padded with zeros to a square of this side.
    side: usize,
    /// People, by baseline constituency and then by label.
    shared: Vec<Lanes>,
    row_totals: Vec<f64>,
    /// Never negative, and padded with infinities.
    prices: Vec<Lanes>,
    /// The same with what a search adds.
    marked_prices: Vec<Lanes>,
    label_of_row: Vec<usize>,
    row_of_label: Vec<usize>,
    /// The rows without a label, which wait for [`Self::match_the_rest`].
    unmatched: Vec<usize>,
}

/// A label that the search for a path has reached.
#[derive(Clone, Copy, Default)]
struct Reached {
    label: usize,
    /// What the rows lose, net of prices, if the path goes there.
    loss: f64,
}

impl Matching {
    pub fn new(model: &Model, partition: &Partition) -> Self {
        let rows = model.baseline.iter().map(|&row| row as usize + 1);
        let side = rows.fold(partition.constituency_count(), usize::max);
        let mut matching = Self {
            side,
            shared: vec![Lanes([0.0; LANES]); side * side.div_ceil(LANES)],
            row_totals: vec![0.0; side],
            prices: vec![INFINITE; side.div_ceil(LANES)],
            marked_prices: vec![INFINITE; side.div_ceil(LANES)],
            label_of_row: vec![NONE; side],
            row_of_label: vec![NONE; side],
            unmatched: Vec::new(),
        };
        for (unit, &label) in (0..).zip(partition.labels()) {
            let (row, people) = stake(model, unit);
            matching.add(row, label, people);
            matching.row_totals[row] += people;
        }
        matching.match_afresh();
        matching
    }

    pub fn match_afresh(&mut self) {
        self.label_of_row.fill(NONE);
        self.row_of_label.fill(NONE);
        (0..self.side).for_each(|label| self.set_price(label, 0.0));
        self.unmatched = (0..self.side).rev().collect();
        self.match_the_rest();
    }

    pub fn match_the_rest(&mut self) {
        while let Some(row) = self.unmatched.pop() {
            let path = self.find_path(row, &[]);
            self.follow(row, &path);
        }
    }

    pub fn moved(&self) -> i64 {
        let moved = |row: usize| self.row_totals[row] - cell(self.row(row), self.label_of_row[row]);
        people((0..self.side).map(moved).sum())
    }

    #[inline(always)]
    fn row(&self, row: usize) -> &[Lanes] {
        &self.shared[row * self.prices.len()..][..self.prices.len()]
    }

    /// A row's people in a label, less its price.
    #[inline(always)]
    fn net(&self, row: usize, label: usize) -> f64 {
        cell(self.row(row), label) - cell(&self.prices, label)
    }

    /// Dijkstra's search for the cheapest way for row `first`, with `changes` to its people, to get
    /// a label, pushing other rows along until one takes a free one. Its own counts as free.
    /// Returns the labels in the order reached, of which the last is that one.
    fn find_path(&self, first: usize, changes: &[(Label, f64)]) -> Vec<Reached> {
        let mut buffer = Vec::with_capacity(2 * self.prices.len());
        buffer.extend_from_slice(&self.marked_prices);
        buffer.resize(2 * self.prices.len(), INFINITE);
        let (prices, losses) = buffer.split_at_mut(self.prices.len());
        if self.label_of_row[first] != NONE {
            *cell_mut(prices, self.label_of_row[first]) -= HELD as f64;
        }
        let discount = |prices: &mut [Lanes], sign: f64| {
            for &(label, people) in changes {
                *cell_mut(prices, label.into()) -= sign * people;
            }
        };
        discount(prices, 1.0);
        let mut nearest = relax(losses, prices, self.row(first), 0.0);
        discount(prices, -1.0);
        let mut path = vec![Reached::default(); self.side];
        for length in 1.. {
            // Adding so large a number puts the mark in the low bits, whatever the sign.
            let mark = (nearest + (3i64 << 51) as f64).to_bits() as i64 & (KEY - 1);
            let (label, loss) = ((mark & (HELD - 1)) as usize, nearest - mark as f64);
            path[length - 1] = Reached { label, loss };
            if mark < HELD {
                path.truncate(length);
                break;
            }
            let row = self.row(self.row_of_label[label]);
            let so_far = (nearest - cell(&self.marked_prices, label)) + cell(row, label);
            close(prices, label);
            close(losses, label);
            nearest = relax(losses, prices, row, so_far);
        }
        path
    }

    /// Makes the changes along a path, for the table as it now is.
    fn follow(&mut self, first: usize, path: &[Reached]) {
        let (mut earlier, mut taken) = (path, path[path.len() - 1]);
        let longest = taken.loss;
        loop {
            let Reached { label, loss } = taken;
            let leads_here = |pushed: &Reached| {
                let row = self.row_of_label[pushed.label];
                pushed.loss + self.net(row, pushed.label) - self.net(row, label) == loss
            };
            let mut place = None;
            if -self.net(first, label) != loss {
                place = earlier.iter().position(leads_here);
            }
            let row = place.map_or(first, |at| self.row_of_label[earlier[at].label]);
            (self.row_of_label[label], self.label_of_row[row]) = (row, label);
            let Some(at) = place else { break };
            (earlier, taken) = (&earlier[..at], earlier[at]);
        }
        for &Reached { label, loss } in path {
            self.set_price(label, cell(&self.prices, label) + (longest - loss));
        }
        // Only differences matter, and prices must not creep up for ever.
        let lowest = least(self.prices.iter().copied());
        if lowest > 0.0 {
            (0..self.side).for_each(|at| self.set_price(at, cell(&self.prices, at) - lowest));
        }
    }

    #[inline(always)]
    fn set_price(&mut self, label: usize, price: f64) {
        let mark = i64::from(self.row_of_label[label] != NONE) * HELD + label as i64;
        *cell_mut(&mut self.prices, label) = price;
        *cell_mut(&mut self.marked_prices, label) = price + mark as f64;
    }

    #[inline(always)]
    fn add(&mut self, row: usize, label: Label, people: f64) {
        *cell_mut(
            &mut self.shared,
            row * self.prices.len() * LANES + label as usize,
        ) += people;
    }

    /// How many labels are worth over `net` to a row.
    #[inline(never)]
    fn count_over(&self, row: usize, net: f64) -> u64 {
        let mut counts = [0; LANES];
        for (Lanes(people), Lanes(prices)) in self.row(row).iter().zip(&self.prices) {
            (0..LANES).for_each(|at| counts[at] += u64::from(people[at] - prices[at] > net));
        }
        counts.iter().sum()
    }

    /// Whether, after the move, the unit's row would rather have another label than its own.
    #[inline(always)]
    fn is_outbid(&self, first: usize, people: f64, step: Move) -> bool {
        let (held, to) = (self.label_of_row[first], step.to as usize);
        if held != step.from as usize {
            return (to != held) & (self.net(first, to) + people > self.net(first, held));
        }
        self.net(first, to) + people > self.net(first, held) - people || self.is_lost(first, people)
    }

    /// Whether a row would rather have another label, were its own to lose some people.
    #[inline(always)]
    fn is_lost(&self, first: usize, people: f64) -> bool {
        let held = self.label_of_row[first];
        let (kept, net) = (
            cell(self.row(first), held) - people,
            self.net(first, held) - people,
        );
        // No other label has more than all the rest. The count has the held one as it is now.
        net < self.row_totals[first] - kept && self.count_over(first, net) > 1
    }

    /// The change of [`Self::moved`], and the path where the matching or the prices must change.
    #[inline(always)]
    fn solve(&self, model: &Model, step: Move) -> (i64, Option<Vec<Reached>>) {
        let (first, moving) = stake(model, step.unit);
        let held = self.label_of_row[first];
        if !self.is_outbid(first, moving, step) {
            let sign = i64::from(held == step.from.into()) - i64::from(held == step.to.into());
            return (sign * model.population[step.unit as usize], None);
        }
        let path = self.find_path(first, &[(step.from, -moving), (step.to, moving)]);
        (
            people(path[path.len() - 1].loss + self.net(first, held)),
            Some(path),
        )
    }

    /// The change that a move makes to [`Self::moved`].
    #[inline]
    pub fn delta(&self, model: &Model, step: Move) -> i64 {
        self.solve(model, step).0
    }

    /// What the plan keeps by having a unit in `from`, and not in no constituency at all.
    #[inline]
    pub fn worth(&self, model: &Model, unit: u32, from: Label) -> i64 {
        let (first, moving) = stake(model, unit);
        let held = self.label_of_row[first];
        if held != from.into() {
            return 0;
        }
        if !self.is_lost(first, moving) {
            return model.population[unit as usize];
        }
        let path = self.find_path(first, &[(from, -moving)]);
        people(path[path.len() - 1].loss + self.net(first, held))
    }

    /// Makes a move, and returns its [`Self::delta`].
    #[inline]
    pub fn apply(&mut self, model: &Model, step: Move) -> i64 {
        let ((delta, path), (row, people)) = (self.solve(model, step), stake(model, step.unit));
        self.add(row, step.from, -people);
        self.add(row, step.to, people);
        if let Some(path) = path {
            self.follow(row, &path);
        }
        delta
    }

    /// Makes a move, and leaves its row unmatched if it is outbid.
    #[inline]
    pub fn defer(&mut self, model: &Model, step: Move) {
        let (row, people) = stake(model, step.unit);
        if self.label_of_row[row] != NONE && self.is_outbid(row, people, step) {
            let label = std::mem::replace(&mut self.label_of_row[row], NONE);
            self.row_of_label[label] = NONE;
            self.set_price(label, cell(&self.prices, label));
            self.unmatched.push(row);
        }
        self.add(row, step.from, -people);
        self.add(row, step.to, people);
    }

    /// Under the delta of any move of a unit. The prices bound what any matching keeps, and a move
    /// changes only its own row's part.
    pub fn least_delta(&self, model: &Model, unit: u32, from: usize) -> i64 {
        let (first, moving) = stake(model, unit);
        if self.label_of_row[first] != from {
            return -people(moving);
        }
        let net = self.net(first, from);
        let others = (0..from)
            .chain(from + 1..self.side)
            .map(|at| self.net(first, at));
        people(net - others.fold(net - 2.0 * moving, greater) - moving)
    }
}

/// A unit's row, and its people times `KEY`.
#[inline(always)]
fn stake(model: &Model, unit: u32) -> (usize, f64) {
    let people = model.population[unit as usize];
    (model.baseline[unit as usize].into(), (people * KEY) as f64)
}

#[inline(always)]
fn people(keyed: f64) -> i64 {
    keyed as i64 / KEY
}

/// Lowers each loss to that through a row, and returns the least.
#[inline(never)]
fn relax(losses: &mut [Lanes], prices: &[Lanes], row: &[Lanes], so_far: f64) -> f64 {
    least(
        losses
            .iter_mut()
            .zip(prices.iter().zip(row))
            .map(|(losses, (prices, people))| {
                for at in 0..LANES {
                    losses.0[at] = lesser(prices.0[at] - people.0[at] + so_far, losses.0[at]);
                }
                *losses
            }),
    )
}
