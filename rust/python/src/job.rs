//! One run of any method.

use cothrom_core::anneal::{self, Sampler};
use cothrom_core::{Control, Model, Outcome, Result, search};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::fields::field;
use crate::{anneal_job, search_job};

pub const METHOD_VERSIONS: &[(&str, u32)] = &[
    ("gibbs", anneal::VERSION),
    ("metropolis", anneal::VERSION),
    ("search", search::VERSION),
];

pub enum Job {
    Anneal(anneal::Settings),
    Search(Box<search::Settings>),
}

impl Job {
    pub fn read(job: &Bound<'_, PyAny>) -> PyResult<Self> {
        match field::<String>(job, "method")?.as_str() {
            "gibbs" => anneal_job::read(job, Sampler::Gibbs).map(Self::Anneal),
            "metropolis" => anneal_job::read(job, Sampler::Metropolis).map(Self::Anneal),
            "search" => search_job::read(job).map(Box::new).map(Self::Search),
            other => Err(PyValueError::new_err(format!(
                "there is no method called {other:?}"
            ))),
        }
    }

    pub fn planned_work(&self, model: &Model) -> Result<u64> {
        match self {
            Self::Anneal(settings) => anneal::planned_work(model, settings),
            Self::Search(settings) => search::planned_work(model, settings),
        }
    }

    pub fn run(
        &self,
        model: &Model,
        control: &Control,
        on_round: &(dyn Fn(search::Checkpoint) + Sync),
    ) -> Result<Outcome> {
        match self {
            Self::Anneal(settings) => anneal::run(model, settings, control),
            Self::Search(settings) => search::run(model, settings, control, on_round),
        }
    }
}
