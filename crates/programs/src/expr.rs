//! Hash-consed integer expressions, each with bounds on its value.
//!
//! Every expression is total: arithmetic wraps at 32 bits and `x / 0` is 0, while the conditions
//! for a fault are expressions of their own. So both engines may share, reorder and skip freely.
//! Logic is arithmetic on 0 and 1: "and" is a minimum, "or" a maximum, and "not" is `1 - x`.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// An expression in an [`Exprs`] store. Operands have smaller ids than what is built on them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprId(u32);

impl ExprId {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Less,
    Equal,
}

impl Op {
    #[inline(always)]
    pub fn apply(self, a: i32, b: i32) -> i32 {
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::Divide if b == 0 => 0,
            Self::Divide => a.wrapping_div(b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Less => (a < b).into(),
            Self::Equal => (a == b).into(),
        }
    }

    /// Bounds on the result, from bounds on the operands.
    #[inline]
    pub fn bounds(self, a: Bounds, b: Bounds) -> Bounds {
        let [a0, a1, b0, b1] = [a.low, a.high, b.low, b.high].map(i64::from);
        let extremes = |f: fn(i64, i64) -> i64| {
            let [w, x, y, z] = [f(a0, b0), f(a0, b1), f(a1, b0), f(a1, b1)];
            (w.min(x).min(y).min(z), w.max(x).max(y).max(z))
        };
        let (low, high) = match self {
            Self::Add => (a0 + b0, a1 + b1),
            Self::Subtract => (a0 - b1, a1 - b0),
            Self::Multiply => extremes(|a, b| a * b),
            Self::Divide if b0 > 0 || b1 < 0 => extremes(|a, b| a / b),
            Self::Divide => (-a0.abs().max(a1.abs()), a0.abs().max(a1.abs())),
            Self::Min => (a0.min(b0), a1.min(b1)),
            Self::Max => (a0.max(b0), a1.max(b1)),
            Self::Less => ((a1 < b0).into(), (a0 < b1).into()),
            Self::Equal => ((a0 == b1 && a1 == b0).into(), (a0 <= b1 && b0 <= a1).into()),
        };
        match (i32::try_from(low), i32::try_from(high)) {
            (Ok(low), Ok(high)) => Bounds { low, high },
            _ => Bounds { low: i32::MIN, high: i32::MAX },
        }
    }
}

/// The values from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    pub low: i32,
    pub high: i32,
}

impl Bounds {
    pub const BOOLEAN: Self = Self { low: 0, high: 1 };

    pub fn exactly(value: i32) -> Self {
        Self { low: value, high: value }
    }

    pub fn within(self, outer: Self) -> bool {
        outer.low <= self.low && self.high <= outer.high
    }

    pub fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The bits that `value - low` needs.
    pub fn bits(self) -> u32 {
        u32::BITS - self.high.abs_diff(self.low).leading_zeros()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Constant(i32),
    /// By its place in [`crate::Program::variables`].
    Variable(u32),
    /// 1 if the player takes the action; both are places in their lists.
    Action {
        player: u32,
        action: u32,
    },
    Binary(Op, ExprId, ExprId),
    /// The condition is 0 or 1.
    Choice(ExprId, ExprId, ExprId),
}

impl Expr {
    pub fn operands(self) -> impl Iterator<Item = ExprId> {
        let (all, count) = match self {
            Self::Binary(_, a, b) => ([a, b, b], 2),
            Self::Choice(condition, a, b) => ([condition, a, b], 3),
            _ => ([ExprId::ZERO; 3], 0),
        };
        all.into_iter().take(count)
    }
}

#[derive(Clone, Debug)]
pub struct Exprs {
    nodes: IndexSet<Expr, FxBuildHasher>,
    bounds: Vec<Bounds>,
}

impl Default for Exprs {
    fn default() -> Self {
        let nodes = [0, 1].map(Expr::Constant).into_iter().collect();
        Self { nodes, bounds: vec![Bounds::exactly(0), Bounds::exactly(1)] }
    }
}

impl std::ops::Index<ExprId> for Exprs {
    type Output = Expr;

    fn index(&self, e: ExprId) -> &Expr {
        &self.nodes[e.index()]
    }
}

impl Exprs {
    /// One more than the highest id.
    pub fn id_bound(&self) -> usize {
        self.nodes.len()
    }

    /// Every expression, operands first.
    pub fn ids(&self) -> impl Iterator<Item = ExprId> + use<> {
        (0..self.nodes.len() as u32).map(ExprId)
    }

    /// Bounds that hold whenever each variable is within its range.
    pub fn bounds(&self, e: ExprId) -> Bounds {
        self.bounds[e.index()]
    }

