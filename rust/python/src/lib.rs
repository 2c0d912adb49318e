//! `cothrom._core`: converts Python values and calls the engine. `cothrom/_core.pyi` documents it.

mod anneal_job;
mod errors;
mod fields;
mod job;
mod model;
mod pool;
mod prover;
mod search_job;

use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("OPT_LEVEL", env!("OPT_LEVEL"))?;
    module.add("METHOD_VERSIONS", job::METHOD_VERSIONS.into_py_dict(py)?)?;
    module.add("NoPlan", py.get_type::<errors::NoPlan>())?;
    module.add_class::<prover::Prover>()?;
    module.add_class::<model::Model>()
}
