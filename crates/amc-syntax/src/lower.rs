//! From the tree as written to hash-consed formulas.
//!
//! Only what a requirement uses is lowered: an agent that just an unused `let` mentions must not
//! join the model, since one more agent can change the answer.

use std::sync::Arc;

use crate::control::{self, Control};
use crate::cursor::Span;
use crate::document::{Body, Document, Statement};
use crate::formula::{AgentId, CoalitionId, FormulaId, Formulas, PropId, Quantifier, VarId};
use crate::latex;
use crate::source::Source;
use crate::spec::{self, Mention, Origin, Requirement, Spec};
use crate::tree::{Infix, Kind, Mentions, NameId, Prefix, Steps, TermId, Tree};
use crate::written::Wording;

pub(crate) fn specification(source: &Source, document: &Document) -> Spec {
    let mut spec = requirements(source, document, false);
    if document.has_claims {
        let with_claims = requirements(source, document, true);
        // A model knows the propositions of the claims, so that they can be checked in it.
        let theirs = &with_claims.formulas;
        theirs.props().for_each(|p| _ = spec.formulas.prop(theirs.prop_name(p)));
        spec.with_claims = Some(Arc::new(with_claims));
    }
    spec
}

fn requirements(source: &Source, document: &Document, claims: bool) -> Spec {
    let mut formulas = Formulas::default();
    let mut origin = Origin { source: Some(source.as_written().clone()), ..Origin::default() };
    for (name, span) in document.agents.iter().flat_map(|declared| &declared.names) {
        formulas.agent(name);
        origin.agents.push(Mention { bytes: span.unwrap_or_default().range(), values: None });
    }
    let mention = |it: &Mentions| Mention { bytes: it.first.range(), values: it.values.clone() };
    let lowered = Lowered::new(document, claims, &mut formulas);
    for ((_, mentions), agent) in document.tree.agents.iter().zip(&lowered.agents) {
        if agent.is_some_and(|agent| agent.index() == origin.agents.len()) {
            origin.agents.push(mention(mentions));
        }
    }
    origin.props = lowered.mentioned_props(&document.tree).map(|(_, it)| mention(it)).collect();
    origin.game_logic =
        lowered.game_logic.map(|span| Mention { bytes: span.range(), values: None });
    origin.lets = document.lets.keys().map(|name| name.to_string()).collect();
    origin.wording = Wording::new(source, document, &lowered);

    let mut spec = Spec::from_formulas(formulas, &[]);
    let (mut count, mut domains) = (0, Vec::new());
    for statement in document.requirements.iter().filter(|it| is_wanted(it, claims)) {
        let (role, formula) = lowered.statement(&statement.body, &mut spec);
        count += usize::from(!matches!(role, spec::Role::Claim | spec::Role::Domain));
        let name = statement.name.as_deref().map_or_else(|| format!("#{count}"), str::to_owned);
        let requirement = Requirement {
            span: latex::widen(source, statement.span.range()),
            values: statement.values.clone(),
            ..Requirement::new(name, formula, role)
        };
        if role == spec::Role::Domain { &mut domains } else { &mut spec.requirements }
            .push(requirement);
    }
    spec.requirements.append(&mut domains);

    let lets = document.lets.iter().filter_map(|(name, it)| Some((&**name, it.body?)));
    let calls = document.calls.iter().map(|(name, root)| (name.as_str(), *root));
    let used = |(name, root): (&str, _)| Some((name.to_owned(), lowered.formula(root)?));
    spec.abbreviations = lets.chain(calls).filter_map(used).collect();
    let comparisons = document.comparisons.iter();
    spec.comparisons =
        comparisons.filter_map(|(p, it)| Some((lowered.props[p.index()]?, it.clone()))).collect();
    spec.agents_declared = document.agents.is_some();
    spec.turn_based = document.turn_based;
    spec.auxiliary = document.auxiliary.and_then(|p| lowered.props[p.index()]);
    spec.origin = origin;
    spec
}

fn is_wanted(statement: &Statement, claims: bool) -> bool {
    claims || !matches!(statement.body, Body::Claim(_))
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
    /// A strategy quantifier that is in use.
    game_logic: Option<Span>,
}

