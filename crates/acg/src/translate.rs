//! Theorem 1: an ACG with one state for each subformula accepts exactly the models of a formula.
//!
//! A variable is the state of its binder. Least fixpoints get odd colours and greatest even ones,
//! none lower than a fixpoint inside it that can lie on the same cycle. Quantified path formulas
//! are the business of the `path` module. States are defined from a work list, so nothing here
//! recurses.

mod path;

use amc_limits::{Budget, Stop};
use amc_syntax::{Fixpoint, FormulaId, Formulas, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Acg, Atom, Colour, Origin, State, StateId};
use path::Runner;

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
        survey: Survey::of(formulas, roots),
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

/// What a bottom-up pass finds out about the subformulas.
struct Survey {
    /// The highest colour that a formula shows on cycles that leave it; absent if 0.
    colours: FxHashMap<FormulaId, Colour>,
    /// The formulas from which Boolean operators and `X` alone lead to an ATL* path. Only for
    /// these does the [`Launch`] matter.
    timed: FxHashSet<FormulaId>,
}

impl Survey {
    fn of(formulas: &Formulas, roots: &[FormulaId]) -> Self {
        let mut survey = Self { colours: FxHashMap::default(), timed: FxHashSet::default() };
        for f in formulas.subformulas(roots.iter().copied()) {
            let node = &formulas[f];
            let open = node.children().filter(|&g| !formulas.is_closed(g));
            let Colour(inner) = open.map(|g| survey.colour(g)).max().unwrap_or_default();
            let colour = match node {
                Node::Fix(Fixpoint::Least, ..) | Node::Until(..) => inner | 1,
                Node::Fix(Fixpoint::Greatest, ..) | Node::Release(..) => inner + inner % 2,
                _ => inner,
            };
            if colour > 0 {
                survey.colours.insert(f, Colour(colour));
            }
            let timed = match *node {
                Node::Quantified(_, _, path) if !formulas.is_simple_path(path) => true,
                Node::And(_) | Node::Or(_) | Node::Next(_) | Node::Quantified(..) => {
                    node.children().any(|g| survey.timed.contains(&g))
                }
                _ => false,
            };
            if timed {
                survey.timed.insert(f);
            }
        }
        survey
    }

    fn colour(&self, f: FormulaId) -> Colour {
        self.colours.get(&f).copied().unwrap_or_default()
    }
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
        let launch = if self.survey.timed.contains(&f) { launch } else { Launch::AnyTime };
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
                stacker::maybe_grow(64 << 10, 1 << 20, quantified)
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
                State::Coloured(self.survey.colour(f), self.state(body, Launch::AnyTime))
            }
            other => unreachable!("{other:?} is never reserved as a state formula"),
        }
    }
}
