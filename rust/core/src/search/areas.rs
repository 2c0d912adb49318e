//! Anneals areas of a plan apart, and puts them together again.
//!
//! A whole map that is reheated comes back better in some places and worse in others. An area
//! that is reheated alone is kept only if it comes back better. The rest of the map is *set
//! aside*: its constituencies lose their seats, so that no move touches them.

use std::sync::Arc;

use super::Search;
use super::aims::{Goal, NO_LIMIT};
use super::chain::{Finding, Task};
use super::crossover::roomy_state;
use super::redraws::pick_group;
use super::working_plan::{Part, State};
use crate::rng::Rng;
use crate::{Label, Plan, Result};

/// An area has from this many constituencies to twice as many: room for seats and counties to
/// change hands, in a short anneal.
const SMALLEST: usize = 6;

/// Cuts a plan into random areas, with a task for each. They share the steps, and whatever room is
/// left under each limit, so that their findings are inside the limits together.
pub fn tasks<'a>(
    search: &Search,
    plan: &Plan,
    donors: &'a [Arc<Plan>],
    steps: u64,
    rng: &mut Rng,
) -> Result<Vec<Task<'a>>> {
    let (model, aims) = (search.model, &search.aims);
    let whole = aims.values(&State::new(model, &aims.names, plan)?);
    let areas = cut_into_areas(search, plan, rng)?;
    let count = areas.iter().map(Vec::len).sum::<usize>();
    let (mut tasks, mut before) = (Vec::new(), 0);
    for area in areas {
        let mut inside = plan.clone();
        for (_, seats) in (0..)
            .zip(&mut inside.seats)
            .filter(|it| !area.contains(&it.0))
        {
            *seats = 0;
        }
        let values = aims.values(&State::new(model, &aims.names, &inside)?);
        let mut goal = Goal {
            beat: Vec::new(),
            floor: None,
            ..aims.goal.clone()
        };
        for (at, limit) in goal.limits.iter_mut().enumerate() {
            if *limit != NO_LIMIT && !aims.scales[at].is_worst_of {
                let room = i128::from(*limit - whole[at]);
                let share = |areas: usize| (room * areas as i128).div_euclid(count as i128) as i64;
                // Every area helps with an excess, since few may be able to.
                let own = match room < 0 {
                    true => share(area.len()),
                    false => share(before + area.len()) - share(before),
                };
                *limit = values[at].saturating_add(own).max(0);
            }
        }
        before += area.len();
        tasks.push(Task {
            rule: search.rule.within(&inside.seats),
            plan: Arc::new(inside),
            goal,
            prices: Vec::new(),
            donors,
            first_position: 0.5 * rng.fraction(),
            steps: steps / count as u64 * area.len() as u64,
            seed: rng.word(),
        });
    }
    Ok(tasks)
}

/// Sets of neighbouring constituencies. Scraps join the area before them, however far away it is,
/// which lets seats pass across the map.
fn cut_into_areas(search: &Search, plan: &Plan, rng: &mut Rng) -> Result<Vec<Vec<Label>>> {
    let mut state = State::new(search.model, &[], plan)?;
    let mut areas: Vec<Vec<Label>> = Vec::new();
    while state.partition.seats().iter().any(|&seats| seats > 0) {
        let area = pick_group(
            &mut state,
            SMALLEST + rng.below(SMALLEST as u32) as usize,
            rng,
        );
        area.iter().for_each(|&label| state.set_seats(label, 0));
        match areas.last_mut() {
            Some(last) if area.len().min(last.len()) < SMALLEST / 2 => last.extend(area),
            _ => areas.push(area),
        }
    }
    Ok(areas)
}

/// The plan with the findings of its own tasks in place.
pub fn join(search: &Search, plan: &Plan, findings: &[Finding]) -> Result<Plan> {
    let mut state = roomy_state(search, plan)?;
    for finding in findings {
        state.paste(&Part::all_of(search.model, &finding.best.plan));
    }
    Ok(state.partition.to_plan().with_labels(plan.seats.len()))
}
