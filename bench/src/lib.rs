//! The benchmark.
//!
//! This crate is internal to `amc`: use `amc-solver`.
