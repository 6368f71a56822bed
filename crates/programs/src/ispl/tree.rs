//! A model as it is written, up to its groups.

use amc_syntax::Span;

use crate::Bounds;
use crate::lcgs::tokens::Token;

/// A place among the [`Terms`].
pub(super) type TermAt = usize;
pub(super) type Terms<'a> = Vec<(Term<'a>, Span)>;

pub(crate) const ENVIRONMENT: &str = "Environment";

/// A value or a condition.
pub(super) enum Term<'a> {
    Number(i32),
    Truth(bool),
    /// With the agent that stands before it. The name may be `Action`.
    Name(Option<&'a str>, &'a str),
    /// `!` or `~`.
    Prefix(TermAt),
    Infix(&'a str, TermAt, TermAt),
    All(Vec<TermAt>),
    Any(Vec<TermAt>),
}

pub(super) struct File<'a> {
    pub is_single_assignment: bool,
    pub agents: Vec<Agent<'a>>,
    pub labels: Vec<(Token<'a>, TermAt)>,
    pub start: TermAt,
    pub groups: Vec<(Token<'a>, Vec<Token<'a>>)>,
}

pub(super) struct Agent<'a> {
    pub name: Token<'a>,
    /// Its `Lobsvars`.
    pub observes: Vec<Token<'a>>,
    pub variables: Vec<Declaration<'a>>,
    pub red: Option<TermAt>,
    pub actions: Vec<Token<'a>>,
    pub protocol_span: Span,
    /// The line `Other` has no condition, and comes last.
    pub protocol: Vec<(Option<TermAt>, Vec<Token<'a>>)>,
    /// The assignments and the condition of each line.
    pub evolution: Vec<(TermAt, TermAt)>,
}

pub(super) struct Declaration<'a> {
    pub name: Token<'a>,
    pub kind: Type<'a>,
    /// Whether it stands in `Obsvars`.
    pub is_public: bool,
}

#[derive(PartialEq, Eq)]
pub(super) enum Type<'a> {
    Boolean,
    Integer(Bounds),
    /// In ascending order, as MCMAS numbers them.
    Enumeration(Vec<&'a str>),
}
