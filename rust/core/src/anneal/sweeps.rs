//! Runs a chain's updates in their fixed order.
//!
//! Update number n has its unit and its random word by n alone. So threads can evaluate a block of
//! updates against the frozen state, and all of them up to the first change are what the serial
//! chain would have drawn.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::Settings;
use super::chain::Chain;
use super::choice_energy::Scratch;
use super::untracked::Updates;
use crate::partition::Move;
use crate::rng::word_at;
use crate::{Model, Result};

/// Updates that a thread claims at a time, at the most.
const MAX_GRAIN: u64 = 1024;

/// The units that are updated. Sorting by degree makes the loops over neighbours predictable.
pub fn sweep_order(model: &Model) -> Vec<u32> {
    let mut units: Vec<u32> = (0..model.unit_count() as u32)
        .filter(|&unit| !model.is_pinned(unit))
        .collect();
    units.sort_by_key(|&unit| model.graph.neighbours(unit).len());
    units
}

/// Apart in memory, so that threads do not share a cache line.
#[repr(align(128))]
struct Lane(Scratch);

pub struct Sweeper<'a> {
    pub chain: Chain<'a>,
    pub order: Vec<u32>,
    /// Updates made so far.
    pub done: u64,
    key: u64,
    /// One for each thread; there is always the first.
    lanes: Vec<Lane>,
}

impl<'a> Sweeper<'a> {
    pub fn new(model: &'a Model, settings: &Settings) -> Result<Self> {
        Ok(Self {
            chain: Chain::new(model, settings)?,
            order: sweep_order(model),
            done: 0,
            key: word_at(settings.seed, 0),
            lanes: vec![Lane(Scratch::new(model, settings.seats.len()))],
        })
    }

    #[cfg(test)]
    pub fn chain_and_scratch(&mut self) -> (&mut Chain<'a>, &mut Scratch) {
        (&mut self.chain, &mut self.lanes[0].0)
    }

    /// Makes up to `most` updates, not beyond the end of this sweep, and returns how many moved.
    pub fn advance(&mut self, most: u64) -> u64 {
        let units = rest_of_sweep(&self.order, self.done, most);
        let (chain, scratch, key) = (&mut self.chain, &mut self.lanes[0].0, self.key);
        let updates = Updates {
            units,
            key,
            first: self.done,
        };
        let moves = match (chain.further.are_weighted, chain.is_bare()) {
            _ if !chain.tracked => chain.advance_untracked(updates, scratch),
            (false, false) => advance_tracked::<false, false>(chain, updates, scratch),
            (false, true) => advance_tracked::<false, true>(chain, updates, scratch),
            (true, false) => advance_tracked::<true, false>(chain, updates, scratch),
            (true, true) => advance_tracked::<true, true>(chain, updates, scratch),
        };
        self.done += units.len() as u64;
        moves
    }

    /// Passes over up to `most` updates on `threads` threads, and stops before the first that moves.
    pub fn skip_still(&mut self, most: u64, threads: usize) {
        let (model, constituencies) = (self.chain.hamiltonian.model, self.chain.counts.len());
        self.lanes
            .resize_with(threads, || Lane(Scratch::new(model, constituencies)));
        let grain = (most / (32 * threads as u64)).clamp(1, MAX_GRAIN);
        let (unclaimed, stop) = (AtomicU64::new(self.done), AtomicU64::new(self.done + most));
        let (chain, order, key) = (&self.chain, &self.order, self.key);
        self.lanes.par_iter_mut().for_each(|Lane(scratch)| {
            loop {
                let start = unclaimed.fetch_add(grain, Relaxed);
                let claim = start..stop.load(Relaxed).min(start + grain);
                if claim.is_empty() {
                    return;
                }
                if let Some(number) = first_move(chain, order, key, claim, scratch) {
                    stop.fetch_min(number, Relaxed);
                }
            }
        });
        self.done = stop.into_inner();
    }
}

fn advance_tracked<const FURTHER: bool, const BARE: bool>(
    chain: &mut Chain,
    mut updates: Updates,
    scratch: &mut Scratch,
) -> u64 {
    let mut moves = 0;
    while let Some((made, step)) = next_move::<FURTHER, BARE>(chain, updates, scratch) {
        chain.shift_and_track(step, scratch);
        updates.pass(made);
        moves += 1;
    }
    moves
}

/// With how many updates it took. Nothing changes before it, so the chain can stay in registers.
#[inline(never)]
fn next_move<const FURTHER: bool, const BARE: bool>(
    chain: &Chain,
    Updates { units, key, first }: Updates,
    scratch: &mut Scratch,
) -> Option<(usize, Move)> {
    chain.assume::<FURTHER, BARE>();
    for (at, &unit) in units.iter().enumerate() {
        if let Some(step) =
            chain.tracked_move::<FURTHER, BARE>(unit, word_at(key, first + at as u64), scratch)
        {
            return Some((at + 1, step));
        }
    }
    None
}

fn first_move(
    chain: &Chain,
    order: &[u32],
    key: u64,
    numbers: Range<u64>,
    scratch: &mut Scratch,
) -> Option<u64> {
    let mut number = numbers.start;
    while number < numbers.end {
        for &unit in rest_of_sweep(order, number, numbers.end - number) {
            if chain.draw(unit, word_at(key, number), scratch) != chain.labels[unit as usize] {
                return Some(number);
            }
            number += 1;
        }
    }
    None
}

/// The units of up to `most` updates, from number `first` on.
fn rest_of_sweep(order: &[u32], first: u64, most: u64) -> &[u32] {
    let rest = &order[(first % order.len() as u64) as usize..];
    &rest[..most.min(rest.len() as u64) as usize]
}
