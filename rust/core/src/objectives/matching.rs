//! The one-to-one matching of baseline constituencies to labels that keeps the most people.
//!
//! It is an assignment problem, kept solved along with its dual: every label has a
//! price, and every baseline constituency (a row) holds a label with the most people net of
//! price. A move changes one row. Usually that row still holds its best label; otherwise one
//! shortest augmenting path restores the optimum.

use crate::anneal::boltzmann::lesser;
use crate::partition::{MAX_CONSTITUENCIES, Move};
use crate::{Label, Model, Partition};

const NONE: usize = usize::MAX;
/// A search keeps each loss as a *key*: `KEY` times the loss, `HELD` more for a label that is not
/// free, and the label. Keys are whole numbers under 2^53, which vectors compare fastest as floats.
const HELD: i64 = MAX_CONSTITUENCIES.next_power_of_two() as i64;
const KEY: i64 = 2 * HELD;
const LANES: usize = 4;

/// Aligned, so that arithmetic can read them straight from memory.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct Keys([f64; LANES]);

const INFINITE: Keys = Keys([f64::INFINITY; LANES]);

#[inline(always)]
fn key(keys: &mut [Keys], at: usize) -> &mut f64 {
    &mut keys[at / LANES].0[at % LANES]
}

pub struct Matching {
    /// The table is padded with zeros to a square of this side.
    side: usize,
    /// People, by baseline constituency and then by label.
    shared: Vec<i64>,
    /// The same times `KEY`, in rows padded to a multiple of `LANES`.
    keyed: Vec<Keys>,
    row_totals: Vec<i64>,
    /// Never negative.
    price: Vec<i64>,
    /// As keys, padded with infinities.
    keyed_prices: Vec<Keys>,
    label_of_row: Vec<usize>,
    row_of_label: Vec<usize>,
    /// The rows without a label, which wait for [`Self::match_the_rest`].
    unmatched: Vec<usize>,
}

/// A label that the search for a path has reached.
#[derive(Clone, Copy)]
struct Reached {
    label: usize,
    /// What the rows lose, net of prices, if the path goes there.
    loss: i64,
}

impl Matching {
    pub fn new(model: &Model, partition: &Partition) -> Self {
        let rows = model.baseline.iter().map(|&row| row as usize + 1);
        let side = rows.fold(partition.constituency_count(), usize::max);
        let mut matching = Self {
            side,
            shared: vec![0; side * side],
            keyed: vec![Keys([0.0; LANES]); side * side.div_ceil(LANES)],
            row_totals: vec![0; side],
            price: vec![0; side],
            keyed_prices: vec![INFINITE; side.div_ceil(LANES)],
            label_of_row: vec![NONE; side],
            row_of_label: vec![NONE; side],
            unmatched: Vec::new(),
        };
        for (unit, &label) in partition.labels().iter().enumerate() {
            let row = model.baseline[unit] as usize;
            matching.add(row, label, model.population[unit]);
            matching.row_totals[row] += model.population[unit];
        }
        matching.match_afresh();
        matching
    }

    pub fn match_afresh(&mut self) {
        self.label_of_row.fill(NONE);
        self.row_of_label.fill(NONE);
        (0..self.side).for_each(|label| self.set_price(label, 0));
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
        let moved = |row: usize| self.row_totals[row] - self.row(row)[self.label_of_row[row]];
        (0..self.side).map(moved).sum()
    }

    #[inline]
    fn row(&self, row: usize) -> &[i64] {
        &self.shared[row * self.side..][..self.side]
    }

    /// Dijkstra's search for the cheapest way for row `first`, with `changes` to its people, to get a label,
    /// pushing other rows along until one takes a free one. Its own counts as free. Returns the
    /// labels in the order reached, of which the last is that one.
    fn find_path(&self, first: usize, changes: &[(Label, i64)]) -> Vec<Reached> {
        let mut buffer = Vec::with_capacity(2 * self.width());
        buffer.extend_from_slice(&self.keyed_prices);
        buffer.resize(2 * self.width(), INFINITE);
        let (prices, losses) = buffer.split_at_mut(self.width());
        if self.label_of_row[first] != NONE {
            *key(prices, self.label_of_row[first]) -= HELD as f64;
        }
        let discount = |prices: &mut [Keys], sign: i64| {
            for &(label, people) in changes {
                *key(prices, label.into()) -= (sign * people * KEY) as f64;
            }
        };
        discount(prices, 1);
        let mut nearest = relax(losses, prices, self.keyed_row(first), 0.0) as i64;
        discount(prices, -1);
        let mut path = Vec::with_capacity(self.side);
        loop {
            let (label, loss) = (nearest.rem_euclid(HELD) as usize, nearest.div_euclid(KEY));
            path.push(Reached { label, loss });
            if nearest & HELD == 0 {
                return path;
            }
            (*key(prices, label), *key(losses, label)) = (f64::INFINITY, f64::INFINITY);
            let row = self.keyed_row(self.row_of_label[label]);
            let so_far = self.loss_on_leaving(Reached { label, loss }) * KEY;
            nearest = relax(losses, prices, row, so_far as f64) as i64;
        }
    }

    /// The loss so far, once the row that holds this label has given it up.
    #[inline]
    fn loss_on_leaving(&self, Reached { label, loss }: Reached) -> i64 {
        loss + self.row(self.row_of_label[label])[label] - self.price[label]
    }

