//! A row for each round: the steps so far, the plans kept, and the scores of the leading plan.

use super::Search;
use super::working_plan::State;

#[derive(Default)]
pub struct Trace {
    pub proposals: u64,
    pub columns: Vec<(String, Vec<f64>)>,
}

impl Trace {
    /// On a front, `leader` is the plan that is best on the first objective.
    pub fn add_row(&mut self, search: &Search, leader: &State, plans: usize) {
        let aims = &search.aims;
        let round = 1 + self.columns.first().map_or(0, |column| column.1.len()) as u64;
        let mut row = vec![
            ("round", round as f64),
            ("steps", (round * search.budget.round()) as f64),
            ("plans", plans as f64),
            ("limit_excess", aims.rank(&aims.goal, leader).miss),
        ];
        for (name, score) in aims.names.iter().zip(&leader.scores) {
            if row.iter().all(|cell| cell.0 != name) {
                row.push((name, score.value() as f64 / score.ticks_per_unit()));
            }
        }
        for (at, (name, value)) in row.into_iter().enumerate() {
            if round == 1 {
                self.columns.push((name.to_owned(), Vec::new()));
            }
            self.columns[at].1.push(value);
        }
    }
}
