//! The ways in: options, limits, and the pipeline from a source to a specification.

use std::borrow::Cow;
use std::ops::Range;
use std::str::FromStr;

use crate::diagnostic::Diagnostic;
use crate::document::{Declaration, Document};
use crate::formula::{FormulaId, Formulas, PropId};
use crate::lexer::{Span, Tokens};
use crate::lower::{self, Lowered};
use crate::source::Source;
use crate::spec::Spec;
use crate::token::Token;
use crate::tree::{Kind, Prefix};
use crate::{expression, mlsolver, statements, tatl, warnings, wellformed};

/// The largest specification, in bytes.
pub const MAX_BYTES: usize = 64 << 20;
/// How many operators and parentheses may be open at once.
pub const MAX_NESTING: usize = 250_000;
/// The most agents.
pub const MAX_AGENTS: usize = 1024;
/// The most propositions that one agent `controls`; the formula lists their valuations.
pub const MAX_CONTROLLED: usize = 16;

/// The language that a specification is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// The `.amc` language.
    #[default]
    Amc,
    /// TATL's ATL and ATL*, in which only the agents mentioned exist.
    Tatl,
    /// MLSolver's CTL, CTL* and modal μ-calculus; the last allows states without a successor.
    MlSolver,
}

impl Syntax {
    /// Each syntax with the name that [`str::parse`] takes.
    #[doc(hidden)]
    pub const NAMES: &[(&str, Self)] =
        &[("amc", Self::Amc), ("tatl", Self::Tatl), ("mlsolver", Self::MlSolver)];
}

/// Takes `amc`, `tatl` or `mlsolver`.
impl FromStr for Syntax {
    type Err = Diagnostic;

    fn from_str(name: &str) -> Result<Self, Diagnostic> {
        let found = Self::NAMES.iter().find(|(known, _)| *known == name);
        found.map(|&(_, syntax)| syntax).ok_or_else(|| {
            let known: Vec<&str> = Self::NAMES.iter().map(|&(known, _)| known).collect();
            let error = Diagnostic::about("", format!("there is no syntax `{name}`"));
            error.help(format!("choose from {}", known.join(", ")))
        })
    }
}

/// How to read a specification.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    syntax: Syntax,
    agents: Vec<String>,
    turn_based: bool,
    more_agents: bool,
}

impl ReadOptions {
    /// Sets the language.
    #[must_use]
    pub fn with_syntax(mut self, syntax: Syntax) -> Self {
        self.syntax = syntax;
        self
    }

    /// Acts as an `agents` statement does, unless there are no names.
    #[must_use]
    pub fn with_agents(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.agents = names.into_iter().map(|name| crate::decode::normalise(name.into())).collect();
        self
    }

    /// If `true`, acts as a `turn_based` statement does.
    #[must_use]
    pub fn with_turn_based(mut self, turn_based: bool) -> Self {
        self.turn_based = turn_based;
        self
    }

    /// Says that a model or a second specification may bring agents of its own.
    #[doc(hidden)]
    #[must_use]
    pub fn with_more_agents(mut self) -> Self {
        self.more_agents = true;
        self
    }

    fn apply<'a>(&'a self, source: &Source, document: &mut Document<'a>) -> Result<(), Diagnostic> {
        document.turn_based |= self.turn_based;
        if self.agents.is_empty() {
            return Ok(());
        }
        let names = self.agents.iter().map(|name| (Cow::Borrowed(name.as_str()), None)).collect();
        let given = Declaration { names };
        if given.names.len() < self.agents.len() || given.names.contains_key("") {
            let error = Diagnostic::about("", "`--agents` holds an empty name or one name twice");
            return Err(error.help("list each agent once, as in `--agents a,b`"));
        }
        let declared = document.agents.get_or_insert(given);
        if declared.has_exactly(self.agents.iter().map(String::as_str)) {
            return Ok(());
        }
        let place = declared.names[0].unwrap_or_default().range();
        let message = format!("these agents differ from `--agents {}`", self.agents.join(","));
        Err(Diagnostic::error(source, place, message)
            .help("make them agree, or drop one of the two"))
    }
}

fn check_size(source: &Source) -> Result<(), Diagnostic> {
    if source.text().len() <= MAX_BYTES {
        return Ok(());
    }
    let message = format!("the specification is larger than {} MiB", MAX_BYTES >> 20);
    Err(Diagnostic::about(source.name(), message).help("name repeated subformulas with `let`"))
}

/// Reads a specification.
///
/// # Errors
/// The first fault in the text, with its place.
pub fn parse(source: &Source, options: &ReadOptions) -> Result<Spec, Diagnostic> {
    check_size(source)?;
    let mut document = match options.syntax {
        Syntax::Amc => statements::read(source)?,
        Syntax::Tatl => tatl::read(source, options.more_agents || !options.agents.is_empty())?,
        Syntax::MlSolver => mlsolver::read(source)?,
    };
    options.apply(source, &mut document)?;
    wellformed::check(source, &document)?;
    let mut spec = lower::specification(source, &document);
    spec.warnings = warnings::collect(source, &document);
    Ok(spec)
}

impl Spec {
    /// Reads a specification from a source, with options; [`str::parse`] does it without.
    ///
    /// # Errors
    /// The first fault in the text, with its place.
    pub fn read(source: &Source, options: &ReadOptions) -> Result<Self, Diagnostic> {
        parse(source, options)
    }
}

impl FromStr for Spec {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        parse(&Source::new("<text>", text), &ReadOptions::default())
    }
}

/// One LTL formula in a caller's store.
#[derive(Clone, Debug)]
pub struct Ltl {
    /// The path formula, with no quantifier before it.
    pub formula: FormulaId,
    /// The propositions that it mentions, each with the bytes of its first mention.
    pub props: Vec<(PropId, Range<usize>)>,
}

/// Reads one LTL formula into `formulas`. Here `[]` and `<>` are `G` and `F`.
///
/// # Errors
/// A syntax error, a quantifier or a binder.
pub fn parse_ltl(source: &Source, formulas: &mut Formulas) -> Result<Ltl, Diagnostic> {
    check_size(source)?;
    let (mut tokens, mut document) = (Tokens::new(source)?, Document::default());
    let root = expression::read(&mut tokens, &mut document, true)?;
    tokens.eat(Token::Semicolon);
    if tokens.peek(0) != Token::End {
        return Err(tokens.expected("an operator").help("join several formulas with `&`"));
    }
    let branches =
        |kind| matches!(kind, Kind::Prefix(Prefix::Quantifier(..) | Prefix::Binder(..), _));
    if let Some(term) = document.tree.terms.iter().find(|term| branches(term.kind)) {
        let error = tokens.error(term.span, "an LTL formula has no quantifier and no fixpoint");
        return Err(error.help("use only `X`, `F`, `G`, `U`, `R`, `W` and Boolean operators"));
    }
    document.require(root, Span::default());
    let lowered = Lowered::new(&document, formulas);
    let formula = lowered.formula(root).unwrap_or(FormulaId::TRUE);
    Ok(Ltl { formula, props: lowered.mentioned_props(&document.tree).collect() })
}
