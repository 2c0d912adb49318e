//! Draws a cluster of an outline roughly, for an anneal to finish.
//!
//! Each constituency that spans counties gets a path through them, and grows from that path until
//! it has its people in each. What is left of a county goes to the constituencies within it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Search;
use super::blank_start::people;
use super::outlines::Block;
use super::start_repair::Repair;
use super::working_plan::Part;
use crate::rng::Rng;
use crate::{Figures, Model, Plan};

/// Random drawings, of which the nearest to the outline is kept. Each costs about one trial.
const SKETCHES: usize = 32;
/// As a share of the smallest constituency's people: an anneal can make up the rest.
const SMALLEST_PIECE: f64 = 0.7;

/// `None` if no way was found to keep every constituency in one piece.
pub fn draw(search: &Search, cluster: &[&Block], start: &Plan, rng: &mut Rng) -> Option<Vec<Part>> {
    let model = search.model;
    let sketches = if cluster.len() > 1 { SKETCHES } else { 1 };
    let sketches =
        (0..sketches).filter_map(|_| Sketch::new(model, cluster).finish(search, start, rng));
    let least_seats = i64::from(search.rule.least());
    let error = |blocks: &Vec<Vec<Vec<u32>>>| -> i64 {
        let gap = |(pieces, block): (&Vec<Vec<u32>>, &&Block)| {
            let due: i64 = block.people.iter().map(|share| share.1).sum();
            let seat = (due / i64::from(block.seats)).max(1);
            let sizes = pieces.iter().map(|piece| people(model, piece));
            let odd = |size: i64| (size - seat * ((size + seat / 2) / seat).max(least_seats)).abs();
            (sizes.clone().sum::<i64>() - due)
                .abs()
                .max(sizes.map(odd).sum())
        };
        blocks.iter().zip(cluster).map(gap).sum()
    };
    let mut parts = Vec::new();
    for (pieces, block) in sketches.min_by_key(error)?.into_iter().zip(cluster) {
        let mut units = pieces.concat();
        units.sort_unstable();
        parts.extend(match block.people.len() {
            1 => divide(search, &units, block, start, rng)?,
            _ => vec![Part {
                units,
                seats: block.seats,
            }],
        });
    }
    Some(parts)
}

struct Sketch<'a> {
    model: &'a Model,
    cluster: &'a [&'a Block],
    /// By unit, its place in `cluster`.
    owners: Vec<Option<usize>>,
    /// By block and county, the people still to be taken. `None` where it may take no unit.
    owed: Vec<Vec<Option<i64>>>,
}

