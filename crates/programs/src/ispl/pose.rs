//! A model and its formulas, or a specification of ours, as a question for the engines.

use amc_base::{Budget, Stop};
use amc_syntax::{
    CoalitionId, EquationId, FormulaId, Formulas, Node, Quantifier, Span, Spec, VarId,
};
use rustc_hash::FxHashMap;

use super::Ispl;
use super::formulas::{Formula, Temporal, Who};
use super::meaning::Meaning;
use super::variants::{DEAD_END, DEADLOCK, DeadEnds};
use crate::program::Sort;
use crate::symbolic::evaluate::{Global, Globals};
use crate::{ExprId, Op, Program};

/// The label of the states in which at most one agent has a choice.
pub(super) const TURN: &str = "one-chooses";
/// The label of the states with a fair path, where that is worked out beforehand.
pub(super) const FAIR: &str = "fair-state";

/// The labels for MCMAS's shortcuts start so.
pub(super) const NOWHERE: &str = "no-target";
pub(super) const EVERYWHERE: &str = "every-valuation";

pub(super) struct Posed {
    pub program: Program,
    /// Each requirement is to hold in every initial state that counts.
    pub spec: Spec,
    /// The same with `turn_based`, if that is stated, each true in the states that do not count.
    pub goals: Vec<FormulaId>,
    pub counts: FormulaId,
    pub globals: Globals,
}

struct Poser<'a> {
    model: &'a Ispl,
    meaning: Meaning,
    globals: Globals,
    /// The propositions made so far.
    names: FxHashMap<Global, FormulaId>,
    ends: DeadEnds,
    /// For each of the model's nodes so far.
    own: Vec<FormulaId>,
}

impl Ispl {
    /// `spec` must not be wide. With `labels_fairness`, that a state is fair is a proposition.
    pub(super) fn pose(
        &self,
        spec: Option<&Spec>,
        ends: DeadEnds,
        labels_fairness: bool,
        budget: &Budget,
    ) -> Result<Posed, Stop> {
        let program = ends.add_sink(self.with_labels_for(spec));
        let mut formulas = spec.map_or_else(Formulas::default, |spec| spec.formulas.clone());
        let mut label = |name: &str| match program.label_names.iter().position(|it| it == name) {
            Some(at) if program.labels[at] != ExprId::ZERO => atom(&mut formulas, name),
            _ => FormulaId::FALSE,
        };
        let (live, stuck) = (!label(DEAD_END), label(DEADLOCK));
        let meaning = Meaning { formulas, live, stuck, recurring: None, counts: live };
        let (globals, names, own) = Default::default();
        let mut poser = Poser { model: self, meaning, globals, names, ends, own };
        poser.add_own(self.fairness_nodes, budget)?;
        poser.meaning.be_fair(&Vec::from_iter(self.fairness.iter().map(|&at| poser.own[at])));
        if labels_fairness && self.has_fairness() {
            poser.meaning.counts = poser.global(Global::Holds(poser.meaning.counts), FAIR);
        }
        let mut spec = match spec {
            Some(spec) => poser.restated(spec, budget)?,
            None => poser.own_spec(budget)?,
        };

        let mut goals: Vec<FormulaId> = spec.requirements.iter().map(|it| it.formula).collect();
        let Poser { mut meaning, globals, .. } = poser;
        if std::mem::take(&mut spec.turn_based) {
            let always = Node::Release(FormulaId::FALSE, atom(&mut meaning.formulas, TURN));
            goals.push(meaning.simple(CoalitionId::NOBODY, &always));
        }
        let Meaning { mut formulas, counts, live, .. } = meaning;
        // No initial state is the sink.
        let counts = if counts == live { FormulaId::TRUE } else { counts };
        goals.iter_mut().for_each(|goal| *goal = formulas.implies(counts, *goal));
        spec.formulas = formulas;
        Ok(Posed { program, spec, goals, counts, globals })
    }

