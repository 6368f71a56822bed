//! Hash-consed formulas in negation normal form.
//!
//! A formula and its negation are created together and differ in the lowest bit of their ids, so
//! negating is free. Operands have smaller ids than the formulas over them: a pass in id order is
//! bottom-up and needs no recursion.

use amc_base::id;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

type Interner<T> = IndexSet<T, FxBuildHasher>;

id!(
    /// A formula in a [`Formulas`] store; `!id` is its negation.
    FormulaId
);
id!(
    /// A proposition.
    PropId
);
id!(
    /// An agent.
    AgentId
);
id!(
    /// A set of agents.
    CoalitionId
);
id!(
    /// A fixpoint variable. Each binder has its own, and so has the binder's negation.
    VarId
);

id!(
    /// A state of an automaton. The lowest bit is set for that state of the dual automaton.
    EquationId
);

impl FormulaId {
    /// `true`.
    pub const TRUE: Self = Self(0);
    /// `false`.
    pub const FALSE: Self = Self(1);
}

impl CoalitionId {
    /// The empty coalition.
    pub const NOBODY: Self = Self(0);
}

/// Negation. A free variable turns into its dual, which is right once its binder is negated too.
impl std::ops::Not for FormulaId {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// `mu` or `nu`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixpoint {
    Least,
    Greatest,
}

/// `<<C>>` or `[[C]]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// `<<C>>`: the coalition can enforce the path formula.
    Can,
    /// `[[C]]`: the coalition cannot avoid it.
    CannotAvoid,
}

impl Quantifier {
    pub fn dual(self) -> Self {
        match self {
            Self::Can => Self::CannotAvoid,
            Self::CannotAvoid => Self::Can,
        }
    }
}

/// The top operator of a formula. `F f` is `true U f`, `G f` is `false R f`, and `f W g` is
/// `g R (f | g)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    True,
    False,
    /// A proposition (`true`) or its negation (`false`).
    Literal(PropId, bool),
    Var(VarId),
    /// Two or more distinct operands in id order. They may be conjunctions themselves.
    And(Box<[FormulaId]>),
    /// Two or more distinct operands in id order. They may be disjunctions themselves.
    Or(Box<[FormulaId]>),
    Fix(Fixpoint, VarId, FormulaId),
    /// A quantifier over a path formula that is not a state formula.
    Quantified(Quantifier, CoalitionId, FormulaId),
    /// `exists<<C>>`, or as the dual `forall<<C>>`. In its operand, `A` and `E` range over the tree
    /// that a strategy leaves, as far as the next quantifier of another kind. For the empty
    /// coalition that is the whole game, so `<<>> w` is kept apart from `A w` as `exists<<>> A w`.
    Strategic(Quantifier, CoalitionId, FormulaId),
    Next(FormulaId),
    Until(FormulaId, FormulaId),
    Release(FormulaId, FormulaId),
    /// The automaton accepts from this state. Its [transition](Formulas::equation) is no operand.
    Equation(EquationId),
}

impl Node {
    /// The operands, left to right.
    pub fn children(&self) -> impl Iterator<Item = FormulaId> + '_ {
        let (many, few): (&[FormulaId], _) = match *self {
            Self::And(ref parts) | Self::Or(ref parts) => (parts, [None, None]),
            Self::Fix(_, _, f)
            | Self::Quantified(_, _, f)
            | Self::Strategic(_, _, f)
            | Self::Next(f) => (&[], [Some(f), None]),
            Self::Until(f, g) | Self::Release(f, g) => (&[], [Some(f), Some(g)]),
            Self::True | Self::False | Self::Literal(..) | Self::Var(_) | Self::Equation(_) => {
                (&[], [None, None])
            }
        };
        many.iter().copied().chain(few.into_iter().flatten())
    }

    fn negated(&self) -> Self {
        let all = |parts: &[FormulaId]| parts.iter().map(|&f| !f).collect();
        match *self {
            Self::True => Self::False,
            Self::False => Self::True,
            Self::Literal(p, sign) => Self::Literal(p, !sign),
            Self::Var(x) => Self::Var(VarId(x.0 ^ 1)),
            Self::Equation(q) => Self::Equation(EquationId(q.0 ^ 1)),
            Self::And(ref parts) => Self::Or(all(parts)),
            Self::Or(ref parts) => Self::And(all(parts)),
            Self::Fix(Fixpoint::Least, x, f) => Self::Fix(Fixpoint::Greatest, VarId(x.0 ^ 1), !f),
            Self::Fix(Fixpoint::Greatest, x, f) => Self::Fix(Fixpoint::Least, VarId(x.0 ^ 1), !f),
            Self::Quantified(kind, c, f) => Self::Quantified(kind.dual(), c, !f),
            Self::Strategic(kind, c, f) => Self::Strategic(kind.dual(), c, !f),
            Self::Next(f) => Self::Next(!f),
            Self::Until(f, g) => Self::Release(!f, !g),
            Self::Release(f, g) => Self::Until(!f, !g),
        }
    }
}

