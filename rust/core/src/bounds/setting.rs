//! The counties under one limit on variance, and the floors that need no search.

use super::counties::{Counties, NEVER, Set, members};
use super::sizes::Sizes;

pub struct Setting<'a> {
    pub counties: &'a Counties,
    pub sizes: Sizes,
    /// Divided in every plan: too populous for one constituency, or partly outside the region.
    pub divided: Set,
    /// Each of those with the least variance that it has with no crossing, lowest first.
    alone: Vec<(i64, Set)>,
    over_half: Set,
    /// By county: those as populous, and those with no room for it in their constituency.
    crowding: Vec<(Set, Set)>,
}

impl<'a> Setting<'a> {
    pub fn new(counties: &'a Counties, sizes: Sizes) -> Self {
        let divided = counties.partial | counties.having(|people| people > sizes.capacity);
        let mut alone: Vec<_> = members(divided)
            .map(|county| (sizes.least_variance(counties.people[county]), 1 << county))
            .collect();
        alone.sort_unstable();
        let crowding = counties.people.iter().map(|&own| {
            let full = counties.having(|people| people + own > sizes.capacity);
            (counties.having(|people| people >= own), full)
        });
        Self {
            counties,
            divided,
            alone,
            over_half: counties.having(|people| 2 * people > sizes.capacity),
            crowding: crowding.collect(),
            sizes,
        }
    }

    /// At least this many constituencies are needed to hold these counties whole. For any county,
    /// those that leave no room for it need one each, and the rest of its size or more fill others.
    pub fn holders(&self, whole: Set) -> u32 {
        let mut holders = (whole & self.over_half)
            .count_ones()
            .max((whole != 0) as u32);
        for county in members(whole & !self.over_half) {
            let (as_large, full) = self.crowding[county];
            let people = self.counties.people_in(whole & as_large & !full);
            let mut needed = (whole & full).count_ones();
            if people > (holders - needed) as i64 * self.sizes.capacity {
                needed += ((people - 1) / self.sizes.capacity + 1) as u32;
                holders = needed;
            }
        }
        holders
    }

    /// A floor on the crossings of a cluster, which never falls as the cluster grows. To divide
    /// another county adds a node to the graph of crossings, as its own constituency would.
    pub fn fewest_crossings(&self, cluster: Set) -> u32 {
        if cluster.count_ones() == 1 {
            return 0;
        }
        (cluster & self.divided).count_ones() + self.holders(cluster & !self.divided).max(1) - 1
    }

    /// A floor on variance: all but `crossings` of the divided counties are clusters of their own.
    pub fn left_alone(&self, counties: Set, crossings: u32) -> i64 {
        let count = (counties & self.divided)
            .count_ones()
            .saturating_sub(crossings);
        let each = self.alone.iter().filter(|it| it.1 & counties != 0);
        (each.take(count as usize)).fold(0, |sum, it| (sum + it.0).min(NEVER))
    }
}
