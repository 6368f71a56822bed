//! Formulas as terms, each stored once.
//!
//! A term is a node or its negation, so `f | g` is `!(!f & !g)`, `f R g` is `!(!f U !g)`, `[[C]] f`
//! is `!<<C>> !f`, and a greatest fixpoint is the negation of a least one. A variable is the term of
//! its binder. Nothing is simplified, apart from what the constructors here say.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A node, or with the lowest bit set its negation. Clauses are sets of terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }
}

impl std::ops::Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// A set of agents, by its place among the sets that have been met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Coalition(u32);

impl Coalition {
    pub const NOBODY: Self = Self(0);
}

/// `<<C>>` or `[[C]]`. With a number, it speaks of all paths of one fixed strategy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Quantifier {
    pub is_box: bool,
    pub coalition: Coalition,
    pub strategy: Option<u32>,
}

/// The priority of a least fixpoint or a `U`, which is odd, and that of its negation, which is even.
pub type Priorities = [u32; 2];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    True,
    Proposition(u32),
    /// The operands are sorted.
    And(Box<[Term]>),
    /// The operand is not negated.
    Next(Term),
    /// The priorities tell `p U y` from `p U (nu y. ...)`. One lies within the binder and the other
    /// around it, so no one priority would be right for both.
    Until(Term, Term, Priorities),
    /// The operand is not a state formula. The quantifier is a box, or has a strategy.
    Quantified(Quantifier, Term),
    /// A least fixpoint of the specification, by its place in [`Terms::fixpoints`].
    Least(u32),
    /// A state of an automaton that the specification is, by its place in [`Terms::equations`].
    Equation(u32),
    /// A state of a word automaton, by its place in [`Terms::states`].
    State(u32),
    /// The same as the operand, but a trace through it sees the colour.
    Coloured(u32, Term),
    /// No formula: the disjunction holds, and the winning strategy takes this branch of it.
    Take(Term, Term),
    /// No formula: the agent that moves is one of these.
    Turn(Coalition),
    /// No formula: some case of the node with this number applies.
    Cases(u32),
}

/// A state of a word automaton.
#[derive(Clone, Debug, Default)]
pub struct WordState {
    /// Whether a run takes every edge whose condition holds, or some.
    pub is_universal: bool,
    /// Conditions, which are state formulas, colours and targets.
    pub edges: Vec<(Term, u32, Term)>,
}

/// What a node shares with its negation.
#[derive(Clone, Copy)]
struct Traits {
    is_state: bool,
    has_strategy: bool,
}

pub struct Terms {
    nodes: IndexSet<Node, FxBuildHasher>,
    traits: Vec<Traits>,
    coalitions: IndexSet<Box<[u32]>, FxBuildHasher>,
    pub agent_count: usize,
    /// Their bodies and priorities.
    pub fixpoints: Vec<(Term, Priorities)>,
    /// Their transitions and colours.
    pub equations: Vec<(Term, u32)>,
    pub states: Vec<WordState>,
}

impl Terms {
    pub fn new(agent_count: usize) -> Self {
        let mut terms = Self {
            nodes: IndexSet::default(),
            traits: Vec::new(),
            coalitions: IndexSet::default(),
            agent_count,
            fixpoints: Vec::new(),
            equations: Vec::new(),
            states: Vec::new(),
        };
        terms.intern(Node::True);
        terms.coalition(Vec::new());
        terms
    }

    /// One more than the highest index of a term.
    pub fn bound(&self) -> usize {
        2 * self.nodes.len()
    }

    /// The node of a term, whether or not the term negates it.
    pub fn node(&self, term: Term) -> &Node {
        &self.nodes[term.index() / 2]
    }

    /// Whether it is a formula whose truth depends only on the first state of a path.
    pub fn is_state(&self, term: Term) -> bool {
        self.traits[term.index() / 2].is_state
    }

    /// Whether it mentions a strategy.
    pub fn has_strategy(&self, term: Term) -> bool {
        self.traits[term.index() / 2].has_strategy
    }

    pub fn intern(&mut self, node: Node) -> Term {
        let (place, is_new) = self.nodes.insert_full(node);
        if is_new {
            self.traits.push(self.traits_of(&self.nodes[place]));
        }
        Term(u32::try_from(2 * place).expect("a proof of 2 GiB makes fewer terms"))
    }

