//! Concurrent game structures: the model format and the explicit model checker.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod model;

pub use model::{Fairness, Model, Rule, State};
