//! The connected pieces around one unit, by a local search that floods a patch at a time.

use super::neighbour_rings::Rings;
use super::patches::{Bits, Patches, Word};
use super::windows::Flood;
use crate::{Graph, Label};

/// In one patch, what each side of a search has reached, and has yet to spread from.
#[derive(Clone, Copy, Default)]
struct Progress {
    reached: [u64; 2],
    fresh: [u64; 2],
}

/// Buffers for the searches behind H_C.
pub struct Search {
    /// Per patch. All 0 between searches.
    progress: Vec<Progress>,
    /// For each side, the patches in the order in which they got fresh units.
    queue: Vec<[u32; 2]>,
    seeds: Vec<u32>,
}

impl Search {
    pub fn new(graph: &Graph) -> Self {
        Self {
            progress: vec![Progress::default(); graph.unit_count().div_ceil(u64::BITS as usize)],
            queue: vec![[0; 2]; graph.unit_count() + 1],
            seeds: vec![0; graph.max_degree() + 1],
        }
    }

    /// The pieces of `label`, whose units are `members`, that `unit` would join were it taken off
    /// the map. It must touch one.
    #[inline(never)]
    pub fn pieces_around(
        &mut self,
        (rings, map): (&Rings, &Patches),
        (labels, members): (&[Label], &[Word]),
        unit: u32,
        label: Label,
    ) -> i32 {
        let (seeds, mut count) = (&mut self.seeds[..], 0);
        rings.walk(unit, labels, |neighbour, its_label, starts_arc| {
            seeds[count] = neighbour;
            count += usize::from((its_label == label) & starts_arc);
        });
        let (progress, without) = (&mut self.progress[..], map.places[unit as usize]);
        let mut pieces = 1;
        while let [.., a, b] = seeds[..count] {
            progress[without.patch as usize].reached = [without.bits; 2];
            let starts = [map.places[a as usize], map.places[b as usize]];
            let (exhausted, queued) = exhaust_one(map, members, progress, &mut self.queue, starts);
            pieces += i32::from(exhausted.is_some());
            match exhausted {
                Some(side) if count > 2 => {
                    for at in 0..std::mem::take(&mut count) {
                        let Bits { patch, bits } = map.places[seeds[at] as usize];
                        seeds[count] = seeds[at];
                        count += usize::from(progress[patch as usize].reached[side] & bits == 0);
                    }
                }
                _ => count -= 1,
            }
            for &patch in self.queue[..queued].as_flattened() {
                progress[patch as usize] = Progress::default();
            }
            progress[without.patch as usize] = Progress::default();
        }
        pieces
    }
}

/// Floods from two seeds in turn, so the cost follows the smaller piece or the way between.
/// Returns the side that runs out, or `None` if they meet; and how much of the queue was used.
#[inline(never)]
fn exhaust_one(
    map: &Patches,
    members: &[Word],
    progress: &mut [Progress],
    queue: &mut [[u32; 2]],
    seeds: [Bits; 2],
) -> (Option<usize>, usize) {
    let (progress, patches) = (&mut progress[..map.patches.len()], &map.patches[..]);
    for (side, Bits { patch, bits }) in seeds.into_iter().enumerate() {
        progress[patch as usize].reached[side] |= bits;
        progress[patch as usize].fresh[side] = bits;
        queue[0][side] = patch;
    }
    let (mut head, mut tails) = (0, [1, 1]);
    loop {
        // Both flood before either crosses its rim, since one often runs out at once.
        let (mut rims, places) = ([0; 2], queue[head].map(|at| at as usize));
        let starts = [0, 1].map(|side| Flood {
            fresh: progress[places[side]].fresh[side],
            left: map.word(members, places[side]) & !progress[places[side]].reached[side],
        });
        let (mut floods, neighbours) = (starts, places.map(|at| &patches[at].neighbours));
        while floods[0].fresh | floods[1].fresh != 0 {
            floods[0].spread(neighbours[0]);
            floods[1].spread(neighbours[1]);
        }
        for side in 0..2 {
            let (here, patch) = (&mut progress[places[side]], &patches[places[side]]);
            let flooded = starts[side].fresh | (starts[side].left ^ floods[side].left);
            here.fresh[side] = 0;
            here.reached[side] |= flooded;
            rims[side] = flooded & patch.rim;
            if flooded & here.reached[1 - side] != 0 {
                return (None, tails[0].max(tails[1]));
            }
            if rims[side] == 0 && tails[side] == head + 1 {
                return (Some(side), tails[0].max(tails[1]));
            }
        }
        for side in 0..2 {
            let starts = &patches[queue[head][side] as usize].exit_starts;
            while rims[side] != 0 {
                let unit = rims[side].trailing_zeros() as usize;
                rims[side] &= rims[side] - 1;
                for exit in &map.exits[starts[unit] as usize..starts[unit + 1] as usize] {
                    let there = &mut progress[exit.patch as usize];
                    let found =
                        exit.bits & map.word(members, exit.patch as usize) & !there.reached[side];
                    queue[tails[side]][side] = exit.patch;
                    tails[side] += usize::from((found != 0) & (there.fresh[side] == 0));
                    there.reached[side] |= found;
                    there.fresh[side] |= found;
                }
            }
            if tails[side] == head + 1 {
                return (Some(side), tails[0].max(tails[1]));
            }
        }
        head += 1;
    }
}
