//! What a written term can stand for.

use std::fmt;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::scope::Macro;
use crate::comparison::ModelTerm;
use crate::cursor::Span;
use crate::tree::{BinderId, TermId};

#[derive(Clone)]
pub(crate) enum Value<'a> {
    Int(i128),
    /// A proposition, an agent, a variable, a value or a number, whichever its place calls for.
    Name(Label),
    /// A group, a range or a set.
    List(Rc<[Self]>),
    Formula(Truth),
    Fixpoint(BinderId),
    Macro(Rc<Macro<'a>>),
    /// The values of a `var`.
    Domain(Rc<[Scalar]>),
    Cases(Rc<Cases>),
    /// How many of these hold.
    Count(Rc<[Truth]>),
}

/// A name with its indices filled in.
#[derive(Clone)]
pub(crate) struct Label {
    pub text: Rc<str>,
    /// A name in quotes is no number, constant or `let`.
    pub quoted: bool,
    pub span: Span,
}

/// A formula. Only a comparison of constants, and what is made of those, is known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Truth {
    Known(bool),
    Term(TermId),
}

/// One side of a comparison, in one case.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Scalar {
    Int(i128),
    Symbol(Rc<str>),
    Model(Rc<ModelTerm>),
}

/// A term whose value depends on the state.
pub(crate) struct Cases {
    /// Each value with the formula under which the term has it. No two hold together.
    pub when: IndexMap<Scalar, Truth, FxBuildHasher>,
    /// Whether one of them always holds.
    pub is_total: bool,
}

impl Cases {
    pub fn constant(value: Scalar) -> Self {
        Self { when: [(value, Truth::Known(true))].into_iter().collect(), is_total: true }
    }

    pub fn as_constant(&self) -> Option<&Scalar> {
        let (value, &when) = self.when.first()?;
        (self.when.len() == 1 && when == Truth::Known(true)).then_some(value)
    }
}

impl Label {
    pub fn is_number(&self) -> bool {
        !self.quoted && self.text.bytes().all(|digit| digit.is_ascii_digit())
    }
}

impl Value<'_> {
    /// How a user would write it, if it is the same in every state.
    pub fn text(&self) -> Option<String> {
        match self {
            Self::Int(number) => Some(number.to_string()),
            Self::Name(label) => Some(crate::print::agent_text(&label.text).into_owned()),
            Self::List(members) => {
                let members: Option<Vec<String>> = members.iter().map(Self::text).collect();
                Some(format!("{{{}}}", members?.join(", ")))
            }
            _ => None,
        }
    }

    pub fn description(&self) -> &'static str {
        match self {
            Self::Int(_) => "an integer",
            Self::Name(_) => "a name",
            Self::List(_) => "a group or a list",
            Self::Formula(_) | Self::Fixpoint(_) => "a formula",
            Self::Macro(_) => "a macro",
            Self::Domain(_) => "a variable",
            Self::Cases(_) | Self::Count(_) => "a term that depends on the state",
        }
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(number) => number.fmt(f),
            Self::Symbol(name) => name.fmt(f),
            Self::Model(term) => term.text.fmt(f),
        }
    }
}
