//! The symbolic model checker.
//!
//! This crate is internal to `amc`: use `amc-solver`.
