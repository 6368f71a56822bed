//! Reading specifications.
//!
//! ```
//! use amc_solver::input::{ReadOptions, Source, Spec};
//!
//! let source = Source::new("turns.amc", "!<<a>> X p & !<<b>> X !p");
//! let spec = Spec::read(&source, &ReadOptions::default().with_turn_based(true))?;
//! assert_eq!(spec.agents().collect::<Vec<_>>(), ["a", "b"]);
//! # Ok::<(), amc_solver::input::Diagnostic>(())
//! ```
//!
//! A claim is valid if it has no countermodel. Read with its assumptions, it can use their `let`s:
//!
//! ```
//! use amc_solver::{ReadOptions, Solver, Source, Spec, Verdict};
//!
//! let design = Source::new("design.amc", "let done = sent & paid; <<a>> X done");
//! let claim = Source::new("claim.amc", "EF done");
//! let query = Spec::read_countermodel_query(&claim, Some(&design), &ReadOptions::default())?;
//! assert_eq!(Solver::new().sat(&query)?.verdict, Verdict::Unsatisfiable);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use amc_syntax::{Diagnostic, ReadOptions, Requirement, Source, Spec, Syntax};
