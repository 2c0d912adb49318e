//! The tallies behind H_B: units outside the county that has most of their constituency's units.

use crate::partition::Move;
use crate::{Label, Model, Partition};

/// A constituency's largest count in any county, and the number of counties that have it.
#[derive(Clone, Copy)]
struct Lead {
    units: u32,
    counties: u32,
}

impl Lead {
    fn of(row: &[u32]) -> Self {
        let units = row.iter().fold(0, |most, &count| most.max(count));
        let counties = row.iter().map(|&count| u32::from(count == units)).sum();
        Self { units, counties }
    }
}

pub struct Counties {
    width: usize,
    /// A row of counties for each constituency.
    units: Vec<u32>,
    leads: Vec<Lead>,
}

impl Counties {
    pub fn new(model: &Model, partition: &Partition) -> Self {
        let width = model.county_count();
        let mut units = vec![0; width * partition.constituency_count()];
        for (&label, &county) in partition.labels().iter().zip(&model.county) {
            units[label as usize * width + county as usize] += 1;
        }
        let leads = units.chunks(width).map(Lead::of).collect();
        Self {
            width,
            units,
            leads,
        }
    }

    pub fn home_units(&self) -> u32 {
        self.leads.iter().map(|lead| lead.units).sum()
    }

    /// Whether a unit of `county` adds 1 to H_B by being in `label`, which `holds` it now or not.
    #[inline]
    pub fn is_away(&self, label: Label, county: u16, holds: bool) -> bool {
        let lead = self.leads[label as usize];
        let count = self.units[label as usize * self.width + county as usize];
        (count < lead.units) | (holds & (lead.counties > 1))
    }

    #[inline]
    pub fn apply(&mut self, step: Move, county: u16) {
        let count = &mut self.units[step.to as usize * self.width + county as usize];
        let lead = &mut self.leads[step.to as usize];
        *count += 1;
        let level = lead.counties + u32::from(*count == lead.units);
        lead.counties = std::hint::select_unpredictable(*count > lead.units, 1, level);
        lead.units = lead.units.max(*count);

        let row = &mut self.units[step.from as usize * self.width..][..self.width];
        let lead = &mut self.leads[step.from as usize];
        lead.counties -= u32::from(row[county as usize] == lead.units);
        row[county as usize] -= 1;
        if lead.counties == 0 {
            *lead = Lead::of(row);
        }
    }
}
