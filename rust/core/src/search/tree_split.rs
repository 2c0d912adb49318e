//! Splits a connected set of units into constituencies, by cutting random spanning trees.
//!
//! This is the ReCom move of DeFord, Duchin and Solomon, with trees that favour counties as in
//! GerryChain's region-aware ReCom. Here it takes the most balanced cut, and samples nothing fairly.

use super::working_plan::Part;
use crate::graph::root;
use crate::rng::{Rng, word_at};
use crate::{Label, Model};

const OUTSIDE: u32 = u32::MAX;

/// The lines that a tree crosses as seldom as it can, so that cuts tend to follow them.
#[derive(Debug, Clone, Copy, Default)]
pub struct Grain<'a> {
    /// The imbalance that a cut along county lines is forgiven; `None` ignores counties.
    pub county_bonus: Option<f64>,
    /// A plan whose borders to follow, or nothing.
    pub borders: &'a [Label],
    /// The imbalance that a cut along those borders is forgiven.
    pub border_bonus: f64,
}

/// A unit in the tree. Once the tree is summed, the amounts are those of its whole subtree.
#[derive(Clone, Copy, Default)]
struct Node {
    degree: u32,
    /// The exclusive-or of its neighbours in the tree, which ends as its parent.
    link: u32,
    units: u32,
    people: f64,
    /// The tags of each constituency's pins add up to 0, so a subtree that parts them does not.
    pin_tag: u64,
}

/// The subtree under `node` takes the first (or else the last) seats, divided at `boundary`.
struct Cut {
    node: u32,
    boundary: usize,
    takes_first: bool,
}

pub struct Splitter<'a> {
    model: &'a Model,
    node_of_unit: Vec<u32>,
    nodes: Vec<Node>,
    /// Per node, for [`root`].
    leaders: Vec<u32>,
    /// Room for every edge, and for one that is written and not kept.
    edges: Vec<[u32; 2]>,
    /// Edges, in the order in which the tree prefers them.
    tiers: [Vec<[u32; 2]>; 5],
    /// Every node but the root, children before parents.
    order: Vec<u32>,
    pub work: u64,
}

