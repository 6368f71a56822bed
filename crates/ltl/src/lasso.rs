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
    let Some(mut lasso) = parts::solve_apart(formulas, simple, budget)? else { return Ok(None) };
    lasso.shorten();
    if !lasso.satisfies(formulas, path, budget)? {
        return Err(Abort::fault("the lasso that was found is not a model"));
    }
    budget.count("lasso length", lasso.labels.len() as u64);
    Ok(Some(lasso))
}
