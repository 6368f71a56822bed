//! Satisfiability of linear-time formulas.
//!
//! This crate is internal to `amc`: use `amc-solver`.
