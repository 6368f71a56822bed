//! Concurrent game structures: the model format and the explicit model checker.
//!
//! This crate is internal to `amc`: use `amc-solver`.

pub mod changes;
mod check;
mod game;
mod json;
mod listed;
mod model;
mod rules;
pub mod strategy;
mod tuning;
mod twins;

pub use check::{Checker, Run, admit, admit_under_fairness, holds, instantiate, observe};
pub use game::{Choices, Fault, Game, Halt};
pub use json::{ModelFile, read_model};
pub use model::{Fairness, Model, Observer, Rule, State};
pub use twins::twins;
