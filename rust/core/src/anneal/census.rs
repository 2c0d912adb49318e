//! Counts all the pieces and cut edges of a plan at once, by union-find.
//!
//! The units are ranked by a breadth-first search, so the neighbours that come before a unit mostly
//! touch one another. A unit hangs from any of them that shares its label, with no search for a
//! root. Only where two of them do, and do not touch, are sets united.

use super::neighbour_rings::adjacent;
use crate::{Graph, Label};

const WIDTH: usize = 3;

/// A unit and some of its earlier neighbours. A *match* has a bit for each with the unit's label.
struct Fan {
    /// Padded with the unit itself, which is always the last.
    units: [u32; WIDTH + 1],
    /// The bits of a match that are not padding.
    real: u8,
    /// A bit for each match that needs sets united. In any but a unit's first fan, all do.
    tangled: u8,
}

impl Fan {
    fn new(graph: &Graph, unit: u32, earlier: &[u32]) -> Self {
        let units: [u32; WIDTH + 1] = std::array::from_fn(|at| *earlier.get(at).unwrap_or(&unit));
        let touch = |a: usize, b: usize| usize::from(adjacent(graph, units[a], units[b]));
        let (ab, ac, bc) = (touch(0, 1), touch(0, 2), touch(1, 2));
        let apart = [
            (0b011, ab < 1),
            (0b101, ac < 1),
            (0b110, bc < 1),
            (0b111, ab + ac + bc < 2),
        ];
        let tangled = apart.map(|(matched, is_apart)| u8::from(is_apart) << matched);
        Self {
            units,
            real: (1 << earlier.len()) - 1,
            tangled: tangled.iter().sum(),
        }
    }

    #[inline(always)]
    fn matched(&self, labels: &[Label]) -> usize {
        let [a, b, c, own] = self.units;
        let bit = |unit: u32| u8::from(labels[unit as usize] == labels[own as usize]);
        usize::from((bit(a) + 2 * bit(b) + 4 * bit(c)) & self.real) % (1 << WIDTH)
    }
}

pub struct Census {
    /// Each unit's first fan, and then those of the units that need more.
    fans: Vec<Fan>,
    edge_count: usize,
    parents: Vec<u32>,
    /// The fans that need sets united.
    tangles: Vec<u32>,
}

impl Census {
    pub fn new(graph: &Graph) -> Self {
        let (mut fans, mut further) = (Vec::new(), Vec::new());
        let mut is_ranked = vec![false; graph.unit_count()];
        for unit in graph.pieces(|_| ()).into_iter().flatten() {
            let mut earlier = graph.neighbours(unit).to_vec();
            earlier.retain(|&other| is_ranked[other as usize]);
            let mut chunks = earlier.chunks(WIDTH);
            fans.push(Fan::new(graph, unit, chunks.next().unwrap_or(&[])));
            further.extend(chunks.map(|chunk| Fan::new(graph, unit, chunk)));
            is_ranked[unit as usize] = true;
        }
        fans.append(&mut further);
        Self {
            tangles: vec![0; fans.len()],
            fans,
            edge_count: graph.edges().len(),
            parents: vec![0; graph.unit_count()],
        }
    }

    /// The pieces of all constituencies together, and the cut edges.
    #[inline(never)]
    pub fn take(&mut self, labels: &[Label]) -> (i64, i64) {
        const EDGES: [usize; 1 << WIDTH] = [0, 1, 1, 2, 1, 2, 2, 3];
        const PARENT: [usize; 1 << WIDTH] = [3, 0, 1, 0, 2, 0, 1, 0];
        let (parents, tangles) = (&mut self.parents[..labels.len()], &mut self.tangles[..]);
        let (mut pieces, mut inner, mut tangled) = (0, 0, 0);
        for (place, fan) in (0..).zip(&self.fans[..labels.len()]) {
            let matched = fan.matched(labels);
            inner += EDGES[matched];
            pieces += i64::from(matched == 0);
            parents[fan.units[WIDTH] as usize] = fan.units[PARENT[matched] & WIDTH];
            tangles[tangled] = place;
            tangled += usize::from(fan.tangled) >> matched & 1;
        }
        for (place, fan) in (labels.len() as u32..).zip(&self.fans[labels.len()..]) {
            let matched = fan.matched(labels);
            inner += EDGES[matched];
            tangles[tangled] = place;
            tangled += usize::from(matched != 0);
        }
        for &place in &tangles[..tangled] {
            let fan = &self.fans[place as usize];
            let (mut matched, own) = (fan.matched(labels), root(parents, fan.units[WIDTH]));
            while matched != 0 {
                let other = root(parents, fan.units[PARENT[matched]]);
                parents[other as usize] = own;
                pieces -= i64::from(other != own);
                matched &= matched - 1;
            }
        }
        (pieces, (self.edge_count - inner) as i64)
    }
}

#[inline(always)]
fn root(parents: &mut [u32], mut unit: u32) -> u32 {
    loop {
        let above = parents[parents[unit as usize] as usize];
        parents[unit as usize] = above;
        if parents[above as usize] == above {
            return above;
        }
        unit = above;
    }
}
