//! The Euler characteristic, χ = units − inner edges + faces held in full = pieces − holes, and
//! the breadth-first audit that finds where it misleads.
//!
//! A unit that joins a constituency adds 1 − arcs to χ if the faces at it are just the triangles
//! of its ring. What differs from that (four-way junctions, parts, holes) is kept as corrections.

use std::collections::BTreeMap;

use super::neighbour_rings::Rings;
use crate::model::Face;
use crate::{Graph, Label, Partition};

#[derive(Default)]
pub struct Corrections {
    /// The weight of the faces that the unit makes alone.
    pub alone: i64,
    /// The other units of each further face, and its weight.
    shared: Vec<(Vec<u32>, i64)>,
}

impl Corrections {
    pub fn of_every_unit(faces: &[Face], rings: &Rings, unit_count: usize) -> Vec<Self> {
        let mut faces_at = vec![Vec::new(); unit_count];
        for face in faces {
            for &unit in &face.units {
                faces_at[unit as usize].push(face);
            }
        }
        (0..)
            .zip(faces_at)
            .map(|(unit, faces)| Self::new(unit, &faces, rings))
            .collect()
    }

    fn new(unit: u32, faces: &[&Face], rings: &Rings) -> Self {
        let mut weights = BTreeMap::<Vec<u32>, i64>::new();
        for face in faces {
            let others = face.units.iter().copied().filter(|&other| other != unit);
            *weights.entry(others.collect()).or_default() += i64::from(face.weight);
        }
        let ring = rings.of(unit);
        for (before, slot) in ring.last().into_iter().chain(ring).zip(ring) {
            let (a, b) = (before.unit, slot.unit);
            *weights.entry(vec![a.min(b), a.max(b)]).or_default() -= i64::from(!slot.follows_gap());
        }
        Self {
            alone: weights.remove(&Vec::new()).unwrap_or(0),
            shared: weights.into_iter().filter(|face| face.1 != 0).collect(),
        }
    }

    /// The label and weight of each face that only lacks this unit.
    #[inline]
    pub fn completed<'a>(&'a self, labels: &'a [Label]) -> impl Iterator<Item = (Label, i64)> + 'a {
        self.shared.iter().filter_map(|(others, weight)| {
            let label = labels[others[0] as usize];
            let held = others[1..]
                .iter()
                .all(|&other| labels[other as usize] == label);
            held.then_some((label, *weight))
        })
    }

    /// What the unit adds to the χ of `label`, which has `arcs` around it.
    #[inline]
    pub fn step(&self, labels: &[Label], label: Label, arcs: i32) -> i64 {
        let faces = self.completed(labels).filter(|face| face.0 == label);
        1 + self.alone - i64::from(arcs) + faces.map(|face| face.1).sum::<i64>()
    }

    /// A bound on the size of [`Self::step`].
    pub fn largest_step(&self, most_arcs: usize) -> i64 {
        let shared: i64 = self.shared.iter().map(|face| face.1.abs()).sum();
        let isolated = 1 + self.alone;
        isolated.abs().max((isolated - most_arcs as i64).abs()) + shared
    }

    /// Whether the step depends on the ring alone, and is 1 for a constituency that is not in it.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.alone == 0 && self.shared.is_empty()
    }
}

/// Each constituency's χ.
pub fn characteristics(graph: &Graph, faces: &[Face], partition: &Partition) -> Vec<i64> {
    let mut chi: Vec<i64> = partition.size().iter().map(|&size| size.into()).collect();
    let edges = graph.edges().iter().map(|edge| (&edge[..], -1));
    for (units, weight) in edges.chain(faces.iter().map(|face| (&face.units[..], face.weight))) {
        let label = partition.label(units[0]);
        if units.iter().all(|&unit| partition.label(unit) == label) {
            chi[label as usize] += i64::from(weight);
        }
    }
    chi
}

/// Each constituency's pieces, by breadth-first search.
pub fn pieces(graph: &Graph, labels: &[Label], constituencies: usize) -> Vec<i64> {
    let mut pieces = vec![0; constituencies];
    for piece in graph.pieces(|unit| labels[unit as usize]) {
        pieces[labels[piece[0] as usize] as usize] += 1;
    }
    pieces
}

/// Trace columns that compare each constituency's χ with its pieces.
pub fn audit(graph: &Graph, labels: &[Label], chi: &[i64]) -> [(&'static str, f64); 3] {
    let pieces = pieces(graph, labels, chi.len());
    let count = |wanted: (bool, bool)| {
        let verdicts = pieces
            .iter()
            .zip(chi)
            .map(|(&pieces, &chi)| (pieces == 1, chi == 1));
        verdicts.filter(|&verdict| verdict == wanted).count() as f64
    };
    [
        ("audit_fragments", defects(&pieces) as f64),
        ("audit_missed", count((false, true))),
        ("audit_false_alarms", count((true, false))),
    ]
}

/// H_C, from each constituency's pieces or χ.
pub fn defects(counts: &[i64]) -> i64 {
    counts.iter().map(|count| (count - 1).abs()).sum()
}
