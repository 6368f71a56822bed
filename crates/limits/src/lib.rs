//! Time and memory limits, cancellation and statistics.
//!
//! Every long computation takes a [`Budget`] and polls it. A poll is an atomic load: a watcher
//! thread reads the clock and the memory, and exists only while there is a limit to watch.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod budget;
mod memory;
mod stats;

pub use budget::{Budget, Limits, Stop};
pub use memory::{allocation_may_fail, try_reserve};
pub use stats::{Phase, Stats};
