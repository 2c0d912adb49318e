//! The counts behind H_B: units outside the county that has most of their constituency's units.

use crate::partition::Move;
use crate::{Label, Model};

/// Rows are padded to a multiple of this many counties, which one instruction compares.
const LANES: usize = 4;

/// A constituency's largest count in any county, and the number of counties that have it.
#[derive(Clone, Copy)]
struct Lead {
    units: i32,
    counties: i32,
}

impl Lead {
    fn of(row: &[i32]) -> Self {
        let units = most(row);
        let counties = how_many_over(row, units - 1);
        Self { units, counties }
    }
}

fn most(row: &[i32]) -> i32 {
    row.iter().fold(0, |most, &count| most.max(count))
}

#[inline(never)]
fn how_many_over(row: &[i32], level: i32) -> i32 {
    row.iter().map(|&count| i32::from(count > level)).sum()
}

pub struct CountyCounts {
    width: usize,
    /// A row of counties for each constituency.
    units: Vec<i32>,
    /// Empty while moves are so common that reading a row is cheaper than keeping these.
    leads: Vec<Lead>,
}

impl CountyCounts {
    pub fn new(model: &Model, labels: &[Label], constituencies: usize) -> Self {
        let width = model.county_count().next_multiple_of(LANES);
        let mut units = vec![0; width * constituencies];
        for (&label, &county) in labels.iter().zip(&model.county) {
            units[label as usize * width + county as usize] += 1;
        }
        Self {
            width,
            units,
            leads: Vec::new(),
        }
    }

    /// From now on, call [`Self::update_leads`] after each [`Self::shift`].
    pub fn keep_leads(&mut self) {
        self.leads = self.units.chunks(self.width).map(Lead::of).collect();
    }

    pub fn home_units(&self) -> i32 {
        self.units.chunks(self.width).map(most).sum()
    }

    #[inline(always)]
    fn place(&self, label: Label, county: u16) -> usize {
        label as usize * self.width + county as usize
    }

    #[inline(always)]
    fn row(&self, label: Label) -> &[i32] {
        &self.units[self.place(label, 0)..][..self.width]
    }

    /// Whether a unit of `county` adds 1 to H_B by being in `label`, which `holds` it now or not.
    #[inline(always)]
    pub fn is_away(&self, label: Label, county: u16, holds: bool) -> bool {
        if self.width == LANES {
            // With few counties, a loop would cost more than its work.
            let row = self.units.as_chunks::<LANES>().0[label as usize];
            let level = row[county as usize % LANES] - i32::from(holds);
            let over: i32 = row.iter().map(|&count| i32::from(count > level)).sum();
            return over > i32::from(holds);
        }
        let count = self.units[self.place(label, county)];
        match self.leads.get(label as usize) {
            Some(lead) => (count < lead.units) | (holds & (lead.counties > 1)),
            None => how_many_over(self.row(label), count - i32::from(holds)) > i32::from(holds),
        }
    }

    #[inline(always)]
    pub fn shift(&mut self, step: Move, county: u16) {
        let [from, to] = [self.place(step.from, county), self.place(step.to, county)];
        self.units[from] -= 1;
        self.units[to] += 1;
    }

    pub fn update_leads(&mut self, step: Move, county: u16) {
        let [left, joined] = [step.from, step.to].map(|label| self.row(label)[county as usize]);
        let lead = &mut self.leads[step.to as usize];
        let level = lead.counties + i32::from(joined == lead.units);
        lead.counties = if joined > lead.units { 1 } else { level };
        lead.units = lead.units.max(joined);
        if left + 1 == self.leads[step.from as usize].units {
            self.leads[step.from as usize] = Lead::of(self.row(step.from));
        }
    }
}