impl<'a> Splitter<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            node_of_unit: vec![OUTSIDE; model.unit_count()],
            nodes: Vec::new(),
            leaders: Vec::new(),
            edges: vec![[0; 2]; model.joins.edges().len() + 1],
            tiers: Default::default(),
            order: Vec::new(),
            work: 0,
        }
    }

    /// One part for each entry of `seats`, with people roughly in proportion. Pinned units that
    /// share one of `labels` stay together. Without pins, this fails only for want of units.
    pub fn split(
        &mut self,
        units: Vec<u32>,
        seats: &[u32],
        labels: &[Label],
        grain: Grain,
        rng: &mut Rng,
    ) -> Option<Vec<Part>> {
        let mut parts = Vec::with_capacity(seats.len());
        let mut pending = vec![(units, seats)];
        while let Some((units, seats)) = pending.pop() {
            if let [seats] = *seats {
                parts.push(Part { units, seats });
                continue;
            }
            self.list_edges(&units, grain);
            self.tag_pins(&units, labels);
            self.grow_tree(rng);
            self.sum_subtrees();
            let cut = self.best_cut(&units, seats, grain)?;
            let (below, above) = self.sides(&units, cut.node);
            let (first, last) = seats.split_at(cut.boundary);
            pending.extend(match cut.takes_first {
                true => [(below, first), (above, last)],
                false => [(below, last), (above, first)],
            });
            self.work += 2 * units.len() as u64;
        }
        Some(parts)
    }

    fn list_edges(&mut self, units: &[u32], grain: Grain) {
        let model = self.model;
        self.nodes.clear();
        let mut listed = 0;
        for (node, &unit) in (0..).zip(units) {
            self.nodes.push(Node {
                units: 1,
                // Where nobody lives, units are shared out instead.
                people: model.population[unit as usize] as f64 + 1e-3,
                ..Node::default()
            });
            for &other in model.joins.neighbours(unit) {
                let earlier = self.node_of_unit[other as usize];
                self.edges[listed] = [node, earlier];
                listed += usize::from(earlier != OUTSIDE);
            }
            self.node_of_unit[unit as usize] = node;
        }
        self.tiers.iter_mut().for_each(Vec::clear);
        for &edge in &self.edges[..listed] {
            let [a, b] = edge.map(|node| units[node as usize]);
            self.tiers[tier(model, grain, a, b)].push(edge);
        }
        for &unit in units {
            self.node_of_unit[unit as usize] = OUTSIDE;
        }
    }

    fn tag_pins(&mut self, units: &[u32], labels: &[Label]) {
        let mut firsts: Vec<(Label, usize)> = Vec::new();
        for (node, &unit) in units.iter().enumerate() {
            if !self.model.is_pinned(unit) {
                continue;
            }
            let label = labels[unit as usize];
            match firsts.iter().find(|first| first.0 == label) {
                None => firsts.push((label, node)),
                Some(&(_, first)) => {
                    self.nodes[node].pin_tag = word_at(0, u64::from(unit));
                    self.nodes[first].pin_tag ^= self.nodes[node].pin_tag;
                }
            }
        }
    }

    /// Kruskal's algorithm, with each tier's edges in random order.
    fn grow_tree(&mut self, rng: &mut Rng) {
        self.leaders.clear();
        self.leaders.extend(0..self.nodes.len() as u32);
        let (nodes, leaders) = (&mut self.nodes[..], &mut self.leaders[..]);
        for tier in &mut self.tiers {
            rng.shuffle(tier);
            for &[a, b] in tier.iter() {
                let (first, second) = (root(leaders, a), root(leaders, b));
                // Without a branch, which would often be mispredicted.
                let is_new = u32::from(first != second);
                leaders[first.max(second) as usize] = first.min(second);
                for (end, other) in [(a, b), (b, a)] {
                    nodes[end as usize].degree += is_new;
                    nodes[end as usize].link ^= other * is_new;
                }
            }
        }
    }

    /// Strips leaves until only the root, node 0, is left.
    fn sum_subtrees(&mut self) {
        self.order.clear();
        for mut leaf in 1..self.nodes.len() as u32 {
            while leaf != 0 && self.nodes[leaf as usize].degree == 1 {
                self.nodes[leaf as usize].degree = 0;
                self.order.push(leaf);
                let child = self.nodes[leaf as usize];
                let parent = &mut self.nodes[child.link as usize];
                parent.degree -= 1;
                parent.link ^= leaf;
                parent.units += child.units;
                parent.people += child.people;
                parent.pin_tag ^= child.pin_tag;
                leaf = child.link;
            }
        }
    }

    fn best_cut(&self, units: &[u32], seats: &[u32], grain: Grain) -> Option<Cut> {
        let mut before = vec![0.0];
        for &seats in seats {
            before.push(before[before.len() - 1] + f64::from(seats));
        }
        let (count, total) = (seats.len(), before[seats.len()]);
        let seats_per_person = total / self.nodes[0].people;
        let county = |node: u32| self.model.county[units[node as usize] as usize];
        let side = |node: u32| grain.borders.get(units[node as usize] as usize);
        let (mut least, mut best) = (f64::INFINITY, None);
        let most_bonus = grain.county_bonus.unwrap_or(0.0).max(0.0) + grain.border_bonus.max(0.0);
        let share_of_smallest = seats_per_person / f64::from(seats[0].min(seats[count - 1]));
        for &node in &self.order {
            let subtree = &self.nodes[node as usize];
            // Most subtrees are too small for either end of the seats, by more than any rounding.
            let shortfall = 0.999 - subtree.people * share_of_smallest;
            if subtree.pin_tag != 0 || shortfall > (least + most_bonus).max(0.0) {
                continue;
            }
            let is_county_line = county(node) != county(subtree.link);
            let mut bonus = grain.county_bonus.filter(|_| is_county_line).unwrap_or(0.0);
            if side(node) != side(subtree.link) {
                bonus += grain.border_bonus;
            }
            let below = (subtree.people * seats_per_person, subtree.units as usize);
            let above = (total - below.0, units.len() - below.1);
            for (takes_first, (due, size)) in [(true, below), (false, above)] {
                let next = 1 + before[1..count - 1].partition_point(|&seats| seats < due);
                let nearest = next - usize::from(due - before[next - 1] < before[next] - due);
                // Each side needs a unit for every constituency.
                let fewest = count.saturating_sub(units.len() - size).max(1);
                let boundary = nearest.max(fewest).min(size).min(count - 1);
                let given = before[boundary];
                let error = (due - given).abs() / given.min(total - given) - bonus;
                if boundary >= fewest && error < least {
                    least = error;
                    best = Some(Cut {
                        node,
                        boundary,
                        takes_first,
                    });
                }
            }
        }
        best
    }

    /// The units in the subtree under `top`, and the rest.
    fn sides(&self, units: &[u32], top: u32) -> (Vec<u32>, Vec<u32>) {
        let mut is_below = vec![false; units.len()];
        let mut sides = [(); 2].map(|()| Vec::with_capacity(units.len()));
        sides[0].push(units[0]);
        for &node in self.order.iter().rev() {
            let below = node == top || is_below[self.nodes[node as usize].link as usize];
            is_below[node as usize] = below;
            sides[usize::from(below)].push(units[node as usize]);
        }
        let [above, below] = sides;
        (below, above)
    }
}

#[inline]
fn tier(model: &Model, grain: Grain, a: u32, b: u32) -> usize {
    if model.is_pinned(a) && model.is_pinned(b) {
        return 0;
    }
    let (a, b) = (a as usize, b as usize);
    let is_county_line = grain.county_bonus.is_some() && model.county[a] != model.county[b];
    1 + 2 * usize::from(is_county_line) + usize::from(grain.borders.get(a) != grain.borders.get(b))
}
