//! Whether a specification is realisable only because its assumptions cannot hold.

use std::ops::Range;

use amc_base::{Abort, Budget, drop_needless};
use amc_syntax::{Diagnostic, FormulaId, Formulas, Node, Source};

/// How many of the assumptions that clash are named by their lines.
const LINES_SHOWN: usize = 8;

/// A formula, and the bytes that it comes from.
pub(super) type Assumption = (FormulaId, Range<usize>);

fn is_satisfiable(
    formulas: &mut Formulas,
    parts: impl IntoIterator<Item = FormulaId>,
    budget: &Budget,
) -> Result<bool, Abort> {
    let all = formulas.and(parts);
    Ok(amc_ltl::lasso::solve(formulas, all, budget)?.is_some())
}

/// A warning if no word meets the assumptions of a TLSF file.
pub(super) fn of_assumptions(
    formulas: &Formulas,
    assumptions: &[Assumption],
    source: &Source,
    budget: &Budget,
) -> Result<Option<Diagnostic>, Abort> {
    let formulas = &mut formulas.clone();
    if is_satisfiable(formulas, assumptions.iter().map(|(f, _)| *f), budget)? {
        return Ok(None);
    }
    // Leave out each that the clash does not need, for as long as the budget lasts.
    let mut core = assumptions.to_vec();
    let shrunk = drop_needless(&mut core, |rest| {
        Ok((!is_satisfiable(formulas, rest.iter().map(|(f, _)| *f), budget)?).then_some(rest))
    });
    if let Err(fault @ Abort::Fault(_)) = shrunk {
        return Err(fault);
    }
    let line = |(_, span): &Assumption| source.quote(span.clone()).0;
    let mut lines: Vec<String> =
        core.iter().take(LINES_SHOWN).map(|it| line(it).to_string()).collect();
    lines.dedup();
    let more = if core.len() > LINES_SHOWN { ", ..." } else { "" };
    let cure = match (core.len(), &lines[..]) {
        (1, _) => "no play meets this one: weaken or drop it".to_owned(),
        (_, [line]) => format!("no play meets those on line {line}{more}: weaken or drop one"),
        _ => format!("no play meets those on lines {}{more}: weaken or drop one", lines.join(", ")),
    };
    let message = "the assumptions cannot hold, so no guarantee is required";
    Ok(Some(Diagnostic::warning(source, core[0].1.clone(), message).help(cure)))
}

/// A warning if a formula that may be an implication holds on every word.
pub(super) fn of_formula(
    formulas: &Formulas,
    formula: FormulaId,
    source: &Source,
    budget: &Budget,
) -> Result<Option<Diagnostic>, Abort> {
    if !matches!(formulas[formula], Node::Or(_) | Node::True)
        || is_satisfiable(&mut formulas.clone(), [!formula], budget)?
    {
        return Ok(None);
    }
    let message = "the formula holds whatever the controller does";
    let cure = "in `assumptions -> guarantees`, the assumptions cannot hold or imply the \
                guarantees: weaken them";
    Ok(Some(Diagnostic::about(source.name(), message).into_warning().help(cure)))
}