    /// The program with a label for each thing that the formulas say of its variables and agents.
    fn with_labels_for(&self, spec: Option<&Spec>) -> Program {
        let mut program =
            spec.map_or_else(|| self.program.clone(), |it| self.program.with_comparisons(it));
        let own =
            &self.nodes[..if spec.is_some() { self.fairness_nodes } else { self.nodes.len() }];
        let atoms = own.iter().filter_map(|(formula, _)| match formula {
            Formula::Atom(name) => Some(name.as_str()),
            _ => None,
        });
        let named =
            spec.iter().flat_map(|it| it.formulas.props().map(|p| it.formulas.prop_name(p)));
        for name in atoms.chain(named).filter(|name| name.contains('.')) {
            if !program.label_names.iter().any(|known| known == name)
                && let Some(label) = self.colours.get(name).copied().or_else(|| program.fact(name))
            {
                program.labels.push(label);
                program.label_names.push(name.to_owned());
            }
        }
        if spec.is_some_and(|spec| spec.turn_based) {
            let exprs = &mut program.exprs;
            let mut choosing = ExprId::ZERO;
            for agent in &program.players[..self.agent_count] {
                let guards = agent.actions.iter().map(|action| action.guard);
                let count = guards.fold(ExprId::ZERO, |sum, it| exprs.binary(Op::Add, sum, it));
                let chooses = exprs.binary(Op::Less, ExprId::ONE, count);
                choosing = exprs.binary(Op::Add, choosing, chooses);
            }
            let clash = exprs.binary(Op::Less, ExprId::ONE, choosing);
            program.labels.push(exprs.not(clash));
            program.label_names.push(TURN.to_owned());
        }
        program
    }
}

fn atom(formulas: &mut Formulas, name: &str) -> FormulaId {
    let p = formulas.prop(name);
    formulas.literal(p, true)
}

