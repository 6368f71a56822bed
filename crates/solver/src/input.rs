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

pub use amc_syntax::{Diagnostic, ReadOptions, Requirement, Source, Spec, Syntax};
