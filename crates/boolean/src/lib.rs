//! SAT solving.
//!
//! This crate is internal to `amc`: use `amc-solver`.

pub mod cdcl;
pub mod sat;
