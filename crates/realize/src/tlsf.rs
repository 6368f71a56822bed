//! The Temporal Logic Synthesis Format (TLSF), version 1.1.
//!
//! Text becomes tokens (`lexer`) and then a flat syntax tree (`sections`, `expression`). Evaluating
//! its macro language (`evaluate`, `operators`, `globals`) leaves plain LTL (`term`), which
//! `combine` joins into one formula as the file's semantics prescribes.

mod combine;
mod evaluate;
mod expression;
mod globals;
mod lexer;
mod operators;
mod sections;
mod term;
mod tree;

use std::ops::Range;

use amc_base::{Budget, Stop};
use amc_syntax::{Diagnostic, FormulaId, Formulas, Guarantee, PropId, Source};

/// What a file asks for, with every macro expanded.
#[derive(Clone, Debug)]
pub struct Specification {
    pub formulas: Formulas,
    /// What the machine must satisfy. It is shifted by a step if `TARGET` differs from `SEMANTICS`.
    pub formula: FormulaId,
    pub inputs: Vec<PropId>,
    pub outputs: Vec<PropId>,
    /// Whether the machine to deliver must choose its outputs before it sees the inputs.
    pub moore: bool,
    /// Each formula that the environment is assumed to meet, with the bytes that it comes from.
    pub assumptions: Vec<(FormulaId, Range<usize>)>,
    /// The same formula in parts, in the order written.
    pub guarantees: Vec<Guarantee>,
    /// If the formula is shifted, the warning for whoever gets a machine for it.
    pub shift_warning: Option<Diagnostic>,
}

/// Why a file was not read.
#[derive(Clone, Debug)]
pub enum Error {
    Input(Diagnostic),
    Stopped(Stop),
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(diagnostic)
    }
}

impl From<Stop> for Error {
    fn from(why: Stop) -> Self {
        Self::Stopped(why)
    }
}

/// Whether a text has an `INFO` section, and so is not a plain formula.
pub fn recognise(text: &str) -> bool {
    let is_section = |(at, word): (usize, &str)| {
        let rest = text[at + word.len()..].trim_start();
        rest.starts_with('{') || rest.starts_with("//") || rest.starts_with("/*")
    };
    text.contains('{') && text.match_indices("INFO").any(is_section)
}

/// Reads a file. `parameters` replace the values that it gives to its own.
pub fn read(
    source: &Source,
    parameters: &[(&str, i64)],
    budget: &Budget,
) -> Result<Specification, Error> {
    let file = sections::parse(source, budget)?;
    let mut evaluator = evaluate::Evaluator::new(source, &file, budget);
    for &(name, value) in parameters {
        evaluator.set_parameter(name, value)?;
    }
    combine::specification(evaluator, budget)
}