impl Lowered {
    pub fn new(document: &Document, claims: bool, store: &mut Formulas) -> Self {
        let tree = &document.tree;
        let statements = || document.requirements.iter().filter(|it| is_wanted(it, claims));
        let roles = roles(tree, statements().filter_map(Statement::root));
        let mut prop_used = vec![false; tree.props.0.len()];
        let mut agent_used = vec![false; tree.agents.0.len()];
        let mut game_logic = None;
        for (term, _) in tree.terms.iter().zip(&roles).filter(|(_, role)| **role == Role::Needed) {
            match term.kind {
                Kind::Prop(p) => prop_used[p.index()] = true,
                Kind::Prefix(Prefix::Quantifier(_, who) | Prefix::Strategic(_, who), _) => {
                    tree.members(who).iter().for_each(|agent| agent_used[agent.index()] = true);
                }
                _ => {}
            }
            if let Kind::Prefix(Prefix::Strategic(..), _) = term.kind {
                game_logic.get_or_insert(term.span);
            }
        }
        for statement in statements() {
            let mut mark = |p: &NameId| prop_used[p.index()] = true;
            match &statement.body {
                Body::Power(_, agent, factors) => {
                    agent_used[agent.index()] = true;
                    factors.iter().flat_map(|it| &it.props).for_each(mark);
                }
                Body::Variable(variable) => variable.props.iter().for_each(mark),
                Body::Event(p) => mark(p),
                Body::Formula(_) | Body::Claim(_) => {}
            }
        }
        let props = tree.props.iter().zip(prop_used);
        let agents = tree.agents.iter().zip(agent_used);
        let mut lowered = Self {
            roles,
            game_logic,
            formulas: Vec::with_capacity(tree.terms.len()),
            props: props.map(|((name, _), used)| used.then(|| store.prop(name))).collect(),
            agents: agents.map(|((name, _), used)| used.then(|| store.agent(name))).collect(),
            variables: tree.variables.iter().map(|name| store.fresh_var(name)).collect(),
        };
        for (at, term) in tree.terms.iter().enumerate() {
            let needed = lowered.roles[at] == Role::Needed;
            let mut formula =
                if needed { lowered.build(tree, term.kind, store) } else { FormulaId::TRUE };
            // What was written about the whole game, as `<<>> G p` or `<<a>> AG p`, may have become
            // a formula with an `A` at its top.
            if game_logic.is_some() && term.state && !term.over_tree && store.is_closed(formula) {
                formula = store.strategic(Quantifier::Can, CoalitionId::NOBODY, formula);
            }
            lowered.formulas.push(formula);
        }
        lowered
    }

    pub fn formula(&self, term: TermId) -> Option<FormulaId> {
        (self.roles[term.index()] == Role::Needed).then(|| self.formulas[term.index()])
    }

    /// The propositions in use, each with its first mention.
    pub fn mentioned_props<'t>(
        &self,
        tree: &'t Tree,
    ) -> impl Iterator<Item = (PropId, &'t Mentions)> {
        let both = self.props.iter().zip(tree.props.iter());
        both.filter_map(|(p, (_, mentions))| Some(((*p)?, mentions)))
    }

    /// The formula of a statement. What it declares is added to `spec`.
    fn statement(&self, body: &Body, spec: &mut Spec) -> (spec::Role, FormulaId) {
        let prop = |p: &NameId| self.props[p.index()].expect("marked as used");
        let store = &mut spec.formulas;
        let mut on_all_paths = |root: &TermId| {
            let formula = self.formula(*root).expect("every requirement is lowered");
            store.quantified(Quantifier::Can, CoalitionId::NOBODY, formula)
        };
        match body {
            Body::Formula(root) => (spec::Role::Formula, on_all_paths(root)),
            Body::Claim(root) => (spec::Role::Claim, on_all_paths(root)),
            Body::Event(p) => (spec::Role::Event, control::event(store, prop(p))),
            Body::Variable(variable) => {
                let variable = variable.map(prop);
                let formula = control::domain(store, &variable);
                spec.variables.push(variable);
                (spec::Role::Domain, formula)
            }
            Body::Power(power, agent, factors) => {
                let agent = self.agents[agent.index()].expect("marked as used");
                let factors = factors.iter().map(|it| it.map(prop)).collect();
                let (control, formula) = Control::new(store, *power, agent, factors);
                spec.controls.push(control);
                (spec::Role::Power(spec.controls.len() - 1), formula)
            }
        }
    }

    fn build(&self, tree: &Tree, kind: Kind, store: &mut Formulas) -> FormulaId {
        let of = |term: TermId| self.formulas[term.index()];
        let members = |who| tree.members(who).iter().filter_map(|name| self.agents[name.index()]);
        match kind {
            Kind::Constant(true) => FormulaId::TRUE,
            Kind::Constant(false) => FormulaId::FALSE,
            Kind::Prop(p) => store.literal(self.props[p.index()].expect("marked as used"), true),
            Kind::Var(binder) => store.var(self.variables[binder.index()]),
            Kind::Let(body) => of(body),
            Kind::Form(_) => unreachable!("the tree is expanded"),
            Kind::Prefix(Prefix::Not, f) => !of(f),
            Kind::Prefix(Prefix::Next, f) => store.next(of(f)),
            Kind::Prefix(Prefix::Eventually, f) => store.eventually(of(f)),
            Kind::Prefix(Prefix::Always, f) => store.always(of(f)),
            Kind::Prefix(Prefix::EventuallyIn(steps), f) => eventually_in(store, steps, of(f)),
            Kind::Prefix(Prefix::AlwaysIn(steps), f) => !eventually_in(store, steps, !of(f)),
            Kind::Prefix(Prefix::Quantifier(kind, who), f) => {
                let who = store.coalition(members(who));
                store.quantified(kind, who, of(f))
            }
            Kind::Prefix(Prefix::Strategic(kind, who), f) => {
                let who = store.coalition(members(who));
                store.strategic(kind, who, of(f))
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

fn roles(tree: &Tree, roots: impl Iterator<Item = TermId>) -> Vec<Role> {
    let mut roles = vec![Role::Unused; tree.terms.len()];
    roots.for_each(|root| roles[root.index()] = Role::Needed);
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
