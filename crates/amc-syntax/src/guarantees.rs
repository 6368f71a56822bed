//! The guarantees of an LTL formula: its conjuncts as written, each under its assumptions.
//!
//! `a -> g & (b -> h & i) & (c -> j)` has four: `g`, `h`, `i` and `c -> j`. An implication is
//! entered if it is the whole formula, or if it concludes a conjunction.

use std::ops::Range;

use crate::extent::{extents, with_brackets};
use crate::formula::{FormulaId, Formulas};
use crate::latex;
use crate::lower::Lowered;
use crate::source::Source;
use crate::tree::{Infix, Kind, TermId, Tree};

/// An implication under this many others stays whole, so that premises do not grow without bound.
const MOST_PREMISES: usize = 8;

/// One part of what a controller owes. The whole is the conjunction of `premise -> formula`.
#[derive(Clone, Debug)]
pub struct Guarantee {
    pub premise: FormulaId,
    pub formula: FormulaId,
    /// The bytes that state it; none if it follows from a declaration.
    pub span: Option<Range<usize>>,
}

/// The guarantees of the formula at `root`, in the order written.
pub(crate) fn split(
    source: &Source,
    (tree, root): (&Tree, TermId),
    lowered: &Lowered,
    formulas: &mut Formulas,
) -> Vec<Guarantee> {
    let formula = |term| lowered.formula(term).expect("only a nested conjunction is not lowered");
    let is_conjunction = |term: TermId| matches!(tree[term].kind, Kind::Infix(Infix::And, ..));
    let (extents, mut found) = (extents(tree), Vec::new());
    let mut open = vec![(root, FormulaId::TRUE, 0)];
    while let Some((term, premise, depth)) = open.pop() {
        let is_whole = open.is_empty() && found.is_empty();
        match tree[term].kind {
            Kind::Infix(Infix::And, left, right) => {
                open.extend([(right, premise, depth), (left, premise, depth)]);
            }
            Kind::Infix(Infix::Implies, assumed, owed)
            | Kind::Infix(Infix::ImpliedBy, owed, assumed)
                if depth < MOST_PREMISES && (is_whole || is_conjunction(owed)) =>
            {
                open.push((owed, formulas.and([premise, formula(assumed)]), depth + 1));
            }
            _ => {
                let bytes = with_brackets(source.text(), extents[term.index()].clone());
                let span = Some(latex::widen(source, bytes));
                found.push(Guarantee { premise, formula: formula(term), span });
            }
        }
    }
    found
}
