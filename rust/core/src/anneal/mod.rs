//! The paper's method: simulated annealing of a Potts model (Campion et al., COTHROM).

mod chain;
mod series;
mod settings;
mod trace;

pub use settings::{Candidates, Contiguity, Sampler, Settings};

use crate::partition::Move;
use crate::rng::word_at;
use crate::{Control, Model, Outcome, Result, require};
use chain::Chain;
use trace::{Measurements, Trace};

/// Raised whenever the same settings would give another outcome.
pub const VERSION: u32 = 1;
/// The scores that are H_P, H_C, H_D and H_B.
const TERMS: [&str; 4] = [
    "total_variance",
    "fragments",
    "cut_edges",
    "off_county_units",
];

fn free_units(model: &Model) -> Vec<u32> {
    (0..model.unit_count() as u32)
        .filter(|&unit| !model.is_pinned(unit))
        .collect()
}

/// Checks the settings, and returns the updates of a run that reaches its last temperature.
pub fn planned_work(model: &Model, settings: &Settings) -> Result<u64> {
    settings.check(model)?;
    require!(
        settings.contiguity == Contiguity::Bfs,
        "Euler contiguity is not available"
    );
    Chain::new(model, settings)?;
    let sweeps = u64::from(settings.sweeps) * u64::from(settings.max_temperatures);
    Ok(sweeps * free_units(model).len() as u64)
}

pub fn run(model: &Model, settings: &Settings, control: &Control) -> Result<Outcome> {
    let planned = planned_work(model, settings)?;
    let mut chain = Chain::new(model, settings)?;
    let units = free_units(model);
    let extras = settings
        .extra_couplings
        .iter()
        .map(|extra| extra.0.as_str());
    let names: Vec<&str> = TERMS.into_iter().chain(extras).collect();
    let mut temperature =
        (settings.start_temperature).unwrap_or(chain.largest_step() / -libm::log(0.99));
    let (mut updates, mut trace, key) = (0, Trace::default(), word_at(settings.seed, 0));
    let measured = settings.measured_sweeps.max(1);
    for _ in 0..settings.max_temperatures {
        temperature = temperature.max(settings::COLDEST);
        let mut measurements = Measurements::new(names.len(), measured);
        let mut changes = 0u64;
        for sweep in 0..settings.sweeps {
            for &unit in &units {
                let (from, word) = (chain.partition.label(unit), word_at(key, updates));
                let to = match settings.sampler {
                    Sampler::Gibbs => chain.gibbs(unit, temperature, word),
                    Sampler::Metropolis => chain.metropolis(unit, temperature, word),
                };
                updates += 1;
                if to != from {
                    chain.apply(Move { unit, from, to });
                    changes += 1;
                }
            }
            control.advance(units.len() as u64)?;
            if sweep >= settings.sweeps - measured {
                let terms = chain.terms();
                let energy = terms.iter().zip(&chain.weights).map(|(t, w)| t * w).sum();
                measurements.push(energy, terms.into_iter());
            }
        }
        let attempts = f64::from(settings.sweeps) * units.len().max(1) as f64;
        trace.push("temperature", temperature);
        trace.push("acceptance", changes as f64 / attempts);
        trace.push_measurements(&measurements, &names, temperature);
        if changes == 0 {
            break;
        }
        temperature *= settings.cooling;
    }
    control.advance(planned - updates)?;
    Ok(Outcome {
        plans: vec![chain.partition.to_plan()],
        updates,
        trace: trace.columns,
    })
}
