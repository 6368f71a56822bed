//! The ways in: options, limits, and the pipeline from a source to a specification.

use std::borrow::Cow;
use std::str::FromStr;

use crate::diagnostic::Diagnostic;
use crate::document::{AssumedLets, Declaration, Document};
use crate::source::Source;
use crate::spec::Spec;
use crate::warnings::Surroundings;
use crate::{foreign, latex, lower, mlsolver, spot, statements, tatl, warnings, wellformed};

/// The largest specification, in bytes.
pub const MAX_BYTES: usize = 64 << 20;
/// How many operators and parentheses may be open at once.
pub const MAX_NESTING: usize = 250_000;
/// The most that the upper bounds of `X[n]`, `F[a:b]` and `G[a:b]` add up to in one specification.
/// Each step becomes an `X`, so they can nest no deeper than written operators.
pub const MAX_BOUNDED_STEPS: u32 = MAX_NESTING as u32;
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
    /// LTL as Spot and Spin write it, with Spot's precedence.
    Spot,
}

impl Syntax {
    /// Each syntax with the name that [`str::parse`] takes.
    #[doc(hidden)]
    pub const NAMES: &[(&str, Self)] = &[
        ("amc", Self::Amc),
        ("tatl", Self::Tatl),
        ("mlsolver", Self::MlSolver),
        ("spot", Self::Spot),
    ];
}

/// Takes `amc`, `tatl`, `mlsolver` or `spot`.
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
    propositions: Vec<String>,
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

    /// Names the propositions of a model, so that none of them is taken for a mistake.
    #[doc(hidden)]
    #[must_use]
    pub fn with_propositions(mut self, names: &[String]) -> Self {
        self.propositions = names.to_vec();
        self
    }

    /// The source as the reader of this syntax takes it.
    pub(crate) fn prepare(&self, source: &Source) -> Result<Source, Diagnostic> {
        if source.text().len() > MAX_BYTES {
            let message = format!("the specification is larger than {} MiB", MAX_BYTES >> 20);
            let error = Diagnostic::about(source.name(), message);
            return Err(error.help("name repeated subformulas with `let`"));
        }
        match self.syntax {
            Syntax::Amc | Syntax::Spot => {
                latex::respell(source).map_err(|error| foreign::explain(source, error))
            }
            Syntax::Tatl | Syntax::MlSolver => Ok(source.clone()),
        }
    }

    /// Reads a [prepared](Self::prepare) source, and checks that it is well formed.
    pub(crate) fn document<'a>(
        &'a self,
        source: &'a Source,
        assumed: Option<&AssumedLets<'_, 'a>>,
    ) -> Result<Document<'a>, Diagnostic> {
        let document = match self.syntax {
            Syntax::Amc => statements::read(source, assumed),
            Syntax::Tatl => tatl::read(source, self.more_agents || !self.agents.is_empty()),
            Syntax::MlSolver => mlsolver::read(source),
            Syntax::Spot => spot::read(source),
        };
        let mut document = document.map_err(|error| foreign::explain(source, error))?;
        self.apply(source, &mut document)?;
        if self.syntax == Syntax::Amc {
            wellformed::glyphs(source, &document.tree)?;
        }
        wellformed::check(source, &document)?;
        Ok(document)
    }

    /// The specification of a document, with its warnings.
    pub(crate) fn finish(
        &self,
        source: &Source,
        document: &Document,
        assumed: Option<&Document>,
    ) -> Spec {
        let mut spec = lower::specification(source, document, assumed.map(|it| &it.tree));
        let propositions = self.propositions.iter().map(String::as_str).collect();
        let surroundings = Surroundings { syntax: self.syntax, propositions, assumed };
        spec.warnings = warnings::collect(source, document, &surroundings);
        spec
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

/// Reads a specification.
///
/// # Errors
/// The first fault in the text, with its place.
pub fn parse(source: &Source, options: &ReadOptions) -> Result<Spec, Diagnostic> {
    let source = options.prepare(source)?;
    let document = options.document(&source, None)?;
    Ok(options.finish(&source, &document, None))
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
