//! What a run hands back.

use crate::Label;

/// A constituency for each unit, and the seats of each constituency.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Plan {
    pub labels: Vec<Label>,
    pub seats: Vec<u32>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Outcome {
    pub plans: Vec<Plan>,
    /// Single-unit updates or proposals made.
    pub updates: u64,
    /// Named columns of equal length: a row per temperature, or per round of a search.
    pub trace: Vec<(String, Vec<f64>)>,
}
