//! Automata over concurrent game structures.
//!
//! This crate is internal to `amc`: use `amc-solver`.
