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

use amc_limits::{Budget, Stop};
use amc_realize::{Circuit, Failure, Machine, Side};
use amc_syntax::{Diagnostic, Formulas, Source, Syntax, nearest, parse_ltl_in};

pub use crate::model::Rendering;
use crate::{Error, Fault};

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
    warnings: Vec<Diagnostic>,
}

impl Problem {
    /// Reads a TLSF file. `parameters` replace the values that it gives to its own.
    pub fn from_tlsf(
        source: &Source,
        parameters: &[(&str, i64)],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let _phase = budget.phase("read");
        let amc_tlsf::Specification { formulas, formula, inputs, outputs, moore } =
            amc_tlsf::read(source, parameters, budget).map_err(|error| match error {
                amc_tlsf::Error::Input(diagnostic) => Error::Input(diagnostic),
                amc_tlsf::Error::Stopped(why) => Error::Stopped(why),
            })?;
        let inner = amc_realize::Problem { formulas, formula, inputs, outputs, moore };
        Ok(Self { inner, warnings: Vec::new() })
    }

    /// Reads a formula, each of whose propositions must be either an input or an output.
    pub fn from_ltl(
        source: &Source,
        inputs: &[&str],
        outputs: &[&str],
        timing: Timing,
    ) -> Result<Self, Error> {
        Self::from_ltl_in(Syntax::Amc, source, inputs, outputs, timing)
    }

    /// Like [`Problem::from_ltl`], for a formula in [`Syntax::Amc`] or [`Syntax::Spot`].
    pub fn from_ltl_in(
        syntax: Syntax,
        source: &Source,
        inputs: &[&str],
        outputs: &[&str],
        timing: Timing,
    ) -> Result<Self, Error> {
        let (mut formulas, signals) = (Formulas::default(), [inputs, outputs].concat());
        let mut props = Vec::new();
        for &name in &signals {
            // The formula's text is normalised, and the names must match it.
            let decoded = Source::decode(name, name).map_err(Error::Input)?;
            let p = formulas.prop(decoded.text());
            if p.index() < props.len() {
                let error = Diagnostic::about(source.name(), format!("`{name}` is listed twice"));
                return Err(Error::Input(error.help("a signal is either an input or an output")));
            }
            props.push(p);
        }
        let ltl = parse_ltl_in(syntax, source, &mut formulas).map_err(Error::Input)?;
        if let Some((p, at)) = ltl.props.into_iter().find(|(p, _)| p.index() >= props.len()) {
            let name = formulas.prop_name(p);
            let cure = match nearest(name, signals) {
                Some(near) => {
                    format!("did you mean `{near}`? If not, add it to the inputs or outputs")
                }
                None => "add it to the inputs (`--ins`) or to the outputs (`--outs`)".to_owned(),
            };
            let message = format!("`{name}` is neither an input nor an output");
            return Err(Error::Input(Diagnostic::error(source, at, message).help(cure)));
        }
        let (outputs, moore) = (props.split_off(inputs.len()), timing == Timing::Moore);
        let formula = ltl.formula;
        let inner = amc_realize::Problem { formulas, formula, inputs: props, outputs, moore };
        Ok(Self { inner, warnings: ltl.warnings })
    }

    /// Likely mistakes in the text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Whether a controller exists. This is quicker than building one.
    pub fn is_realizable(&self, budget: &Budget) -> Result<bool, Stop> {
        Ok(amc_realize::solve(&self.inner, budget)?.winner() == Side::System)
    }

    /// A controller, or else the environment's counter-strategy, checked against the formula.
    pub fn synthesize(&self, budget: &Budget) -> Result<Strategy, Error> {
        let solved = amc_realize::solve(&self.inner, budget)?;
        let is_controller = solved.winner() == Side::System;
        Ok(Strategy { circuit: solved.circuit(u64::MAX).map_err(error)?, is_controller })
    }

    /// Whether a controller exists, and the winner's checked strategy as a table, if that is
    /// short and quick to find.
    #[doc(hidden)]
    pub fn preview(&self, budget: &Budget) -> Result<(bool, Option<String>), Error> {
        let solved = amc_realize::solve(&self.inner, budget)?;
        let realizable = solved.winner() == Side::System;
        let list = |circuit| Ok(Machine::of(&circuit, PREVIEW_EFFORT, budget)?);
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
}

impl Strategy {
    /// Whether the problem is realisable. If not, this is the environment's counter-strategy: it
    /// reads the outputs and sets the inputs so that the formula fails.
    pub fn is_controller(&self) -> bool {
        self.is_controller
    }

    /// Shows it. Listing its states can take exponentially longer than finding it did.
    pub fn render(&self, format: Format, budget: &Budget) -> Result<Rendering, Stop> {
        let machine = || Machine::of(&self.circuit, u64::MAX, budget);
        let (text, note) = match format {
            Format::Aiger => (self.circuit.to_aiger(), None),
            Format::Hoa => (machine()?.to_hoa(), None),
            Format::Table => (machine()?.to_table(), None),
            Format::Dot => (machine()?.to_graph().to_dot(), None),
            Format::Svg => {
                let graph = machine()?.to_graph();
                (graph.to_svg(), graph.too_large())
            }
        };
        Ok(Rendering { text, note })
    }
}
