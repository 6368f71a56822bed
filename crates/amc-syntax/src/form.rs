//! The parts of a formula that stand for something else until it is expanded.
//!
//! Integers, agents, groups and formulas share one grammar, since the argument of a macro may be
//! any of them. Which one a term is comes out when it is expanded.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::tree::TermId;

pub(crate) enum Form<'a> {
    Name(Name<'a>),
    Call(&'a str, Vec<TermId>),
    /// `a..b`.
    Range(TermId, TermId),
    /// `{a, b}`.
    Set(Vec<TermId>),
    Negative(TermId),
    Arithmetic(Arithmetic, TermId, TermId),
    Comparison(Relation, TermId, TermId),
    /// The variable, what it ranges over, and the body.
    Each(Fold, &'a str, TermId, TermId),
}

/// `x`, `"x y"` or `x[i].y[j]`.
pub(crate) struct Name<'a> {
    pub head: Cow<'a, str>,
    pub quoted: bool,
    pub suffixes: Vec<Suffix<'a>>,
}

pub(crate) enum Suffix<'a> {
    Index(TermId),
    Field(&'a str),
}

impl Name<'_> {
    /// The name, if it has neither quotes nor indices.
    pub fn word(&self) -> Option<&str> {
        (!self.quoted && self.suffixes.is_empty()).then_some(&self.head)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fold {
    All,
    Any,
    Count,
}

/// An operator on integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// Rounds down.
    Divide,
    /// Has the sign of the divisor.
    Remainder,
}

impl Arithmetic {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        }
    }

    /// How tightly it holds its operands: the higher, the tighter.
    pub(crate) fn power(self) -> u8 {
        if matches!(self, Self::Add | Self::Subtract) { 1 } else { 2 }
    }

    pub(crate) fn divides(self) -> bool {
        matches!(self, Self::Divide | Self::Remainder)
    }

    /// `None` if the result does not fit, or `b` is 0 and divides.
    pub(crate) fn apply(self, a: i128, b: i128) -> Option<i128> {
        let rounds_up = |remainder: i128| remainder != 0 && (remainder < 0) != (b < 0);
        match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => a.checked_sub(b),
            Self::Multiply => a.checked_mul(b),
            Self::Divide => Some(a.checked_div(b)? - i128::from(rounds_up(a % b))),
            Self::Remainder => a.checked_rem(b).map(|r| if rounds_up(r) { r + b } else { r }),
        }
    }
}

/// An operator that compares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::Unequal => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        }
    }

    pub(crate) fn orders(self) -> bool {
        !matches!(self, Self::Equal | Self::Unequal)
    }

    /// The relation with its sides swapped.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            symmetric => symmetric,
        }
    }

    pub(crate) fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }
}
