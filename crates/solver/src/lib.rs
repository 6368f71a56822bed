//! Satisfiability, synthesis and model checking for the alternating-time μ-calculus, ATL and ATL*.
//!
//! Read a [`Spec`], and ask a [`Solver`] whether any game meets it:
//!
//! ```
//! use amc_solver::{Budget, Fault, Limits, Solver, Spec, Verdict};
//! use std::time::Duration;
//!
//! // Neither agent can decide `heads` alone, as in matching pennies.
//! let spec: Spec = "agents a, b; !<<a>> X heads; !<<b>> X !heads".parse()?;
//! let budget = Budget::new(Limits::default().with_time(Duration::from_secs(60)));
//! let solver = Solver::new().budget(budget.clone());
//!
//! let answer = solver.synth(&spec)?;
//! assert_eq!(answer.verdict, Verdict::Satisfiable);
//! assert_eq!(answer.model.map(|model| model.state_count()), Some(2));
//!
//! // Where they take turns, one of them can.
//! let mut in_turns = spec.clone();
//! in_turns.turn_based = true;
//! assert_eq!(solver.sat(&in_turns)?.verdict, Verdict::Unsatisfiable);
//!
//! // Any thread may cancel through a clone of the budget.
//! budget.cancel();
//! assert!(matches!(solver.sat(&spec)?.verdict, Verdict::Unknown(_)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | module | for |
//! |---|---|
//! | [`input`] | reading specifications |
//! | [`model`] | writing and drawing game structures |
//! | [`proof`] | checking a proof of unsatisfiability |
//! | [`check`] | checking a given game against a specification |
//! | [`realize`] | controllers for LTL and TLSF specifications |
//! | [`parity`] | parity games |
//! | [`dump`] | the stages of the construction, for small formulas |

mod answer;
pub mod check;
mod claims;
mod core;
mod decide;
pub mod dump;
mod error;
pub mod input;
pub mod model;
pub mod parity;
pub mod proof;
pub mod realize;
mod solver;
mod tuning;
mod vacuity;
mod wide;

#[doc(hidden)]
pub use amc_base::allocation_may_fail;
pub use amc_base::{Budget, Fault, Limits, Stats, Stop};
#[doc(hidden)]
pub use amc_emptiness::Switches;
pub use answer::{Answer, Core, Verdict};
pub use claims::Claim;
pub use error::Error;
pub use input::{Diagnostic, ReadOptions, Requirement, Source, Spec, Syntax};
pub use model::Model;
pub use solver::Solver;
#[doc(hidden)]
pub use solver::Wishes;
