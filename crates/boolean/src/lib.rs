//! SAT solving and binary decision diagrams.
//!
//! # Why two SAT solvers
//!
//! Each is over 1.5 times faster on its own job. These are CPU seconds on one thread of an AMD EPYC
//! for the same recorded clauses and queries:
//!
//! | job | queries | [`cdcl`] | batsat 0.6, behind [`sat`] | CaDiCaL (crate `cadical` 0.1) |
//! |---|---|---|---|---|
//! | letters of the game search, on 8 instances of the families | 10,109 | 0.09 | 0.22 | 0.17 |
//! | small models of the same, and lassos for 12 LTL formulas | 1,983 | 0.38 | 0.21 | 0.28 |
//!
//! This crate is internal to `amc`: use `amc-solver`.

pub mod bdd;
pub mod cdcl;
pub mod sat;
mod tuning;
