//! The paper's method: simulated annealing of a Potts model (Campion et al., COTHROM).
//!
//! H = Σ J H_α / Z_α over population, contiguity, compactness and counties. Each temperature makes
//! a number of sweeps, each of which updates every unit that is not pinned; then T falls by a fixed
//! factor, until a whole temperature moves nothing or the cap is reached. `docs/annealing.md` is
//! the manual.
//!
//! [`sweeps`] orders the updates, [`draw`] makes one, and [`chain`] holds the plan that they change.

mod autocorrelation;
mod backlog;
mod boltzmann;
mod census;
mod chain;
mod choice_energy;
mod county_counts;
mod draw;
mod euler;
mod further_scores;
mod hamiltonian;
mod land_pieces;
mod meter;
mod nearby_order;
mod neighbour_rings;
mod patches;
mod piece_search;
mod serial_or_parallel;
mod settings;
mod start;
mod sweeps;
#[cfg(test)]
mod tests;
mod trace;
mod untracked;
mod view;
mod windows;

pub use settings::{Candidates, Contiguity, Sampler, Settings};

use crate::{Control, Model, Outcome, Plan, Result, objectives};
use meter::Meter;
use serial_or_parallel::{Step, StepChooser};
use sweeps::{Sweeper, sweep_order};
use trace::{Measurements, Trace};

/// Raised whenever the same settings would give another outcome. Version 2 draws from the same
/// distributions as version 1, and by other steps only where a further score has a weight.
pub const VERSION: u32 = 2;
const REPORT_UPDATES: u64 = 1 << 16;
/// The scores that are H_P, H_C, H_D and H_B.
const TERMS: [&str; 4] = [
    "total_variance",
    "fragments",
    "cut_edges",
    "off_county_units",
];

/// Checks the settings, and returns the updates of a run that reaches its last temperature.
pub fn planned_work(model: &Model, settings: &Settings) -> Result<u64> {
    settings.check(model)?;
    let start = start::first_plan(model, settings)?;
    for (name, _) in &settings.extra_couplings {
        objectives::build(name, model, &start)?;
    }
    let sweeps = u64::from(settings.sweeps) * u64::from(settings.max_temperatures);
    Ok(sweeps * sweep_order(model).len() as u64)
}

/// Anneals one chain. The outcome's one plan is its last state, which may have fragments.
pub fn run(model: &Model, settings: &Settings, control: &Control) -> Result<Outcome> {
    let planned = planned_work(model, settings)?;
    let mut sweeper = Sweeper::new(model, settings)?;
    let (mut chooser, mut trace) = (StepChooser::new(settings.candidates), Trace::default());
    let mut meter = Meter::new(&sweeper.chain);
    let names = term_names(settings);
    let start = settings.start_temperature;
    let mut temperature = start.unwrap_or_else(|| sweeper.chain.start_temperature());
    for _ in 0..settings.max_temperatures {
        temperature = temperature.clamp(settings::COLDEST, settings::HOTTEST);
        sweeper.chain.set_temperature(temperature);
        let mut measurements = Measurements::new(names.len(), settings.measured_sweeps.max(1));
        let moves = hold(
            &mut sweeper,
            &mut chooser,
            settings,
            (&mut meter, &mut measurements),
            control,
        )?;
        let updates = f64::from(settings.sweeps) * sweeper.order.len().max(1) as f64;
        trace.push("temperature", temperature);
        trace.push("acceptance", moves as f64 / updates);
        trace.push_measurements(&measurements, &names, temperature);
        if settings.contiguity == Contiguity::Euler {
            let chain = &sweeper.chain;
            for (name, value) in euler::audit(&model.graph, &chain.labels, &chain.counts) {
                trace.push(name, value);
            }
        }
        if moves == 0 {
            break;
        }
        temperature *= settings.cooling;
    }
    control.advance(planned - sweeper.done)?;
    Ok(Outcome {
        plans: vec![Plan {
            labels: sweeper.chain.labels,
            seats: settings.seats.clone(),
        }],
        updates: sweeper.done,
        trace: trace.columns,
    })
}

/// In the order of [`Meter::read`].
fn term_names(settings: &Settings) -> Vec<&str> {
    let extras = settings
        .extra_couplings
        .iter()
        .map(|extra| extra.0.as_str());
    let euler = (settings.contiguity == Contiguity::Euler).then_some("euler_penalty");
    TERMS.into_iter().chain(extras).chain(euler).collect()
}

/// Makes the sweeps of one temperature, and returns how many updates moved a unit.
fn hold(
    sweeper: &mut Sweeper,
    chooser: &mut StepChooser,
    settings: &Settings,
    (meter, measurements): (&mut Meter, &mut Measurements),
    control: &Control,
) -> Result<u64> {
    let sweep = sweeper.order.len() as u64;
    let end = sweeper.done + u64::from(settings.sweeps) * sweep;
    let mut reported = sweeper.done;
    let mut unmeasured = u64::from(settings.measured_sweeps.max(1));
    let (mut moves, mut has_moved) = (0, false);
    let mut record = |energy, terms: &[f64]| measurements.push(energy, terms);
    // Measures each sweep that has ended since the last call; the state must be as they left it.
    let mut catch_up = |sweeper: &mut Sweeper, moved: bool| {
        has_moved |= moved;
        while unmeasured > 0 && sweeper.done >= end - (unmeasured - 1) * sweep {
            meter.read(
                &mut sweeper.chain,
                std::mem::take(&mut has_moved),
                &mut record,
            );
            unmeasured -= 1;
        }
    };
    while sweeper.done < end {
        let (before, step) = (sweeper.done, chooser.next_step());
        let moved = match step {
            Step::Serial { most } => sweeper.advance(most),
            Step::Block { most, threads } => {
                sweeper.skip_still(most.min(end - before) - 1, threads);
                catch_up(sweeper, false);
                sweeper.advance(1)
            }
        };
        catch_up(sweeper, moved > 0);
        moves += moved;
        chooser.record(step, sweeper.done - before, moved);
        // Every run adds to one counter, so each does so seldom.
        if sweeper.done - reported >= REPORT_UPDATES {
            control.advance(sweeper.done - reported)?;
            reported = sweeper.done;
        }
        control.check()?;
    }
    control.advance(end - reported)?;
    // With every unit pinned there was no step.
    catch_up(sweeper, false);
    meter.flush(&sweeper.chain, record);
    Ok(moves)
}
