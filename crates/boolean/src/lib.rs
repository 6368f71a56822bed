//! SAT solving and binary decision diagrams.
//!
//! This crate is internal to `amc`: use `amc-solver`.

pub mod bdd;
pub mod cdcl;
pub mod sat;
mod tuning;
