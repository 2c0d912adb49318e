//! For each block of 8 units, a *window* on it and the 7 blocks nearest to it. A constituency's
//! units in a window are one word, in which most searches for pieces begin and end.

use std::cmp::Reverse;

use super::nearby_order::{BLOCK, PATCH};
use crate::Graph;

const BLOCKS: usize = PATCH / BLOCK;

/// For each bit of a word, its neighbours among the others. Bit 64, which stands for none, has none.
pub type Neighbours = [u64; PATCH + 1];

/// One step of a flood: two `fresh` units give way to their neighbours among those `left`.
#[inline(always)]
pub fn spread(neighbours: &Neighbours, fresh: &mut u64, left: &mut u64) {
    let mut found = 0;
    for _ in 0..2 {
        found |= neighbours[fresh.trailing_zeros() as usize];
        *fresh &= fresh.wrapping_sub(1);
    }
    *fresh |= found & *left;
    *left &= !found;
}

pub struct Window {
    /// Where each block is among a constituency's bytes. Its own is the first, and fills any places
    /// left over.
    bytes: [usize; BLOCKS],
    /// The units that have neighbours outside.
    rim: u64,
    neighbours: Neighbours,
}

impl Window {
    /// `ranks` has each unit's place in `order`, and `byte_of` gives each block's byte.
    pub fn of_every_block(
        graph: &Graph,
        order: &[u32],
        ranks: &[u32],
        byte_of: impl Fn(usize) -> usize,
    ) -> Vec<Self> {
        let units_of = |block: u32| order[block as usize * BLOCK..].iter().take(BLOCK);
        let mut seen_from = vec![u32::MAX; order.len()];
        let mut firsts = vec![None; order.len().div_ceil(BLOCK)];
        let window = |own: u32| {
            let nearest = nearest_blocks(graph, units_of(own), ranks, own, &mut seen_from);
            let mut window = Self {
                bytes: std::array::from_fn(|at| byte_of(*nearest.get(at).unwrap_or(&own) as usize)),
                rim: 0,
                neighbours: [0; PATCH + 1],
            };
            let placed = || nearest.iter().copied().zip((0..PATCH).step_by(BLOCK));
            placed().for_each(|(block, first)| firsts[block as usize] = Some(first));
            for (&unit, bit) in placed().flat_map(|(block, first)| units_of(block).zip(first..)) {
                for &other in graph.neighbours(unit) {
                    let rank = ranks[other as usize] as usize;
                    match firsts[rank / BLOCK] {
                        Some(first) => window.neighbours[bit] |= 1 << (first + rank % BLOCK),
                        None => window.rim |= 1 << bit,
                    }
                }
            }
            placed().for_each(|(block, _)| firsts[block as usize] = None);
            window
        };
        (0..order.len().div_ceil(BLOCK) as u32)
            .map(window)
            .collect()
    }

    /// The pieces of `members` that touch the unit at `place` of this
    /// window's block. `None` if some may meet outside the window.
    #[inline(always)]
    pub fn pieces_around(&self, members: &[u8], place: usize) -> Option<i32> {
        if self.rim >> place & 1 == 1 {
            return None;
        }
        let inside =
            (self.bytes.iter()).rfold(0, |word, &byte| word << BLOCK | u64::from(members[byte]));
        let (touched, mut left) = (self.neighbours[place], inside & !(1 << place));
        let (mut pieces, mut one_is_open) = (0, false);
        while touched & left != 0 {
            let (before, mut fresh) = (left, 1 << (touched & left).trailing_zeros());
            // The last piece can be left unexplored, if no other reaches the rim.
            let sought = if one_is_open { u64::MAX } else { touched };
            left ^= fresh;
            while fresh != 0 && left & sought != 0 {
                spread(&self.neighbours, &mut fresh, &mut left);
            }
            let is_open = (before ^ left) & self.rim != 0;
            if is_open & one_is_open {
                return None;
            }
            (pieces, one_is_open) = (pieces + 1, one_is_open | is_open);
        }
        Some(pieces)
    }
}

/// `own`, and then the blocks that have most of the units nearest to it.
fn nearest_blocks<'a>(
    graph: &Graph,
    units: impl Iterator<Item = &'a u32>,
    ranks: &[u32],
    own: u32,
    seen_from: &mut [u32],
) -> Vec<u32> {
    let (mut layer, mut claims) = (Vec::from_iter(units.copied()), vec![(own, 1 << 40)]);
    layer
        .iter()
        .for_each(|&unit| seen_from[unit as usize] = own);
    for claim in [16u64, 4, 1] {
        // A hub would bring the whole map into every block's search.
        let around = |&unit: &u32| graph.neighbours(unit).iter().copied().take(PATCH);
        let is_new = |&unit: &u32| std::mem::replace(&mut seen_from[unit as usize], own) != own;
        layer = layer
            .iter()
            .flat_map(around)
            .filter(is_new)
            .take(PATCH)
            .collect();
        for block in layer
            .iter()
            .map(|&unit| ranks[unit as usize] / BLOCK as u32)
        {
            match claims.iter_mut().find(|claimed| claimed.0 == block) {
                Some(claimed) => claimed.1 += claim,
                None => claims.push((block, claim)),
            }
        }
    }
    claims.sort_by_key(|claimed| Reverse(claimed.1));
    claims
        .iter()
        .take(BLOCKS)
        .map(|claimed| claimed.0)
        .collect()
}