    /// Makes the changes along a path, for the table as it now is.
    fn follow(&mut self, first: usize, path: &[Reached]) {
        let (mut earlier, mut taken) = (path, path[path.len() - 1]);
        let longest = taken.loss;
        loop {
            let Reached { label, loss } = taken;
            let leads_here = |&pushed: &Reached| {
                let row = self.row(self.row_of_label[pushed.label]);
                self.loss_on_leaving(pushed) + self.price[label] - row[label] == loss
            };
            let mut place = None;
            if self.price[label] - self.row(first)[label] != loss {
                place = earlier.iter().position(leads_here);
            }
            let row = place.map_or(first, |at| self.row_of_label[earlier[at].label]);
            (self.row_of_label[label], self.label_of_row[row]) = (row, label);
            let Some(at) = place else { break };
            (earlier, taken) = (&earlier[..at], earlier[at]);
        }
        for reached in path {
            self.set_price(
                reached.label,
                self.price[reached.label] + longest - reached.loss,
            );
        }
        // Only differences matter, and prices must not creep up for ever.
        if !self.price.contains(&0) {
            let lowest = self.price.iter().copied().fold(i64::MAX, i64::min);
            (0..self.side).for_each(|label| self.set_price(label, self.price[label] - lowest));
        }
    }

    #[inline]
    fn set_price(&mut self, label: usize, price: i64) {
        let held = i64::from(self.row_of_label[label] != NONE) * HELD;
        self.price[label] = price;
        *key(&mut self.keyed_prices, label) = (price * KEY + held + label as i64) as f64;
    }

    #[inline]
    fn keyed_row(&self, row: usize) -> &[Keys] {
        &self.keyed[row * self.width()..][..self.width()]
    }

    #[inline]
    fn width(&self) -> usize {
        self.keyed_prices.len()
    }

    #[inline]
    fn add(&mut self, row: usize, label: Label, people: i64) {
        let at = row * self.width() * LANES + label as usize;
        self.shared[row * self.side + label as usize] += people;
        *key(&mut self.keyed, at) += (people * KEY) as f64;
    }

    /// Whether, after the move, the unit's row would rather have another label than its own.
    #[inline(always)]
    fn is_outbid(&self, first: usize, people: i64, step: Move) -> bool {
        let (row, held) = (self.row(first), self.label_of_row[first]);
        let (from, to) = (step.from as usize, step.to as usize);
        let kept = row[held] + gained(held, people, step);
        let net = kept - self.price[held];
        let is_at_risk = held == from && net < self.row_totals[first] - kept;
        // The held label is `from`, so any other has at least the people that it has now.
        let outbids =
            |(at, (people, price)): (usize, (&i64, &i64))| people - price > net && at != held;
        let mut others = row.iter().zip(&self.price).enumerate();
        ((to != held) & (row[to] + people - self.price[to] > net))
            || (is_at_risk && others.any(outbids))
    }

    /// The change of [`Self::moved`], and the path where the matching or the prices must change.
    #[inline(always)]
    fn solve(&self, model: &Model, step: Move) -> (i64, Option<Vec<Reached>>) {
        let (first, people) = stake(model, step.unit);
        let held = self.label_of_row[first];
        if !self.is_outbid(first, people, step) {
            return (-gained(held, people, step), None);
        }
        let path = self.find_path(first, &[(step.from, -people), (step.to, people)]);
        (
            path[path.len() - 1].loss + self.row(first)[held] - self.price[held],
            Some(path),
        )
    }

    /// The change that a move makes to [`Self::moved`].
    #[inline]
    pub fn delta(&self, model: &Model, step: Move) -> i64 {
        self.solve(model, step).0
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
            self.set_price(label, self.price[label]);
            self.unmatched.push(row);
        }
        self.add(row, step.from, -people);
        self.add(row, step.to, people);
    }

    /// Under the delta of any move of a unit. The prices bound what any matching keeps, and a move
    /// changes only its own row's part.
    pub fn least_delta(&self, model: &Model, unit: u32, from: usize) -> i64 {
        let (first, people) = stake(model, unit);
        if self.label_of_row[first] != from {
            return -people;
        }
        let net = |at: usize| self.row(first)[at] - self.price[at];
        let others = (0..from).chain(from + 1..self.side).map(net);
        let best_other = others.fold(net(from) - 2 * people, i64::max);
        net(from) - best_other - people
    }
}

/// A unit's row and its people.
#[inline(always)]
fn stake(model: &Model, unit: u32) -> (usize, i64) {
    (
        model.baseline[unit as usize].into(),
        model.population[unit as usize],
    )
}

/// What a label gains by the move of a unit of so many people.
#[inline(always)]
fn gained(label: usize, people: i64, step: Move) -> i64 {
    people * (i64::from(label == step.to.into()) - i64::from(label == step.from.into()))
}

/// Lowers each loss to that through a row, and returns the least.
#[inline(never)]
fn relax(losses: &mut [Keys], prices: &[Keys], row: &[Keys], so_far: f64) -> f64 {
    let mut least = INFINITE.0;
    for (Keys(losses), (Keys(prices), Keys(people))) in
        losses.iter_mut().zip(prices.iter().zip(row))
    {
        for at in 0..LANES {
            losses[at] = lesser(so_far + prices[at] - people[at], losses[at]);
            least[at] = lesser(least[at], losses[at]);
        }
    }
    least.into_iter().fold(f64::INFINITY, lesser)
}
