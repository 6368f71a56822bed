//! Parity games: solvers, verifier and the PGSolver format.
//!
//! This crate is internal to `amc`: use `amc-solver`.
