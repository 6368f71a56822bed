//! An LCGS model with its templates copied and its names resolved: what both engines work from.

use std::ops::Range;

use amc_base::{Budget, Stop};
use amc_syntax::{Diagnostic, Source};

use crate::expr::{Bounds, Expr, ExprId, Exprs};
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
}

impl Variable {
    /// Whether it is 0 or 1.
    pub(crate) fn is_flag(&self) -> bool {
        (self.range.low, self.range.high) == (0, 1)
    }

    /// The label that stands for a value; a flag has one only where it is set.
    pub(crate) fn label(&self, value: i32) -> Option<String> {
        match self.is_flag() {
            true => (value == 1).then(|| self.name.clone()),
            false => Some(format!("{}={value}", self.name)),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Player {
    pub name: String,
    pub actions: Vec<Action>,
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
        let show = |(variable, value): (&Variable, _)| format!("{}={value}", variable.name);
        let parts: Vec<String> = self.variables.iter().zip(values).map(show).collect();
        format!("({})", parts.join(" "))
    }
}
