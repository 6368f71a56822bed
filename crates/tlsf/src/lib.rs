//! The TLSF synthesis format.
//!
//! This crate is internal to `amc`: use `amc-solver`.
