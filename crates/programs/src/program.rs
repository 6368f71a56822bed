//! A model in LCGS or ISPL with its names resolved: what both engines work from.

use std::borrow::Cow;
use std::ops::Range;

use amc_base::{Budget, Stop};
use amc_syntax::{CoalitionId, Diagnostic, Quantifier, Source, Spec};

use crate::expr::{Bounds, Expr, ExprId, Exprs, Op};
use crate::lcgs::{parse, resolve};

/// A game given by variables, guarded actions and simultaneous updates.
#[derive(Clone, Debug)]
pub struct Program {
    pub exprs: Exprs,
    /// The global ones first, then each player's.
    pub variables: Vec<Variable>,
    /// At least one.
    pub players: Vec<Player>,
    /// Each is 0 or 1. The global ones come first, then each player's.
    pub labels: Vec<ExprId>,
    pub label_names: Vec<String>,
    /// The ways to go wrong that the bounds of the expressions do not rule out.
    pub hazards: Vec<Hazard>,
    /// Likely mistakes in its text.
    pub warnings: Vec<Diagnostic>,
    /// Where it may start, if not only with the initial value of each variable. The last player
    /// then picks the state, in one more step before the first.
    pub(crate) start: Option<ExprId>,
    /// A flag that is set in one state only, which stands for the end of a play.
    pub(crate) sink: Option<u32>,
    /// Models in that language are written otherwise, so other methods suit them.
    pub(crate) is_ispl: bool,
    pub(crate) source: Source,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// `x`, or `player.x`.
    pub name: String,
    /// The player that declares it.
    pub owner: Option<u32>,
    pub range: Bounds,
    pub initial: i32,
    pub update: ExprId,
    pub(crate) sort: Sort,
}

/// What the values of a variable stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Integer,
    Boolean,
    /// The name of each value from 0, in ascending order.
    Enumeration(Vec<String>),
}

impl Sort {
    pub fn names(&self) -> &[String] {
        if let Self::Enumeration(names) = self { names } else { &[] }
    }
}

impl Variable {
    /// Whether it is 0 or 1.
    pub(crate) fn is_flag(&self) -> bool {
        (self.range.low, self.range.high) == (0, 1) && self.sort.names().is_empty()
    }

    pub(crate) fn show(&self, value: i32) -> String {
        match &self.sort {
            Sort::Integer => format!("{}={value}", self.name),
            Sort::Boolean => format!("{}={}", self.name, value == 1),
            Sort::Enumeration(names) => format!("{}={}", self.name, names[value as usize]),
        }
    }

