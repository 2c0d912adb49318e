//! Connected pieces: around one unit by a local search, and over the whole map.

use super::rings::Rings;
use crate::{Graph, Label, Partition};

/// Buffers for the breadth-first searches behind H_C.
pub struct Search {
    /// The number of the last search side to reach each unit.
    marks: Vec<u64>,
    last_mark: u64,
    queues: [Vec<u32>; 2],
    seeds: Vec<u32>,
}

impl Search {
    pub fn new(graph: &Graph) -> Self {
        let units = graph.unit_count();
        Self {
            marks: vec![0; units],
            last_mark: 0,
            queues: [vec![0; units + 1], vec![0; units + 1]],
            seeds: Vec::with_capacity(graph.max_degree()),
        }
    }

    /// The pieces of `label` that `unit` would join, were it taken off the map. It must touch one.
    pub fn pieces_around(
        &mut self,
        rings: &Rings,
        labels: &[Label],
        unit: u32,
        label: Label,
    ) -> i32 {
        self.seeds.clear();
        rings.walk(unit, labels, |neighbour, its_label, starts_arc| {
            if (its_label == label) & starts_arc {
                self.seeds.push(neighbour);
            }
        });
        let mut pieces = 1;
        while let [.., a, b] = self.seeds[..] {
            if let Some(mark) = self.exhaust_one(rings, labels, unit, [a, b]) {
                pieces += 1;
                self.seeds.retain(|&seed| self.marks[seed as usize] != mark);
            } else {
                self.seeds.pop();
            }
        }
        pieces
    }

    /// Searches from two seeds in turn, so the cost follows the smaller piece or the way between.
    /// Returns the mark of a side that runs out, or `None` as soon as they meet.
    fn exhaust_one(
        &mut self,
        rings: &Rings,
        labels: &[Label],
        without: u32,
        seeds: [u32; 2],
    ) -> Option<u64> {
        let label = labels[seeds[0] as usize];
        let first_mark = self.last_mark + 1;
        self.last_mark += 3;
        let marks = &mut self.marks[..labels.len()];
        marks[without as usize] = first_mark + 2;
        for side in 0..2 {
            marks[seeds[side] as usize] = first_mark + side as u64;
            self.queues[side][0] = seeds[side];
        }
        let (mut head, mut tails) = (0, [1, 1]);
        loop {
            for (side, (queue, end)) in self.queues.iter_mut().zip(&mut tails).enumerate() {
                let (mine, theirs) = (first_mark + side as u64, first_mark + 1 - side as u64);
                let (queue, mut tail, mut met) = (&mut queue[..], *end, false);
                // Written without branches: labels are too random to predict.
                for slot in rings.of(queue[head]) {
                    let next = slot.unit() as usize;
                    let mark = marks[next];
                    let fresh = (labels[next] == label) & (mark < first_mark);
                    met |= mark == theirs;
                    marks[next] = std::hint::select_unpredictable(fresh, mine, mark);
                    queue[tail] = slot.unit();
                    tail += usize::from(fresh);
                }
                if met {
                    return None;
                }
                if tail == head + 1 {
                    return Some(mine);
                }
                *end = tail;
            }
            head += 1;
        }
    }
}

/// Buffers for counting every piece at once, by union-find.
pub struct Census {
    /// Of each constituency, as last taken.
    pub pieces: Vec<i64>,
    parents: Vec<u32>,
    inner_edges: Vec<[u32; 2]>,
}

impl Census {
    pub fn new(graph: &Graph, constituencies: usize) -> Self {
        Self {
            pieces: vec![0; constituencies],
            parents: vec![0; graph.unit_count()],
            inner_edges: graph.edges().to_vec(),
        }
    }

    /// Counts the pieces, and returns the cut edges.
    pub fn take(&mut self, graph: &Graph, partition: &Partition) -> i64 {
        let (parents, pieces) = (&mut self.parents[..], &mut self.pieces[..]);
        let mut inner = 0;
        for &[a, b] in graph.edges() {
            self.inner_edges[inner] = [a, b];
            inner += usize::from(partition.label(a) == partition.label(b));
        }
        for (parent, unit) in parents.iter_mut().zip(0..) {
            *parent = unit;
        }
        for (count, &size) in pieces.iter_mut().zip(partition.size()) {
            *count = size.into();
        }
        for &[a, b] in &self.inner_edges[..inner] {
            let roots = [root(parents, a), root(parents, b)];
            parents[roots[0].max(roots[1]) as usize] = roots[0].min(roots[1]);
            pieces[partition.label(a) as usize] -= i64::from(roots[0] != roots[1]);
        }
        (graph.edges().len() - inner) as i64
    }
}

/// Takes two steps before it looks, since that nearly always arrives.
#[inline]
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