/// What a formula shares with its negation.
#[derive(Clone, Copy, Debug)]
struct Traits {
    state: bool,
    linear: bool,
    over_tree: bool,
    /// The pair of the outermost free variable, or `CLOSED`. Outer binders have smaller ids.
    outermost_free: u32,
}

const CLOSED: u32 = u32::MAX;

/// A store of formulas, with the names that they use.
#[derive(Clone, Debug)]
pub struct Formulas {
    nodes: Interner<Node>,
    traits: Vec<Traits>,
    props: Interner<Box<str>>,
    agents: Interner<Box<str>>,
    coalitions: Interner<Box<[AgentId]>>,
    var_names: Vec<Box<str>>,
    binders: Vec<Option<FormulaId>>,
    /// The states of automata by name, each with its colour and its transition.
    equations: IndexMap<Box<str>, (u32, FormulaId), FxBuildHasher>,
}

impl Default for Formulas {
    fn default() -> Self {
        let mut store = Self {
            nodes: Interner::default(),
            traits: Vec::new(),
            props: Interner::default(),
            agents: Interner::default(),
            coalitions: Interner::default(),
            var_names: Vec::new(),
            binders: Vec::new(),
            equations: IndexMap::default(),
        };
        store.intern(Node::True);
        store.coalition([]);
        store
    }
}

impl std::ops::Index<FormulaId> for Formulas {
    type Output = Node;

    #[inline]
    fn index(&self, f: FormulaId) -> &Node {
        &self.nodes[f.index()]
    }
}

/// Names.
impl Formulas {
    pub fn prop(&mut self, name: &str) -> PropId {
        PropId(intern_name(&mut self.props, name))
    }

    pub fn find_prop(&self, name: &str) -> Option<PropId> {
        self.props.get_index_of(name).map(|at| PropId(at as u32))
    }

    pub fn prop_name(&self, p: PropId) -> &str {
        &self.props[p.index()]
    }

    pub fn prop_count(&self) -> usize {
        self.props.len()
    }

    pub fn props(&self) -> impl Iterator<Item = PropId> + use<> {
        (0..self.props.len() as u32).map(PropId)
    }

    pub fn agent(&mut self, name: &str) -> AgentId {
        AgentId(intern_name(&mut self.agents, name))
    }

    pub fn find_agent(&self, name: &str) -> Option<AgentId> {
        self.agents.get_index_of(name).map(|at| AgentId(at as u32))
    }

    pub fn agent_name(&self, agent: AgentId) -> &str {
        &self.agents[agent.index()]
    }

    pub fn agent_count(&self) -> usize {
        self.agents.len()
    }

    pub fn agents(&self) -> impl Iterator<Item = AgentId> + use<> {
        (0..self.agents.len() as u32).map(AgentId)
    }

    pub fn coalition(&mut self, members: impl IntoIterator<Item = AgentId>) -> CoalitionId {
        let mut members: Vec<AgentId> = members.into_iter().collect();
        members.sort_unstable();
        members.dedup();
        CoalitionId(self.coalitions.insert_full(members.into()).0 as u32)
    }

    /// The members, in id order.
    pub fn members(&self, coalition: CoalitionId) -> &[AgentId] {
        &self.coalitions[coalition.index()]
    }

    /// A variable for one binder. Call it before building the body, outer binders first.
    pub fn fresh_var(&mut self, name: &str) -> VarId {
        self.var_names.push(name.into());
        self.binders.extend([None, None]);
        VarId(self.binders.len() as u32 - 2)
    }

