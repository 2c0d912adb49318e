//! The map at the level of counties. A set of counties is a bit mask.

use crate::{Result, require};

pub type Set = u64;
pub const MAX_COUNTIES: usize = Set::BITS as usize;
/// More than any number of people or any variance, and safe to add a few of.
pub const NEVER: i64 = 1 << 60;

pub fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let county = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        county
    })
}

pub fn first(set: Set) -> Set {
    set & set.wrapping_neg()
}

pub struct Counties {
    pub people: Vec<i64>,
    /// Those that go on outside the region.
    pub partial: Set,
    /// From the edge of the map inwards.
    sweep: Vec<Set>,
    /// For each byte of a set, the people in each of its values.
    sums: Vec<[i64; 256]>,
    neighbours: Vec<Set>,
    /// For each county, rising: the fewest people on a path across it between two neighbours.
    corridors: Vec<Vec<(i64, Set)>>,
}

impl Counties {
    /// A corridor is `(county, neighbour, other neighbour, people)`.
    pub fn new(
        people: Vec<i64>,
        partial: Set,
        borders: &[(usize, usize)],
        corridors: &[(usize, usize, usize, i64)],
    ) -> Result<Self> {
        let count = people.len();
        require!(
            (1..=MAX_COUNTIES).contains(&count),
            "a proof takes from 1 to {MAX_COUNTIES} counties"
        );
        require!(
            people.iter().all(|amount| (0..NEVER >> 6).contains(amount)),
            "a population is out of range"
        );
        let sums = people.chunks(8).map(|eight| {
            std::array::from_fn(|byte| members(byte as Set).filter_map(|at| eight.get(at)).sum())
        });
        let mut counties = Self {
            sums: sums.collect(),
            people,
            partial,
            sweep: Vec::new(),
            neighbours: vec![0; count],
            corridors: vec![Vec::new(); count],
        };
        for &(a, b) in borders {
            require!(
                a != b && a.max(b) < count,
                "a border is not between two counties"
            );
            counties.neighbours[a] |= 1 << b;
            counties.neighbours[b] |= 1 << a;
        }
        for &(county, a, b, amount) in corridors {
            require!(
                county.max(a).max(b) < count && (0..=counties.people[county]).contains(&amount),
                "a corridor is not within a county"
            );
            counties.corridors[county].push((amount, 1 << a | 1 << b));
        }
        counties
            .corridors
            .iter_mut()
            .for_each(|list| list.sort_unstable());
        counties.partial &= counties.all();
        let mut left = counties.all();
        while let Some(next) = members(left).min_by_key(|&county| {
            let around = counties.neighbours[county];
            let count = |set: Set| (around & set).count_ones() as i32;
            (count(left) - count(!left), around.count_ones())
        }) {
            counties.sweep.push(1 << next);
            left ^= 1 << next;
        }
        Ok(counties)
    }

    pub fn all(&self) -> Set {
        Set::MAX >> (MAX_COUNTIES - self.people.len())
    }

    pub fn people_in(&self, set: Set) -> i64 {
        let bytes = self.sums.iter().zip(set.to_le_bytes());
        bytes.map(|(sums, byte)| sums[byte as usize]).sum()
    }

    pub fn having(&self, test: impl Fn(i64) -> bool) -> Set {
        let chosen = members(self.all()).filter(|&county| test(self.people[county]));
        chosen.fold(0, |set, county| set | 1 << county)
    }

    /// The counties of `within` that can be reached from `seeds`.
    fn reach(&self, seeds: Set, within: Set) -> Set {
        let (mut reached, mut fresh) = (0, seeds);
        while fresh != 0 {
            reached |= fresh;
            let around = members(fresh).fold(0, |set, county| set | self.neighbours[county]);
            fresh = around & within & !reached;
        }
        reached
    }

    /// The county to settle next. One steady sweep leaves the fewest different sets behind it.
    pub fn pivot(&self, set: Set) -> Set {
        let smallest = self.components(set).min_by_key(|it| it.count_ones());
        let is_inside = |county: &Set| county & smallest.unwrap_or(0) != 0;
        self.sweep.iter().copied().find(is_inside).unwrap_or(0)
    }

    fn components(&self, mut set: Set) -> impl Iterator<Item = Set> {
        std::iter::from_fn(move || {
            let component = self.reach(first(set), set);
            set ^= component;
            (component != 0).then_some(component)
        })
    }

    /// The fewest people that a constituency over the counties `span` must have in `county`: the
    /// least amount whose corridors join up the rest of the span. `None` if no amount does.
    pub fn least_share(&self, county: usize, span: Set) -> Option<i64> {
        let others = span & !(1 << county);
        let (mut joined, mut share) = (self.reach(first(others), others), 0);
        while joined != others {
            let leads_on = |ends: Set| ends & !others == 0 && (ends & joined).count_ones() == 1;
            let &(amount, ends) = self.corridors[county].iter().find(|it| leads_on(it.1))?;
            share = share.max(amount);
            joined |= self.reach(ends & !joined, others);
        }
        Some(share)
    }
}

/// Lists, once each, the connected sets that hold a seed. It skips those that hold the last set
/// listed, and would come next, unless told to [`Self::grow`].
pub struct ConnectedSets {
    stack: Vec<Growing>,
    last: Growing,
}

#[derive(Clone, Copy)]
struct Growing {
    set: Set,
    bordering: Set,
    allowed: Set,
}

impl ConnectedSets {
    pub fn new(seed: Set, within: Set) -> Self {
        let last = Growing {
            set: 0,
            bordering: seed,
            allowed: within,
        };
        let mut stack = Vec::with_capacity(within.count_ones() as usize + 1);
        stack.push(last);
        Self { stack, last }
    }

    pub fn next(&mut self, counties: &Counties) -> Option<Set> {
        while self.stack.last()?.bordering == 0 {
            self.stack.pop();
        }
        let top = self.stack.last_mut()?;
        let added = first(top.bordering);
        top.bordering ^= added;
        top.allowed ^= added;
        let around = counties.neighbours[added.trailing_zeros() as usize];
        self.last = Growing {
            set: top.set | added,
            bordering: (top.bordering | around) & top.allowed,
            allowed: top.allowed,
        };
        Some(self.last.set)
    }

    pub fn grow(&mut self) {
        self.stack.push(self.last);
    }
}
