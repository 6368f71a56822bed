//! Path formulas to word automata.
//!
//! This crate is internal to `amc`: use `amc-solver`.
