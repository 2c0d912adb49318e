//! Seeks one best plan. In each round every chain anneals a good plan of the earlier rounds, and
//! grafts from the others, so that improvements made in different places come together.

use std::sync::Arc;

use super::chain::Task;
use super::keeper::Ranked;
use super::state::State;
use super::{CHAINS, Search, Trace};
use crate::rng::Rng;
use crate::{Plan, Result};

pub fn run(
    search: &Search,
    starts: &[Arc<Plan>],
    trace: &mut Trace,
    rng: &mut Rng,
) -> Result<Vec<Arc<Plan>>> {
    let mut elite: Vec<Ranked> = Vec::new();
    for round in 0..search.budget.rounds {
        let is_last = round + 1 == search.budget.rounds;
        let task = |chain: usize| {
            let (plan, first_position) = match (round, chain) {
                (0, _) => (&starts[chain], if chain == 0 { 0.4 } else { 0.0 }),
                _ if is_last => (&elite[chain % 2 % elite.len()].plan, 0.5),
                _ => (&elite[chain % elite.len()].plan, 0.5 * rng.fraction()),
            };
            Task {
                plan: Arc::clone(plan),
                goal: search.aims.goal.clone(),
                prices: Vec::new(),
                first_position,
                seed: rng.word(),
            }
        };
        let tasks: Vec<Task> = (0..CHAINS).map(task).collect();
        let donors: Vec<Arc<Plan>> = elite.iter().map(|e| Arc::clone(&e.plan)).collect();
        let findings = search.anneal_all(&tasks, &donors, None, trace)?;
        for finding in findings {
            admit(&mut elite, finding.best);
        }
        let best = State::new(search.model, &search.aims.names, &elite[0].plan)?;
        trace.add_row(search, &best, 1);
    }
    Ok(vec![Arc::clone(&elite[0].plan)])
}

/// Keeps the best few plans in order, and only one of any that tie.
fn admit(elite: &mut Vec<Ranked>, new: Ranked) {
    let place = elite.iter().take_while(|e| e.rank.beats(&new.rank)).count();
    if elite.get(place).is_none_or(|e| new.rank.beats(&e.rank)) {
        elite.insert(place, new);
        elite.truncate(16);
    }
}
