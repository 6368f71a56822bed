//! What a search notes beside its SAT solver's log, if a proof is wanted.

use std::ops::Range;

use amc_acg::universal::ComponentId;
use amc_acg::{Clash, StateId};
use amc_boolean::cdcl::StepId;
use rustc_hash::FxHashMap;

use super::arena::MemoryId;
use super::cores::CoreId;

/// Why a clause was added to the SAT solver.
#[derive(Clone, Copy, Debug)]
pub enum Reason {
    /// It is the transition of the state that its last literal negates.
    Unfolding,
    Clash(Clash),
    /// It says that one agent moves.
    Turns,
    /// Its states close an illegal ε-cycle.
    Loop,
    /// Its atoms lead to a core.
    Successor(CoreId),
    /// The refuter has an answer to the letters that it rules out.
    Case,
}

/// How a core was found.
#[derive(Clone, Copy, Debug)]
pub enum Derivation {
    /// By this refutation of the SAT solver's.
    Query(StepId),
    /// As the core of this node of a cycle.
    Node(usize),
}

/// One step of a trace that the refuter wins by.
#[derive(Clone, Copy, Debug)]
pub struct Trace {
    pub component: ComponentId,
    pub source: StateId,
    pub atom: StateId,
    pub bad: bool,
}

pub struct Case {
    pub step: StepId,
    /// The node that the answer leads to.
    pub next: usize,
    pub traces: Vec<Trace>,
}

/// A position of a cycle that was proved lost.
pub struct Node {
    /// All nodes of the cycle.
    pub cycle: Range<usize>,
    /// The end of the log when the cycle was closed.
    pub closed: StepId,
    pub memory: MemoryId,
    /// The refutation which shows that the cases leave no letter.
    pub exhaustive: StepId,
    /// They start the session that ends with that refutation.
    pub cases: Vec<Case>,
}

#[derive(Default)]
pub struct Journal {
    /// A clause that is added for no reason must never be used.
    pub reasons: FxHashMap<StepId, Reason>,
    /// By core.
    pub derivations: Vec<Derivation>,
    pub nodes: Vec<Node>,
}
