//! Safra-Piterman determinisation, a step at a time.
//!
//! A [`Forest`] records where the runs of a Büchi automaton are, and which of them passed an
//! accepting edge together. Each [`Stepper::step`] reports an [`Event`]. Some run accepts exactly
//! if, for some rank `r`, `Accepts(r)` recurs and no `Dies(s)` with `s <= r` does.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod forest;
mod step;

pub use forest::{Event, Forest};
pub use step::Stepper;
