//! A plan in motion: labels, seats, and the tallies that every objective shares.

use crate::{Model, Plan, Result, require};

/// The number of a constituency.
pub type Label = u16;
pub const MAX_CONSTITUENCIES: usize = 4096;
pub const MAX_SEATS: u32 = 1000;

/// One unit changing constituency; `from` is its present label and differs from `to`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Move {
    pub unit: u32,
    pub from: Label,
    pub to: Label,
}

impl Move {
    pub fn reversed(self) -> Self {
        let (from, to) = (self.to, self.from);
        Self { from, to, ..self }
    }
}

/// Constituencies may be empty or in pieces.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Partition {
    labels: Vec<Label>,
    seats: Vec<u32>,
    population: Vec<i64>,
    size: Vec<u32>,
}

pub fn check_seats(seats: &[u32]) -> Result<()> {
    require!(
        (1..=MAX_CONSTITUENCIES).contains(&seats.len()),
        "a plan needs from 1 to {MAX_CONSTITUENCIES} constituencies"
    );
    require!(
        seats.iter().all(|count| (1..=MAX_SEATS).contains(count)),
        "a constituency needs from 1 to {MAX_SEATS} seats"
    );
    Ok(())
}

impl Partition {
    pub fn new(model: &Model, plan: Plan) -> Result<Self> {
        let Plan { labels, seats } = plan;
        check_seats(&seats)?;
        require!(
            labels.len() == model.unit_count()
                && labels.iter().all(|&label| (label as usize) < seats.len()),
            "a plan must give every unit one of its constituencies"
        );
        let mut population = vec![0; seats.len()];
        let mut size = vec![0; seats.len()];
        for (&label, &people) in labels.iter().zip(&model.population) {
            population[label as usize] += people;
            size[label as usize] += 1;
        }
        Ok(Self {
            labels,
            seats,
            population,
            size,
        })
    }

    /// Adds spare labels, with no seats and no units, until there are `label_count`.
    pub fn with_spares(mut self, label_count: usize) -> Self {
        let label_count = label_count.clamp(self.seats.len(), MAX_CONSTITUENCIES);
        self.seats.resize(label_count, 0);
        self.population.resize(label_count, 0);
        self.size.resize(label_count, 0);
        self
    }

    #[inline]
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    #[inline]
    pub fn label(&self, unit: u32) -> Label {
        self.labels[unit as usize]
    }

    /// Spare labels included.
    #[inline]
    pub fn constituency_count(&self) -> usize {
        self.seats.len()
    }

    /// Without spare labels.
    pub fn count_in_use(&self) -> usize {
        self.seats.iter().filter(|&&seats| seats > 0).count()
    }

    #[inline]
    pub fn seats(&self) -> &[u32] {
        &self.seats
    }

    #[inline]
    pub fn population(&self) -> &[i64] {
        &self.population
    }

    /// Units in each constituency.
    #[inline]
    pub fn size(&self) -> &[u32] {
        &self.size
    }

    #[inline(always)]
    pub fn apply(&mut self, model: &Model, step: Move) {
        let people = model.population[step.unit as usize];
        self.labels[step.unit as usize] = step.to;
        self.population[step.from as usize] -= people;
        self.population[step.to as usize] += people;
        self.size[step.from as usize] -= 1;
        self.size[step.to as usize] += 1;
    }

    /// Makes moves, up to the first for which `is_last` holds of the plan before it. Returns that
    /// one's place.
    #[inline(always)]
    pub fn replay(
        &mut self,
        model: &Model,
        run: &[Move],
        mut is_last: impl FnMut(&Self, Move) -> bool,
    ) -> Option<usize> {
        run.iter().position(|&step| {
            let is_last = is_last(self, step);
            self.apply(model, step);
            is_last
        })
    }

    pub fn set_seats(&mut self, label: Label, seats: u32) {
        self.seats[label as usize] = seats;
    }

    pub fn to_plan(&self) -> Plan {
        Plan {
            labels: self.labels.clone(),
            seats: self.seats.clone(),
        }
    }
}