    pub fn var_name(&self, x: VarId) -> &str {
        &self.var_names[x.index() / 2]
    }

    /// The fixpoint formula that binds `x`, once it is built.
    pub fn binder(&self, x: VarId) -> Option<FormulaId> {
        self.binders[x.index()]
    }
}

/// Automata, as systems of equations.
impl Formulas {
    /// Adds a state, whose transition is `false` until it is [defined](Self::define). If the name
    /// is taken, it gets primes.
    pub fn fresh_equation(&mut self, name: &str, colour: u32) -> EquationId {
        let mut name = name.to_owned();
        while self.equations.contains_key(name.as_str()) {
            name.push('\'');
        }
        EquationId(2 * self.equations.insert_full(name.into(), (colour, FormulaId::FALSE)).0 as u32)
    }

    /// Sets the transition of a fresh state. States stand in it only under `&`, `|` and a quantified
    /// `X`.
    pub fn define(&mut self, q: EquationId, transition: FormulaId) {
        self.equations[q.index() / 2].1 = transition;
    }

    /// The formula that holds where the automaton accepts from a state.
    pub fn accepts(&mut self, q: EquationId) -> FormulaId {
        self.intern(Node::Equation(q))
    }

    /// The colour and the transition of a state. The highest colour seen for ever must be even.
    pub fn equation(&self, q: EquationId) -> (u32, FormulaId) {
        let (colour, transition) = self.equations[q.index() / 2];
        (colour + q.0 % 2, FormulaId(transition.0 ^ (q.0 % 2)))
    }

    /// All states, without their duals.
    pub fn equations(&self) -> impl ExactSizeIterator<Item = EquationId> + use<> {
        (0..self.equations.len() as u32).map(|at| EquationId(2 * at))
    }

    pub fn equation_name(&self, q: EquationId) -> &str {
        self.equations.get_index(q.index() / 2).map_or("", |(name, _)| name)
    }

    pub fn find_equation(&self, name: &str) -> Option<EquationId> {
        self.equations.get_index_of(name).map(|at| EquationId(2 * at as u32))
    }

    /// The operands of a formula, or the transition of a state.
    pub fn parts(&self, f: FormulaId) -> impl Iterator<Item = FormulaId> + '_ {
        let transition =
            if let Node::Equation(q) = self[f] { Some(self.equation(q).1) } else { None };
        self[f].children().chain(transition)
    }
}

fn intern_name(names: &mut Interner<Box<str>>, name: &str) -> u32 {
    names.get_index_of(name).unwrap_or_else(|| names.insert_full(name.into()).0) as u32
}

/// Construction. Constants, repeated operands and complementary operands are folded away.
impl Formulas {
    pub fn literal(&mut self, p: PropId, positive: bool) -> FormulaId {
        self.intern(Node::Literal(p, positive))
    }

