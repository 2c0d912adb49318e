//! Turns the engine's errors, and any panic, into ordinary Python exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use cothrom_core::Error;
use pyo3::exceptions::{PyException, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    cothrom._core,
    NoPlan,
    PyException,
    "The input is sound, but no contiguous plan was found."
);

/// Calls the engine. PyO3's own `PanicException` would slip past `except Exception`.
pub fn guarded<T>(call: impl FnOnce() -> cothrom_core::Result<T>) -> PyResult<T> {
    match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(Error::Invalid(text))) => Err(PyValueError::new_err(text)),
        Ok(Err(Error::NoPlan(text))) => Err(NoPlan::new_err(text)),
        Ok(Err(error @ Error::Cancelled)) => Err(PyRuntimeError::new_err(error.to_string())),
        Err(panic) => {
            let text = (panic.downcast_ref::<String>().map(String::as_str))
                .or(panic.downcast_ref::<&str>().copied())
                .unwrap_or("no message");
            Err(PyRuntimeError::new_err(format!(
                "a bug in cothrom's engine, please report it: {text}"
            )))
        }
    }
}
