//! Tries every outline of one cluster: which counties are divided, which counties each spanning
//! constituency is in, and the seats of every part.
//!
//! Crossings are the edges of a connected graph on the divided counties and the spanning
//! constituencies. Every cut below is that graph's need for one edge fewer than it has nodes.

use super::counties::{ConnectedSets, NEVER, Set, first, members};
use super::setting::Setting;
use super::shares::{Part, Shares};
use super::sizes::{Size, Window};
use super::work::{Stop, Work};

/// What a flow costs in steps, for each of its parts.
const STEPS_A_PART: u64 = 2;

pub struct ClusterSearch<'a, 'b> {
    setting: &'a Setting<'a>,
    work: &'a mut Work<'b>,
    shares: &'a mut Shares,
    cluster: Set,
    size: Size,
    /// The search ends at an outline with this variance, since none has less.
    floor: i64,
    divided: Set,
    best: (i64, Vec<Part>),
}

impl<'a, 'b> ClusterSearch<'a, 'b> {
    /// The outline of least variance within the crossings, or [`NEVER`] and no parts.
    pub fn run(
        setting: &'a Setting<'a>,
        work: &'a mut Work<'b>,
        shares: &'a mut Shares,
        (cluster, window): (Set, &Window),
        crossings: u32,
    ) -> Result<(i64, Vec<Part>), Stop> {
        let mut search = Self {
            floor: window.variance(setting.counties.people_in(cluster)),
            setting,
            work,
            shares,
            cluster,
            size: window.size,
            divided: 0,
            best: (NEVER, Vec::new()),
        };
        if cluster.count_ones() == 1 {
            search.divided = cluster;
            search.seat_all()?;
        } else {
            search.divide(
                cluster & setting.divided,
                cluster & !setting.divided,
                crossings,
            )?;
        }
        Ok(search.best)
    }

    fn is_done(&self) -> bool {
        self.best.0 <= self.floor
    }

    /// Tries `divided`, and then with any of `optional` too.
    fn divide(&mut self, divided: Set, optional: Set, crossings: u32) -> Result<(), Stop> {
        self.work.spend(1)?;
        let whole = self.cluster & !divided;
        if divided.count_ones() + self.setting.holders(whole).max(1) - 1 > crossings {
            return Ok(());
        }
        self.divided = divided;
        if divided != 0 {
            self.span(whole, crossings, 0)?;
        } else if self.push_spanning(whole, 0) {
            self.seat_all()?;
            self.shares.pop();
        }
        for county in members(optional) {
            if !self.is_done() {
                let later = optional & (Set::MAX << county << 1);
                self.divide(divided | 1 << county, later, crossings)?;
            }
        }
        Ok(())
    }

    /// Adds spanning constituencies: first for the `whole` counties that have none, and then those
    /// of divided counties alone, whose sets rise from `previous` so that no order comes twice.
    fn span(&mut self, whole: Set, crossings: u32, previous: Set) -> Result<(), Stop> {
        let (setting, divided) = (self.setting, self.divided);
        if whole == 0 && self.groups_after(0) == 1 {
            self.seat_all()?;
        }
        let seeds = if whole == 0 { divided } else { first(whole) };
        let mut within = whole | divided;
        for seed in members(seeds) {
            let mut spans = ConnectedSets::new(1 << seed, within);
            within ^= 1 << seed;
            while let Some(span) = spans.next(setting.counties) {
                if self.is_done() {
                    return Ok(());
                }
                self.work.spend(1)?;
                let (held, crossed) = (span & whole, span & divided);
                let Some(spare) = crossings.checked_sub(crossed.count_ones()) else {
                    continue;
                };
                if setting.counties.people_in(held) > setting.sizes.capacity {
                    continue;
                }
                spans.grow();
                if crossed == 0 || whole == 0 && (span.count_ones() == 1 || span < previous) {
                    continue;
                }
                let joins = self.groups_after(crossed) - 1;
                let further = setting.holders(whole ^ held).max((joins > 0) as u32);
                if further + joins <= spare && self.push_spanning(held, crossed) {
                    self.span(whole ^ held, spare, if whole == 0 { span } else { 0 })?;
                    self.shares.pop();
                }
            }
        }
        Ok(())
    }

