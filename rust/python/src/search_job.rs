//! Reads a `SearchJob`.

use cothrom_core::search::Settings;
use pyo3::prelude::*;

use crate::fields::{field, optional_plan, start};

pub fn read(job: &Bound<'_, PyAny>) -> PyResult<Settings> {
    Ok(Settings {
        version: field(job, "version")?,
        seed: field(job, "seed")?,
        effort: field(job, "effort")?,
        start: start(job)?,
        seats: field(job, "seats")?,
        total_seats: field(job, "total_seats")?,
        constituencies: field(job, "constituencies")?,
        magnitudes: field(job, "magnitudes")?,
        weights: field(job, "weights")?,
        limits: field(job, "limits")?,
        objectives: field(job, "objectives")?,
        beat: field(job, "beat")?,
        baseline: optional_plan(job, "baseline")?,
    })
}
