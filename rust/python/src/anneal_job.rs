//! Reads an `AnnealJob`.

use cothrom_core::anneal::{Candidates, Contiguity, Sampler, Settings};
use pyo3::prelude::*;

use crate::fields::{choice, field, start};

const CONTIGUITY: &[(&str, Contiguity)] = &[
    ("bfs", Contiguity::Bfs),
    ("euler", Contiguity::Euler),
    ("strict", Contiguity::Strict { on_land: false }),
    ("strict_on_land", Contiguity::Strict { on_land: true }),
];
const CANDIDATES: &[(&str, Candidates)] = &[
    ("auto", Candidates::Auto),
    ("serial", Candidates::Serial),
    ("parallel", Candidates::Parallel),
];

pub fn read(job: &Bound<'_, PyAny>, sampler: Sampler) -> PyResult<Settings> {
    Ok(Settings {
        version: field(job, "version")?,
        sampler,
        seed: field(job, "seed")?,
        seats: field(job, "seats")?,
        start: start(job)?,
        couplings: field(job, "couplings")?,
        extra_couplings: field(job, "extra_couplings")?,
        start_temperature: field(job, "start_temperature")?,
        cooling: field(job, "cooling")?,
        sweeps: field(job, "sweeps")?,
        measured_sweeps: field(job, "measured_sweeps")?,
        max_temperatures: field(job, "max_temperatures")?,
        contiguity: choice(job, "contiguity", CONTIGUITY)?,
        candidates: choice(job, "candidates", CANDIDATES)?,
    })
}
