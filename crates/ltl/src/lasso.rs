//! Satisfiability of linear-time formulas.
//!
//! A state is a set of obligations, and a SAT solver finds its successors (`circuit`,
//! `stepper`). The search walks forward, always serving the eventuality that has waited longest,
//! until it can loop back (`walk`). Whether one eventuality can still be met is a reachability
//! question, whose failure yields sets of obligations that no word satisfies (`reach`,
//! `lemmas`). Those keep the walk away, and the formula is unsatisfiable once its start is one.
//! Beside the walk, short lassos are guessed whole (`guess`).

mod circuit;
mod guess;
mod lemmas;
mod parts;
mod reach;
mod rewrite;
mod set;
mod stepper;
mod walk;
mod word;

use amc_base::{Abort, Budget};
use amc_syntax::{FormulaId, Formulas};
pub use word::Lasso;

use crate::tuning::{FIRST_GUESS_EFFORT, SHORT_GUESS_EFFORT};

/// A word that satisfies a plain LTL formula, or `None` if there is none.
///
/// # Panics
///
/// If `path` is not plain LTL.
pub fn solve(
    formulas: &mut Formulas,
    path: FormulaId,
    budget: &Budget,
) -> Result<Option<Lasso>, Abort> {
    assert!(formulas.is_linear(path), "only plain LTL has lassos");
    let _phase = budget.phase("lasso");
    let simple = rewrite::rewrite(formulas, path);
    let found = parts::solve_apart(formulas, simple, budget)?;
    found.map(|lasso| checked(lasso, formulas, path, budget)).transpose()
}

/// A short word that satisfies a plain LTL formula, if a fixed effort for each subformula finds one.
pub fn guess(
    formulas: &Formulas,
    path: FormulaId,
    budget: &Budget,
) -> Result<Option<Lasso>, Abort> {
    let _phase = budget.phase("lasso");
    let effort = SHORT_GUESS_EFFORT * formulas.subformulas([path]).len() as u64;
    let found =
        guess::Guesser::new(formulas, &[path]).catch_up(FIRST_GUESS_EFFORT + effort, budget)?;
    found.map(|lasso| checked(lasso, formulas, path, budget)).transpose()
}

fn checked(
    mut lasso: Lasso,
    formulas: &Formulas,
    path: FormulaId,
    budget: &Budget,
) -> Result<Lasso, Abort> {
    lasso.shorten();
    if !lasso.satisfies(formulas, path, budget)? {
        return Err(Abort::fault("the lasso that was found is not a model"));
    }
    budget.count("lasso length", lasso.labels.len() as u64);
    Ok(lasso)
}
