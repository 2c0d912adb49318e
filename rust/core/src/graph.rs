//! The adjacency of units, in compressed rows.

use crate::{Result, require};

#[derive(Debug, Clone)]
pub struct Graph {
    edges: Vec<[u32; 2]>,
    row_starts: Vec<u32>,
    neighbours: Vec<u32>,
    edge_ids: Vec<u32>,
}

impl Graph {
    /// Edges keep their positions in `edges` as ids. Each unit's neighbours come in rising order.
    pub fn new(unit_count: usize, edges: Vec<[u32; 2]>) -> Result<Self> {
        require!(unit_count > 0, "the graph has no units");
        require!(
            unit_count < 1 << 24 && edges.len() < 1 << 28,
            "the graph is too large"
        );
        let mut slots = Vec::with_capacity(2 * edges.len());
        for (id, &[a, b]) in edges.iter().enumerate() {
            require!(
                a != b && (a.max(b) as usize) < unit_count,
                "edge {id} does not join two different units"
            );
            slots.extend([(a, b, id as u32), (b, a, id as u32)]);
        }
        slots.sort_unstable();
        require!(
            slots
                .windows(2)
                .all(|w| (w[0].0, w[0].1) != (w[1].0, w[1].1)),
            "an edge is listed twice"
        );
        let row_starts = (0..=unit_count as u32)
            .map(|unit| slots.partition_point(|slot| slot.0 < unit) as u32)
            .collect();
        Ok(Self {
            edges,
            row_starts,
            neighbours: slots.iter().map(|slot| slot.1).collect(),
            edge_ids: slots.iter().map(|slot| slot.2).collect(),
        })
    }

    #[inline]
    pub fn unit_count(&self) -> usize {
        self.row_starts.len() - 1
    }

    #[inline]
    pub fn edges(&self) -> &[[u32; 2]] {
        &self.edges
    }

    #[inline]
    pub fn neighbours(&self, unit: u32) -> &[u32] {
        &self.neighbours[self.row(unit)]
    }

    /// The ids of the edges to [`Self::neighbours`], in the same order.
    #[inline]
    pub fn edge_ids(&self, unit: u32) -> &[u32] {
        &self.edge_ids[self.row(unit)]
    }

    pub fn max_degree(&self) -> usize {
        let degrees = self.row_starts.windows(2).map(|row| row[1] - row[0]);
        degrees.max().unwrap_or(0) as usize
    }

    /// The connected sets of units with equal `key`, in the order of their first units.
    pub fn pieces<K: PartialEq>(&self, key: impl Fn(u32) -> K) -> Vec<Vec<u32>> {
        let mut is_seen = vec![false; self.unit_count()];
        let mut pieces = Vec::new();
        for first in 0..self.unit_count() as u32 {
            if std::mem::replace(&mut is_seen[first as usize], true) {
                continue;
            }
            let (mut piece, mut next) = (vec![first], 0);
            while let Some(&unit) = piece.get(next) {
                next += 1;
                for &other in self.neighbours(unit) {
                    if key(other) == key(unit)
                        && !std::mem::replace(&mut is_seen[other as usize], true)
                    {
                        piece.push(other);
                    }
                }
            }
            pieces.push(piece);
        }
        pieces
    }

    #[inline]
    fn row(&self, unit: u32) -> std::ops::Range<usize> {
        self.row_starts[unit as usize] as usize..self.row_starts[unit as usize + 1] as usize
    }
}

/// The member that stands for a set, in a union-find forest. It halves the path that it follows.
#[inline(always)]
pub(crate) fn root(parents: &mut [u32], mut member: u32) -> u32 {
    loop {
        let above = parents[parents[member as usize] as usize];
        parents[member as usize] = above;
        if parents[above as usize] == above {
            return above;
        }
        member = above;
    }
}
