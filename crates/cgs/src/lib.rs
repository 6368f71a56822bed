//! Concurrent game structures: the model format and the explicit model checker.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod check;
mod game;
mod json;
mod listed;
mod model;
mod rows;
mod rules;
pub mod strategy;

pub use check::{Checker, Run, holds};
pub use game::{Choices, Fault, Game, Halt};
pub use json::{ModelFile, read_model};
pub use model::{Fairness, Model, Rule, State};

/// Runs one level of a recursion that is as deep as the input.
fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
