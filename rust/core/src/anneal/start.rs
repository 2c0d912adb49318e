//! The plan that a chain starts from.

use super::Settings;
use crate::rng::{Rng, to_index, word_at};
use crate::{Graph, Label, Model, Partition, Plan, Result, require, search};

/// The plan that was given; or else a uniformly random one, or a contiguous one for a strict run.
pub fn first_plan(model: &Model, settings: &Settings) -> Result<Partition> {
    let (key, joins) = (word_at(settings.seed, 1), settings.strict_joins(model));
    let plan = match (&settings.start, joins) {
        (Some(start), _) => start.clone(),
        (None, Some(joins)) => contiguous_plan(model, joins, &settings.seats, key)?,
        (None, None) => {
            let count = settings.seats.len() as u32;
            let random_label = |unit| to_index(word_at(key, unit), count) as Label;
            Plan {
                labels: (0..model.unit_count() as u64).map(random_label).collect(),
                seats: settings.seats.clone(),
            }
        }
    };
    let partition = Partition::new(model, plan)?;
    if let Some(joins) = joins {
        let pieces = joins.pieces(|unit| partition.label(unit)).len();
        require!(
            pieces == settings.seats.len() && !partition.size().contains(&0),
            "strict contiguity needs a start in which every constituency is one piece"
        );
    }
    Ok(partition)
}

/// Cut from random spanning trees, as the search's blank start is, with labels in the seats' order.
fn contiguous_plan(model: &Model, joins: &Graph, seats: &[u32], key: u64) -> Result<Plan> {
    let mut model = model.clone();
    model.joins = joins.clone();
    let cut = search::blank_plan(&model, seats, &mut Rng::new(key))?;
    let by_seats = |seats: &[u32]| {
        let mut labels: Vec<usize> = (0..seats.len()).collect();
        labels.sort_by_key(|&label| seats[label]);
        labels
    };
    let mut renamed = vec![0; seats.len()];
    for (old, new) in by_seats(&cut.seats).into_iter().zip(by_seats(seats)) {
        renamed[old] = new as Label;
    }
    let labels = cut.labels.iter().map(|&label| renamed[label as usize]);
    Ok(Plan {
        labels: labels.collect(),
        seats: seats.to_vec(),
    })
}
