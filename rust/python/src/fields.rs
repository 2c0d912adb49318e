//! Reads Python values, raising `ValueError` with the name of any that does not fit.

use cothrom_core::Plan;
use pyo3::exceptions::{PyException, PyValueError};
use pyo3::prelude::*;

fn unusable(py: Python<'_>, name: &str, error: PyErr) -> PyErr {
    if !error.is_instance_of::<PyException>(py) {
        return error;
    }
    PyValueError::new_err(format!(
        "{name} is missing, out of range or of the wrong type ({error})"
    ))
}

pub fn convert<'py, T: FromPyObjectOwned<'py>>(
    value: &Bound<'py, PyAny>,
    name: &str,
) -> PyResult<T> {
    value
        .extract::<T>()
        .map_err(|error| unusable(value.py(), name, error.into()))
}

/// `record[name]`.
pub fn field<'py, T: FromPyObjectOwned<'py>>(
    record: &Bound<'py, PyAny>,
    name: &str,
) -> PyResult<T> {
    let value = record
        .get_item(name)
        .map_err(|error| unusable(record.py(), name, error))?;
    convert(&value, name)
}

/// The option that the text `record[name]` names.
pub fn choice<T: Copy>(
    record: &Bound<'_, PyAny>,
    name: &str,
    options: &[(&str, T)],
) -> PyResult<T> {
    let text: String = field(record, name)?;
    let chosen = options.iter().find(|option| option.0 == text);
    chosen.map(|option| option.1).ok_or_else(|| {
        let names: Vec<&str> = options.iter().map(|option| option.0).collect();
        PyValueError::new_err(format!("{name} must be one of {names:?}, not {text:?}"))
    })
}

pub fn plan(start: &Bound<'_, PyAny>) -> PyResult<Plan> {
    Ok(Plan {
        labels: field(start, "labels")?,
        seats: field(start, "seats")?,
    })
}

pub fn optional_plan(job: &Bound<'_, PyAny>, name: &str) -> PyResult<Option<Plan>> {
    let given: Option<Bound<'_, PyAny>> = field(job, name)?;
    given.as_ref().map(plan).transpose()
}

pub fn start(job: &Bound<'_, PyAny>) -> PyResult<Option<Plan>> {
    optional_plan(job, "start")
}