    /// The label that stands for a value; a flag has one only where it is set.
    pub(crate) fn label(&self, value: i32) -> Option<String> {
        match self.is_flag() {
            true => (value == 1).then(|| self.name.clone()),
            false => Some(self.show(value)),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Player {
    pub name: String,
    pub actions: Vec<Action>,
    /// Whether it only settles what the agents leave open. It is in no coalition, and each of its
    /// actions whose guard fails does what an enabled one does.
    pub(crate) is_chooser: bool,
}

impl Player {
    pub(crate) fn new(name: &str, actions: Vec<Action>) -> Self {
        Self { name: name.to_owned(), actions, is_chooser: false }
    }

    pub(crate) fn chooser(name: String, actions: Vec<Action>) -> Self {
        Self { name, actions, is_chooser: true }
    }
}

#[derive(Clone, Debug)]
pub struct Action {
    pub name: String,
    /// 0 or 1.
    pub guard: ExprId,
}

/// A condition that makes the model faulty if it can be reached.
#[derive(Clone, Debug)]
pub struct Hazard {
    /// 0 or 1.
    pub when: ExprId,
    /// Whether it arises in a step, under enabled actions, rather than in a state.
    pub in_update: bool,
    pub(crate) kind: HazardKind,
    pub(crate) span: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum HazardKind {
    /// With the name of what is being evaluated.
    Division(String),
    OutOfRange(u32),
    NoAction(u32),
    /// In ISPL, where these two only end a path.
    Overflow(u32),
    Deadlock(u32),
}

impl Program {
    /// Reads an LCGS model.
    pub fn read(source: &Source) -> Result<Self, Diagnostic> {
        Self::read_polling(source, &Budget::unlimited())
    }

    /// Like [`Program::read`], within a budget.
    pub fn read_within(source: &Source, budget: &Budget) -> Result<Result<Self, Diagnostic>, Stop> {
        let read = Self::read_polling(source, budget);
        budget.check()?;
        Ok(read)
    }

    fn read_polling(source: &Source, budget: &Budget) -> Result<Self, Diagnostic> {
        resolve::resolve(source, &parse::parse(source, budget)?, budget)
    }

    pub(crate) fn empty(source: &Source) -> Self {
        Self {
            exprs: Exprs::default(),
            variables: Vec::new(),
            players: Vec::new(),
            labels: Vec::new(),
            label_names: Vec::new(),
            hazards: Vec::new(),
            warnings: Vec::new(),
            start: None,
            sink: None,
            is_ispl: false,
            source: source.clone(),
        }
    }

    /// The value of each variable at the start.
    pub fn initial_values(&self) -> Vec<i32> {
        self.variables.iter().map(|variable| variable.initial).collect()
    }

    /// The values of some expressions, the slow and plain way. `actions` has one for each player,
    /// unless the expressions read none.
    pub fn evaluate(
        &self,
        roots: impl Iterator<Item = ExprId> + Clone,
        values: &[i32],
        actions: &[u32],
    ) -> Vec<i32> {
        let mut results = vec![0; self.exprs.id_bound()];
        for e in self.exprs.cone(roots.clone()) {
            let of = |operand: ExprId| results[operand.index()];
            results[e.index()] = match self.exprs[e] {
                Expr::Constant(value) => value,
                Expr::Variable(at) => values[at as usize],
                Expr::Action { player, action } => (actions[player as usize] == action).into(),
                Expr::Binary(op, a, b) => op.apply(of(a), of(b)),
                Expr::Choice(test, a, b) => of(if of(test) != 0 { a } else { b }),
            };
        }
        roots.map(|root| results[root.index()]).collect()
    }

    /// The value of each variable after a step, whether in its range or not.
    pub fn successor(&self, values: &[i32], actions: &[u32]) -> Vec<i32> {
        self.evaluate(self.variables.iter().map(|variable| variable.update), values, actions)
    }

    /// A state as `(x=1 p.y=0)`.
    pub fn show_state(&self, values: &[i32]) -> String {
        let parts: Vec<String> = self.shown(values).map(|(it, value)| it.show(value)).collect();
        format!("({})", parts.join(" "))
    }

    /// The variables that describe a state, with their values.
    pub(crate) fn shown(&self, values: &[i32]) -> impl Iterator<Item = (&Variable, i32)> {
        let shown = match self.sink.map(|sink| sink as usize) {
            Some(sink) if values[sink] == 1 => sink..sink + 1,
            sink => 0..sink.unwrap_or(values.len()),
        };
        shown.map(move |at| (&self.variables[at], values[at]))
    }

    /// The specification as the explicit engine must ask it: of the state before the start, if there
    /// is one.
    pub(crate) fn at_start<'s>(&self, spec: &'s Spec) -> Cow<'s, Spec> {
        let mut spec = Cow::Borrowed(spec);
        if self.start.is_some() {
            let Spec { formulas, requirements, .. } = spec.to_mut();
            for requirement in requirements {
                let next = formulas.next(requirement.formula);
                requirement.formula =
                    formulas.quantified(Quantifier::Can, CoalitionId::NOBODY, next);
            }
        }
        spec
    }

    /// The condition that a name such as `a.flag` or `a.x=value` stands for.
    pub(crate) fn fact(&mut self, name: &str) -> Option<ExprId> {
        let own = name.split_once('=').map_or(name, |(variable, _)| variable);
        let (at, variable) = (0..).zip(&self.variables).find(|(_, it)| it.name == own)?;
        let value = match (&variable.sort, name[own.len()..].strip_prefix('=')) {
            (Sort::Boolean, None | Some("true")) => 1,
            (Sort::Boolean, Some("false")) => 0,
            (sort, value) => sort.names().iter().position(|it| Some(it.as_str()) == value)?,
        };
        let read = self.exprs.intern(Expr::Variable(at), variable.range);
        let value = self.exprs.constant(value as i32);
        Some(self.exprs.binary(Op::Equal, read, value))
    }
}
