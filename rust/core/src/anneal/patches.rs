//! The map in patches of 64 nearby units, so that a set of units is one word for each patch.

use std::collections::BTreeMap;

use super::nearby_order::{BLOCK, PATCH, nearby_order};
use super::windows::{Neighbours, Window};
use crate::partition::Move;
use crate::{Graph, Label};

/// A constituency's units in one patch. Its bytes are the patch's blocks.
pub type Word = [u8; PATCH / BLOCK];

/// Some units of one patch.
#[derive(Debug, Clone, Copy, Default)]
pub struct Bits {
    pub patch: u32,
    pub bits: u64,
}

pub struct Patch {
    /// Each unit's neighbours in the patch.
    pub neighbours: Neighbours,
    /// The units that have others, and the range of [`Patches::exits`] that has each one's.
    pub rim: u64,
    pub exit_starts: [u32; PATCH + 1],
}

pub struct Patches {
    /// Per unit.
    pub places: Vec<Bits>,
    pub patches: Vec<Patch>,
    pub exits: Vec<Bits>,
    /// Per unit, its place among all the patches' bits.
    ranks: Vec<u32>,
    windows: Vec<Window>,
    constituencies: usize,
}

impl Patches {
    pub fn new(graph: &Graph, constituencies: usize) -> Self {
        let order = nearby_order(graph);
        let mut places = vec![Bits::default(); order.len()];
        let mut ranks = vec![0; order.len()];
        for (at, &unit) in order.iter().enumerate() {
            ranks[unit as usize] = at as u32;
            let (patch, bits) = ((at / PATCH) as u32, 1 << (at % PATCH));
            places[unit as usize] = Bits { patch, bits };
        }
        let (mut patches, mut exits) = (Vec::new(), Vec::new());
        for (number, units) in (0..).zip(order.chunks(PATCH)) {
            let mut patch = Patch {
                neighbours: [0; PATCH + 1],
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
        let blocks = size_of::<Word>();
        let byte_of = |block: usize| block / blocks * blocks * constituencies + block % blocks;
        Self {
            places,
            patches,
            exits,
            windows: Window::of_every_block(graph, &order, &ranks, byte_of),
            constituencies,
            ranks,
        }
    }

    pub fn place_in_members(&self, unit: u32) -> MemberPlace {
        let Bits { patch, bits } = self.places[unit as usize];
        MemberPlace {
            first: patch as usize * self.constituencies,
            bit: bits,
        }
    }

    /// One constituency's units in a patch.
    #[inline(always)]
    pub fn word(&self, members: &[Word], patch: usize) -> u64 {
        u64::from_le_bytes(members[patch * self.constituencies])
    }

    /// [`Window::pieces_around`] a unit.
    #[inline(always)]
    pub fn pieces_in_window(&self, members: &[Word], unit: u32) -> Option<i32> {
        let rank = self.ranks[unit as usize] as usize;
        self.windows[rank / BLOCK].pieces_around(members.as_flattened(), rank % BLOCK)
    }
}

/// Where a unit is in [`Members`].
#[derive(Debug, Clone, Copy)]
pub struct MemberPlace {
    /// The word of label 0.
    first: usize,
    bit: u64,
}

/// Each constituency's units: for each patch, a word for each label.
pub struct Members(Vec<Word>);

impl Members {
    pub fn new(patches: &Patches, labels: &[Label]) -> Self {
        let mut members = Self(vec![
            Word::default();
            patches.patches.len() * patches.constituencies
        ]);
        for (unit, &label) in (0..).zip(labels) {
            members.toggle(label, patches.place_in_members(unit));
        }
        members
    }

    /// For [`Patches::word`] and [`Patches::pieces_in_window`].
    #[inline(always)]
    pub fn of(&self, label: Label) -> &[Word] {
        &self.0[label as usize..]
    }

    #[inline(always)]
    fn toggle(&mut self, label: Label, place: MemberPlace) {
        let word = &mut self.0[place.first + label as usize];
        *word = (u64::from_le_bytes(*word) ^ place.bit).to_le_bytes();
    }

    #[inline(always)]
    pub fn shift(&mut self, step: Move, place: MemberPlace) {
        self.toggle(step.from, place);
        self.toggle(step.to, place);
    }
}
