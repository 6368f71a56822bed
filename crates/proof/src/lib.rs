//! The checker of proofs of unsatisfiability. `docs/proofs.md` has the format, the rules and why
//! they are sound; this crate is meant to be read beside it.
//!
//! It trusts the parser of specifications, and nothing of the solver. It searches for nothing: each
//! step names what it follows from.
//!
//! | module | job |
//! |---|---|
//! | `tokens` | a line as tokens |
//! | `table` | the formulas that the proof defines, and those of the specification |
//! | `terms` | formulas as terms, each once |
//! | `unfolding` | what a term demands of the same state |
//! | `quantifiers` | when several quantifiers have a successor or a path in common |
//! | `steps` | clauses, and the rules that give them |
//! | `cycle` | the rule for eventualities that are put off for ever |
//! | `conclusion` | the last clause against the specification |
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod conclusion;
mod cycle;
mod quantifiers;
mod steps;
mod table;
mod terms;
mod tokens;
mod unfolding;

use std::fmt;

use amc_base::{Budget, Stop};
use amc_syntax::Spec;

use steps::Checker;
use table::Table;
use tokens::Tokens;
pub use tokens::spell_name;

/// The first line of a proof.
pub const HEADER: &str = "amc-proof 1";

/// Why a proof is not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The line of the first statement that fails, counting from 1.
    pub line: usize,
    /// What is wrong with it.
    pub reason: String,
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.reason)
    }
}

impl std::error::Error for Rejection {}

/// Whether the text proves that the specification has no model. The outer error is a limit.
pub fn verify(spec: &Spec, proof: &str, budget: &Budget) -> Result<Result<(), Rejection>, Stop> {
    let mut line = 1;
    match check(spec, proof, &mut line, budget) {
        Ok(()) => Ok(Ok(())),
        Err(Failure::Flaw(reason)) => Ok(Err(Rejection { line, reason })),
        Err(Failure::Stopped(why)) => Err(why),
    }
}

/// `line` follows the statement in hand.
fn check(spec: &Spec, proof: &str, line: &mut usize, budget: &Budget) -> Checked<()> {
    let statements = (1..).zip(proof.lines().map(Tokens::new));
    let mut statements = statements.filter(|(_, tokens)| !tokens.is_at_end()).peekable();

    let Some((number, header)) = statements.next() else { return flaw("the proof is empty") };
    *line = number;
    check_header(header)?;

    require(!spec.has_game_logic(), "there are no rules for game logic")?;
    let mut table = Table::new(spec, budget)?;
    while let Some((number, tokens)) = statements.next_if(|(_, tokens)| Table::reads(tokens)) {
        *line = number;
        budget.check()?;
        table.read(tokens, number)?;
    }

    let mut checker = Checker::new(table.finish(line, budget)?, spec.turn_based, budget);
    while let Some((number, tokens)) = statements.next() {
        *line = number;
        budget.check()?;
        if checker.read(tokens)? {
            let Some((number, _)) = statements.next() else { return Ok(()) };
            *line = number;
            return flaw("there is more after the contradiction");
        }
    }
    flaw("the proof ends without a contradiction; is the file cut short?")
}

fn check_header(mut tokens: Tokens) -> Checked<()> {
    if !tokens.eat("amc-proof") {
        return flaw(format!("this is not a proof of amc: it must start with `{HEADER}`"));
    }
    match tokens.number()? {
        1 => tokens.finish(),
        version => flaw(format!("this release reads version 1 of the format, not {version}")),
    }
}

/// Why a statement is not accepted.
enum Failure {
    Flaw(String),
    Stopped(Stop),
}

impl From<Stop> for Failure {
    fn from(why: Stop) -> Self {
        Self::Stopped(why)
    }
}

type Checked<T> = Result<T, Failure>;

fn flaw<T>(reason: impl Into<String>) -> Checked<T> {
    Err(Failure::Flaw(reason.into()))
}

fn require(condition: bool, reason: &str) -> Checked<()> {
    if condition { Ok(()) } else { flaw(reason) }
}
