//! The states of a program, one by one.
//!
//! The `explorer` generates them for the model checker of `amc_cgs` (`states`, `step`, `lanes`,
//! `classes`), and the `guided` search steers it towards a goal.

pub(crate) mod classes;
pub(crate) mod explorer;
pub(crate) mod fault;
pub(crate) mod guided;
pub(crate) mod lanes;
pub(crate) mod listing;
pub(crate) mod moves;
pub(crate) mod states;
pub(crate) mod step;
