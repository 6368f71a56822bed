//! The symbolic model checker.
//!
//! A program (`layout`, `words`, `encode_program`) or a listed model (`encode_model`) becomes an
//! `arena` of decision diagrams. `steps` moves sets of states through it, `evaluate` iterates the
//! fixpoints, and `faults` finds what is wrong with a program. `starts` and `labels` hand sets of
//! states to the explicit engine.

pub(crate) mod arena;
pub(crate) mod encode_model;
pub(crate) mod encode_program;
pub(crate) mod evaluate;
pub(crate) mod faults;
pub(crate) mod labels;
pub(crate) mod layout;
pub(crate) mod starts;
pub(crate) mod steps;
pub(crate) mod words;
