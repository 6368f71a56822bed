//! From the tree as written to hash-consed formulas.
//!
//! Only what a requirement uses is lowered: an agent that just an unused `let` mentions must not
//! join the model, since one more agent can change the answer.

use crate::document::{Body, Document};
use crate::formula::{AgentId, CoalitionId, FormulaId, Formulas, PropId, Quantifier, VarId};
use crate::latex;
use crate::source::Source;
use crate::spec::{Control, Origin, Requirement, Spec};
use crate::tree::{Infix, Kind, NameId, Prefix, Steps, TermId, Tree};

/// `assumed` is the tree of the file whose `let`s the document uses.
pub(crate) fn specification(source: &Source, document: &Document, assumed: Option<&Tree>) -> Spec {
    let mut formulas = Formulas::default();
    let mut origin = Origin { source: Some(source.as_written().clone()), ..Origin::default() };
    for (name, span) in document.agents.iter().flat_map(|declared| &declared.names) {
        formulas.agent(name);
        origin.agents.push(span.map(|span| span.range()));
    }
    let lowered = Lowered::new(document, assumed, &mut formulas);
    for ((_, mentions), agent) in document.tree.agents.iter().zip(&lowered.agents) {
        if agent.is_some_and(|agent| agent.index() == origin.agents.len()) {
            origin.agents.push(Some(mentions.first.range()));
        }
    }
    origin.props = lowered.mentioned_props(&document.tree).map(|(_, place)| place).collect();

    origin.lets = document.lets.keys().map(|&name| name.to_owned()).collect();

    let mut spec = Spec::from_formulas(formulas, &[]);
    for (at, statement) in document.requirements.iter().enumerate() {
        let formula = match &statement.body {
            Body::Formula(root) => {
                let formula = lowered.formula(*root).expect("every requirement is lowered");
                spec.formulas.quantified(Quantifier::Can, CoalitionId::NOBODY, formula)
            }
            Body::Controls(agent, props) => {
                let Some(agent) = lowered.agents[agent.index()] else { continue };
                let props = props.iter().filter_map(|p| lowered.props[p.index()]).collect();
                let control = Control::new(&mut spec.formulas, agent, props);
                let formula = control.formula;
                spec.controls.push(control);
                formula
            }
        };
        let name = statement.name.as_deref().map_or_else(|| format!("#{}", at + 1), str::to_owned);
        let is_control = matches!(statement.body, Body::Controls(..));
        let span = latex::widen(source, statement.span.range());
        spec.requirements.push(Requirement { name, formula, span, is_control, citation: None });
    }
    let lets = document.lets.iter();
    let used = lets.filter_map(|(&name, it)| Some((name.to_owned(), lowered.formula(it.body)?)));
    spec.abbreviations = used.collect();
    spec.agents_declared = document.agents.is_some();
    spec.turn_based = document.turn_based;
    spec.auxiliary = document.auxiliary.and_then(|p| lowered.props[p.index()]);
    spec.origin = origin;
    spec
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Unused,
    /// A `&` directly under a `&`, or a `|` under a `|`: its operands join those above.
    Absorbed,
    Needed,
}

/// The ids in a store of a document's terms and names.
pub(crate) struct Lowered {
    roles: Vec<Role>,
    formulas: Vec<FormulaId>,
    props: Vec<Option<PropId>>,
    agents: Vec<Option<AgentId>>,
    variables: Vec<VarId>,
    /// Those of the assumed file, for the `let`s that are taken from it.
    assumed: Option<Box<Self>>,
}

impl Lowered {
    pub fn new(document: &Document, assumed: Option<&Tree>, store: &mut Formulas) -> Self {
        let controls = document.controls().map(|(_, agent, props)| (agent, props));
        Self::of_roots(
            &document.tree,
            document.roots().collect(),
            controls.collect(),
            assumed,
            store,
        )
    }

    fn of_roots(
        tree: &Tree,
        roots: Vec<TermId>,
        controls: Vec<(NameId, &[NameId])>,
        assumed: Option<&Tree>,
        store: &mut Formulas,
    ) -> Self {
        let roles = roles(tree, &roots);
        let mut assumed_roots = Vec::new();
        let mut prop_used = vec![false; tree.props.0.len()];
        let mut agent_used = vec![false; tree.agents.0.len()];
        for (term, _) in tree.terms.iter().zip(&roles).filter(|(_, role)| **role == Role::Needed) {
            match term.kind {
                Kind::Prop(p) => prop_used[p.index()] = true,
                Kind::AssumedLet(body) => assumed_roots.push(body),
                Kind::Prefix(Prefix::Quantifier(_, who), _) => {
                    tree.members(who).iter().for_each(|agent| agent_used[agent.index()] = true);
                }
                _ => {}
            }
        }
        for (agent, props) in controls {
            agent_used[agent.index()] = true;
            props.iter().for_each(|p| prop_used[p.index()] = true);
        }
        let props = tree.props.iter().zip(prop_used);
        let agents = tree.agents.iter().zip(agent_used);
        let mut lowered = Self {
            roles,
            formulas: Vec::with_capacity(tree.terms.len()),
            props: props.map(|((name, _), used)| used.then(|| store.prop(name))).collect(),
            agents: agents.map(|((name, _), used)| used.then(|| store.agent(name))).collect(),
            variables: tree.variables.iter().map(|name| store.fresh_var(name)).collect(),
            // Its names come last, so that the document's own keep the order of their places.
            assumed: assumed
                .map(|tree| Box::new(Self::of_roots(tree, assumed_roots, Vec::new(), None, store))),
        };
        for (at, term) in tree.terms.iter().enumerate() {
            let needed = lowered.roles[at] == Role::Needed;
            let formula =
                if needed { lowered.build(tree, term.kind, store) } else { FormulaId::TRUE };
            lowered.formulas.push(formula);
        }
        lowered
    }

