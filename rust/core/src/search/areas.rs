//! Anneals areas of a plan apart, and puts them together again.
//!
//! A whole map that is reheated comes back better in some places and worse in others. An area
//! that is reheated alone is kept only if it comes back better. The rest of the map is *set
//! aside*: its constituencies lose their seats, so that no move touches them.

use std::sync::Arc;

use super::Search;
use super::aims::{Goal, NO_LIMIT};
use super::chain::Task;
use super::crossover::with_room;
use super::redraws::pick_group;
use super::working_plan::{Part, State};
use crate::rng::Rng;
use crate::{Label, Plan, Result};

/// An area has from this many constituencies to twice as many: room for seats and counties to
/// change hands, in a short anneal.
const SMALLEST: usize = 7;

/// Cuts the state's plan into random areas, with a task for each. They share the steps, and whatever room is
/// left under each limit, so that their findings are inside the limits together.
pub fn tasks<'a>(
    search: &Search,
    state: &mut State,
    donors: &'a [Arc<Plan>],
    steps: u64,
    rng: &mut Rng,
) -> Vec<Task<'a>> {
    let (aims, seats) = (&search.aims, state.partition.seats().to_vec());
    let whole = aims.values(state);
    let areas = set_aside_in_areas(state, rng);
    let count = areas.iter().map(Vec::len).sum::<usize>();
    let (mut tasks, mut before) = (Vec::new(), 0);
    for area in areas {
        let mark = state.mark();
        (area.iter()).for_each(|&label| state.set_seats(label, seats[label as usize]));
        state.refresh();
        let (inside, values) = (Arc::new(state.partition.to_plan()), aims.values(state));
        state.rewind(mark);
        let mut goal = Goal {
            beat: Vec::new(),
            floor: None,
            ..aims.goal.clone()
        };
        for (at, limit) in goal.limits.iter_mut().enumerate() {
            if *limit != NO_LIMIT && !aims.scales[at].is_worst_of && aims.drift != Some(at) {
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
            goal,
            donors,
            positions: [0.5 * rng.fraction(), 1.0],
            ..Task::whole(
                search,
                &inside,
                steps / count as u64 * area.len() as u64,
                rng,
            )
        });
    }
    state.rewind(0);
    tasks
}

/// Sets of neighbouring constituencies. Scraps join the area before them, however far away it is,
/// which lets seats pass across the map.
fn set_aside_in_areas(state: &mut State, rng: &mut Rng) -> Vec<Vec<Label>> {
    let mut areas: Vec<Vec<Label>> = Vec::new();
    while state.partition.seats().iter().any(|&seats| seats > 0) {
        let area = pick_group(
            state,
            SMALLEST + rng.below(SMALLEST as u32) as usize,
            0,
            rng,
        );
        area.iter().for_each(|&label| state.set_seats(label, 0));
        match areas.last_mut() {
            Some(last) if area.len().min(last.len()) < SMALLEST / 2 => last.extend(area),
            _ => areas.push(area),
        }
    }
    areas
}

/// The plan with new versions of its areas in place.
pub fn join<'a>(
    search: &Search,
    plan: &Plan,
    areas: impl Iterator<Item = &'a Arc<Plan>>,
) -> Result<Arc<Plan>> {
    let mut state = State::new(search.model, &[], &with_room(plan))?;
    for area in areas {
        state.paste(&Part::all_of(search.model, area));
    }
    Ok(Arc::new(
        state.partition.to_plan().with_labels(plan.seats.len()),
    ))
}
