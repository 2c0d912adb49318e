//! Finds the units that a constituency would lose touch with if one unit left it.
//!
//! A breadth-first search starts from each of the unit's neighbours in the constituency. Searches
//! that meet are joined, and one that runs dry has found a stranded piece. It all ends when one
//! search is left, so the cost depends on the unit's surroundings and not on the map's size.

use crate::{Model, Partition};

const UNSEEN: u32 = u32::MAX;
/// Past this many units beyond the neighbours, the move is refused unexamined: a neck that
/// strands so many would be too much to carry anyway.
const MOST_VISITS: usize = 48;

pub struct Stranded {
    /// The answer of the last [`Self::find`].
    pub units: Vec<u32>,
    search_of_unit: Vec<u32>,
    queue: Vec<u32>,
    /// By search: the search that it has joined, and how many units it has yet to look from.
    joined: Vec<u32>,
    waiting: Vec<u32>,
}

impl Stranded {
    pub fn new(model: &Model) -> Self {
        Self {
            units: Vec::new(),
            search_of_unit: vec![UNSEEN; model.unit_count()],
            queue: Vec::new(),
            joined: Vec::new(),
            waiting: Vec::new(),
        }
    }

    /// Whether `unit` can leave, taking [`Self::units`] with it, and the work of finding out.
    pub fn find(&mut self, model: &Model, partition: &Partition, unit: u32) -> (bool, u64) {
        self.units.clear();
        self.queue.clear();
        self.joined.clear();
        self.waiting.clear();
        for &neighbour in model.joins.neighbours(unit) {
            if partition.label(neighbour) == partition.label(unit) {
                self.search_of_unit[neighbour as usize] = self.queue.len() as u32;
                self.joined.push(self.queue.len() as u32);
                self.waiting.push(1);
                self.queue.push(neighbour);
            }
        }
        let (is_settled, has_stranded) = self.explore(model, partition, unit);
        for &seen in &self.queue {
            let search = std::mem::replace(&mut self.search_of_unit[seen as usize], UNSEEN);
            if is_settled && has_stranded && self.waiting[self.root(search)] == 0 {
                self.units.push(seen);
            }
        }
        let can_leave = is_settled && !self.units.iter().any(|&unit| model.is_pinned(unit));
        (can_leave, 1 + self.queue.len() as u64 / 4)
    }

    /// Whether exactly one search is left, and whether any ran dry.
    fn explore(&mut self, model: &Model, partition: &Partition, leaver: u32) -> (bool, bool) {
        let label = partition.label(leaver);
        let (mut live, mut has_stranded) = (self.queue.len(), false);
        for next in 0..self.queue.len() + MOST_VISITS {
            if live <= 1 {
                break;
            }
            let unit = self.queue[next];
            let search = self.root(self.search_of_unit[unit as usize]);
            for &neighbour in model.joins.neighbours(unit) {
                if partition.label(neighbour) != label || neighbour == leaver {
                    continue;
                }
                let other = self.search_of_unit[neighbour as usize];
                if other == UNSEEN {
                    self.search_of_unit[neighbour as usize] = search as u32;
                    self.waiting[search] += 1;
                    self.queue.push(neighbour);
                } else if self.root(other) != search {
                    let other = self.root(other);
                    self.joined[other] = search as u32;
                    self.waiting[search] += self.waiting[other];
                    live -= 1;
                }
            }
            if live > 1 {
                self.waiting[search] -= 1;
                has_stranded |= self.waiting[search] == 0;
                live -= usize::from(self.waiting[search] == 0);
            }
        }
        (live == 1, has_stranded)
    }

    #[inline]
    fn root(&self, mut search: u32) -> usize {
        while self.joined[search as usize] != search {
            search = self.joined[search as usize];
        }
        search as usize
    }
}
