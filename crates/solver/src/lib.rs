//! Satisfiability, synthesis and model checking for the alternating-time μ-calculus.

pub mod check;
pub mod dump;
pub mod input;
pub mod model;
pub mod parity;
pub mod realize;

pub use amc_limits::{Budget, Limits, Stats, Stop};