    pub fn formula(&self, term: TermId) -> Option<FormulaId> {
        (self.roles[term.index()] == Role::Needed).then(|| self.formulas[term.index()])
    }

    /// The propositions in use, each with its first mention.
    pub fn mentioned_props(
        &self,
        tree: &Tree,
    ) -> impl Iterator<Item = (PropId, std::ops::Range<usize>)> {
        let both = self.props.iter().zip(tree.props.iter());
        both.filter_map(|(p, (_, mentions))| Some(((*p)?, mentions.first.range())))
    }

    fn build(&self, tree: &Tree, kind: Kind, store: &mut Formulas) -> FormulaId {
        let of = |term: TermId| self.formulas[term.index()];
        match kind {
            Kind::Constant(true) => FormulaId::TRUE,
            Kind::Constant(false) => FormulaId::FALSE,
            Kind::Prop(p) => store.literal(self.props[p.index()].expect("marked as used"), true),
            Kind::Var(binder) => store.var(self.variables[binder.index()]),
            Kind::Let(body) => of(body),
            Kind::AssumedLet(body) => {
                let formula = self.assumed.as_ref().and_then(|assumed| assumed.formula(body));
                formula.expect("lowered as a root")
            }
            Kind::Prefix(Prefix::Not, f) => !of(f),
            Kind::Prefix(Prefix::Next, f) => store.next(of(f)),
            Kind::Prefix(Prefix::Eventually, f) => store.eventually(of(f)),
            Kind::Prefix(Prefix::Always, f) => store.always(of(f)),
            Kind::Prefix(Prefix::EventuallyIn(steps), f) => eventually_in(store, steps, of(f)),
            Kind::Prefix(Prefix::AlwaysIn(steps), f) => !eventually_in(store, steps, !of(f)),
            Kind::Prefix(Prefix::Quantifier(kind, who), f) => {
                let members = tree.members(who).iter().filter_map(|name| self.agents[name.index()]);
                let who = store.coalition(members);
                store.quantified(kind, who, of(f))
            }
            Kind::Prefix(Prefix::Binder(kind, binder), f) => {
                store.fix(kind, self.variables[binder.index()], of(f))
            }
            Kind::Infix(Infix::And, f, g) => store.and(self.junction(tree, f, g)),
            Kind::Infix(Infix::Or, f, g) => store.or(self.junction(tree, f, g)),
            Kind::Infix(Infix::Implies, f, g) => store.implies(of(f), of(g)),
            Kind::Infix(Infix::Iff, f, g) => store.iff(of(f), of(g)),
            Kind::Infix(Infix::ImpliedBy, f, g) => store.implies(of(g), of(f)),
            Kind::Infix(Infix::Xor, f, g) => !store.iff(of(f), of(g)),
            Kind::Infix(Infix::Until, f, g) => store.until(of(f), of(g)),
            Kind::Infix(Infix::Release, f, g) => store.release(of(f), of(g)),
            Kind::Infix(Infix::WeakUntil, f, g) => store.weak_until(of(f), of(g)),
            Kind::Infix(Infix::StrongRelease, f, g) => !store.weak_until(!of(f), !of(g)),
        }
    }

    /// The operands of a whole chain of `&` or of `|`.
    fn junction(&self, tree: &Tree, f: TermId, g: TermId) -> impl Iterator<Item = FormulaId> {
        let mut open = vec![f, g];
        std::iter::from_fn(move || {
            loop {
                let term = open.pop()?;
                match self.formula(term) {
                    None => open.extend(tree[term].kind.operands()),
                    found => return found,
                }
            }
        })
    }
}

/// `F[2:4] f` is `X X (f | X (f | X f))`.
fn eventually_in(store: &mut Formulas, steps: Steps, f: FormulaId) -> FormulaId {
    let mut formula = f;
    for _ in steps.first..steps.last {
        let later = store.next(formula);
        formula = store.or([f, later]);
    }
    (0..steps.first).fold(formula, |formula, _| store.next(formula))
}

fn roles(tree: &Tree, roots: &[TermId]) -> Vec<Role> {
    let mut roles = vec![Role::Unused; tree.terms.len()];
    roots.iter().for_each(|root| roles[root.index()] = Role::Needed);
    let junction = |kind: Kind| match kind {
        Kind::Infix(operator @ (Infix::And | Infix::Or), ..) => Some(operator),
        _ => None,
    };
    for (at, term) in tree.terms.iter().enumerate().rev() {
        if roles[at] == Role::Unused {
            continue;
        }
        if let Kind::Let(body) = term.kind {
            roles[body.index()] = Role::Needed;
        }
        for operand in term.kind.operands() {
            let absorbed =
                junction(term.kind).is_some_and(|op| junction(tree[operand].kind) == Some(op));
            roles[operand.index()] = if absorbed { Role::Absorbed } else { Role::Needed };
        }
    }
    roles
}
