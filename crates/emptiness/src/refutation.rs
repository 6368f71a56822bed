//! The refuter's strategy as a list of steps on the states of an automaton. Each is a step of the
//! calculus in `docs/proofs.md`, and only those that the verdict rests on are kept.

use std::ops::Range;
use std::sync::Arc;

use amc_acg::universal::ComponentId;
use amc_acg::{Clash, StateId};
use rustc_hash::FxHashSet;

use crate::lazy::Automaton;

/// A proof that no model is accepted from all of some states.
pub struct Refutation {
    pub automaton: Arc<Automaton>,
    /// Each refers only to earlier ones. The last rules out some of the states that were asked about.
    pub steps: Vec<Step>,
    pub nodes: Vec<Node>,
}

impl Refutation {
    /// For each root of the automaton, whether the last step rules it out.
    pub fn uses_roots(&self) -> impl Iterator<Item = bool> + '_ {
        let used: FxHashSet<StateId> =
            self.steps.iter().last().into_iter().flat_map(Step::conditions).collect();
        self.automaton.acg.roots.iter().map(move |root| used.contains(root))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Variable {
    State(StateId),
    /// The agent that moves is one of these.
    Turn(Range<u32>),
    /// Some case of this node applies.
    Node(usize),
}

/// Literals of which one is true: variables with their signs.
pub type Clause = Vec<(Variable, bool)>;

pub struct Step {
    pub clause: Clause,
    pub rule: Rule,
}

impl Step {
    /// The states that the clause negates.
    pub fn conditions(&self) -> impl Iterator<Item = StateId> + '_ {
        conditions(&self.clause)
    }
}

pub(crate) fn conditions(clause: &Clause) -> impl Iterator<Item = StateId> + '_ {
    clause.iter().filter_map(|literal| match *literal {
        (Variable::State(q), false) => Some(q),
        _ => None,
    })
}

/// Steps are referred to by their place.
pub enum Rule {
    /// The transition of the state that the first literal negates.
    Unfolding,
    Clash(Clash),
    Turns,
    /// An ε-cycle with an odd highest colour, from a state back to it.
    Loop(Vec<StateId>),
    Propagation(Vec<usize>),
    /// Propagation from the atoms' targets. The last hint is the core that they lead to.
    Successor(Vec<usize>),
    /// A case of the node that is the first literal.
    Case,
    /// No case of this node ever applies.
    Cycle(usize),
}

/// A position of a cycle.
pub struct Node {
    /// All nodes of the cycle.
    pub cycle: Range<usize>,
    /// The step by which its core falls under one of its cases.
    pub exhaustive: usize,
    pub threads: Vec<Thread>,
    pub cases: Vec<Case>,
}

/// A breakpoint set, a node of a Safra forest, or the one state that a component's traces pass.
pub struct Thread {
    pub component: ComponentId,
    pub rank: u32,
    pub waiting: Vec<StateId>,
    /// The states of the node's descendants.
    pub advanced: Vec<StateId>,
}

pub struct Case {
    pub step: usize,
    pub next: usize,
    /// Propagation from the atoms' targets to a case of the next node.
    pub hints: Vec<usize>,
    /// The ε-paths to atoms that the refuter wins by.
    pub traces: Vec<(ComponentId, Vec<StateId>)>,
}
