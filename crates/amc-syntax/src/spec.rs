//! A specification: named requirements over one store of formulas.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cite::Citation;
use crate::comparison::Comparison;
use crate::control::{Control, Factor};
use crate::diagnostic::Diagnostic;
use crate::formula::{AgentId, FormulaId, Formulas, PropId};
use crate::source::Source;
use crate::written::Wording;

/// One conjunct of a specification.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Requirement {
    /// Its name; `#N` for an unnamed one, and `controls a`, `owns a`, `events x` or `var x` for
    /// those statements.
    pub name: String,
    /// A closed state formula. Plain LTL already stands under `A`. It is `true` for a `controls` or
    /// `owns` that makes the specification [wide](Spec::is_wide).
    #[doc(hidden)]
    pub formula: FormulaId,
    /// Its bytes in the source text; empty if it has no source.
    #[doc(hidden)]
    pub span: Range<usize>,
    /// The values of the loops around it.
    pub(crate) values: Option<String>,
    pub(crate) role: Role,
    pub(crate) citation: Option<Citation>,
}

/// The kind of statement that a requirement comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Formula,
    Claim,
    /// `controls` or `owns`, with its place in [`Spec::controls`].
    Power(usize),
    Event,
    /// `var`.
    Domain,
}

impl Requirement {
    pub(crate) fn new(name: String, formula: FormulaId, role: Role) -> Self {
        Self { name, formula, span: 0..0, values: None, role, citation: None }
    }

    /// Whether it is about one name of an `events` statement.
    #[doc(hidden)]
    pub fn is_event(&self) -> bool {
        self.role == Role::Event
    }

    /// Whether it says that a `var` has exactly one value. That is given, and so is in no core.
    #[doc(hidden)]
    pub fn is_domain(&self) -> bool {
        self.role == Role::Domain
    }
}

/// Where a name is first written, if anywhere, and the values of the loops around it.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub bytes: Range<usize>,
    pub values: Option<Box<str>>,
}

/// Where the parts of a specification were written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    /// The text, joined with the files that it includes.
    pub source: Option<Source>,
    pub included: Vec<PathBuf>,
    /// The first mention of each proposition.
    pub props: Vec<Mention>,
    /// The declaration or first mention of each agent.
    pub agents: Vec<Mention>,
    /// The names of all `let`s, used or not.
    pub lets: Vec<String>,
    pub wording: Wording,
    /// An `exists<<C>>` or `forall<<C>>` in a requirement.
    pub game_logic: Option<Mention>,
}

/// What a model must satisfy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spec {
    /// The formulas. A model has exactly the agents named in it, and there is at least one.
    #[doc(hidden)]
    pub formulas: Formulas,
    /// The requirements, in source order, and then one for each `var`. Claims are not among them.
    pub requirements: Vec<Requirement>,
    /// Whether the agents were declared rather than gathered from the formulas.
    pub agents_declared: bool,
    /// Whether at most one agent may have a choice in each state.
    pub turn_based: bool,
    /// The `let` abbreviations, for printing formulas in the user's words.
    #[doc(hidden)]
    pub abbreviations: Vec<(String, FormulaId)>,
    /// The `controls` and `owns` statements, each of which is among the requirements too.
    #[doc(hidden)]
    pub controls: Vec<Control>,
    /// The `var`s, each of which has a requirement too.
    #[doc(hidden)]
    pub variables: Vec<Factor>,
    /// The propositions that compare the variables of a model.
    #[doc(hidden)]
    pub comparisons: FxHashMap<PropId, Comparison>,
    /// A proposition that the reader made up. It is false in a model that does not know it.
    #[doc(hidden)]
    pub auxiliary: Option<PropId>,
    /// Likely mistakes, in source order.
    pub warnings: Vec<Diagnostic>,
    /// Whether no agent was named, so that the agent `1` stands in.
    pub(crate) agent_invented: bool,
    pub(crate) origin: Origin,
    /// If it has claims, the same with these among its requirements. It may have more agents.
    pub(crate) with_claims: Option<Arc<Self>>,
    /// Of a countermodel query, the `claim`s of which its last requirement denies one.
    pub(crate) denied: Vec<Requirement>,
}

impl Spec {
    /// A specification with no source text, whose agents are those of `formulas`.
    #[doc(hidden)]
    pub fn from_formulas(mut formulas: Formulas, requirements: &[FormulaId]) -> Self {
        let agents_declared = formulas.agent_count() > 0;
        if !agents_declared {
            formulas.agent("1");
        }
        let named = |(at, &formula): (usize, &FormulaId)| {
            Requirement::new(format!("#{}", at + 1), formula, Role::Formula)
        };
        Self {
            formulas,
            requirements: requirements.iter().enumerate().map(named).collect(),
            agents_declared,
            turn_based: false,
            abbreviations: Vec::new(),
            controls: Vec::new(),
            variables: Vec::new(),
            comparisons: FxHashMap::default(),
            auxiliary: None,
            warnings: Vec::new(),
            agent_invented: !agents_declared,
            origin: Origin::default(),
            with_claims: None,
            denied: Vec::new(),
        }
    }

