//! The ways in: options, limits, and the pipeline from a source to a specification.

use std::borrow::Cow;
use std::path::PathBuf;
use std::str::FromStr;

use crate::diagnostic::Diagnostic;
use crate::document::{Declaration, Document};
use crate::include::Files;
use crate::source::Source;
use crate::spec::Spec;
use crate::spelling::nearest;
use crate::statements::Roots;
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
/// The most propositions that one agent `controls` or `owns`. With variables, as many valuations.
pub const MAX_CONTROLLED: usize = 16;
/// The most steps that expanding loops, macros and comparisons may take, beyond what the length of
/// the text accounts for. A step is about one operator, name or value.
pub const MAX_EXPANSION: usize = 5_000_000;
/// How many loops, or how many indices, calls and quantifiers over ranges, may be open at once.
pub(crate) const MAX_FORM_NESTING: usize = 1000;
/// The longest name that indices may make, and the longest term over a model's variables.
pub(crate) const MAX_NAME_BYTES: usize = 10_000;
/// The most files that a specification includes, directly or not.
pub(crate) const MAX_INCLUDED: usize = 1000;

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

/// The names of the model that a specification is read for.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    pub agents: Vec<String>,
    /// None of them is taken for a mistake. Those like `x=u` make `x` a variable.
    pub propositions: Vec<String>,
    /// The integer variables, each with its least and its greatest value.
    pub variables: Vec<(String, i32, i32)>,
}

/// How to read a specification.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    syntax: Syntax,
    pub(crate) agents: Vec<String>,
    pub(crate) turn_based: bool,
    more_agents: bool,
    pub(crate) parameters: Vec<(String, i64)>,
    pub(crate) vocabulary: Vocabulary,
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

    /// Replaces the value that a `param` statement gives. Reading fails if there is no such one.
    #[must_use]
    pub fn with_param(mut self, name: impl Into<String>, value: i64) -> Self {
        self.parameters.push((crate::decode::normalise(name.into()), value));
        self
    }

    /// Says that a model or a second specification may bring agents of its own.
    #[doc(hidden)]
    #[must_use]
    pub fn with_more_agents(mut self) -> Self {
        self.more_agents = true;
        self
    }

    /// Names what a model has.
    #[doc(hidden)]
    #[must_use]
    pub fn with_vocabulary(mut self, vocabulary: Vocabulary) -> Self {
        self.vocabulary = vocabulary;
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

    /// Reads a [prepared](Self::prepare) source, checks that it is well formed, and goes on with
    /// `then`. It can use the names of an assumed text, which is given with its document.
    pub(crate) fn read<T>(
        &self,
        source: &Source,
        assumed: Option<(&Source, &Document)>,
        then: impl FnOnce(Reading) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let plain = match self.syntax {
            Syntax::Amc => statements::plain(source, self),
            Syntax::Tatl => tatl::read(source, self.more_agents || !self.agents.is_empty()),
            Syntax::MlSolver => mlsolver::read(source),
            Syntax::Spot => spot::read(source),
        };
        // These look like propositions and agents, and are not.
        let is_defined = |name: &str| assumed.is_some_and(|(_, it)| it.defines(name));
        let needs_forms = |Document { tree, .. }: &Document| {
            assumed.is_some()
                && tree.props.iter().chain(tree.agents.iter()).any(|(name, _)| is_defined(name))
        };
        let plain_error = match plain {
            Ok(mut document) if self.syntax != Syntax::Amc || !needs_forms(&document) => {
                document.is_verbatim = self.syntax == Syntax::Amc;
                return then(self.checked(source, document, &[])?);
            }
            Err(error) if self.syntax != Syntax::Amc => {
                return Err(foreign::explain(source, error));
            }
            other => other.err(),
        };

        let mut files = Files::default();
        files.add(source, self).map_err(|error| foreign::explain(source, error))?;
        let assumed = assumed.map(|(source, _)| files.add(source, self)).transpose()?;
        let joined = Source::joined(&files.sources);
        match statements::with_forms(Roots { source: &joined, files: &files, assumed }, self) {
            Ok(document) => then(self.checked(&joined, document, &files.paths)?),
            Err((error, has_forms)) => {
                let error = plain_error.filter(|_| !has_forms).unwrap_or(error);
                Err(foreign::explain(source, error))
            }
        }
    }

    fn checked<'a>(
        &'a self,
        source: &'a Source,
        mut document: Document<'a>,
        included: &'a [PathBuf],
    ) -> Result<Reading<'a>, Diagnostic> {
        self.apply(source, &mut document)?;
        if self.syntax == Syntax::Amc {
            wellformed::glyphs(source, &document.tree)?;
        }
        wellformed::check(source, &document)?;
        Ok(Reading { source, document, included })
    }

    /// The specification of what was read, with its warnings.
    pub(crate) fn finish(&self, reading: &Reading, assumed: Option<&Document>) -> Spec {
        let Reading { source, document, included } = reading;
        let mut spec = lower::specification(source, document);
        let propositions = self.vocabulary.propositions.iter().map(String::as_str).collect();
        let surroundings = Surroundings { syntax: self.syntax, propositions, assumed };
        spec.warnings = warnings::collect(source, document, &surroundings);
        spec.origin.included = included.to_vec();
        spec
    }

    /// Fails if a value is given for a parameter that is not among those declared.
    pub(crate) fn check_parameters(&self, file: &str, declared: &[&str]) -> Result<(), Diagnostic> {
        let mut given = self.parameters.iter().map(|(name, _)| name.as_str());
        let Some(name) = given.find(|name| !declared.contains(name)) else { return Ok(()) };
        let cure = match nearest(name, declared.iter().copied()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if declared.is_empty() => format!("declare it with `param {name} = 1;`"),
            None => format!("the parameters are `{}`", declared.join("`, `")),
        };
        Err(Diagnostic::about(file, format!("there is no parameter `{name}`")).help(cure))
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

/// A document that is well formed, with the text that its places refer to.
pub(crate) struct Reading<'a> {
    pub source: &'a Source,
    pub document: Document<'a>,
    pub included: &'a [PathBuf],
}

/// Reads a specification.
///
/// # Errors
/// The first fault in the text, with its place.
pub fn parse(source: &Source, options: &ReadOptions) -> Result<Spec, Diagnostic> {
    if crate::is_automaton(source) {
        return crate::automaton::read(source, options);
    }
    options.read(&options.prepare(source)?, None, |reading| {
        options.check_parameters(source.name(), &reading.document.parameters)?;
        Ok(options.finish(&reading, None))
    })
}

impl Spec {
    /// Reads a specification from a source, with options; [`str::parse`] does it without. An
    /// `include` reads a file, relative to the source's name taken as a path. The source may also
    /// be an automaton in the format `amc-acg`.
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
