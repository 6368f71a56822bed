//! A specification as it was written: what each syntax produces, and what is checked and lowered.

use std::borrow::Cow;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::comparison::Comparison;
use crate::control::{Factor, Power};
use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::tree::{NameId, TermId, Tree};

#[derive(Default)]
pub(crate) struct Document<'a> {
    pub tree: Tree<'a>,
    pub agents: Option<Declaration<'a>>,
    pub turn_based: bool,
    pub lets: IndexMap<Cow<'a, str>, Definition, FxBuildHasher>,
    pub requirements: Vec<Statement<'a>>,
    /// What the reader of another tool's syntax has to warn of.
    pub warnings: Vec<Diagnostic>,
    /// A proposition that the reader made up.
    pub auxiliary: Option<NameId>,
    /// Whether it has shown something that can be meant only as a form.
    pub has_forms: bool,
    /// Whether its tree has just the operators and names of its text, each at its place.
    pub is_verbatim: bool,
    pub has_claims: bool,
    pub parameters: Vec<&'a str>,
    /// The names of its parameters, groups and variables.
    pub constants: FxHashSet<Rc<str>>,
    /// The calls of macros whose arguments are constants, as text, each with its formula.
    pub calls: Vec<(String, TermId)>,
    /// The propositions whose names are no mistake: events, values of variables, comparisons.
    pub declared: FxHashSet<NameId>,
    pub comparisons: FxHashMap<NameId, Comparison>,
    /// Where in the source the assumed file starts, if its names are used.
    pub assumed_from: Option<usize>,
    /// The `let`s of the assumed file that it mentions.
    pub borrowed: Vec<&'a str>,
}

/// The agents of an `agents` statement, each with its place; an option has no places.
pub(crate) struct Declaration<'a> {
    pub names: IndexMap<Cow<'a, str>, Option<Span>, FxBuildHasher>,
}

pub(crate) struct Definition {
    pub name: Span,
    /// `None` if it has parameters, or is no formula.
    pub body: Option<TermId>,
    pub used: bool,
}

/// A requirement.
pub(crate) struct Statement<'a> {
    pub name: Option<Cow<'a, str>>,
    pub span: Span,
    /// The values of the loops around it.
    pub values: Option<String>,
    pub body: Body,
}

pub(crate) enum Body {
    Formula(TermId),
    Claim(TermId),
    /// All `controls` statements of one agent, or all its `owns` statements.
    Power(Power, NameId, Vec<Factor<NameId>>),
    Event(NameId),
    Variable(Factor<NameId>),
}

impl Document<'_> {
    /// Adds an unnamed requirement.
    pub fn require(&mut self, root: TermId, span: Span) {
        self.requirements.push(Statement {
            name: None,
            span,
            values: None,
            body: Body::Formula(root),
        });
    }

    /// Whether a proposition, a `let` or a variable has this name.
    pub fn has(&self, name: &str) -> bool {
        let Self { tree, lets, .. } = self;
        tree.props.0.contains_key(name) || lets.contains_key(name) || tree.was_bound(name)
    }

    /// Whether it is one of the names that a claim can use if this is assumed.
    pub fn defines(&self, name: &str) -> bool {
        self.lets.contains_key(name) || self.constants.contains(name)
    }

    /// Whether a place is in the assumed file.
    pub fn is_assumed(&self, span: Span) -> bool {
        self.assumed_from.is_some_and(|start| span.range().start >= start)
    }

    /// The formulas of the requirements and claims that are written as formulas.
    pub fn roots(&self) -> impl Iterator<Item = TermId> {
        self.requirements.iter().filter_map(Statement::root)
    }

    /// Each `controls` or `owns` requirement: its place, its kind, its agent and what it lists.
    pub fn powers(&self) -> impl Iterator<Item = (Span, Power, NameId, &[Factor<NameId>])> {
        self.requirements.iter().filter_map(|statement| match &statement.body {
            Body::Power(power, agent, factors) => {
                Some((statement.span, *power, *agent, &factors[..]))
            }
            _ => None,
        })
    }
}

impl Statement<'_> {
    pub fn root(&self) -> Option<TermId> {
        match self.body {
            Body::Formula(root) | Body::Claim(root) => Some(root),
            _ => None,
        }
    }
}

impl Declaration<'_> {
    /// Whether it declares just these distinct names, in any order.
    pub fn has_exactly<'n>(&self, mut names: impl ExactSizeIterator<Item = &'n str>) -> bool {
        names.len() == self.names.len() && names.all(|name| self.names.contains_key(name))
    }
}