    /// The names of the agents.
    pub fn agents(&self) -> impl Iterator<Item = &str> {
        self.formulas.agents().map(|agent| self.formulas.agent_name(agent))
    }

    /// The agents that were declared or mentioned: all but the stand-in `1`.
    #[doc(hidden)]
    pub fn named_agents(&self) -> impl Iterator<Item = AgentId> + use<> {
        self.formulas.agents().skip(usize::from(self.agent_invented))
    }

    /// The same specification with its claims among its requirements, as `check` takes it.
    #[doc(hidden)]
    pub fn with_claims(&self) -> Cow<'_, Self> {
        let Some(whole) = &self.with_claims else { return Cow::Borrowed(self) };
        // The public fields may have been changed since.
        let mut whole = Self::clone(whole);
        let kept: FxHashSet<&str> = self.requirements.iter().map(|it| it.name.as_str()).collect();
        whole.requirements.retain(|it| it.role == Role::Claim || kept.contains(it.name.as_str()));
        (whole.turn_based, whole.agents_declared) = (self.turn_based, self.agents_declared);
        Cow::Owned(whole)
    }

    /// Whether a requirement has `exists<<C>>` or `forall<<C>>`.
    #[doc(hidden)]
    pub fn has_game_logic(&self) -> bool {
        self.origin.game_logic.is_some()
    }

    /// Makes sure that it can be asked whether this has a model.
    ///
    /// # Errors
    /// If a requirement has `exists<<C>>` or `forall<<C>>`, which can only be checked in a given game.
    pub fn refuse_game_logic(&self) -> Result<(), Diagnostic> {
        let Some(place) = &self.origin.game_logic else { return Ok(()) };
        let message = "game logic can only be checked in a given model: amc has no method that decides its satisfiability";
        Err(self
            .error(Some(place), message)
            .help("use `amc check MODEL SPEC`, or write `<<C>> path` for `exists<<C>> A path`"))
    }

    /// The statements behind a requirement, if they are `controls` or `owns`.
    #[doc(hidden)]
    pub fn control(&self, requirement: &Requirement) -> Option<&Control> {
        let Role::Power(at) = requirement.role else { return None };
        self.controls.get(at)
    }

    /// The text that it was read from, without the files that this includes.
    pub fn source(&self) -> Option<&Source> {
        self.origin.source.as_ref().map(|joined| joined.locate(0..0).0)
    }

    /// The files that were read because of `include` statements.
    pub fn included_files(&self) -> impl Iterator<Item = &Path> {
        self.origin.included.iter().map(PathBuf::as_path)
    }

    /// The line, from 1, on which a requirement starts in its file, and the requirement as it was
    /// written.
    pub fn source_line(&self, requirement: &Requirement) -> Option<(usize, &str)> {
        let (source, bytes) = self.origin.source.as_ref()?.locate(requirement.span.clone());
        let text = source.text().get(bytes.clone()).filter(|text| !text.is_empty())?;
        Some((source.line_of(bytes.start).0, text))
    }

    /// An error that points at a requirement.
    #[doc(hidden)]
    pub fn error_at(&self, requirement: &Requirement, message: impl Into<String>) -> Diagnostic {
        let values = requirement.values.as_deref().map(Into::into);
        self.error(Some(&Mention { bytes: requirement.span.clone(), values }), message)
    }

    /// An error that points at the first mention of a proposition.
    #[doc(hidden)]
    pub fn error_at_prop(&self, p: PropId, message: impl Into<String>) -> Diagnostic {
        self.error(self.origin.props.get(p.index()), message)
    }

    /// An error that points at the declaration or first mention of an agent.
    #[doc(hidden)]
    pub fn error_at_agent(&self, agent: AgentId, message: impl Into<String>) -> Diagnostic {
        self.error(self.origin.agents.get(agent.index()), message)
    }

    fn error(&self, place: Option<&Mention>, message: impl Into<String>) -> Diagnostic {
        match (self.origin.source.as_ref(), place.filter(|place| !place.bytes.is_empty())) {
            (Some(source), Some(Mention { bytes, values })) => {
                Diagnostic::error(source, bytes.clone(), message).within(values.as_deref())
            }
            (source, _) => Diagnostic::about(source.map_or("", Source::name), message),
        }
    }
}