    fn traits_of(&self, node: &Node) -> Traits {
        let mentions = |parts: &[Term]| parts.iter().any(|&part| self.has_strategy(part));
        let (is_state, has_strategy) = match *node {
            Node::True | Node::Proposition(_) | Node::Least(_) | Node::Equation(_) => (true, false),
            Node::And(ref parts) => {
                (parts.iter().all(|&part| self.is_state(part)), mentions(parts))
            }
            Node::Coloured(_, only) => (self.is_state(only), mentions(&[only])),
            Node::Quantified(who, path) => (true, who.strategy.is_some() || mentions(&[path])),
            Node::Next(only) => (false, mentions(&[only])),
            Node::Until(left, right, _) => (false, mentions(&[left, right])),
            // The table lets no condition of an automaton mention a strategy.
            Node::State(_) => (false, false),
            Node::Take(..) | Node::Turn(_) | Node::Cases(_) => (false, false),
        };
        Traits { is_state, has_strategy }
    }

    pub fn coalition(&mut self, mut agents: Vec<u32>) -> Coalition {
        agents.sort_unstable();
        agents.dedup();
        Coalition(self.coalitions.insert_full(agents.into()).0 as u32)
    }

    /// The agents, sorted.
    pub fn members(&self, coalition: Coalition) -> &[u32] {
        &self.coalitions[coalition.0 as usize]
    }

    pub fn and(&mut self, mut parts: Vec<Term>) -> Term {
        parts.sort_unstable();
        self.intern(Node::And(parts.into()))
    }

    /// A conjunction of two, without constants.
    pub fn both(&mut self, left: Term, right: Term) -> Term {
        match (left, right) {
            (Term::TRUE, other) | (other, Term::TRUE) => other,
            (Term::FALSE, _) | (_, Term::FALSE) => Term::FALSE,
            _ => self.and(vec![left, right]),
        }
    }

    /// A disjunction of two, without constants.
    pub fn either(&mut self, left: Term, right: Term) -> Term {
        !self.both(!left, !right)
    }

    /// Every path goes on, so `X` commutes with negation and leaves a constant as it is.
    pub fn next(&mut self, term: Term) -> Term {
        if term <= Term::FALSE {
            return term;
        }
        let negated = term.is_negated();
        self.intern(Node::Next(term.negated_if(negated))).negated_if(negated)
    }

    pub fn coloured(&mut self, colour: u32, term: Term) -> Term {
        if colour == 0 || term <= Term::FALSE {
            return term;
        }
        self.intern(Node::Coloured(colour, term))
    }

    /// A quantifier over a state formula is that formula. All agents together pick the path, so
    /// `<<all>>` is `[[]]` and `[[all]]` is `<<>>`.
    pub fn quantified(&mut self, mut who: Quantifier, path: Term) -> Term {
        if self.is_state(path) {
            return path;
        }
        if self.members(who.coalition).len() == self.agent_count {
            who = Quantifier { is_box: !who.is_box, coalition: Coalition::NOBODY, ..who };
        }
        if who.is_box || who.strategy.is_some() {
            self.intern(Node::Quantified(who, path))
        } else {
            !self.intern(Node::Quantified(Quantifier { is_box: true, ..who }, !path))
        }
    }

    /// The quantifier and the path of a term that has one on top. The negation of a quantifier with
    /// a strategy has none.
    pub fn as_quantified(&self, term: Term) -> Option<(Quantifier, Term)> {
        let Node::Quantified(who, path) = *self.node(term) else { return None };
        match (term.is_negated(), who.strategy) {
            (false, _) => Some((who, path)),
            (true, None) => Some((Quantifier { is_box: false, ..who }, !path)),
            (true, Some(_)) => None,
        }
    }

    /// `f`, if the term is `X f`.
    pub fn as_next(&self, term: Term) -> Option<Term> {
        let Node::Next(later) = *self.node(term) else { return None };
        Some(later.negated_if(term.is_negated()))
    }

    /// The quantifier and the target of an *atom*: a quantifier and `X` over a state formula, or `X`
    /// alone over any formula.
    pub fn as_atom(&self, term: Term) -> Option<(Option<Quantifier>, Term)> {
        match self.as_quantified(term) {
            Some((who, path)) => {
                Some((Some(who), self.as_next(path).filter(|&f| self.is_state(f))?))
            }
            None => Some((None, self.as_next(term)?)),
        }
    }

    /// A trace is rejected if the highest priority that it sees for ever is odd.
    pub fn priority(&self, term: Term) -> u32 {
        // Under a quantifier, only `U` and `R` have a priority: nothing else there unfolds into itself.
        let (is_quantified, term) = match self.as_quantified(term) {
            Some((_, path)) => (true, path),
            None => (false, term),
        };
        let side = usize::from(term.is_negated());
        match *self.node(term) {
            Node::Coloured(colour, _) if !is_quantified && !term.is_negated() => colour,
            Node::Least(place) => self.fixpoints[place as usize].1[side],
            Node::Equation(place) => self.equations[place as usize].1 + side as u32,
            Node::Until(_, _, priorities) => priorities[side],
            _ => 0,
        }
    }
}
