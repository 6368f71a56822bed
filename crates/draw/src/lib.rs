//! Game structures as tables, DOT, SVG and HTML.
//!
//! This crate is internal to `amc`: use `amc-solver`.
