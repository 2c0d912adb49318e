//! `cothrom._core`: converts Python values and calls the engine. `cothrom/_core.pyi` documents it.

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("OPT_LEVEL", env!("OPT_LEVEL"))?;
    Ok(())
}
