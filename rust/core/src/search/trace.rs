//! A row for each round: the steps so far, the plans kept, and the scores of the leading plan.

use std::sync::Arc;

use super::Search;
use super::aims::{BREACH_GAPS, COUNT_DRIFT};
use super::working_plan::State;
use crate::{Plan, Result};

#[derive(Debug, Clone, Default)]
pub struct Trace {
    pub proposals: u64,
    pub steps: u64,
    pub columns: Vec<(String, Vec<f64>)>,
}

/// All that one round hands to the next. A run that resumes from it ends as it would have done.
#[derive(Debug, Clone, Default)]
pub struct Checkpoint {
    /// The best plans in order, or the archive of a front.
    pub leaders: Vec<Arc<Plan>>,
    /// The donors, or a front's nearest miss.
    pub others: Vec<Arc<Plan>>,
    pub trace: Trace,
}

impl Trace {
    pub fn rounds_done(&self) -> usize {
        let last = self.columns.first().and_then(|rounds| rounds.1.last());
        last.map_or(0, |&round| round as usize)
    }

    /// On a front, `leader` is the plan that is best on the first objective.
    pub(super) fn add_row(
        &mut self,
        search: &Search,
        round: usize,
        leader: &Plan,
        plans: usize,
    ) -> Result<()> {
        let aims = &search.aims;
        let leader = State::new(search.model, &aims.names, leader)?;
        let mut row = vec![
            ("round", (round + 1) as f64),
            ("steps", self.steps as f64),
            ("plans", plans as f64),
            ("limit_excess", aims.rank(&aims.goal, &leader).miss),
        ];
        for (name, score) in aims.names.iter().zip(&leader.scores) {
            if name != COUNT_DRIFT && name != BREACH_GAPS && row.iter().all(|cell| cell.0 != name) {
                row.push((name, score.value() as f64 / score.ticks_per_unit()));
            }
        }
        for (at, (name, value)) in row.into_iter().enumerate() {
            if at == self.columns.len() {
                self.columns.push((name.to_owned(), Vec::new()));
            }
            self.columns[at].1.push(value);
        }
        Ok(())
    }
}