    pub fn var(&mut self, x: VarId) -> FormulaId {
        self.intern(Node::Var(x))
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = FormulaId>) -> FormulaId {
        let mut parts: Vec<FormulaId> =
            parts.into_iter().filter(|&f| f != FormulaId::TRUE).collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => FormulaId::TRUE,
            [only] => only,
            [FormulaId::FALSE, ..] => FormulaId::FALSE,
            _ if parts.windows(2).any(|pair| pair[0] == !pair[1]) => FormulaId::FALSE,
            _ => self.intern(Node::And(parts.into())),
        }
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = FormulaId>) -> FormulaId {
        !self.and(parts.into_iter().map(|f| !f))
    }

    pub fn implies(&mut self, f: FormulaId, g: FormulaId) -> FormulaId {
        self.or([!f, g])
    }

    /// `(f -> g) & (g -> f)`.
    pub fn iff(&mut self, f: FormulaId, g: FormulaId) -> FormulaId {
        let both = [self.implies(f, g), self.implies(g, f)];
        self.and(both)
    }

    /// Binds `x`, which must be fresh and occur only positively in `body`.
    pub fn fix(&mut self, kind: Fixpoint, x: VarId, body: FormulaId) -> FormulaId {
        if self.is_closed(body) {
            return body;
        }
        let binder = self.intern(Node::Fix(kind, x, body));
        self.binders[x.index()] = Some(binder);
        self.binders[x.index() ^ 1] = Some(!binder);
        binder
    }

    /// A quantifier over a state formula is that formula.
    pub fn quantified(&mut self, kind: Quantifier, who: CoalitionId, path: FormulaId) -> FormulaId {
        if self.is_state(path) { path } else { self.intern(Node::Quantified(kind, who, path)) }
    }

    /// A strategy quantifier over a closed state formula, which it leaves alone if that has nothing
    /// to say of the tree.
    pub fn strategic(&mut self, kind: Quantifier, who: CoalitionId, tree: FormulaId) -> FormulaId {
        if self.ranges_over_tree(tree) {
            self.intern(Node::Strategic(kind, who, tree))
        } else {
            tree
        }
    }

    pub fn next(&mut self, f: FormulaId) -> FormulaId {
        if f <= FormulaId::FALSE { f } else { self.intern(Node::Next(f)) }
    }

    pub fn until(&mut self, f: FormulaId, g: FormulaId) -> FormulaId {
        if g <= FormulaId::FALSE || f == FormulaId::FALSE || f == g {
            return g;
        }
        self.intern(Node::Until(f, g))
    }

    pub fn release(&mut self, f: FormulaId, g: FormulaId) -> FormulaId {
        !self.until(!f, !g)
    }

    pub fn weak_until(&mut self, f: FormulaId, g: FormulaId) -> FormulaId {
        let either = self.or([f, g]);
        self.release(g, either)
    }

    pub fn eventually(&mut self, f: FormulaId) -> FormulaId {
        self.until(FormulaId::TRUE, f)
    }

    pub fn always(&mut self, f: FormulaId) -> FormulaId {
        self.release(FormulaId::FALSE, f)
    }

    /// Copies closed formulas from another store, matching propositions and agents by name.
    pub fn import(&mut self, other: &Self, roots: &[FormulaId]) -> Vec<FormulaId> {
        self.import_replacing(other, roots, |_, _| None)
    }

    /// Like [`Formulas::import`], but `replace` may give something else for any subformula.
    pub fn import_replacing(
        &mut self,
        other: &Self,
        roots: &[FormulaId],
        mut replace: impl FnMut(&mut Self, FormulaId) -> Option<FormulaId>,
    ) -> Vec<FormulaId> {
        let first_var = self.binders.len() as u32;
        other.var_names.iter().for_each(|name| _ = self.fresh_var(name));
        let mut copy = vec![FormulaId::TRUE; other.id_bound()];
        let mut states = Vec::new();
        for (name, &(colour, transition)) in &other.equations {
            states.push((self.fresh_equation(name, colour), transition));
        }
        let transitions = states.iter().map(|&(_, transition)| transition);
        for f in other.subformulas(roots.iter().copied().chain(transitions)) {
            if let Some(replacement) = replace(self, f) {
                copy[f.index()] = replacement;
                continue;
            }
            let of = |g: &FormulaId| copy[g.index()];
            copy[f.index()] = match &other[f] {
                Node::True | Node::False => f,
                Node::Literal(p, sign) => {
                    let p = self.prop(other.prop_name(*p));
                    self.literal(p, *sign)
                }
                Node::Var(x) => self.var(VarId(first_var + x.0)),
                Node::Equation(q) => self.accepts(EquationId(states[q.index() / 2].0.0 + q.0 % 2)),
                Node::And(parts) => self.and(parts.iter().map(of)),
                Node::Or(parts) => self.or(parts.iter().map(of)),
                Node::Fix(kind, x, body) => self.fix(*kind, VarId(first_var + x.0), of(body)),
                node @ (Node::Quantified(kind, who, operand)
                | Node::Strategic(kind, who, operand)) => {
                    let names = other.members(*who).iter().map(|&a| other.agent_name(a));
                    let members: Vec<AgentId> = names.map(|name| self.agent(name)).collect();
                    let who = self.coalition(members);
                    match node {
                        Node::Quantified(..) => self.quantified(*kind, who, of(operand)),
                        _ => self.strategic(*kind, who, of(operand)),
                    }
                }
                Node::Next(g) => self.next(of(g)),
                Node::Until(g, h) => self.until(of(g), of(h)),
                Node::Release(g, h) => self.release(of(g), of(h)),
            };
        }
        states.into_iter().for_each(|(q, transition)| self.define(q, copy[transition.index()]));
        roots.iter().map(|f| copy[f.index()]).collect()
    }

    fn intern(&mut self, node: Node) -> FormulaId {
        if let Some(at) = self.nodes.get_index_of(&node) {
            return FormulaId(at as u32);
        }
        let mut traits =
            Traits { state: true, linear: true, over_tree: false, outermost_free: CLOSED };
        for child in node.children() {
            let inner = self.traits[child.index() / 2];
            traits.state &= inner.state;
            traits.linear &= inner.linear;
            traits.over_tree |= inner.over_tree;
            traits.outermost_free = traits.outermost_free.min(inner.outermost_free);
        }
        match node {
            Node::Var(x) => (traits.linear, traits.outermost_free) = (false, x.0 / 2),
            Node::Equation(_) => (traits.linear, traits.outermost_free) = (false, 0),
            Node::Fix(_, x, _) => {
                traits.linear = false;
                if traits.outermost_free >= x.0 / 2 {
                    traits.outermost_free = CLOSED;
                }
            }
            Node::Quantified(_, who, _) => {
                (traits.state, traits.linear) = (true, false);
                traits.over_tree = who == CoalitionId::NOBODY;
            }
            Node::Strategic(..) => traits.over_tree = false,
            Node::Next(_) | Node::Until(..) | Node::Release(..) => traits.state = false,
            _ => {}
        }
        let (id, negation) = (FormulaId(self.nodes.len() as u32), node.negated());
        self.traits.push(traits);
        self.nodes.extend([node, negation]);
        id
    }
}

