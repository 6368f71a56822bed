//! The Temporal Logic Synthesis Format (TLSF), version 1.1.
//!
//! Text becomes tokens (`lexer`) and then a flat syntax tree (`sections`, `expression`). Evaluating
//! its macro language (`evaluate`, `operators`, `globals`) leaves plain LTL (`term`), which
//! `combine` joins into one formula as the file's semantics prescribes.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod combine;
mod evaluate;
mod expression;
mod globals;
mod lexer;
mod operators;
mod sections;
mod term;
mod tree;

use amc_limits::{Budget, Stop};
use amc_syntax::{Diagnostic, FormulaId, Formulas, PropId, Source};

/// How deeply expressions and calls may nest, together.
const MAX_DEPTH: usize = 250_000;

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

/// Reads a file. `parameters` replace the values that it gives to its own.
pub fn read(
    source: &Source,
    parameters: &[(&str, i64)],
    budget: &Budget,
) -> Result<Specification, Error> {
    let file = sections::parse(source)?;
    let mut evaluator = evaluate::Evaluator::new(source, &file, budget);
    for &(name, value) in parameters {
        evaluator.set_parameter(name, value)?;
    }
    combine::specification(evaluator)
}

/// Runs one level of a recursion that may be as deep as the input.
fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
