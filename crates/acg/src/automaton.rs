//! The ACG: an alternating parity automaton whose atoms speak of what coalitions can force.
//!
//! Every state has one operator, so its transition is either ε-moves or a single atom. A trace is
//! accepted if the highest colour that it sees for ever is even; states other than
//! [`State::Coloured`] count as colour 0.

use amc_syntax::{AgentId, CoalitionId, FormulaId, PropId};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::word::Embedding;

/// A state of an [`Acg`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StateId(pub u32);

impl StateId {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A colour of the parity condition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Colour(pub u32);

impl Colour {
    pub fn is_odd(self) -> bool {
        self.0 % 2 == 1
    }
}

/// One strategy that several atoms share: in any one state they are served by the same move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StrategyId(pub u32);

/// Who commits first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Modality {
    /// `<<C>> X`. With the empty coalition it speaks of every successor.
    Box,
    /// `[[C]] X`. The coalition is never everybody: that is the box of nobody.
    Diamond,
}

/// A demand on successors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    pub modality: Modality,
    pub coalition: CoalitionId,
    /// Atoms with the same strategy also have the same modality and coalition.
    pub strategy: Option<StrategyId>,
    pub target: StateId,
}

impl Atom {
    /// Whether every successor must serve it, whoever moves.
    #[inline]
    pub fn is_universal(&self) -> bool {
        self.modality == Modality::Box && self.coalition == CoalitionId::NOBODY
    }
}

/// A state with its transition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum State {
    Literal(PropId, bool),
    /// A conjunction of ε-moves; true if empty.
    All(Box<[StateId]>),
    /// A disjunction of ε-moves; false if empty.
    Any(Box<[StateId]>),
    /// One ε-move that shows a colour.
    Coloured(Colour, StateId),
    Atom(Atom),
}

impl State {
    /// The targets of its ε-moves.
    #[inline]
    pub fn epsilon_moves(&self) -> &[StateId] {
        match self {
            Self::All(parts) | Self::Any(parts) => parts,
            Self::Coloured(_, next) => std::slice::from_ref(next),
            Self::Literal(..) | Self::Atom(_) => &[],
        }
    }

    /// The states that a trace can visit next, now or in a successor.
    pub fn successors(&self) -> &[StateId] {
        match self {
            Self::Atom(atom) => std::slice::from_ref(&atom.target),
            _ => self.epsilon_moves(),
        }
    }

    pub fn colour(&self) -> Colour {
        if let Self::Coloured(colour, _) = self { *colour } else { Colour(0) }
    }
}

/// What a state stands for, in the terms of the specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Exactly this formula.
    Formula(FormulaId),
    /// This quantified path formula, by this strategy.
    Strategy(FormulaId, StrategyId),
    /// This formula, in which some quantifiers may have been given a strategy.
    Instance(FormulaId),
    /// A state, by its number, of one of the word automata, by its place in [`Acg::words`].
    Word(u32, u32),
    /// A piece of the transition of another state.
    Piece,
}

impl Origin {
    /// A formula that holds wherever the state accepts.
    pub fn formula(self) -> Option<FormulaId> {
        match self {
            Self::Formula(f) | Self::Strategy(f, _) | Self::Instance(f) => Some(f),
            Self::Word(..) | Self::Piece => None,
        }
    }
}

/// What a quantified path formula is replaced by, under the same quantifier. The only state that it
/// moves to stands for that. A proof has to show that the path formula implies it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewriting {
    Path(FormulaId),
    /// The start of the automaton at this place in [`Acg::words`].
    Word(u32),
}

/// Why no model satisfies two states together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clash {
    /// One formula is the negation of the other, up to the names of variables.
    Negation,
    /// Their quantifiers have a path in common, and their path formulas are each other's negations.
    Paths,
}

/// A set of agents, by [`AgentId`].
pub type Coalition = FixedBitSet;

/// An automaton over concurrent game structures.
#[derive(Clone, Debug)]
pub struct Acg {
    pub states: Vec<State>,
    pub origins: Vec<Origin>,
    /// One state for each formula that was translated; a model must be accepted from all.
    pub roots: Vec<StateId>,
    /// The members of each coalition that an atom uses, by [`CoalitionId`].
    pub coalitions: Vec<Coalition>,
    /// The word automata whose states are among these.
    pub words: Vec<Embedding>,
    pub rewritings: FxHashMap<StateId, Rewriting>,
    pub clashes: Vec<(StateId, StateId, Clash)>,
    /// Whether it speaks of a single path, so that its atoms are plain `X`.
    pub is_linear: bool,
    pub agent_count: usize,
    pub prop_count: usize,
}

impl Acg {
    /// An automaton with only the states `true` and `false`.
    pub(crate) fn new(agent_count: usize, prop_count: usize) -> Self {
        Self {
            states: vec![State::All([].into()), State::Any([].into())],
            origins: vec![Origin::Formula(FormulaId::TRUE), Origin::Formula(FormulaId::FALSE)],
            roots: Vec::new(),
            coalitions: Vec::new(),
            words: Vec::new(),
            rewritings: FxHashMap::default(),
            clashes: Vec::new(),
            is_linear: false,
            agent_count,
            prop_count,
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len() as u32).map(StateId)
    }

    /// The atom of a state that is known to be one.
    #[inline]
    pub fn atom(&self, state: StateId) -> &Atom {
        match &self[state] {
            State::Atom(atom) => atom,
            other => unreachable!("{other:?} is not an atom"),
        }
    }

    #[inline]
    pub fn members(&self, coalition: CoalitionId) -> &Coalition {
        &self.coalitions[coalition.index()]
    }

    /// Where `mover` alone has a choice: whether one successor is enough for the atom.
    pub fn needs_only_some(&self, atom: &Atom, mover: AgentId) -> bool {
        self.members(atom.coalition).contains(mover.index()) == (atom.modality == Modality::Box)
    }

    pub(crate) fn push(&mut self, state: State, origin: Origin) -> StateId {
        self.states.push(state);
        self.origins.push(origin);
        StateId(self.states.len() as u32 - 1)
    }
}

impl std::ops::Index<StateId> for Acg {
    type Output = State;

    #[inline]
    fn index(&self, state: StateId) -> &State {
        &self.states[state.index()]
    }
}
