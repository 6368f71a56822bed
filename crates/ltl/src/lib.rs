//! Path formulas to word automata, and satisfiability of LTL ([`lasso`]).
//!
//! [`buchi`] rewrites a formula, unfolds it into a tableau and reduces the result. A [`Monitor`]
//! splits a formula into parts that have cheap deterministic automata and keeps their product
//! symbolic; [`deterministic`] lists its reachable states. Edges carry conditions throughout, and
//! nothing lists valuations.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod acceptance;
mod alphabet;
mod degeneralise;
mod determinise;
mod gather;
mod graph;
pub mod lasso;
mod monitor;
mod quotient;
mod residual;
mod rewrite;
mod shape;
mod simulation;
mod tableau;
mod tuning;
mod unfold;
mod untangle;

use amc_base::{Budget, Stop};
use amc_boolean::bdd::Manager;
use amc_syntax::{CoalitionId, FormulaId, Formulas, Node, Quantifier};
use rustc_hash::FxHashMap;

pub use acceptance::{Acceptance, Child, Zielonka};
pub use alphabet::Alphabet;
pub use graph::{Graph, Transition};
pub use monitor::{Latch, Memory, Monitor};
pub use residual::residual;
pub use rewrite::factors;
pub use unfold::successors;

use rewrite::Rewriter;
use tuning::TANGLED_OPERATORS;

/// A parity automaton over infinite words: the highest colour seen for ever must be even.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    /// The edges of each state. State 0 is the initial one, and may have none.
    pub states: Vec<Vec<Edge>>,
    /// In a Büchi automaton, for each state, path formulas whose conjunction it accepts.
    pub obligations: Vec<Vec<FormulaId>>,
}

/// An edge of an [`Automaton`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// A state formula: a Boolean combination of the path's state subformulas.
    pub condition: FormulaId,
    pub target: u32,
    pub colour: u32,
}

/// A nondeterministic automaton whose colours are 2 (accepting) and 1, and in which every state
/// with edges accepts some word.
pub fn buchi(formulas: &mut Formulas, path: FormulaId, budget: &Budget) -> Result<Automaton, Stop> {
    let mut alphabet = Alphabet::abstracting(&Manager::new(budget));
    let path = simplify(formulas, path);
    let graph = tableau::buchi(formulas, path, usize::MAX, &mut alphabet)?;
    simulation::reduce(graph, alphabet.manager())?.to_automaton(formulas, &mut alphabet)
}

/// A deterministic and complete automaton.
pub fn deterministic(
    formulas: &mut Formulas,
    path: FormulaId,
    budget: &Budget,
) -> Result<Automaton, Stop> {
    let mut alphabet = Alphabet::abstracting(&Manager::new(budget));
    let monitor = Monitor::new(formulas, path, &mut alphabet, Memory::Obligations)?;
    unfold::parity(&monitor, alphabet.manager())?.to_automaton(formulas, &mut alphabet)
}

/// An equivalent path formula whose Büchi automaton is likely to be smaller.
pub fn simplify(formulas: &mut Formulas, path: FormulaId) -> FormulaId {
    let mut rewriter = Rewriter::new(formulas);
    let path = rewriter.normalise(path);
    rewriter.gather(path)
}

/// Whether a word automaton for some quantified path in these formulas may be huge.
pub fn is_tangled(formulas: &Formulas, roots: impl IntoIterator<Item = FormulaId>) -> bool {
    // For each path formula, its temporal operators in all, and in its largest conjunct.
    let mut counts: FxHashMap<FormulaId, (usize, usize)> = FxHashMap::default();
    formulas.subformulas(roots).into_iter().any(|f| {
        let node = &formulas[f];
        let of = |g| counts.get(&g).copied().unwrap_or_default();
        if let Node::Quantified(kind, who, path) = *node {
            let everybody = formulas.members(who).len() == formulas.agent_count();
            let is_universal = match kind {
                Quantifier::Can => who == CoalitionId::NOBODY,
                Quantifier::CannotAvoid => everybody,
            };
            let (all, largest) = of(path);
            return TANGLED_OPERATORS < if is_universal { largest } else { all };
        }
        if !formulas.is_state(f) {
            let own = usize::from(!matches!(node, Node::And(_) | Node::Or(_)));
            let all = node.children().map(|g| of(g).0).fold(own, usize::saturating_add);
            let splits = matches!(node, Node::And(_) | Node::Release(FormulaId::FALSE, _));
            let largest = node.children().map(|g| of(g).1).max().filter(|_| splits);
            counts.insert(f, (all, largest.unwrap_or(all)));
        }
        false
    })
}
