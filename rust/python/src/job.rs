//! One run of any method.

use cothrom_core::anneal::{self, Sampler};
use cothrom_core::{Control, Model, Outcome, Result};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::anneal_job;
use crate::fields::field;

pub const METHOD_VERSIONS: &[(&str, u32)] =
    &[("gibbs", anneal::VERSION), ("metropolis", anneal::VERSION)];

pub enum Job {
    Anneal(anneal::Settings),
}

impl Job {
    pub fn read(job: &Bound<'_, PyAny>) -> PyResult<Self> {
        match field::<String>(job, "method")?.as_str() {
            "gibbs" => anneal_job::read(job, Sampler::Gibbs).map(Self::Anneal),
            "metropolis" => anneal_job::read(job, Sampler::Metropolis).map(Self::Anneal),
            other => Err(PyValueError::new_err(format!(
                "there is no method called {other:?}"
            ))),
        }
    }

    pub fn planned_work(&self, model: &Model) -> Result<u64> {
        match self {
            Self::Anneal(settings) => anneal::planned_work(model, settings),
        }
    }

    pub fn run(&self, model: &Model, control: &Control) -> Result<Outcome> {
        match self {
            Self::Anneal(settings) => anneal::run(model, settings, control),
        }
    }
}