impl<'a> Sketch<'a> {
    fn new(model: &'a Model, cluster: &'a [&'a Block]) -> Self {
        let mut owed = vec![vec![None; model.county_count()]; cluster.len()];
        for (at, block) in cluster.iter().enumerate() {
            for &(county, people) in &block.people {
                owed[at][county as usize] = Some(people);
            }
        }
        let owners = vec![None; model.unit_count()];
        Self {
            model,
            cluster,
            owners,
            owed,
        }
    }

    fn county(&self, unit: u32) -> usize {
        self.model.county[unit as usize] as usize
    }

    fn is_open(&self, block: usize, unit: u32) -> bool {
        self.owners[unit as usize].is_none() && self.owed[block][self.county(unit)].is_some()
    }

    fn take(&mut self, block: usize, unit: u32) {
        self.owners[unit as usize] = Some(block);
        let county = self.county(unit);
        if let Some(owed) = &mut self.owed[block][county] {
            *owed -= self.model.population[unit as usize];
        }
    }

    fn units(&self) -> impl Iterator<Item = u32> + use<> {
        0..self.model.unit_count() as u32
    }

    /// Each block's pieces. A path may cut a county into several that can each hold a constituency.
    fn finish(
        mut self,
        search: &Search,
        start: &Plan,
        rng: &mut Rng,
    ) -> Option<Vec<Vec<Vec<u32>>>> {
        let mut blocks: Vec<usize> = (0..self.cluster.len()).collect();
        rng.shuffle(&mut blocks);
        let (spanning, within): (Vec<_>, Vec<_>) =
            (blocks.iter()).partition(|&&at| self.cluster[at].people.len() > 1);
        for block in spanning {
            self.lay_path(block, rng)?;
        }
        self.grow(start, true, rng);
        for block in within {
            let mut pieces = self.model.joins.pieces(|unit| self.is_open(block, unit));
            pieces.retain(|piece| self.is_open(block, piece[0]));
            pieces.sort_by_cached_key(|piece| Reverse(people(self.model, piece)));
            let enough = SMALLEST_PIECE * f64::from(search.rule.least()) * self.model.average();
            let large = pieces
                .iter()
                .filter(|it| people(self.model, it) as f64 > enough);
            let most = self.cluster[block].seats / search.rule.least();
            let kept = pieces.get(..large.count().min(most as usize).max(1))?;
            kept.iter()
                .flatten()
                .for_each(|&unit| self.take(block, unit));
        }
        self.grow(start, false, rng);
        let mut blocks = vec![Vec::new(); self.cluster.len()];
        for piece in self.model.joins.pieces(|unit| self.owners[unit as usize]) {
            match self.owners[piece[0] as usize] {
                Some(block) => blocks[block].push(piece),
                None if piece
                    .iter()
                    .any(|&it| (0..blocks.len()).any(|at| self.is_open(at, it))) =>
                {
                    return None;
                }
                None => {}
            }
        }
        Some(blocks)
    }

    /// Links the block's counties by paths that use little of its share of each. They begin where
    /// two of the counties meet, or else anywhere in the county of its largest share.
    fn lay_path(&mut self, block: usize, rng: &mut Rng) -> Option<()> {
        let (joins, shares) = (&self.model.joins, &self.cluster[block].people);
        let main = shares.iter().max_by_key(|share| share.1)?.0 as usize;
        let begins_at_a_border = rng.below(2) == 0;
        let is_origin = |&&[a, b]: &&[u32; 2]| {
            self.is_open(block, a)
                && self.is_open(block, b)
                && match begins_at_a_border {
                    true => self.county(a) != self.county(b),
                    false => self.county(a) == main,
                }
        };
        let origins = joins.edges().iter().filter(is_origin);
        let mut path = origins.max_by_key(|_| rng.word())?.to_vec();
        let quotas = self.owed[block].clone();
        path.iter().for_each(|&unit| self.take(block, unit));
        for &(county, _) in &self.cluster[block].people {
            let mut previous = vec![None; self.model.unit_count()];
            let mut heap: BinaryHeap<_> = path.iter().map(|&unit| Reverse((0, unit))).collect();
            let mut unit = loop {
                let Reverse((distance, unit)) = heap.pop()?;
                if self.county(unit) == county as usize {
                    break unit;
                }
                for &next in joins.neighbours(unit) {
                    if self.is_open(block, next) && previous[next as usize].is_none() {
                        previous[next as usize] = Some(unit);
                        let share = (self.model.population[next as usize] << 20)
                            / quotas[self.county(next)].unwrap_or(0).max(1);
                        let cost = share * i64::from(2 + rng.below(3));
                        heap.push(Reverse((distance + cost, next)));
                    }
                }
            };
            while let Some(before) = previous[unit as usize] {
                self.take(block, unit);
                path.push(unit);
                unit = before;
            }
        }
        Some(())
    }

    /// Spreads all blocks at once, more slowly across the start's borders.
    fn grow(&mut self, start: &Plan, stops_when_full: bool, rng: &mut Rng) {
        let owned = self
            .units()
            .filter(|&unit| self.owners[unit as usize].is_some());
        let mut heap: BinaryHeap<_> = owned.map(|unit| Reverse((0, unit))).collect();
        while let Some(Reverse((distance, unit))) = heap.pop() {
            let block = self.owners[unit as usize].unwrap_or_default();
            for &next in self.model.joins.neighbours(unit) {
                let half = Some(self.model.population[next as usize] / 2);
                let is_full = stops_when_full && self.owed[block][self.county(next)] < half;
                if self.is_open(block, next) && !is_full {
                    self.take(block, next);
                    let is_border = start.labels[unit as usize] != start.labels[next as usize];
                    let cost = 2 + rng.below(2) + 6 * u32::from(is_border);
                    heap.push(Reverse((distance + cost, next)));
                }
            }
        }
    }
}

/// Divides part of a county between its constituencies, by repairing the start's plan of it.
fn divide(
    search: &Search,
    units: &[u32],
    block: &Block,
    start: &Plan,
    rng: &mut Rng,
) -> Option<Vec<Part>> {
    let place = |unit: u32| units.binary_search(&unit).ok().map(|at| at as u32);
    let edges = search.model.joins.edges().iter();
    let model = Model::new(Figures {
        edges: edges
            .filter_map(|&[a, b]| Some([place(a)?, place(b)?]))
            .collect(),
        population: units
            .iter()
            .map(|&it| search.model.population[it as usize])
            .collect(),
        county: vec![0; units.len()],
        average_population: search.model.average_population,
        average_seats: search.model.average_seats,
        ..Figures::default()
    })
    .ok()?;
    let labels = units.iter().map(|&it| start.labels[it as usize]).collect();
    let old = Plan {
        labels,
        seats: start.seats.clone(),
    };
    let is_sizeable = |part: &&Part| {
        2.0 * people(&model, &part.units) as f64 > f64::from(part.seats) * model.average()
    };
    let present = Part::all_of(&model, &old)
        .iter()
        .filter(is_sizeable)
        .count();
    let possible = model.joins.pieces(|_| ()).len()..=units.len();
    let mut rule = search.rule.with_total(block.seats);
    rule.set_count(block.count);
    let counts = rule
        .counts
        .iter()
        .copied()
        .filter(|count| possible.contains(count));
    let repair = Repair {
        model: &model,
        rule: &rule,
        counts: &[counts.min_by_key(|count| count.abs_diff(present))?],
        control: search.control,
    };
    let mut parts = Part::all_of(&model, &repair.run(&old, rng).ok()?);
    for unit in parts.iter_mut().flat_map(|part| &mut part.units) {
        *unit = units[*unit as usize];
    }
    Some(parts)
}