    /// The roots and all that they are built on, operands first.
    pub fn cone(&self, roots: impl IntoIterator<Item = ExprId>) -> Vec<ExprId> {
        let mut found: IndexSet<ExprId, FxBuildHasher> = roots.into_iter().collect();
        let mut at = 0;
        while let Some(&e) = found.get_index(at) {
            found.extend(self[e].operands());
            at += 1;
        }
        found.sort_unstable();
        found.into_iter().collect()
    }

    pub(crate) fn intern(&mut self, expr: Expr, bounds: Bounds) -> ExprId {
        let expr = if bounds.low == bounds.high { Expr::Constant(bounds.low) } else { expr };
        let (at, is_new) = self.nodes.insert_full(expr);
        self.bounds.extend(is_new.then_some(bounds));
        ExprId(at as u32)
    }

    pub(crate) fn constant(&mut self, value: i32) -> ExprId {
        self.intern(Expr::Constant(value), Bounds::exactly(value))
    }

    pub(crate) fn binary(&mut self, op: Op, a: ExprId, b: ExprId) -> ExprId {
        let commutes = !matches!(op, Op::Subtract | Op::Divide | Op::Less);
        let (a, b) = if commutes && b < a { (b, a) } else { (a, b) };
        let (left, right) = (self.bounds(a), self.bounds(b));
        let is_logic = left.join(right).within(Bounds::BOOLEAN);
        match (op, self[a], self[b]) {
            (_, Expr::Constant(a), Expr::Constant(b)) => self.constant(op.apply(a, b)),
            (Op::Add, Expr::Constant(0), _) | (Op::Multiply, Expr::Constant(1), _) => b,
            (Op::Subtract, _, Expr::Constant(0)) | (Op::Divide, _, Expr::Constant(1)) => a,
            (Op::Subtract, _, Expr::Binary(Op::Subtract, again, inner)) if again == a => inner,
            (Op::Subtract | Op::Less, ..) if a == b => ExprId::ZERO,
            (Op::Equal, ..) if a == b => ExprId::ONE,
            (Op::Equal, Expr::Constant(1), _) if is_logic => b,
            (Op::Equal, Expr::Constant(0), _) if is_logic => self.not(b),
            (Op::Multiply, ..) if is_logic => self.binary(Op::Min, a, b),
            (Op::Min, ..) if a == b || left.high <= right.low => a,
            (Op::Max, ..) if a == b || left.low >= right.high => a,
            (Op::Min, ..) if right.high <= left.low => b,
            (Op::Max, ..) if right.low >= left.high => b,
            _ => self.intern(Expr::Binary(op, a, b), op.bounds(left, right)),
        }
    }

    pub(crate) fn choice(&mut self, condition: ExprId, a: ExprId, b: ExprId) -> ExprId {
        match self.truth(condition) {
            ExprId::ZERO => b,
            ExprId::ONE => a,
            _ if a == b => a,
            test => self.intern(Expr::Choice(test, a, b), self.bounds(a).join(self.bounds(b))),
        }
    }

    /// 1 where `e` is not 0.
    pub(crate) fn truth(&mut self, e: ExprId) -> ExprId {
        if self.bounds(e).within(Bounds::BOOLEAN) {
            return e;
        }
        let is_zero = self.binary(Op::Equal, ExprId::ZERO, e);
        self.not(is_zero)
    }

    pub(crate) fn not(&mut self, e: ExprId) -> ExprId {
        let truth = self.truth(e);
        self.binary(Op::Subtract, ExprId::ONE, truth)
    }

    /// The conjunction, taken in pairs so that a long one is shallow.
    pub(crate) fn all(&mut self, parts: Vec<ExprId>) -> ExprId {
        self.paired(Op::Min, parts).unwrap_or(ExprId::ONE)
    }

    pub(crate) fn any(&mut self, parts: Vec<ExprId>) -> ExprId {
        self.paired(Op::Max, parts).unwrap_or(ExprId::ZERO)
    }

    fn paired(&mut self, op: Op, mut parts: Vec<ExprId>) -> Option<ExprId> {
        while let count @ 2.. = parts.len() {
            for at in (0..count).step_by(2) {
                parts[at / 2] = self.binary(op, parts[at], parts[(at + 1).min(count - 1)]);
            }
            parts.truncate(count.div_ceil(2));
        }
        parts.pop()
    }

    pub(crate) fn reads_action(&self, e: ExprId) -> bool {
        self.cone([e]).into_iter().any(|part| matches!(self[part], Expr::Action { .. }))
    }

    /// `op` on the truth values of the operands.
    pub(crate) fn logic(&mut self, op: Op, a: ExprId, b: ExprId) -> ExprId {
        let (a, b) = (self.truth(a), self.truth(b));
        self.binary(op, a, b)
    }
}
