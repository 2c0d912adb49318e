//! What a caller chooses about one anneal, and the checks on it.

use crate::error::require_version;
use crate::partition::check_seats;
use crate::{Graph, Model, Plan, Result, require};

/// Within these limits no energy, nor its square over a temperature's, overflows.
pub const COLDEST: f64 = 1e-100;
pub const HOTTEST: f64 = 1e100;
const MAX_COUPLING: f64 = 1e15;
const MAX_SWEEPS: u32 = 10_000_000;
const MAX_TEMPERATURES: u32 = 100_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sampler {
    Gibbs,
    Metropolis,
}

/// What H_C counts in each constituency.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Contiguity {
    /// Connected pieces.
    Bfs,
    /// Pieces less holes.
    Euler,
    /// Nothing, since no move may break one. `on_land`, open water joins no units.
    Strict { on_land: bool },
}

/// Whether one chain may use several threads. It never changes a result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Candidates {
    Auto,
    Serial,
    Parallel,
}

#[derive(Debug, Clone)]
pub struct Settings {
    /// From 1 to [`super::VERSION`].
    pub version: u32,
    pub sampler: Sampler,
    pub seed: u64,
    pub seats: Vec<u32>,
    /// `None` is a random start.
    pub start: Option<Plan>,
    /// J_P, J_C, J_D and J_B.
    pub couplings: [f64; 4],
    /// Further scores by name, each with its J.
    pub extra_couplings: Vec<(String, f64)>,
    /// `None` is the 99% rule, or for a strict run the cost of an ordinary move.
    pub start_temperature: Option<f64>,
    pub cooling: f64,
    /// At each temperature, the measured ones included.
    pub sweeps: u32,
    /// The last sweeps of each temperature. With 0, the trace has the state that they leave.
    pub measured_sweeps: u32,
    pub max_temperatures: u32,
    pub contiguity: Contiguity,
    pub candidates: Candidates,
}

impl Settings {
    /// For a strict run, the graph on which every constituency stays in one piece.
    pub(super) fn strict_joins<'a>(&self, model: &'a Model) -> Option<&'a Graph> {
        match self.contiguity {
            Contiguity::Strict { on_land: true } => Some(&model.land),
            Contiguity::Strict { on_land: false } => Some(&model.graph),
            _ => None,
        }
    }

    pub(super) fn check(&self, model: &Model) -> Result<()> {
        require_version("annealing", self.version, super::VERSION)?;
        self.check_start(model)?;
        self.check_couplings()?;
        require!(
            self.contiguity != Contiguity::Euler || model.faces.is_some(),
            "Euler contiguity needs the map's junctions, which this dataset lacks: build it from \
             polygons without corner contact, or use breadth-first contiguity"
        );
        self.check_schedule()
    }

    fn check_start(&self, model: &Model) -> Result<()> {
        check_seats(&self.seats)?;
        require!(
            self.seats.len() <= model.unit_count(),
            "{} constituencies cannot be made from {} units: ask for fewer",
            self.seats.len(),
            model.unit_count()
        );
        match &self.start {
            Some(start) => {
                require!(
                    start.seats == self.seats,
                    "the start plan's seats differ from the seats asked for"
                );
            }
            None => {
                require!(
                    !model.pinned.contains(&true),
                    "pinned units need a start plan to take their constituencies from"
                );
            }
        }
        Ok(())
    }

    fn check_couplings(&self) -> Result<()> {
        let extras = self.extra_couplings.iter().map(|extra| extra.1);
        let mut couplings = self.couplings.into_iter().chain(extras);
        for coupling in couplings.clone() {
            require!(
                (0.0..=MAX_COUPLING).contains(&coupling),
                "a coupling must be from 0 to {MAX_COUPLING:e}, not {coupling:?}"
            );
        }
        require!(
            couplings.any(|coupling| coupling > 0.0),
            "every coupling is 0: make at least one positive"
        );
        let mut names = super::TERMS.to_vec();
        for (name, _) in &self.extra_couplings {
            require!(
                !names.contains(&name.as_str()),
                "{name} has two couplings: give it one"
            );
            names.push(name);
        }
        Ok(())
    }

    fn check_schedule(&self) -> Result<()> {
        require!(
            self.start_temperature
                .is_none_or(|start| (COLDEST..=HOTTEST).contains(&start)),
            "the start temperature must be from {COLDEST:e} to {HOTTEST:e}"
        );
        require!(
            self.cooling > 0.0 && self.cooling <= 1.0,
            "the cooling factor must be above 0 and at most 1"
        );
        require!(
            (1..=MAX_SWEEPS).contains(&self.sweeps),
            "sweeps must be from 1 to {MAX_SWEEPS}"
        );
        require!(
            self.measured_sweeps <= self.sweeps,
            "the measured sweeps are part of the {} sweeps, so they cannot be more",
            self.sweeps
        );
        require!(
            (1..=MAX_TEMPERATURES).contains(&self.max_temperatures),
            "the number of temperatures must be from 1 to {MAX_TEMPERATURES}"
        );
        Ok(())
    }
}
