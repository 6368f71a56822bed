//! Theorem 1: an ACG with one state for each subformula accepts exactly the models of a formula.
//!
//! A variable is the state of its binder. Least fixpoints get odd colours and greatest even ones,
//! none lower than a fixpoint inside it that can lie on the same cycle. Quantified path formulas
//! are the business of the `path` module. States are defined from a work list, so nothing here
//! recurses.

mod path;
mod survey;

use amc_base::{Budget, Stop};
use amc_syntax::{FormulaId, Formulas, Node};
use rustc_hash::FxHashMap;

use crate::{Acg, Atom, Origin, State, StateId};
use path::Runner;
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
    let acg = Acg {
        states: vec![State::All([].into()), State::Any([].into())],
        origins: vec![Origin::Formula(FormulaId::TRUE), Origin::Formula(FormulaId::FALSE)],
        roots: Vec::new(),
        coalitions: Vec::new(),
        agent_count: formulas.agent_count(),
        prop_count: formulas.prop_count(),
    };
    let mut translator = Translator {
        survey: Survey::default(),
        formulas,
        shortcuts,
        budget,
        acg,
        states: FxHashMap::default(),
        atoms: FxHashMap::default(),
        undefined: Vec::new(),
        strategies: 0,
    };
    translator.acg.roots = roots.iter().map(|&f| translator.state(f, Launch::AtDepth(0))).collect();
    while let Some((id, key)) = translator.undefined.pop() {
        budget.check()?;
        translator.acg.states[id.index()] = match key {
            Key::State(f, launch) => translator.define(f, launch),
            Key::Path(path, runner) => translator.define_path(id, path, runner)?,
        };
    }
    Ok(translator.acg)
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
    Path(FormulaId, Runner),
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
}

impl Translator<'_> {
    /// The state of a state formula; it may be defined later.
    fn state(&mut self, f: FormulaId, launch: Launch) -> StateId {
        let launch = if self.survey.of(self.formulas, f).timed { launch } else { Launch::AnyTime };
        let key = Key::State(f, launch);
        if let Some(&known) = self.states.get(&key) {
            return known;
        }
        let id = match self.formulas[f] {
            Node::True => StateId::TRUE,
            Node::False => StateId::FALSE,
            Node::Var(x) => {
                let binder = self.formulas.binder(x).expect("the roots are closed");
                self.state(binder, Launch::AnyTime)
            }
            Node::Quantified(kind, who, path) => {
                let quantified = || self.quantified(kind, who, path, launch);
                amc_base::deep(quantified)
            }
            _ => self.reserve(key, Origin::Formula(f)),
        };
        if !matches!(self.formulas[f], Node::Var(_)) && id > StateId::FALSE {
            self.acg.origins[id.index()] = Origin::Formula(f);
        }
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
            other => unreachable!("{other:?} is never reserved as a state formula"),
        }
    }
}
