//! Seeded property tests of the model format and the checker, in one binary to share their parts.

mod direct;
mod fairness;
mod format;
mod generated;
mod random;
mod rules;
mod strategies;
mod verdicts;

use amc_base::Budget;
use amc_cgs::{Checker, Model};

/// The states in which the checker finds a formula to hold.
fn truth(model: &Model, formula: &str) -> Vec<bool> {
    Checker::new(&random::spec(formula)).truth(model, &Budget::unlimited()).unwrap().remove(0)
}
