//! The LCGS modelling language and the other formats of CGAAL.
//!
//! This crate is internal to `amc`: use `amc-solver`.
