//! What a run hands back.

use crate::Label;

/// A constituency for each unit, and the seats of each constituency.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Plan {
    pub labels: Vec<Label>,
    pub seats: Vec<u32>,
}

impl Plan {
    /// Without spare labels: the highest labels take their places, and the others do not change.
    pub fn without_spares(&self) -> Self {
        self.with_labels(self.seats.iter().filter(|&&seats| seats > 0).count())
    }

    /// With spare labels added or taken away. `count` must be enough for those in use.
    pub fn with_labels(&self, count: usize) -> Self {
        let mut seats = self.seats.clone();
        let mut renamed: Vec<Label> = (0..seats.len() as Label).collect();
        let holes = (0..count.min(seats.len())).filter(|&label| self.seats[label] == 0);
        let high = (count..seats.len()).filter(|&label| self.seats[label] > 0);
        for (hole, label) in holes.zip(high) {
            seats.swap(hole, label);
            renamed[label] = hole as Label;
        }
        seats.resize(count, 0);
        let labels = self.labels.iter().map(|&label| renamed[label as usize]);
        Self {
            labels: labels.collect(),
            seats,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Outcome {
    pub plans: Vec<Plan>,
    /// Single-unit updates or proposals made.
    pub updates: u64,
    /// Named columns of equal length: a row per temperature, or per round of a search.
    pub trace: Vec<(String, Vec<f64>)>,
}