    /// Into how many groups the parts so far, and one more over `crossed`, join divided counties.
    fn groups_after(&self, crossed: Set) -> u32 {
        let (mut rest, mut groups) = (self.divided, 0);
        while rest != 0 {
            let (mut group, mut before) = (first(rest), 0);
            while group != before {
                before = group;
                for link in self
                    .shares
                    .parts
                    .iter()
                    .map(|it| it.divided)
                    .chain([crossed])
                {
                    group |= if link & group == 0 { 0 } else { link };
                }
            }
            rest ^= group;
            groups += 1;
        }
        groups
    }

    /// Until it has seats, a part may hold anything that some number of seats would allow.
    fn push_spanning(&mut self, whole: Set, divided: Set) -> bool {
        let sizes = &self.setting.sizes;
        let fewest = sizes.single.iter().map(|it| it.fewest).min().unwrap_or(0);
        self.push(whole, divided, fewest, sizes.capacity)
    }

    fn push(&mut self, whole: Set, divided: Set, fewest: i64, most: i64) -> bool {
        let window = Window {
            fewest,
            most,
            ..Window::default()
        };
        let part = Part {
            whole,
            divided,
            window,
        };
        self.shares.push(self.setting.counties, part)
    }

    fn seat_all(&mut self) -> Result<(), Stop> {
        let spanning = self.shares.parts.len();
        for county in members(self.divided) {
            self.push(0, 1 << county, 0, self.setting.counties.people[county]);
        }
        self.seat(0, self.size)?;
        while self.shares.parts.len() > spanning {
            self.shares.pop();
        }
        Ok(())
    }

    /// Shares `left` between the parts from `at` on.
    fn seat(&mut self, at: usize, left: Size) -> Result<(), Stop> {
        let (
            Setting {
                counties, sizes, ..
            },
            count,
        ) = (self.setting, self.shares.parts.len());
        self.work.spend(STEPS_A_PART * count as u64)?;
        let Some(variance) = self.shares.settle(counties).filter(|&it| it < self.best.0) else {
            return Ok(());
        };
        if at == count {
            self.best = (variance, self.shares.parts.clone());
            return Ok(());
        }
        let part = self.shares.parts[at];
        let (fewest, most) = self.room(at);
        let choices = match part.is_within_a_county() {
            true => &sizes.groups[sizes.near(fewest, most)],
            false => &sizes.single,
        };
        for window in choices {
            self.work.spend(1)?;
            let rest = left
                .minus(window.size)
                .filter(|&rest| match at + 1 == count {
                    true => rest == Size::default(),
                    false => sizes.group(rest).is_some(),
                });
            let fits = window.most >= fewest && window.fewest <= most;
            if let Some(rest) = rest.filter(|_| fits && !self.is_done()) {
                self.shares.parts[at].window = *window;
                self.seat(at + 1, rest)?;
            }
        }
        self.shares.parts[at] = part;
        Ok(())
    }

    /// Loose limits on a part's people, which spare most of the flows.
    fn room(&self, at: usize) -> (i64, i64) {
        let (counties, part) = (self.setting.counties, self.shares.parts[at]);
        let people = counties.people_in(part.whole | part.divided);
        let (mut fewest, mut most) = (people, people);
        for (other, it) in self.shares.parts.iter().enumerate() {
            if other != at && it.divided & part.divided != 0 {
                let own = self.shares.bound_people[other];
                fewest -= it.window.most - counties.people_in(it.whole);
                if it.divided & !part.divided == 0 {
                    most -= (it.window.fewest - own).max(0);
                }
            }
        }
        (fewest.max(self.shares.bound_people[at]), most)
    }
}
