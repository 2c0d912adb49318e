//! The engine of cothrom: plans on a graph, their scores, and the methods that improve them.
//!
//! Input is checked once, by [`Model::new`] and [`Partition::new`]; the rest trusts those types.
//! Every result depends on the model, the settings and the seed alone.

pub mod anneal;
pub mod bounds;
mod compare;
pub mod control;
pub mod error;
pub mod graph;
pub mod model;
pub mod objectives;
pub mod outcome;
pub mod partition;
pub mod rng;
pub mod search;

pub use control::Control;
pub use error::{Error, Result};
pub use graph::Graph;
pub use model::{Figures, Model};
pub use outcome::{Outcome, Plan};
pub use partition::{Label, Partition};