impl Poser<'_> {
    fn global(&mut self, global: Global, name: &str) -> FormulaId {
        *self.names.entry(global).or_insert_with_key(|global| {
            let formulas = &mut self.meaning.formulas;
            let mut name = name.to_owned();
            if formulas.find_prop(&name).is_some() {
                name = format!("{name} #{}", self.globals.len());
            }
            self.globals.insert(formulas.prop(&name), global.clone());
            atom(formulas, &name)
        })
    }

    fn own_spec(&mut self, budget: &Budget) -> Result<Spec, Stop> {
        let model = self.model;
        self.add_own(model.nodes.len(), budget)?;
        let roots = Vec::from_iter(model.formulas.iter().map(|&(at, _)| self.own[at]));
        let mut spec = Spec::from_formulas(Formulas::default(), &roots);
        for (requirement, (_, span)) in spec.requirements.iter_mut().zip(&model.formulas) {
            requirement.span = span.range();
        }
        let is_quantified = |formula: &Formula| match *formula {
            Formula::Not(f) => matches!(model.nodes[f].0, Formula::SomePath(_)),
            _ => matches!(formula, Formula::Simple(..) | Formula::SomePath(_)),
        };
        let parts = self.own.iter().zip(&model.nodes);
        let parts = parts.filter(|(_, (it, span))| is_quantified(it) && *span != Span::default());
        let formulas = &self.meaning.formulas;
        let parts =
            parts.flat_map(|(&f, (_, span))| pieces(formulas, f).map(|it| (it, span.range())));
        spec.quote_from(&model.program.source, parts);
        Ok(spec)
    }

    /// Translates the model's nodes up to a place.
    fn add_own(&mut self, end: usize, budget: &Budget) -> Result<(), Stop> {
        for (formula, span) in &self.model.nodes[self.own.len()..end] {
            budget.check()?;
            let (formulas, of) = (&mut self.meaning.formulas, |at: usize| self.own[at]);
            let f = match *formula {
                Formula::Atom(ref name) => atom(formulas, name),
                Formula::Not(f) => !of(f),
                Formula::And(f, g) => formulas.and([of(f), of(g)]),
                Formula::Or(f, g) => formulas.or([of(f), of(g)]),
                Formula::Path(path) => match path.map(of) {
                    Temporal::Next(f) => formulas.next(f),
                    Temporal::Eventually(f) => formulas.eventually(f),
                    Temporal::Always(f) => formulas.always(f),
                    Temporal::Until(f, g) => formulas.until(f, g),
                },
                // A quantifier over a formula without temporal operators is dropped.
                Formula::SomePath(f) if !self.is_temporal(f) => of(f),
                Formula::SomePath(f) => self.meaning.some_path(of(f)),
                Formula::Simple(ref who, path) => self.own_simple(who, path.map(of)),
                Formula::Known { ref views, is_common, fact } => {
                    let (views, among, fact) = (views.clone(), self.meaning.counts, of(fact));
                    let text = &self.model.program.source.text()[span.range()];
                    let words = text.split_whitespace().take(20).collect::<Vec<_>>().join(" ");
                    self.global(Global::Known { views, is_common, among, fact }, &words)
                }
            };
            self.own.push(f);
        }
        Ok(())
    }

    fn is_temporal(&self, root: usize) -> bool {
        let mut left = vec![root];
        while let Some(at) = left.pop() {
            match self.model.nodes[at].0 {
                Formula::Atom(_) | Formula::Known { .. } => {}
                Formula::Not(f) => left.push(f),
                Formula::And(f, g) | Formula::Or(f, g) => left.extend([f, g]),
                _ => return true,
            }
        }
        false
    }

    fn own_simple(&mut self, who: &Who, path: Temporal<FormulaId>) -> FormulaId {
        let members = match who {
            Who::AllPaths => return self.meaning.simple(CoalitionId::NOBODY, &operator(path)),
            Who::SomePath => {
                let negated = match path.map(|f| !f) {
                    Temporal::Next(f) => Node::Next(f),
                    Temporal::Eventually(f) => Node::Release(FormulaId::FALSE, f),
                    Temporal::Always(f) => Node::Until(FormulaId::TRUE, f),
                    Temporal::Until(f, g) => Node::Release(f, g),
                };
                return !self.meaning.simple(CoalitionId::NOBODY, &negated);
            }
            Who::Group(members) => members,
        };
        let (formulas, program) = (&mut self.meaning.formulas, &self.model.program);
        let members =
            Vec::from_iter(members.iter().map(|&at| formulas.agent(&program.players[at].name)));
        let who = formulas.coalition(members);
        let holds = self.meaning.simple(who, &operator(path));
        // MCMAS ends an iteration at once if it starts with no state, or with every bit pattern.
        let Meaning { live, stuck, recurring, .. } = self.meaning;
        let fills_its_bits = |it: &Sort| {
            it.names().is_empty() || it.names().len() > 1 && it.names().len().is_power_of_two()
        };
        match path {
            _ if recurring.is_some() || live == FormulaId::TRUE => holds,
            Temporal::Eventually(f) | Temporal::Until(_, f) if self.ends.overflows => {
                let views = vec![Vec::new()];
                let nowhere = Global::Known { views, is_common: false, among: live, fact: !f };
                let nowhere = self.global(nowhere, NOWHERE);
                self.meaning.formulas.and([holds, !nowhere])
            }
            Temporal::Always(fact)
                if stuck != FormulaId::FALSE
                    && program.variables.iter().all(|it| fills_its_bits(&it.sort)) =>
            {
                let except = self.meaning.formulas.prop(DEAD_END);
                let everywhere = self.global(Global::OfAllValues { fact, except }, EVERYWHERE);
                self.meaning.formulas.or([holds, everywhere])
            }
            _ => holds,
        }
    }

    fn restated(&mut self, spec: &Spec, budget: &Budget) -> Result<Spec, Stop> {
        let mut restated = spec.clone();
        if self.meaning.counts == FormulaId::TRUE {
            return Ok(restated);
        }
        let (old, meaning) = (&spec.formulas, &mut self.meaning);
        restated.abbreviations.retain(|&(_, f)| old.is_closed(f));
        let roots = restated.requirements.iter_mut().map(|it| &mut it.formula);
        let roots: Vec<&mut FormulaId> =
            roots.chain(restated.abbreviations.iter_mut().map(|it| &mut it.1)).collect();
        let transitions = || old.equations().map(|q| old.equation(q).1);
        let parts = old.subformulas(roots.iter().map(|root| **root).chain(transitions()));
        let mut binders = Vec::from_iter(parts.iter().filter_map(|&f| match old[f] {
            Node::Fix(_, x, _) => Some(x.0 & !1),
            _ => None,
        }));
        binders.sort_unstable();
        binders.dedup();
        let fresh = |x: u32| (x, meaning.formulas.fresh_var(old.var_name(VarId(x))));
        let fresh: FxHashMap<u32, VarId> = binders.into_iter().map(fresh).collect();
        let var = |x: VarId| VarId(fresh[&(x.0 & !1)].0 | x.0 & 1);

        let fresh = |q| meaning.formulas.fresh_equation(old.equation_name(q), old.equation(q).0);
        let states: Vec<EquationId> = old.equations().map(fresh).collect();

        let mut new = FxHashMap::<FormulaId, FormulaId>::default();
        for &f in &parts {
            budget.check()?;
            let (formulas, of) = (&mut meaning.formulas, |g: &FormulaId| new[g]);
            let copy = match &old[f] {
                Node::True | Node::False | Node::Literal(..) => f,
                Node::Var(x) => formulas.var(var(*x)),
                Node::Equation(q) => {
                    formulas.accepts(EquationId(states[q.index() / 2].0 + q.0 % 2))
                }
                Node::And(parts) => formulas.and(parts.iter().map(of)),
                Node::Or(parts) => formulas.or(parts.iter().map(of)),
                Node::Fix(kind, x, body) => formulas.fix(*kind, var(*x), of(body)),
                Node::Strategic(kind, who, tree) => formulas.strategic(*kind, *who, of(tree)),
                Node::Next(g) => formulas.next(of(g)),
                Node::Until(g, h) => formulas.until(of(g), of(h)),
                Node::Release(g, h) => formulas.release(of(g), of(h)),
                &Node::Quantified(kind, who, path) => {
                    let signed = |g: FormulaId| if kind == Quantifier::Can { g } else { !g };
                    let of = |g: FormulaId| signed(new[&signed(g)]);
                    signed(match old[signed(path)] {
                        _ if !old.is_simple_path(path) => meaning.nested(who, of(signed(path))),
                        Node::Until(g, h) => meaning.simple(who, &Node::Until(of(g), of(h))),
                        Node::Release(g, h) => meaning.simple(who, &Node::Release(of(g), of(h))),
                        Node::Next(g) => meaning.simple(who, &Node::Next(of(g))),
                        _ => unreachable!("the path is simple"),
                    })
                }
            };
            new.insert(f, copy);
        }
        states.iter().zip(transitions()).for_each(|(&q, f)| meaning.formulas.define(q, new[&f]));
        roots.into_iter().for_each(|root| *root = new[root]);
        for f in parts.into_iter().filter(|&f| matches!(old[f], Node::Quantified(..))) {
            pieces(&meaning.formulas, new[&f]).for_each(|piece| restated.quote_as(piece, f));
        }
        Ok(restated)
    }
}

/// The translation of one operator, and the quantified formulas that it is made of.
fn pieces(formulas: &Formulas, f: FormulaId) -> impl Iterator<Item = FormulaId> {
    let parts = formulas.disjuncts(f).into_iter().flat_map(|it| formulas.conjuncts([it]));
    parts.filter(|&it| matches!(formulas[it], Node::Quantified(..))).chain([f])
}

fn operator(path: Temporal<FormulaId>) -> Node {
    match path {
        Temporal::Next(f) => Node::Next(f),
        Temporal::Eventually(f) => Node::Until(FormulaId::TRUE, f),
        Temporal::Always(f) => Node::Release(FormulaId::FALSE, f),
        Temporal::Until(f, g) => Node::Until(f, g),
    }
}
