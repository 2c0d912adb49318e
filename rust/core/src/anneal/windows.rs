//! For each block of 8 units, a *window* on it and the 7 blocks nearest to it. A constituency's
//! units in a window are one word, in which most searches for pieces begin and end.

use std::cmp::Reverse;
use std::hint::select_unpredictable;

use super::nearby_order::{BLOCK, PATCH};
use crate::Graph;

const BLOCKS: usize = PATCH / BLOCK;

/// For each bit of a word, its neighbours among the others. Bit 64, which stands for none, has none.
pub type Neighbours = [u64; PATCH + 1];

/// A flood among the bits of a word.
#[derive(Clone, Copy)]
pub struct Flood {
    /// Reached, and not yet spread from.
    pub fresh: u64,
    /// Not reached.
    pub left: u64,
}

impl Flood {
    /// Two fresh units give way to their neighbours among those left.
    #[inline(always)]
    pub fn spread(&mut self, neighbours: &Neighbours) {
        let mut found = 0;
        for _ in 0..2 {
            found |= neighbours[self.fresh.trailing_zeros() as usize];
            self.fresh &= self.fresh.wrapping_sub(1);
        }
        self.fresh |= found & self.left;
        self.left &= !found;
    }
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

    /// The pieces of `members` that touch the unit at `place` of this window's block, which must
    /// touch one. `None` if some may meet outside the window.
    #[inline(always)]
    pub fn pieces_around(&self, members: &[u8], place: usize) -> Option<i32> {
        if self.rim >> place & 1 == 1 {
            return None;
        }
        let inside =
            (self.bytes.iter()).rfold(0, |word, &byte| word << BLOCK | u64::from(members[byte]));
        let all = inside & !(1 << place);
        let mut waiting = self.neighbours[place] & all;
        let (mut kept, mut pieces) = (self.first_arc(waiting, all), 1);
        loop {
            waiting &= kept.left;
            if waiting == 0 {
                return Some(pieces);
            }
            let [a, b] = self.race([kept, self.first_arc(waiting, all)], all)?;
            let have_met = a.left | b.left != all;
            let first_ends = self.is_closed(a, all);
            (waiting, pieces) = (waiting & a.left & b.left, pieces + i32::from(!have_met));
            kept = match have_met {
                true => Flood {
                    fresh: a.fresh | b.fresh,
                    left: a.left & b.left,
                },
                false => select_unpredictable(first_ends, b, a),
            };
        }
    }

    /// A flood of `all`, from the lowest of `among` and those that two steps join to it.
    #[inline(always)]
    fn first_arc(&self, among: u64, all: u64) -> Flood {
        let fresh = among & among.wrapping_neg();
        let mut arc = Flood {
            fresh,
            left: among ^ fresh,
        };
        arc.spread(&self.neighbours);
        arc.spread(&self.neighbours);
        let fresh = among ^ arc.left;
        Flood {
            fresh,
            left: all ^ fresh,
        }
    }

    #[inline(always)]
    fn is_closed(&self, flood: Flood, all: u64) -> bool {
        flood.fresh | (all ^ flood.left) & self.rim == 0
    }

    /// Spreads both until they meet or one is a whole piece. `None` if the window cannot tell.
    #[inline(always)]
    fn race(&self, [mut a, mut b]: [Flood; 2], all: u64) -> Option<[Flood; 2]> {
        loop {
            a.spread(&self.neighbours);
            b.spread(&self.neighbours);
            let have_met = a.left | b.left != all;
            if have_met | (a.fresh == 0) | (b.fresh == 0) {
                if have_met | self.is_closed(a, all) | self.is_closed(b, all) {
                    return Some([a, b]);
                }
                if [a, b]
                    .iter()
                    .all(|flood| (all ^ flood.left) & self.rim != 0)
                {
                    return None;
                }
            }
        }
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
