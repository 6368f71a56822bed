//! Realisability: can a machine set the outputs so that an LTL formula holds, whatever the inputs?
//!
//! ```
//! use amc_solver::realize::{Format, Problem, Timing};
//! use amc_solver::{Budget, input::Source};
//!
//! let (formula, budget) = (Source::new("echo", "G (o <-> i)"), Budget::unlimited());
//! assert!(!Problem::from_ltl(&formula, &["i"], &["o"], Timing::Moore)?.is_realizable(&budget)?);
//!
//! let strategy = Problem::from_ltl(&formula, &["i"], &["o"], Timing::Mealy)?.synthesize(&budget)?;
//! assert!(strategy.is_controller());
//! assert!(strategy.render(Format::Aiger, &budget)?.text.starts_with("aag 1 1 0 1 0\n"));
//! # Ok::<(), amc_solver::Error>(())
//! ```

mod core;
mod signals;
mod vacuity;

use std::time::Duration;

use amc_base::{Budget, Stop};
use amc_realize::{Circuit, Failure, Machine, Side};
use amc_syntax::misplaced::{self, Wanted};
use amc_syntax::{Diagnostic, Source, Syntax};

pub use self::core::{Core, Guarantee};
use self::signals::Sided;
use self::vacuity::Assumption;
pub use crate::model::Rendering;
use crate::{Error, Fault};

/// The search for a play that meets the assumptions gives up after this long.
const VACUITY_PATIENCE: Duration = Duration::from_millis(250);

/// The steps on diagrams that each stage of a preview may take.
const PREVIEW_EFFORT: u64 = 200_000;

/// The longest table that a preview shows.
const PREVIEW_EDGES: usize = 60;

/// What the controller knows when it sets the outputs of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// The inputs up to and including that step.
    Mealy,
    /// The inputs before that step.
    Moore,
}

/// A way to show a [`Strategy`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A circuit in ASCII AIGER. It is the only format that does not list states.
    Aiger,
    /// An automaton in the Hanoi Omega-Automata format.
    Hoa,
    /// Graphviz's language.
    Dot,
    /// A picture.
    Svg,
    /// A text table.
    Table,
}

impl Format {
    /// The format of files that end in `aag`, `hoa`, `dot`, `svg` or `txt`.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension {
            "aag" => Some(Self::Aiger),
            "hoa" => Some(Self::Hoa),
            "dot" | "gv" => Some(Self::Dot),
            "svg" => Some(Self::Svg),
            "txt" => Some(Self::Table),
            _ => None,
        }
    }
}

/// An LTL formula over inputs and outputs.
#[derive(Clone, Debug)]
pub struct Problem {
    inner: amc_realize::Problem,
    source: Source,
    warnings: Vec<Diagnostic>,
    /// Those of a TLSF file. A plain formula does not mark its own.
    assumptions: Option<Vec<Assumption>>,
    guarantees: Vec<amc_syntax::Guarantee>,
    shift_warning: Option<Diagnostic>,
    bus_delimiter: Option<String>,
}

impl Problem {
    /// Whether a text is meant as TLSF rather than as a plain formula.
    #[doc(hidden)]
    pub fn is_tlsf(source: &Source) -> bool {
        amc_realize::tlsf::recognise(source.text())
    }

    /// Reads a TLSF file. `parameters` replace the values that it gives to its own.
    pub fn from_tlsf(
        source: &Source,
        parameters: &[(&str, i64)],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let _phase = budget.phase("read");
        let read =
            amc_realize::tlsf::read(source, parameters, budget).map_err(|error| match error {
                amc_realize::tlsf::Error::Input(error) => {
                    misplaced::explain(source, Wanted::Tlsf, error).into()
                }
                amc_realize::tlsf::Error::Stopped(why) => Error::Stopped(why),
            })?;
        let amc_realize::tlsf::Specification { formulas, formula, inputs, outputs, moore, .. } =
            read;
        Ok(Self {
            inner: amc_realize::Problem { formulas, formula, inputs, outputs, moore },
            source: source.clone(),
            warnings: Vec::new(),
            assumptions: Some(read.assumptions),
            guarantees: read.guarantees,
            shift_warning: read.shift_warning,
            bus_delimiter: None,
        })
    }

    /// Reads a formula, each of whose propositions must be either an input or an output.
    pub fn from_ltl(
        source: &Source,
        inputs: &[&str],
        outputs: &[&str],
        timing: Timing,
    ) -> Result<Self, Error> {
        Self::from_ltl_in(Syntax::Amc, source, Some(inputs), Some(outputs), timing)
    }

    /// Like [`Problem::from_ltl`], for a formula in [`Syntax::Amc`] or [`Syntax::Spot`]. If only one
    /// of the lists is given, the formula's other signals go to the other side.
    pub fn from_ltl_in(
        syntax: Syntax,
        source: &Source,
        inputs: Option<&[&str]>,
        outputs: Option<&[&str]>,
        timing: Timing,
    ) -> Result<Self, Error> {
        let Sided { formulas, formula, guarantees, inputs, outputs, warnings } =
            signals::read(syntax, source, inputs, outputs)?;
        let moore = timing == Timing::Moore;
        Ok(Self {
            inner: amc_realize::Problem { formulas, formula, inputs, outputs, moore },
            source: source.clone(),
            warnings,
            assumptions: None,
            guarantees,
            shift_warning: None,
            bus_delimiter: None,
        })
    }

