//! Seeks one best plan. In each round most chains anneal a good plan of the earlier rounds and
//! graft from the others, so that improvements made in different places come together. The rest
//! begin afresh, which keeps up the supply of different plans.

use std::sync::Arc;

use super::best_seen::Ranked;
use super::chain::Task;
use super::working_plan::State;
use super::{CHAINS, Search, Trace};
use crate::rng::Rng;
use crate::{Plan, Result};

const FRESH_CHAINS: usize = 3;
/// Where each chain's fresh anneals begin. Some stay cool, in case the start is good already.
const FRESH_POSITIONS: [f64; CHAINS] = [0.4, 0.2, 0.0, 0.0, 0.0, 0.0, 0.0, 0.2];
const ELITE: usize = 12;
const OLDER_DONORS: usize = 16;

pub fn run(
    search: &Search,
    starts: &[Arc<Plan>],
    trace: &mut Trace,
    rng: &mut Rng,
) -> Result<Vec<Arc<Plan>>> {
    // Grafts from a start that the user gave take back changes that have not paid.
    let given = &starts[..usize::from(Arc::ptr_eq(&starts[0], &starts[1]))];
    let mut elite: Vec<Ranked> = Vec::new();
    let mut donors: Vec<Arc<Plan>> = Vec::new();
    for round in 0..search.budget.rounds {
        let is_last = round + 1 == search.budget.rounds;
        let task = |chain: usize| {
            let is_fresh = round == 0 || (chain >= CHAINS - FRESH_CHAINS && !is_last);
            let (plan, first_position) = if is_fresh {
                (&starts[chain], FRESH_POSITIONS[chain])
            } else if is_last {
                (&elite[chain % 2 % elite.len()].plan, 0.5)
            } else {
                (&elite[chain % elite.len()].plan, 0.5 * rng.fraction())
            };
            Task {
                plan: Arc::clone(plan),
                goal: search.aims.goal.clone(),
                prices: Vec::new(),
                donors: if is_fresh { given } else { &donors },
                first_position,
                seed: rng.word(),
            }
        };
        let tasks: Vec<Task> = (0..CHAINS).map(task).collect();
        let findings = search.anneal_all(&tasks, None, trace)?;
        // Even a poor plan may be the best somewhere, so the newest and some older ones all stay.
        rng.shuffle(&mut donors);
        donors.truncate(OLDER_DONORS);
        donors.extend_from_slice(given);
        for finding in findings {
            donors.push(Arc::clone(&finding.best.plan));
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
        elite.truncate(ELITE);
    }
}
