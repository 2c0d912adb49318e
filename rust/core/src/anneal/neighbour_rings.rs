//! Each unit's neighbours, in an order that walks around it.
//!
//! Consecutive neighbours that touch each other and share a label are in one piece with or without
//! the unit. So the number of such *arcs* bounds the pieces that the unit touches, with no search.
//! Any order is correct, on any graph; a good one only saves searches.

use crate::partition::Move;
use crate::{Graph, Label};

#[derive(Debug, Clone, Copy, Default)]
pub struct Slot {
    pub unit: u32,
    /// 1 if it does not touch the slot before it (cyclically), or else 0.
    gap: Label,
}

impl Slot {
    #[inline]
    pub fn follows_gap(self) -> bool {
        self.gap == 1
    }
}

/// How one constituency meets a unit.
#[derive(Debug, Clone, Copy, Default)]
pub struct Contact {
    pub neighbours: i32,
    /// 0 also where the constituency holds the whole of a ring that has no gap.
    pub arcs: i32,
}

impl Contact {
    /// A bit that no packed contact uses.
    pub const SPARE: u64 = 1 << 31;

    /// One neighbour's share of a contact, in a form that adds up: arcs are in the upper half.
    #[inline(always)]
    pub fn packed(starts_arc: bool) -> u64 {
        1 | u64::from(starts_arc) << 32
    }

    /// Unpacks a contact, and leaves 0 in its place.
    #[inline(always)]
    pub fn take(packed: &mut u64) -> Self {
        Self::unpack(std::mem::take(packed))
    }

    #[inline(always)]
    fn unpack(packed: u64) -> Self {
        Self {
            neighbours: (packed % Self::SPARE) as i32,
            arcs: (packed >> 32) as i32,
        }
    }
}

pub struct Rings {
    starts: Vec<u32>,
    slots: Vec<Slot>,
}

impl Rings {
    pub fn new(graph: &Graph) -> Self {
        let (mut starts, mut slots) = (vec![0], Vec::with_capacity(2 * graph.edges().len()));
        for unit in 0..graph.unit_count() as u32 {
            let order = walk_around(graph, unit);
            let before = order.last().into_iter().chain(&order);
            slots.extend(before.zip(&order).enumerate().map(|(place, (&a, &b))| {
                // Two neighbours are a path, not a cycle.
                let touches = (place > 0 || order.len() > 2) && adjacent(graph, a, b);
                Slot {
                    unit: b,
                    gap: Label::from(!touches),
                }
            }));
            starts.push(slots.len() as u32);
        }
        Self { starts, slots }
    }

    #[inline]
    pub fn of(&self, unit: u32) -> &[Slot] {
        let bounds = &self.starts[unit as usize..unit as usize + 2];
        &self.slots[bounds[0] as usize..bounds[1] as usize]
    }

    #[inline(always)]
    pub fn walk(&self, unit: u32, labels: &[Label], visit: impl FnMut(u32, Label, bool)) {
        walk(self.of(unit), labels, visit);
    }

    #[inline(always)]
    pub fn contact(&self, unit: u32, labels: &[Label], wanted: Label) -> Contact {
        let mut packed = 0;
        self.walk(unit, labels, |_, label, starts_arc| {
            packed += u64::from(label == wanted) * Contact::packed(starts_arc);
        });
        Contact::unpack(packed)
    }

    /// With the constituency that a unit leaves, and with the one that it joins.
    #[inline(always)]
    pub fn contacts(&self, step: Move, labels: &[Label]) -> [Contact; 2] {
        let (mut left, mut joined) = (0, 0);
        self.walk(step.unit, labels, |_, label, starts_arc| {
            left += u64::from(label == step.from) * Contact::packed(starts_arc);
            joined += u64::from(label == step.to) * Contact::packed(starts_arc);
        });
        [Contact::unpack(left), Contact::unpack(joined)]
    }

    /// The most arcs that one constituency can have around a unit.
    pub fn most_arcs(&self, unit: u32) -> usize {
        let runs = self.of(unit).chunk_by(|_, next| !next.follows_gap());
        runs.map(|run| run.len().div_ceil(2)).sum()
    }
}

/// Calls `visit` with each neighbour, its label, and whether an arc starts at it.
#[inline(always)]
pub fn walk(ring: &[Slot], labels: &[Label], mut visit: impl FnMut(u32, Label, bool)) {
    let Some(last) = ring.last() else { return };
    let mut previous = labels[last.unit as usize];
    for slot in ring {
        let label = labels[slot.unit as usize];
        visit(slot.unit, label, (label ^ previous) | slot.gap != 0);
        previous = label;
    }
}

pub fn adjacent(graph: &Graph, a: u32, b: u32) -> bool {
    graph.neighbours(a).binary_search(&b).is_ok()
}

/// Covers the neighbours with paths, always taking next the one with the fewest ways to go on.
fn walk_around(graph: &Graph, unit: u32) -> Vec<u32> {
    let ring = graph.neighbours(unit);
    let touching: Vec<Vec<usize>> = ring
        .iter()
        .map(|&n| shared_places(ring, graph.neighbours(n)))
        .collect();
    let mut path_starts: Vec<usize> = (0..ring.len()).collect();
    path_starts.sort_by_key(|&place| touching[place].len());
    let (mut order, mut taken) = (Vec::with_capacity(ring.len()), vec![false; ring.len()]);
    for start in path_starts {
        let mut next = Some(start).filter(|&place| !taken[place]);
        while let Some(place) = next {
            taken[place] = true;
            order.push(ring[place]);
            let free = touching[place]
                .iter()
                .copied()
                .filter(|&other| !taken[other]);
            next = free.min_by_key(|&other| touching[other].len());
        }
    }
    order
}

/// The places in `ring` of the units that `other` has too. It reads the shorter list, for hubs' sake.
fn shared_places(ring: &[u32], other: &[u32]) -> Vec<usize> {
    if other.len() < ring.len() {
        other
            .iter()
            .filter_map(|unit| ring.binary_search(unit).ok())
            .collect()
    } else {
        (0..ring.len())
            .filter(|&place| other.binary_search(&ring[place]).is_ok())
            .collect()
    }
}
