//! The map in patches of 64 nearby units, so that a set of units is one word for each patch.

use std::collections::BTreeMap;

use crate::partition::Move;
use crate::{Graph, Label};

const PATCH: usize = u64::BITS as usize;

/// Some units of one patch.
#[derive(Debug, Clone, Copy, Default)]
pub struct Bits {
    pub patch: u32,
    pub bits: u64,
}

pub struct Patch {
    /// Each unit's neighbours in the patch.
    pub neighbours: [u64; PATCH],
    /// The units that have others, and the range of [`Patches::exits`] that has each one's.
    pub rim: u64,
    pub exit_starts: [u32; PATCH + 1],
}

pub struct Patches {
    /// Per unit.
    pub places: Vec<Bits>,
    pub patches: Vec<Patch>,
    pub exits: Vec<Bits>,
    order: Vec<u32>,
}

impl Patches {
    pub fn new(graph: &Graph) -> Self {
        let order = nearby_order(graph);
        let mut places = vec![Bits::default(); order.len()];
        for (at, &unit) in order.iter().enumerate() {
            let (patch, bits) = ((at / PATCH) as u32, 1 << (at % PATCH));
            places[unit as usize] = Bits { patch, bits };
        }
        let (mut patches, mut exits) = (Vec::new(), Vec::new());
        for (number, units) in (0..).zip(order.chunks(PATCH)) {
            let mut patch = Patch {
                neighbours: [0; PATCH],
                rim: 0,
                exit_starts: [exits.len() as u32; PATCH + 1],
            };
            for (at, &unit) in units.iter().enumerate() {
                let mut reached = BTreeMap::<u32, u64>::new();
                for &other in graph.neighbours(unit) {
                    let place = places[other as usize];
                    *reached.entry(place.patch).or_default() |= place.bits;
                }
                patch.neighbours[at] = reached.remove(&number).unwrap_or(0);
                patch.rim |= u64::from(!reached.is_empty()) << at;
                exits.extend(
                    reached
                        .into_iter()
                        .map(|(patch, bits)| Bits { patch, bits }),
                );
                patch.exit_starts[at + 1] = exits.len() as u32;
            }
            patches.push(patch);
        }
        Self {
            places,
            patches,
            exits,
            order,
        }
    }

    /// Writes the units of one constituency, from the labels alone.
    pub fn gather(&self, labels: &[Label], wanted: Label, words: &mut [u64]) {
        for (word, units) in words.iter_mut().zip(self.order.chunks(PATCH)) {
            let is_wanted = units.iter().map(|&unit| labels[unit as usize] == wanted);
            *word = is_wanted.rfold(0, |word, bit| 2 * word + u64::from(bit));
        }
    }
}

/// Grows each patch breadth first, from the earliest unit that a search of the whole map has left.
fn nearby_order(graph: &Graph) -> Vec<u32> {
    let (mut order, mut is_placed) = (Vec::new(), vec![false; graph.unit_count()]);
    for seed in graph.pieces(|_| ()).into_iter().flatten() {
        let (mut head, full) = (order.len(), (order.len() + 1).next_multiple_of(PATCH));
        let mut next = &[seed][..];
        loop {
            for &unit in next {
                if order.len() < full && !std::mem::replace(&mut is_placed[unit as usize], true) {
                    order.push(unit);
                }
            }
            let Some(&unit) = order.get(head) else { break };
            (head, next) = (head + 1, graph.neighbours(unit));
        }
    }
    order
}

/// Each constituency's units.
pub struct Members {
    patch_count: usize,
    words: Vec<u64>,
}

impl Members {
    pub fn new(patches: &Patches, labels: &[Label], constituencies: usize) -> Self {
        let patch_count = patches.patches.len();
        let mut words = vec![0; patch_count * constituencies];
        for (&label, place) in labels.iter().zip(&patches.places) {
            words[label as usize * patch_count + place.patch as usize] |= place.bits;
        }
        Self { patch_count, words }
    }

    #[inline(always)]
    pub fn of(&self, label: Label) -> &[u64] {
        &self.words[label as usize * self.patch_count..][..self.patch_count]
    }

    #[inline(always)]
    pub fn shift(&mut self, step: Move, place: Bits) {
        let row = |label: Label| label as usize * self.patch_count;
        let (from, to) = (row(step.from), row(step.to));
        self.words[from + place.patch as usize] ^= place.bits;
        self.words[to + place.patch as usize] ^= place.bits;
    }
}
