//! Realisability of linear-time specifications, and their controllers.
//!
//! This crate is internal to `amc`: use `amc-solver`.
