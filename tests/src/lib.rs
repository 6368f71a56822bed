//! End-to-end tests and the differential fuzzer.
//!
//! This crate is internal to `amc`: use `amc-solver`.
