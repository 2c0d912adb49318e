//! Counts all the pieces and cut edges of several plans at once, one in each lane of a vector.
//!
//! The units are ranked by a breadth-first search. Each takes the *tag* of its first earlier
//! neighbour with the same label, or else starts a piece with itself as the tag. Only an edge inside
//! a constituency whose ends have different tags needs a union, which is made lane by lane.

use crate::graph::root;
use crate::{Graph, Label};

pub trait Census: Send + Sync {
    fn lanes(&self) -> usize;

    fn fill(&mut self, lane: usize, labels: &[Label]);

    /// For each of the first `lanes`: the pieces of all constituencies together, and the cut edges.
    fn take(&mut self, lanes: usize) -> Vec<(i64, i64)>;
}

/// With as many lanes as the graph's size allows.
pub fn wide(graph: &Graph) -> Box<dyn Census> {
    if graph.unit_count().max(graph.edges().len()) <= u16::MAX.into() {
        Box::new(Wide::new(graph))
    } else {
        single(graph)
    }
}

pub fn single(graph: &Graph) -> Box<dyn Census> {
    Box::new(Single::new(graph))
}

/// In order of rank, each unit and its number of earlier neighbours; and all those neighbours.
fn ranked(graph: &Graph) -> (Vec<(u32, u32)>, Vec<u32>) {
    let (mut units, mut earlier) = (Vec::new(), Vec::new());
    let mut is_ranked = vec![false; graph.unit_count()];
    for unit in graph.pieces(|_| ()).into_iter().flatten() {
        let before = earlier.len();
        earlier.extend((graph.neighbours(unit).iter()).filter(|&&other| is_ranked[other as usize]));
        units.push((unit, (earlier.len() - before) as u32));
        is_ranked[unit as usize] = true;
    }
    (units, earlier)
}

/// Unites the sets of each pair, and returns how many were apart. `parents` is only a buffer.
fn unite(pairs: &[[u32; 2]], parents: &mut [u32]) -> i64 {
    for &tag in pairs.as_flattened() {
        parents[tag as usize] = tag;
    }
    let unite = |&[a, b]: &[u32; 2]| {
        let (a, b) = (root(parents, a), root(parents, b));
        parents[a as usize] = b;
        i64::from(a != b)
    };
    pairs.iter().map(unite).sum()
}

/// A census whose units and edges can be numbered by a `$tag`.
macro_rules! census {
    ($name:ident, $tag:ty, $lanes:literal) => {
        struct $name {
            units: Vec<(u32, u32)>,
            earlier: Vec<u32>,
            /// Per unit.
            labels: Vec<[Label; $lanes]>,
            tags: Vec<[$tag; $lanes]>,
            /// Pairs of tags to unite. A lane with nothing to unite has the same in both.
            tangles: Vec<[[$tag; $lanes]; 2]>,
        }

        impl $name {
            fn new(graph: &Graph) -> Self {
                let (units, earlier) = ranked(graph);
                Self {
                    labels: vec![[0; $lanes]; units.len()],
                    tags: vec![[0; $lanes]; units.len()],
                    tangles: vec![[[0; $lanes]; 2]; earlier.len() + 1],
                    units,
                    earlier,
                }
            }

            /// Tags the units. Returns the pieces before any union, the edges inside
            /// constituencies, and the number of tangles.
            #[inline(never)]
            fn tag(&mut self) -> ([$tag; $lanes], [$tag; $lanes], usize) {
                let (labels, tangles) = (&self.labels[..], &mut self.tangles[..]);
                let (tags, mut rest) = (&mut self.tags[..labels.len()], &self.earlier[..]);
                let (mut pieces, mut inner, mut tangled) = ([0; $lanes], [0; $lanes], 0);
                let mask = |holds: bool| <$tag>::from(holds).wrapping_neg();
                for &(unit, count) in &self.units {
                    let earlier;
                    (earlier, rest) = rest.split_at(count as usize);
                    let (own, mut tag) = (labels[unit as usize], [unit as $tag; $lanes]);
                    for &other in earlier {
                        let (label, its_tag) = (labels[other as usize], tags[other as usize]);
                        let mut met = tag;
                        for at in 0..$lanes {
                            let is_inner = mask(label[at] == own[at]);
                            met[at] ^= (tag[at] ^ its_tag[at]) & is_inner;
                            tag[at] ^= (tag[at] ^ met[at]) & mask(tag[at] == unit as $tag);
                            inner[at] = <$tag>::wrapping_sub(inner[at], is_inner);
                        }
                        tangles[tangled] = [tag, met];
                        tangled += usize::from(
                            (0..$lanes).fold(false, |any, at| any | (tag[at] != met[at])),
                        );
                    }
                    for at in 0..$lanes {
                        pieces[at] += <$tag>::from(tag[at] == unit as $tag);
                    }
                    tags[unit as usize] = tag;
                }
                (pieces, inner, tangled)
            }
        }

        impl Census for $name {
            fn lanes(&self) -> usize {
                $lanes
            }

            fn fill(&mut self, lane: usize, labels: &[Label]) {
                assert!(lane < $lanes);
                for (lanes, &label) in self.labels.iter_mut().zip(labels) {
                    lanes[lane] = label;
                }
            }

            fn take(&mut self, lanes: usize) -> Vec<(i64, i64)> {
                let (pieces, inner, tangled) = self.tag();
                let (mut pairs, mut parents) =
                    (vec![[0; 2]; tangled + 1], vec![0; self.units.len()]);
                let count = |lane: usize| {
                    let mut listed = 0;
                    for tangle in &self.tangles[..tangled] {
                        let pair = [tangle[0][lane], tangle[1][lane]];
                        pairs[listed] = [pair[0].into(), pair[1].into()];
                        listed += usize::from(pair[0] != pair[1]);
                    }
                    let unions = unite(&pairs[..listed], &mut parents);
                    (
                        i64::from(pieces[lane]) - unions,
                        self.earlier.len() as i64 - i64::from(inner[lane]),
                    )
                };
                (0..lanes.min($lanes)).map(count).collect()
            }
        }
    };
}

census!(Wide, u16, 8);
census!(Single, u32, 1);
