//! Copies into a plan those parts of another that suit it.
//!
//! Two plans fall into patches that are whole constituencies in both, and either plan's version of
//! a patch will do. This is the partition crossover of Whitley, Hains and Howe ("Tunneling between
//! optima", 2009). Seats and limits tie patches together here, so sets of them are tried too.

use super::Search;
use super::working_plan::{Part, State};
use crate::partition::MAX_CONSTITUENCIES;
use crate::{Label, Plan, Result};

/// The donor's constituencies in a patch where the plans differ.
type Patch = Vec<Part>;

/// Copies sets of patches while `is_wanted(after, before)` holds of the scores' values. It tries
/// the smallest sets first, and gives up after `most_sets` in a row.
pub fn adopt(
    search: &Search,
    plan: &Plan,
    donor: &Plan,
    most_sets: u32,
    is_wanted: impl Fn(&[i64], &[i64]) -> bool,
) -> Result<Plan> {
    let mut patches = patches(search, plan, donor);
    let mut state = State::new(search.model, &search.aims.names, &with_room(plan))?;
    loop {
        search.control.check()?;
        let before = search.aims.values(&state);
        let mut trial = Trial {
            is_wanted: &|state| {
                search.rule.allows(state.partition.seats())
                    && is_wanted(&search.aims.values(state), &before)
            },
            state: &mut state,
            sets_left: most_sets,
        };
        let Some(copied) = (1..=patches.len()).find_map(|size| trial.copy(&patches, size)) else {
            return Ok(state.partition.to_plan().with_labels(plan.seats.len()));
        };
        state.commit();
        for at in copied {
            patches.remove(at);
        }
    }
}

/// With labels to spare, since a plan may have too many constituencies between two pastes.
pub fn with_room(plan: &Plan) -> Plan {
    plan.with_labels((2 * plan.seats.len()).min(MAX_CONSTITUENCIES))
}

struct Trial<'a, 'b> {
    state: &'a mut State<'b>,
    is_wanted: &'a dyn Fn(&State) -> bool,
    sets_left: u32,
}

impl Trial<'_, '_> {
    /// Copies some wanted set of `size` patches, and gives their places, falling.
    fn copy(&mut self, patches: &[Patch], size: usize) -> Option<Vec<usize>> {
        if size == 0 {
            self.sets_left -= 1;
            return (self.is_wanted)(self.state).then(Vec::new);
        }
        let mark = self.state.mark();
        for last in size - 1..patches.len() {
            if self.sets_left == 0 {
                break;
            }
            if self.state.paste(&patches[last]).is_some()
                && let Some(mut places) = self.copy(&patches[..last], size - 1)
            {
                places.insert(0, last);
                return Some(places);
            }
            self.state.rewind(mark);
        }
        None
    }
}

/// Leaves out any patch in which the donor has a constituency in pieces, as a baseline may.
fn patches(search: &Search, plan: &Plan, donor: &Plan) -> Vec<Patch> {
    let mut patch_of_label: Vec<usize> = (0..plan.seats.len()).collect();
    let patch_of = |patches: &[usize], unit: u32| patches[plan.labels[unit as usize] as usize];
    let mut first_units = vec![None; donor.seats.len()];
    for (unit, &label) in (0..).zip(&donor.labels) {
        let first = *first_units[label as usize].get_or_insert(unit);
        let [kept, dropped] = [first, unit].map(|unit| patch_of(&patch_of_label, unit));
        if kept != dropped {
            let merged = patch_of_label.iter_mut().filter(|patch| **patch == dropped);
            merged.for_each(|patch| *patch = kept);
        }
    }
    let mut patches: Vec<Patch> = plan.seats.iter().map(|_| Vec::new()).collect();
    for part in Part::all_of(search.model, donor) {
        patches[patch_of(&patch_of_label, part.units[0])].push(part);
    }
    patches.retain(|patch| {
        let donors_label = |part: &Part| donor.labels[part.units[0] as usize];
        let mut labels: Vec<Label> = patch.iter().map(donors_label).collect();
        labels.sort_unstable();
        let differs = match &patch[..] {
            [Part { units, seats }] => {
                let label = plan.labels[units[0] as usize];
                plan.seats[label as usize] != *seats
                    || (units.iter()).any(|&unit| plan.labels[unit as usize] != label)
            }
            parts => !parts.is_empty(),
        };
        differs && labels.is_sorted_by(|a, b| a < b)
    });
    patches
}
