//! The ways in which a run ends without a result.

use std::fmt;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Error {
    /// The input is wrong; the text gives the cause and the remedy.
    Invalid(String),
    /// The input is sound, but no contiguous plan was found; the text says why.
    NoPlan(String),
    Cancelled,
}

pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Invalid(text) | Error::NoPlan(text) => f.write_str(text),
            Error::Cancelled => f.write_str("the run was cancelled"),
        }
    }
}

impl std::error::Error for Error {}

/// Returns [`Error::Invalid`] with a formatted text unless the condition holds.
#[macro_export]
macro_rules! require {
    ($condition:expr, $($text:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::Invalid(format!($($text)+)));
        }
    };
}

pub(crate) fn require_version(method: &str, version: u32, newest: u32) -> Result<()> {
    crate::require!(
        (1..=newest).contains(&version),
        "there is no version {version} of the {method}: the newest is {newest}"
    );
    Ok(())
}
