//! How many people a constituency, or a group of them, may hold.

use std::collections::BTreeMap;
use std::ops::Range;

use super::counties::NEVER;
use crate::{Result, require};

const MAX_SIZES: usize = 1 << 16;

/// What adds up over constituencies and must reach a given total.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Size {
    pub seats: u32,
    /// Whatever else the seat rule fixes, such as the number of constituencies; otherwise 0.
    pub tally: u32,
}

impl Size {
    pub fn minus(self, other: Self) -> Option<Self> {
        Some(Self {
            seats: self.seats.checked_sub(other.seats)?,
            tally: self.tally.checked_sub(other.tally)?,
        })
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Window {
    pub size: Size,
    pub fewest: i64,
    pub ideal: i64,
    pub most: i64,
    /// The least variance that each person above or below the ideal adds.
    pub weight: i64,
}

impl Window {
    pub fn holds(&self, people: i64) -> bool {
        (self.fewest..=self.most).contains(&people)
    }

    pub fn variance(&self, people: i64) -> i64 {
        (people - self.ideal).abs() * self.weight
    }
}

pub struct Sizes {
    /// The windows of one constituency.
    pub single: Vec<Window>,
    /// Rising by size, from no constituency at all: the widest window of any group of that size.
    pub groups: Vec<Window>,
    /// The most people in one constituency.
    pub capacity: i64,
    /// The work of listing the groups.
    pub steps: u64,
    /// For each group: the greatest `most` up to it, and the least `fewest` from it on.
    envelope: Vec<(i64, i64)>,
}

impl Sizes {
    pub fn new(magnitudes: &[Window], total: Size) -> Result<Self> {
        let single: Vec<_> = (magnitudes.iter().copied())
            .filter(|window| window.fewest <= window.most)
            .collect();
        let nothing = Window {
            weight: single.iter().map(|it| it.weight).max().unwrap_or(0),
            ..Window::default()
        };
        let (mut open, mut groups) = (BTreeMap::from([(nothing.size, nothing)]), Vec::new());
        while let Some((_, group)) = open.pop_first() {
            groups.push(group);
            require!(
                groups.len() <= MAX_SIZES,
                "the seat rule has too many cases"
            );
            let room = total.minus(group.size).unwrap_or_default();
            for one in single.iter().filter(|one| room.minus(one.size).is_some()) {
                let sum = Window {
                    size: Size {
                        seats: group.size.seats + one.size.seats,
                        tally: group.size.tally + one.size.tally,
                    },
                    fewest: group.fewest + one.fewest,
                    ideal: group.ideal + one.ideal,
                    most: group.most + one.most,
                    weight: group.weight.min(one.weight),
                };
                let widest = open.entry(sum.size).or_insert(sum);
                widest.fewest = widest.fewest.min(sum.fewest);
                widest.most = widest.most.max(sum.most);
                widest.weight = widest.weight.min(sum.weight);
            }
        }
        let reached: Vec<Size> = groups.iter().map(|group| group.size).collect();
        groups.retain(|group| {
            (total.minus(group.size)).is_some_and(|rest| reached.binary_search(&rest).is_ok())
        });
        let mut envelope: Vec<_> = groups.iter().map(|it| (it.most, it.fewest)).collect();
        for at in 1..envelope.len() {
            envelope[at].0 = envelope[at].0.max(envelope[at - 1].0);
        }
        for at in (1..envelope.len()).rev() {
            envelope[at - 1].1 = envelope[at - 1].1.min(envelope[at].1);
        }
        Ok(Self {
            capacity: single.iter().map(|it| it.most).max().unwrap_or(0),
            steps: (reached.len() * (1 + single.len())) as u64,
            single,
            groups,
            envelope,
        })
    }

    pub fn group(&self, size: Size) -> Option<&Window> {
        let at = self.groups.binary_search_by_key(&size, |group| group.size);
        Some(&self.groups[at.ok()?])
    }

    /// Positions in `groups` that include every window which meets `fewest..=most`.
    pub fn near(&self, fewest: i64, most: i64) -> Range<usize> {
        let start = self.envelope.partition_point(|it| it.0 < fewest);
        let more = self.envelope[start..].iter().take_while(|it| it.1 <= most);
        start..start + more.count()
    }

    /// Of these people by themselves, with any seats.
    pub fn least_variance(&self, people: i64) -> i64 {
        let near = self.groups[self.near(people, people)].iter();
        let fitting = near.filter(|group| group.holds(people) && group.size.seats > 0);
        fitting
            .map(|group| group.variance(people))
            .min()
            .unwrap_or(NEVER)
    }
}
