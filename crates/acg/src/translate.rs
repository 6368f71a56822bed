//! Theorem 1: an ACG with one state for each subformula accepts exactly the models of a formula.
//!
//! A variable is the state of its binder. Least fixpoints get odd colours and greatest even ones,
//! none lower than a fixpoint inside it that can lie on the same cycle. Quantified path formulas
//! are the business of the `path` module. States are defined from a work list, so nothing here
//! recurses.

mod clashes;
mod path;
mod survey;

use amc_base::{Budget, Stop};
use amc_syntax::{FormulaId, Formulas, Node, PropId};
use rustc_hash::FxHashMap;

use crate::word::WordAutomaton;
use crate::{Acg, Atom, Coalition, Origin, State, StateId};
use path::Lifting;
use survey::Survey;

/// How to translate ATL* path formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortcuts {
    /// Determinise only what must be. Atoms may share strategies.
    On,
    /// A deterministic automaton for every path; no atom has a strategy.
    Off,
}

/// Translates closed state formulas. The agents are those of `formulas`.
pub fn translate(
    formulas: &mut Formulas,
    roots: &[FormulaId],
    shortcuts: Shortcuts,
    budget: &Budget,
) -> Result<Acg, Stop> {
    let mut translator = Translator::new(formulas, shortcuts, budget);
    translator.acg.roots = roots.iter().map(|&f| translator.state(f, Launch::AtDepth(0))).collect();
    translator.finish()
}

/// Translates path formulas as they hold of a single path, which the automaton's one agent cannot
/// leave. Quantified formulas and fixpoints in them count as propositions. If a word automaton is
/// given, the last root accepts what that rejects.
pub fn translate_linear(
    formulas: &mut Formulas,
    roots: &[FormulaId],
    rejecting: Option<&WordAutomaton>,
    budget: &Budget,
) -> Result<Acg, Stop> {
    let mut translator = Translator::new(formulas, Shortcuts::On, budget);
    translator.opaque = Some(FxHashMap::default());
    translator.acg.is_linear = true;
    translator.acg.agent_count = 1;
    translator.acg.coalitions.push(Coalition::with_capacity(1));
    let mut states: Vec<StateId> =
        roots.iter().map(|&f| translator.path(f, Lifting::LINEAR)).collect();
    if let Some(word) = rejecting {
        states.push(translator.embed(word.clone(), true, None, Lifting::LINEAR)?);
    }
    translator.acg.roots = states;
    translator.finish()
}

/// When, along one path of the model, a formula may be demanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Launch {
    /// Only after exactly this many steps, and so at most once.
    AtDepth(u32),
    AnyTime,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Key {
    State(FormulaId, Launch),
    Path(FormulaId, Lifting),
}

struct Translator<'a> {
    formulas: &'a mut Formulas,
    shortcuts: Shortcuts,
    budget: &'a Budget,
    survey: Survey,
    acg: Acg,
    states: FxHashMap<Key, StateId>,
    atoms: FxHashMap<Atom, StateId>,
    undefined: Vec<(StateId, Key)>,
    strategies: u32,
    /// On a single path: the propositions that stand for quantified formulas and fixpoints.
    opaque: Option<FxHashMap<FormulaId, PropId>>,
}

impl<'a> Translator<'a> {
    fn new(formulas: &'a mut Formulas, shortcuts: Shortcuts, budget: &'a Budget) -> Self {
        Self {
            acg: Acg::new(formulas.agent_count(), formulas.prop_count()),
            survey: Survey::default(),
            formulas,
            shortcuts,
            budget,
            states: FxHashMap::default(),
            atoms: FxHashMap::default(),
            undefined: Vec::new(),
            strategies: 0,
            opaque: None,
        }
    }

    fn finish(mut self) -> Result<Acg, Stop> {
        while let Some((id, key)) = self.undefined.pop() {
            self.budget.check()?;
            self.acg.states[id.index()] = match key {
                Key::State(f, launch) => self.define(f, launch),
                Key::Path(path, lifting) => self.define_path(id, path, lifting)?,
            };
        }
        self.acg.clashes = clashes::find(&self.acg, self.formulas);
        Ok(self.acg)
    }

    /// The state of a state formula; it may be defined later.
    fn state(&mut self, f: FormulaId, launch: Launch) -> StateId {
        let launch = if self.survey.of(self.formulas, f).timed { launch } else { Launch::AnyTime };
        let key = Key::State(f, launch);
        if let Some(&known) = self.states.get(&key) {
            return known;
        }
        let origin =
            if launch == Launch::AnyTime { Origin::Formula(f) } else { Origin::Instance(f) };
        let id = match (&self.formulas[f], &mut self.opaque) {
            (Node::True, _) => StateId::TRUE,
            (Node::False, _) => StateId::FALSE,
            (Node::Quantified(..) | Node::Fix(..), Some(opaque)) => {
                let positive = f.min(!f);
                let p = *opaque.entry(positive).or_insert_with(|| {
                    self.acg.prop_count += 1;
                    PropId(self.acg.prop_count as u32 - 1)
                });
                self.acg.push(State::Literal(p, f == positive), Origin::Formula(f))
            }
            (&Node::Var(x), _) => {
                let binder = self.formulas.binder(x).expect("the roots are closed");
                self.state(binder, Launch::AnyTime)
            }
            (&Node::Quantified(kind, who, path), _) => {
                let id = amc_base::deep(|| self.quantified(kind, who, path, launch));
                // The state may have been made under an equivalent quantifier, or as a piece.
                match &mut self.acg.origins[id.index()] {
                    Origin::Formula(known) | Origin::Strategy(known, _) => *known = f,
                    other => *other = origin,
                }
                id
            }
            _ => self.reserve(key, origin),
        };
        self.states.insert(key, id);
        id
    }

    fn reserve(&mut self, key: Key, origin: Origin) -> StateId {
        let id = self.acg.push(State::Any([].into()), origin);
        self.states.insert(key, id);
        self.undefined.push((id, key));
        id
    }

    fn define(&mut self, f: FormulaId, launch: Launch) -> State {
        match self.formulas[f].clone() {
            Node::Literal(p, positive) => State::Literal(p, positive),
            Node::And(parts) => State::All(parts.iter().map(|&g| self.state(g, launch)).collect()),
            Node::Or(parts) => State::Any(parts.iter().map(|&g| self.state(g, launch)).collect()),
            Node::Fix(_, _, body) => {
                let colour = self.survey.of(self.formulas, f).colour;
                State::Coloured(colour, self.state(body, Launch::AnyTime))
            }
            Node::Equation(q) => {
                let (colour, transition) = self.formulas.equation(q);
                State::Coloured(crate::Colour(colour), self.state(transition, Launch::AnyTime))
            }
            other => unreachable!("{other:?} is never reserved as a state formula"),
        }
    }
}
