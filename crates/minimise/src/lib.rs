//! Small models: merging, pruning and bounded search.
//!
//! [`merge`] changes nothing that a formula could notice. [`tidy`] and [`smallest`] keep only the
//! specification true, and [`Search`] looks for a small model from nothing; the model checker has
//! the last word on each of their changes and finds. Effort is counted in repeatable units of about
//! a microsecond, never by the clock, so the same input gives the same model.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod bounded;
mod effects;
mod merge;
mod moves;
mod names;
mod prune;
mod search;
mod smallest;
mod table;
mod tidy;
mod tuning;

pub use merge::merge;
pub use moves::shorten_rules;
pub use names::name_moves;
pub use search::Search;
pub use smallest::{Smallest, smallest};
pub use tidy::tidy;
