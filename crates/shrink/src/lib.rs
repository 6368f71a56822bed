//! Small models: merging, pruning and bounded search.
//!
//! This crate is internal to `amc`: use `amc-solver`.
