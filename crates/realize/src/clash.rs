//! A minimal set of guarantees that no controller meets.
//!
//! All assumptions stay, so leaving a guarantee out only weakens the formula. Hence a set is
//! minimal if no single member can go, and a counter-strategy to it also beats the whole problem.

use amc_base::{Budget, Stop, drop_needless};
use amc_syntax::{FormulaId, Guarantee};
use indexmap::IndexMap;

use crate::{Problem, Side, solve};

/// Guarantees that are unrealisable together.
pub struct Clash {
    /// Places in the list of guarantees, ascending.
    pub members: Vec<usize>,
    /// Whether each is known to be needed. It is not if a limit was reached.
    pub minimal: bool,
    /// The problem with just those.
    pub problem: Problem,
}

/// Shrinks the guarantees of a problem that is known to be unrealisable.
pub fn clash(problem: &Problem, guarantees: &[Guarantee], budget: &Budget) -> Clash {
    let _phase = budget.phase("shrink core");
    let (mut members, implicit): (Vec<_>, Vec<_>) =
        (0..guarantees.len()).partition(|&at| guarantees[at].span.is_some());
    let with =
        |kept: &[usize]| problem.owing(implicit.iter().chain(kept).map(|&at| &guarantees[at]));
    let shrunk = drop_needless(&mut members, |rest| {
        budget.check()?;
        let winner = solve(&with(&rest), budget)?.winner();
        Ok::<_, Stop>((winner == Side::Environment).then_some(rest))
    });
    Clash { problem: with(&members), members, minimal: shrunk.is_ok() }
}

impl Problem {
    /// The problem of meeting some guarantees, with the same signals and timing.
    pub fn owing<'a>(&self, guarantees: impl IntoIterator<Item = &'a Guarantee>) -> Self {
        let mut by_premise = IndexMap::<FormulaId, Vec<FormulaId>>::new();
        for guarantee in guarantees {
            by_premise.entry(guarantee.premise).or_default().push(guarantee.formula);
        }
        let (mut problem, mut contracts) = (self.clone(), Vec::new());
        for (premise, owed) in by_premise {
            let owed = problem.formulas.and(owed);
            contracts.push(problem.formulas.implies(premise, owed));
        }
        problem.formula = problem.formulas.and(contracts);
        problem
    }
}
