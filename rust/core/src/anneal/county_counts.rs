//! The counts behind H_B: units outside the county that has most of their constituency's units.
//!
//! A word has the counts of several counties, each in a *lane* whose highest bit is 0. One addition
//! then carries into that bit in just the lanes that are over a level.

use crate::partition::Move;
use crate::{Label, Model};

/// Where a county's counts are.
#[derive(Debug, Clone, Copy)]
pub struct CountyPlace {
    /// The word of label 0. Those of the other labels follow it.
    first: u32,
    shift: u32,
    /// 1 in its lane.
    one: u64,
}

impl CountyPlace {
    pub fn new(model: &Model, unit: u32, constituencies: usize) -> Self {
        let bit = u32::from(model.county[unit as usize]) * lane_bits(model);
        let shift = bit % u64::BITS;
        Self {
            first: bit / u64::BITS * constituencies as u32,
            shift,
            one: 1 << shift,
        }
    }

    #[inline(always)]
    fn of(self, label: Label) -> usize {
        self.first as usize + label as usize
    }
}

fn lane_bits(model: &Model) -> u32 {
    if model.unit_count() < 1 << 15 { 16 } else { 32 }
}

/// A constituency's largest count in any county, and the number of counties that have it.
#[derive(Clone, Copy)]
struct Lead {
    units: u64,
    counties: u32,
}

pub struct CountyCounts {
    words: Vec<u64>,
    constituencies: usize,
    lane_bits: u32,
    /// The most that a lane can have.
    full: u64,
    /// The lowest and the highest bit of every lane.
    ones: u64,
    highs: u64,
    /// Empty while moves are so common that reading the words is cheaper than keeping these, and
    /// wherever a constituency has only one word.
    leads: Vec<Lead>,
}

impl CountyCounts {
    pub fn new(model: &Model, labels: &[Label], constituencies: usize) -> Self {
        let lane_bits = lane_bits(model);
        let width = (model.county_count() * lane_bits as usize).div_ceil(u64::BITS as usize);
        let mut words = vec![0; width * constituencies];
        for (unit, &label) in (0..).zip(labels) {
            let place = CountyPlace::new(model, unit, constituencies);
            words[place.of(label)] += place.one;
        }
        let ones = u64::MAX / ((1 << lane_bits) - 1);
        Self {
            words,
            constituencies,
            lane_bits,
            full: (1 << (lane_bits - 1)) - 1,
            ones,
            highs: ones << (lane_bits - 1),
            leads: Vec::new(),
        }
    }

    /// From now on, call [`Self::update_leads`] after each [`Self::shift`].
    pub fn keep_leads(&mut self) {
        if self.words.len() > self.constituencies {
            self.leads = (0..self.constituencies as Label)
                .map(|label| self.lead(label))
                .collect();
        }
    }

    pub fn home_units(&self) -> u64 {
        let most = |label: Label| {
            self.leads
                .get(label as usize)
                .map_or_else(|| self.most(label), |lead| lead.units)
        };
        (0..self.constituencies as Label).map(most).sum()
    }

    #[inline(always)]
    fn count(&self, label: Label, county: CountyPlace) -> u64 {
        self.words[county.of(label)] >> county.shift & self.full
    }

    #[inline(always)]
    fn fold_words(&self, label: Label, mut fold: impl FnMut(u64, u64) -> u64) -> u64 {
        let (mut at, mut folded) = (label as usize, 0);
        while let Some(&word) = self.words.get(at) {
            (at, folded) = (at + self.constituencies, fold(folded, word));
        }
        folded
    }

    fn most(&self, label: Label) -> u64 {
        self.fold_words(label, |most, word| {
            // A lane is in one of these places, whatever its width.
            let lanes =
                [0, 1, 2, 3].map(|lane| word.wrapping_shr(lane * self.lane_bits) & self.full);
            lanes.into_iter().fold(most, u64::max)
        })
    }

    /// In each lane, how many of the label's words have over `level` there.
    #[inline(always)]
    fn over(&self, label: Label, level: u64) -> u64 {
        let (bias, high) = (self.bias(level), self.lane_bits - 1);
        self.fold_words(label, |over, word| {
            over + (((word + bias) & self.highs) >> high)
        })
    }

    #[inline(always)]
    fn bias(&self, level: u64) -> u64 {
        self.full.wrapping_sub(level) * self.ones
    }

    fn lead(&self, label: Label) -> Lead {
        let units = self.most(label);
        let over = self.over(label, units.wrapping_sub(1));
        let counties = (over.wrapping_mul(self.ones) >> (u64::BITS - self.lane_bits)) as u32;
        Lead { units, counties }
    }

    /// Whether a unit of `county` adds 1 to H_B by being in `label`, which `holds` it now or not.
    #[inline(always)]
    pub fn is_away(&self, label: Label, county: CountyPlace, holds: bool) -> bool {
        let own = u64::from(holds) << county.shift;
        if self.words.len() == self.constituencies {
            let word = self.words[label as usize] - own;
            return (word + self.bias(word >> county.shift & self.full)) & self.highs != 0;
        }
        let count = self.count(label, county);
        match self.leads.get(label as usize) {
            Some(lead) => (count < lead.units) | (holds & (lead.counties > 1)),
            None => self.over(label, count - u64::from(holds)) != own,
        }
    }

    #[inline(always)]
    pub fn shift(&mut self, step: Move, county: CountyPlace) {
        self.words[county.of(step.from)] -= county.one;
        self.words[county.of(step.to)] += county.one;
    }

    pub fn update_leads(&mut self, step: Move, county: CountyPlace) {
        let [left, joined] = [step.from, step.to].map(|label| self.count(label, county));
        let Some(lead) = self.leads.get_mut(step.to as usize) else {
            return;
        };
        let level = lead.counties + u32::from(joined == lead.units);
        lead.counties = if joined > lead.units { 1 } else { level };
        lead.units = lead.units.max(joined);
        if left + 1 == self.leads[step.from as usize].units {
            self.leads[step.from as usize] = self.lead(step.from);
        }
    }
}
