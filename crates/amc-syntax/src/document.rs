//! A specification as it was written: what each syntax produces, and what is checked and lowered.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::tree::{NameId, TermId, Tree};

#[derive(Default)]
pub(crate) struct Document<'a> {
    pub tree: Tree<'a>,
    pub agents: Option<Declaration<'a>>,
    pub turn_based: bool,
    pub lets: IndexMap<&'a str, Definition, FxBuildHasher>,
    pub requirements: Vec<Statement<'a>>,
    /// What the reader of another tool's syntax has to warn of.
    pub warnings: Vec<Diagnostic>,
    /// A proposition that the reader made up.
    pub auxiliary: Option<NameId>,
}

/// The agents of an `agents` statement, each with its place; an option has no places.
pub(crate) struct Declaration<'a> {
    pub names: IndexMap<Cow<'a, str>, Option<Span>, FxBuildHasher>,
}

pub(crate) struct Definition {
    pub name: Span,
    pub body: TermId,
    pub used: bool,
}

/// The `let`s of an assumed file that a claim can use.
pub(crate) struct AssumedLets<'d, 'a> {
    pub tree: &'d Tree<'a>,
    pub bodies: FxHashMap<&'a str, TermId>,
}

/// A requirement.
pub(crate) struct Statement<'a> {
    pub name: Option<Cow<'a, str>>,
    pub span: Span,
    pub body: Body,
}

pub(crate) enum Body {
    Formula(TermId),
    /// All `controls` statements of one agent, with their propositions.
    Controls(NameId, Vec<NameId>),
}

impl Document<'_> {
    /// Adds an unnamed requirement.
    pub fn require(&mut self, root: TermId, span: Span) {
        self.requirements.push(Statement { name: None, span, body: Body::Formula(root) });
    }

    /// Whether a proposition, a `let` or a variable has this name.
    pub fn has(&self, name: &str) -> bool {
        let Self { tree, lets, .. } = self;
        tree.props.0.contains_key(name) || lets.contains_key(name) || tree.was_bound(name)
    }

    /// The formulas of the requirements other than `controls`.
    pub fn roots(&self) -> impl Iterator<Item = TermId> {
        self.requirements.iter().filter_map(|statement| match statement.body {
            Body::Formula(root) => Some(root),
            Body::Controls(..) => None,
        })
    }

    /// Each `controls` requirement: its place, its agent and its propositions.
    pub fn controls(&self) -> impl Iterator<Item = (Span, NameId, &[NameId])> {
        self.requirements.iter().filter_map(|statement| match &statement.body {
            Body::Formula(_) => None,
            Body::Controls(agent, props) => Some((statement.span, *agent, &props[..])),
        })
    }
}

impl Declaration<'_> {
    /// Whether it declares just these distinct names, in any order.
    pub fn has_exactly<'n>(&self, mut names: impl ExactSizeIterator<Item = &'n str>) -> bool {
        names.len() == self.names.len() && names.all(|name| self.names.contains_key(name))
    }
}
