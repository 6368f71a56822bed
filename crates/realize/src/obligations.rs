//! The checker's symbolic tableau: a variable for each subformula that can be owed.
//!
//! What is owed must be met in this step, perhaps by owing something in the next. A `U` must not
//! stay owed for ever without its goal.
//!
//! The tableau may run a step behind the circuit. The next letter is then known, and an `X` over a
//! state formula needs no variable.

use std::rc::Rc;

use amc_base::deep;
use amc_boolean::bdd::{Bdd, Manager, Substitution, Var};
use amc_syntax::{FormulaId, Formulas, Node, PropId};
use rustc_hash::FxHashMap;

pub struct Obligation {
    pub now: Var,
    pub next: Var,
    /// Every transition must satisfy these.
    pub rules: Vec<Bdd>,
    /// Transitions that must recur.
    pub fairness: Option<Bdd>,
}

pub struct Obligations<'a> {
    pub formulas: &'a Formulas,
    manager: &'a Manager,
    signals: FxHashMap<PropId, Var>,
    /// If the tableau runs behind: puts each signal's next value in the place of its present one.
    ahead: Option<Substitution>,
    obligations: FxHashMap<FormulaId, Rc<Obligation>>,
    met: FxHashMap<FormulaId, Bdd>,
}

impl<'a> Obligations<'a> {
    pub fn new(
        formulas: &'a Formulas,
        signals: FxHashMap<PropId, Var>,
        ahead: Option<Substitution>,
        manager: &'a Manager,
    ) -> Self {
        Self {
            formulas,
            manager,
            signals,
            ahead,
            obligations: FxHashMap::default(),
            met: FxHashMap::default(),
        }
    }

    /// Some formulas, and all that can become owed because they are.
    pub fn following(&self, roots: &[FormulaId]) -> Vec<FormulaId> {
        let owed = |f: FormulaId| match self.formulas[f] {
            Node::Next(g) if self.is_known_ahead(g) => None,
            Node::Next(g) => Some(g),
            Node::Until(..) | Node::Release(..) => Some(f),
            _ => None,
        };
        let inner = self.formulas.subformulas(roots.iter().copied());
        inner.into_iter().filter_map(owed).chain(roots.iter().copied()).collect()
    }

    pub fn obligation(&mut self, f: FormulaId) -> Rc<Obligation> {
        if let Some(known) = self.obligations.get(&f) {
            return known.clone();
        }
        let (formulas, manager) = (self.formulas, self.manager);
        let (left, goal) = match formulas[f] {
            Node::Until(left, right) | Node::Release(left, right) => (Some(self.met(left)), right),
            _ => (None, f),
        };
        let mut rules: Vec<Bdd> =
            amc_ltl::factors(formulas, goal).into_iter().map(|g| self.met(g)).collect();
        let now = match &rules[..] {
            [only] => manager.new_var_below(only.support()),
            _ => manager.new_var_at(0),
        };
        let next = manager.new_var_below([now]);
        let (idle, later, mut fairness) =
            (manager.literal(now, false), manager.literal(next, true), None);
        match (&formulas[f], left) {
            (Node::Until(..), Some(left)) => {
                let goal = manager.all(rules);
                fairness = Some(&idle | &goal);
                rules = vec![left & later | goal];
            }
            (_, released) => rules.extend(released.map(|released| released | later)),
        }
        let rules = rules.into_iter().map(|rule| rule | &idle).collect();
        self.obligations
            .entry(f)
            .or_insert(Rc::new(Obligation { now, next, rules, fairness }))
            .clone()
    }

    /// The transitions on which a formula holds, provided that what is owed next will.
    fn met(&mut self, f: FormulaId) -> Bdd {
        if let Some(known) = self.met.get(&f) {
            return known.clone();
        }
        let (formulas, manager) = (self.formulas, self.manager);
        let met = deep(|| match formulas[f] {
            Node::Literal(p, sign) => manager.literal(self.signals[&p], sign),
            Node::And(ref parts) => manager.all(parts.iter().map(|&g| self.met(g))),
            Node::Or(ref parts) => manager.any(parts.iter().map(|&g| self.met(g))),
            Node::Next(g) if self.is_known_ahead(g) => {
                let now = self.met(g);
                self.ahead.iter().fold(now, |now, ahead| now.compose(ahead))
            }
            Node::Next(g) => self.later(g),
            Node::Until(left, right) => self.later(f) & self.met(left) | self.met(right),
            Node::Release(left, right) => (self.later(f) | self.met(left)) & self.met(right),
            _ => manager.constant(f == FormulaId::TRUE),
        });
        self.met.insert(f, met.clone());
        met
    }

    fn is_known_ahead(&self, f: FormulaId) -> bool {
        self.ahead.is_some() && self.formulas.is_state(f)
    }

    fn later(&mut self, f: FormulaId) -> Bdd {
        self.manager.literal(self.obligation(f).next, true)
    }
}
