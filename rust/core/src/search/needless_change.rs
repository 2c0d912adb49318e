//! Takes back the changes from the baseline that have bought nothing.
//!
//! A plan and the baseline fall into areas that are whole constituencies in both. Any set of those
//! areas goes back to the baseline if the seats allow it, no aim gets worse and no limit is lost.

use super::Search;
use super::working_plan::{Part, State};
use crate::partition::MAX_CONSTITUENCIES;
use crate::{Label, Plan, Result};

/// The baseline's constituencies in one changed area.
type Area = Vec<Part>;

/// Tries up to `most_sets` sets of areas after each success, the smallest sets first.
pub fn take_back(search: &Search, plan: &Plan, baseline: &Plan, most_sets: u32) -> Result<Plan> {
    let mut areas = changed_areas(search, plan, baseline);
    let mut roomy = plan.clone();
    let labels = (plan.seats.len() + baseline.seats.len()).min(MAX_CONSTITUENCIES);
    roomy.seats.resize(labels, 0);
    let mut state = State::new(search.model, &search.aims.names, &roomy)?;
    loop {
        search.control.check()?;
        let mut trial = Trial {
            search,
            before: search.aims.values(&state),
            state: &mut state,
            sets_left: most_sets,
        };
        let Some(restored) = (1..=areas.len()).find_map(|size| trial.restore(&areas, size)) else {
            return Ok(state.partition.to_plan());
        };
        state.commit();
        for at in restored {
            areas.remove(at);
        }
    }
}

struct Trial<'a, 'b> {
    search: &'a Search<'a>,
    state: &'a mut State<'b>,
    before: Vec<i64>,
    sets_left: u32,
}

impl Trial<'_, '_> {
    /// Restores some `size` of the areas if that does no harm, and gives their places, falling.
    fn restore(&mut self, areas: &[Area], size: usize) -> Option<Vec<usize>> {
        let (search, mark) = (self.search, self.state.mark());
        if size == 0 {
            self.sets_left = self.sets_left.saturating_sub(1);
            let is_harmless = search.rule.allows(self.state.partition.seats())
                && (search.aims).is_no_worse(&search.aims.values(self.state), &self.before);
            return is_harmless.then(Vec::new);
        }
        for last in size - 1..areas.len() {
            if self.sets_left == 0 {
                break;
            }
            if self.state.paste(&areas[last]).is_some()
                && let Some(mut places) = self.restore(&areas[..last], size - 1)
            {
                places.insert(0, last);
                return Some(places);
            }
            self.state.rewind(mark);
        }
        None
    }
}

/// Those that could go back: the baseline may have constituencies that a search would refuse.
fn changed_areas(search: &Search, plan: &Plan, baseline: &Plan) -> Vec<Area> {
    let mut area_of_label: Vec<usize> = (0..plan.seats.len()).collect();
    let pieces = (search.model.joins).pieces(|unit| baseline.labels[unit as usize]);
    let area_of = |areas: &[usize], unit: u32| areas[plan.labels[unit as usize] as usize];
    let mut first_units = vec![None; baseline.seats.len()];
    for (unit, &label) in (0..).zip(&baseline.labels) {
        let first = *first_units[label as usize].get_or_insert(unit);
        let [kept, dropped] = [first, unit].map(|unit| area_of(&area_of_label, unit));
        if kept != dropped {
            let merged = area_of_label.iter_mut().filter(|area| **area == dropped);
            merged.for_each(|area| *area = kept);
        }
    }
    let mut areas: Vec<Area> = plan.seats.iter().map(|_| Vec::new()).collect();
    for units in pieces {
        let seats = baseline.seats[baseline.labels[units[0] as usize] as usize];
        areas[area_of(&area_of_label, units[0])].push(Part { units, seats });
    }
    areas.retain(|area| {
        let old_label = |part: &Part| baseline.labels[part.units[0] as usize];
        let mut labels: Vec<Label> = area.iter().map(old_label).collect();
        labels.sort_unstable();
        let is_changed = match &area[..] {
            [Part { units, seats }] => {
                let label = plan.labels[units[0] as usize];
                plan.seats[label as usize] != *seats
                    || (units.iter()).any(|&unit| plan.labels[unit as usize] != label)
            }
            parts => !parts.is_empty(),
        };
        is_changed && labels.is_sorted_by(|a, b| a < b)
    });
    areas
}