    /// Has strategies call the signal `b[2]` by `b`, the delimiter and `2`. With `_` those are the
    /// names that syfco gives.
    ///
    /// # Errors
    /// If two signals would get the same name.
    pub fn with_bus_delimiter(mut self, delimiter: &str) -> Result<Self, Error> {
        signals::check_delimiter(&self.inner.formulas, delimiter, &self.source)?;
        self.bus_delimiter = Some(delimiter.to_owned());
        Ok(self)
    }

    /// Likely mistakes in the text. [`Problem::vacuity_warning`] looks for one more.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// A warning if the assumptions cannot hold, which makes any guarantee realisable. It searches
    /// for a quarter of a second at most, and gives none if it does not know by then, or at a limit.
    pub fn vacuity_warning(&self, budget: &Budget) -> Result<Option<Diagnostic>, Fault> {
        let amc_realize::Problem { formulas, formula, .. } = &self.inner;
        let short = || budget.child_for(VACUITY_PATIENCE);
        let found = match self.assumptions.as_deref() {
            Some([]) => Ok(None),
            Some(all) => vacuity::of_assumptions(formulas, all, &self.source, &short()),
            None => vacuity::of_formula(formulas, *formula, &self.source, &short()),
        };
        found.or_else(|abort| abort.into_stop().map(|_| None))
    }

    /// Whether a controller exists. This is quicker than building one.
    pub fn is_realizable(&self, budget: &Budget) -> Result<bool, Stop> {
        Ok(amc_realize::solve(&self.inner, budget)?.winner() == Side::System)
    }

    /// A controller, or else the environment's counter-strategy, checked against the formula.
    pub fn synthesize(&self, budget: &Budget) -> Result<Strategy, Error> {
        self.synthesize_and_tell(budget, |_| {})
    }

    /// The same, and `tell` hears whether a controller exists as soon as that is known.
    #[doc(hidden)]
    pub fn synthesize_and_tell(
        &self,
        budget: &Budget,
        tell: impl FnOnce(bool),
    ) -> Result<Strategy, Error> {
        let solved = amc_realize::solve(&self.inner, budget)?;
        let is_controller = solved.winner() == Side::System;
        tell(is_controller);
        let circuit = self.renamed(solved.circuit(u64::MAX).map_err(error)?);
        Ok(Strategy { circuit, is_controller, warning: self.shift_warning.clone() })
    }

    fn renamed(&self, mut circuit: Circuit) -> Circuit {
        if let Some(delimiter) = &self.bus_delimiter {
            circuit.rename(|name| signals::with_delimiter(name, delimiter));
        }
        circuit
    }

    /// Whether a controller exists, and the winner's checked strategy as a table, if that is
    /// short and quick to find.
    #[doc(hidden)]
    pub fn preview(&self, budget: &Budget) -> Result<(bool, Option<String>), Error> {
        let solved = amc_realize::solve(&self.inner, budget)?;
        let realizable = solved.winner() == Side::System;
        let list = |circuit| Ok(Machine::of(&self.renamed(circuit), PREVIEW_EFFORT, budget)?);
        let table = match solved.circuit(PREVIEW_EFFORT).and_then(list) {
            Ok(machine) => (machine.edge_count() <= PREVIEW_EDGES).then(|| machine.to_table()),
            Err(Failure::Stopped(_)) => None,
            Err(fault) => return Err(error(fault)),
        };
        Ok((realizable, table))
    }
}

fn error(failure: Failure) -> Error {
    match failure {
        Failure::Stopped(why) => Error::Stopped(why),
        Failure::Fault(flaw) => {
            Error::Fault(Fault(format!("the strategy failed its check: {flaw}")))
        }
    }
}

/// A winning strategy for one of the two players of a [`Problem`].
#[derive(Clone, Debug)]
pub struct Strategy {
    circuit: Circuit,
    is_controller: bool,
    warning: Option<Diagnostic>,
}

impl Strategy {
    /// Whether the problem is realisable. If not, this is the environment's counter-strategy: it
    /// reads the outputs and sets the inputs so that the formula fails.
    pub fn is_controller(&self) -> bool {
        self.is_controller
    }

    /// What its user must know: that it is for a shifted formula, as the TLSF file's `TARGET` asks.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.warning.as_slice()
    }

    /// The circuit of [`Format::Aiger`] in binary AIGER, the contents of an `.aig` file.
    pub fn to_binary_aiger(&self) -> Vec<u8> {
        self.circuit.to_binary_aiger()
    }

    /// Shows it. Listing its states can take exponentially longer than finding it did.
    pub fn render(&self, format: Format, budget: &Budget) -> Result<Rendering, Stop> {
        let machine = || Machine::of(&self.circuit, u64::MAX, budget);
        let (text, note) = match format {
            Format::Aiger => (self.circuit.to_aiger(), None),
            Format::Hoa => (machine()?.to_hoa(), None),
            Format::Table => (machine()?.to_table(), None),
            Format::Dot => (machine()?.to_graph().to_dot(), None),
            Format::Svg => machine()?.to_graph().to_svg(budget),
        };
        Ok(Rendering { text, note })
    }
}
