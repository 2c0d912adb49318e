//! One long anneal of a large map, on many cores.
//!
//! One slow cooling finds far better plans than several quick ones. It is cut into *slices* of
//! time, and in each the map is cut into new areas. The areas run side by side at one temperature
//! and at the same rates, and the next slice goes on from wherever they ended.

use std::sync::Arc;

use super::chain::{self, Finding, Task};
use super::prices::{POLISH_FROM, Prices};
use super::working_plan::State;
use super::{Search, Trace, areas};
use crate::Result;
use crate::rng::Rng;

/// A few trials for each constituency: many times the work of cutting and joining the areas.
const STEPS_PER_UNIT: u64 = 70;
/// With fewer, prices would move in jumps. So short an anneal runs whole.
const FEWEST: u64 = 40;

pub fn anneal(search: &Search, task: &Task) -> Result<Finding> {
    let (model, aims) = (search.model, &search.aims);
    let slices = task.steps / (STEPS_PER_UNIT * model.unit_count() as u64);
    if slices < FEWEST {
        return chain::anneal(search, task, None);
    }
    let mut state = State::new(model, &aims.names, &task.plan)?;
    let mut prices = Prices::new(aims, task);
    let (mut plan, mut best) = (
        Arc::clone(&task.plan),
        search.ranked(Arc::clone(&task.plan))?,
    );
    let (rng, mut trace, mut is_polishing) = (&mut Rng::new(task.seed), Trace::default(), false);
    for slice in 0..slices {
        let position = task.position(slice as f64 / slices as f64);
        if position >= POLISH_FROM && !std::mem::replace(&mut is_polishing, true) {
            plan = Arc::clone(&best.plan);
        }
        state.load(&plan);
        prices.update(&mut state, position, 1.0 / slices as f64);
        let mut tasks = areas::tasks(search, &mut state, task.donors, task.steps / slices, rng);
        for area in &mut tasks {
            (area.positions, area.rates) = ([position; 2], prices.rates.clone());
        }
        let findings = search.anneal_all(&tasks, None, &mut trace)?;
        let bests = findings.iter().map(|found| &found.best.plan);
        let found = search.ranked(areas::join(search, &plan, bests)?)?;
        plan = areas::join(search, &plan, findings.iter().map(|found| &found.last))?;
        if found.rank.beats(&best.rank) {
            best = found;
        }
        if task.goal.is_at_floor(&best.rank) {
            break;
        }
    }
    Ok(Finding {
        best,
        last: plan,
        archive: None,
        proposals: trace.proposals,
        steps: trace.steps,
    })
}
