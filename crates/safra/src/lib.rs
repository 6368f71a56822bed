//! Safra-Piterman determinisation, a step at a time.
//!
//! This crate is internal to `amc`: use `amc-solver`.
