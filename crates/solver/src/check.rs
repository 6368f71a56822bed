//! Model checking: does a given game meet a specification?
//!
//! ```
//! use amc_solver::Budget;
//! use amc_solver::check::{Options, System, check};
//! use amc_solver::input::Source;
//!
//! let lamp = r#"{"format": "amc-cgs", "version": 1, "agents": ["user"], "initial": "off", "states": [
//!     {"name": "off", "moves": {"user": ["wait", "press"]},
//!      "transitions": [{"when": {"user": ["press"]}, "to": "on"}, {"to": "off"}]},
//!     {"name": "on", "labels": ["lit"], "transitions": [{"to": "on"}]}]}"#;
//! let budget = Budget::unlimited();
//! let system = System::read(&Source::new("lamp.json", lamp), &budget)?;
//! let spec = "can: <<user>> F lit; must: AF lit".parse()?;
//! let report = check(&system, &spec, &Options::default(), &budget)?;
//! assert_eq!(report.results().collect::<Vec<_>>(), [("can", true), ("must", false)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod engines;
mod fit;
mod system;

use amc_base::Budget;
use amc_cgs::Halt;
use amc_cgs::strategy::{Finding, explain};
use amc_draw::strategies;
use amc_syntax::{Diagnostic, Spec};

use self::system::Kind;
pub use self::system::System;
use crate::Error;
use crate::model::{Format, Rendering};

/// How the states of a game are held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Whichever suits the model and the specification.
    #[default]
    Automatic,
    /// One by one, explored on demand.
    Explicit,
    /// In sets, as binary decision diagrams.
    Symbolic,
}

/// How to check.
#[derive(Clone, Debug, Default)]
pub struct Options {
    engine: Engine,
    strategies: bool,
}

impl Options {
    /// Picks the engine.
    #[must_use]
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Asks for the strategies behind each result.
    #[must_use]
    pub fn with_strategies(self, strategies: bool) -> Self {
        Self { strategies, ..self }
    }
}

/// The result of each requirement.
#[derive(Clone, Debug)]
pub struct Report {
    findings: Vec<Finding>,
    warnings: Vec<Diagnostic>,
}

impl Report {
    /// Whether the whole specification holds.
    pub fn holds(&self) -> bool {
        self.findings.iter().all(|finding| finding.holds)
    }

    /// Each requirement's name and whether it holds; last `turn_based`, if that is stated.
    pub fn results(&self) -> impl ExactSizeIterator<Item = (&str, bool)> {
        self.findings.iter().map(|finding| (finding.name.as_str(), finding.holds))
    }

    /// Likely mistakes in the model or in how the two fit, and strategies that a limit cut off.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The strategies as a table, JSON, DOT or SVG; `None` for another format.
    pub fn strategies(&self, format: Format) -> Option<Rendering> {
        self.strategies_within(format, &Budget::unlimited())
    }

    /// Like [`Report::strategies`]. At a limit, a table takes the place of a picture.
    pub fn strategies_within(&self, format: Format, budget: &Budget) -> Option<Rendering> {
        let (text, note) = match format {
            Format::Table => (strategies::table(&self.findings), None),
            Format::Json => (strategies::json(&self.findings), None),
            Format::Dot => (strategies::graph(&self.findings).to_dot(), None),
            Format::Svg => strategies::graph(&self.findings).to_svg(budget),
            _ => return None,
        };
        Some(Rendering { text, note })
    }
}

/// Checks every requirement and claim in the initial states of a system.
///
/// # Errors
/// If the names of the two do not fit, a state that the check reaches is faulty, or a limit is
/// reached before every result is known. A limit reached after that only costs strategies.
pub fn check(
    system: &System,
    spec: &Spec,
    options: &Options,
    budget: &Budget,
) -> Result<Report, Error> {
    let spec = &*spec.with_claims();
    let compared = system.with_comparisons(spec);
    let system = compared.as_ref().unwrap_or(system);
    let mut warnings = system.warnings().to_vec();
    warnings.extend(fit::compare(system, spec)?);
    if let Kind::Ispl(model) = &system.kind {
        return engines::ispl(model, Some(spec), options, warnings, budget);
    }
    let spec = &*system.instantiate(spec, budget)?;
    let verdicts = engines::decide(system, spec, options.engine, &mut warnings, budget)?;
    let mut findings = Finding::list(spec, verdicts);
    if options.strategies {
        warnings.extend(explain(&mut findings, spec, &mut *system.game(), budget)?);
    }
    Ok(Report { findings, warnings })
}

/// Checks the formulas that an ISPL model states itself. They are named `#1`, `#2` and so on.
///
/// # Errors
/// If the system is in another format, or as for [`check`].
pub fn check_own(system: &System, options: &Options, budget: &Budget) -> Result<Report, Error> {
    let Kind::Ispl(model) = &system.kind else {
        let error = Diagnostic::about("", "only a model in ISPL has formulas of its own");
        return Err(error.help("give a specification").into());
    };
    engines::ispl(model, None, options, system.warnings().to_vec(), budget)
}

#[doc(hidden)]
impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Stop(why) => why.into(),
            Halt::Bug(fault) => Self::Fault(fault),
            Halt::Fault(fault) => {
                // The text begins as a diagnostic does, with its place.
                let text = fault.to_string();
                let (place, message) = text.split_once(": error: ").unwrap_or(("", &text));
                Diagnostic::about(place, message).into()
            }
        }
    }
}