/// Inspection.
impl Formulas {
    /// One more than the highest formula id.
    pub fn id_bound(&self) -> usize {
        self.nodes.len()
    }

    /// Whether every temporal operator stands under a quantifier.
    pub fn is_state(&self, f: FormulaId) -> bool {
        self.traits[f.index() / 2].state
    }

    /// Whether it is plain LTL: no quantifier, binder or variable.
    pub fn is_linear(&self, f: FormulaId) -> bool {
        self.traits[f.index() / 2].linear
    }

    /// Whether it has an `A` or an `E` that stands under no other kind of quantifier.
    pub fn ranges_over_tree(&self, f: FormulaId) -> bool {
        self.traits[f.index() / 2].over_tree
    }

    /// Whether no fixpoint variable is free in it, and it has no state of an automaton.
    pub fn is_closed(&self, f: FormulaId) -> bool {
        self.traits[f.index() / 2].outermost_free == CLOSED
    }

    /// Whether a path formula is one temporal operator over state formulas, as in ATL.
    pub fn is_simple_path(&self, path: FormulaId) -> bool {
        let node = &self[path];
        matches!(node, Node::Next(_) | Node::Until(..) | Node::Release(..))
            && node.children().all(|f| self.is_state(f))
    }

    /// The roots and all their subformulas, also in the transitions of states; operands first.
    pub fn subformulas(&self, roots: impl IntoIterator<Item = FormulaId>) -> Vec<FormulaId> {
        let mut found: Interner<FormulaId> = roots.into_iter().collect();
        let mut at = 0;
        while let Some(&f) = found.get_index(at) {
            found.extend(self.parts(f));
            at += 1;
        }
        let mut found: Vec<FormulaId> = found.into_iter().collect();
        found.sort_unstable();
        found
    }

    /// The conjuncts of the roots, through nested conjunctions, each once and without `true`.
    pub fn conjuncts(&self, roots: impl IntoIterator<Item = FormulaId>) -> Vec<FormulaId> {
        let mut stack: Vec<FormulaId> = roots.into_iter().collect();
        stack.reverse();
        let (mut seen, mut found) = (Interner::default(), Vec::new());
        while let Some(f) = stack.pop() {
            match &self[f] {
                _ if !seen.insert(f) => {}
                Node::True => {}
                Node::And(parts) => stack.extend(parts.iter().rev()),
                _ => found.push(f),
            }
        }
        found
    }

    /// The disjuncts of `f`, through nested disjunctions, each once and without `false`.
    pub fn disjuncts(&self, f: FormulaId) -> Vec<FormulaId> {
        self.conjuncts([!f]).into_iter().map(|g| !g).collect()
    }
}
