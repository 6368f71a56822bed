//! A specification: named requirements over one store of formulas.

use std::ops::Range;

use crate::cite::Citation;
use crate::diagnostic::Diagnostic;
use crate::formula::{AgentId, CoalitionId, FormulaId, Formulas, PropId, Quantifier};
use crate::source::Source;

/// One conjunct of a specification.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Requirement {
    /// Its name; `#N` for an unnamed one and `controls a` for that statement.
    pub name: String,
    /// A closed state formula. Plain LTL already stands under `A`.
    #[doc(hidden)]
    pub formula: FormulaId,
    /// Its bytes in the source text; empty if it has no source.
    #[doc(hidden)]
    pub span: Range<usize>,
    /// Whether it is a `controls` statement.
    pub(crate) is_control: bool,
    pub(crate) citation: Option<Citation>,
}

/// All `controls` statements of one agent.
#[derive(Clone, Debug)]
pub struct Control {
    pub agent: AgentId,
    pub props: Vec<PropId>,
    /// The formula of its requirement: `AG` of `<<agent>> X v` for every valuation `v`.
    pub formula: FormulaId,
}

impl Control {
    pub(crate) fn new(formulas: &mut Formulas, agent: AgentId, props: Vec<PropId>) -> Self {
        let literals: Vec<FormulaId> = props.iter().map(|&p| formulas.literal(p, true)).collect();
        let who = formulas.coalition([agent]);
        let power = |bits: u32| {
            let signed = literals
                .iter()
                .enumerate()
                .map(|(at, &p)| if bits >> at & 1 == 1 { p } else { !p });
            let valuation = formulas.and(signed);
            let next = formulas.next(valuation);
            formulas.quantified(Quantifier::Can, who, next)
        };
        let powers: Vec<FormulaId> = (0..1 << props.len()).map(power).collect();
        let all = formulas.and(powers);
        let always = formulas.always(all);
        let formula = formulas.quantified(Quantifier::Can, CoalitionId::NOBODY, always);
        Self { agent, props, formula }
    }
}

/// Where the parts of a specification were written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub source: Option<Source>,
    /// The first mention of each proposition.
    pub props: Vec<Range<usize>>,
    /// The declaration or first mention of each agent.
    pub agents: Vec<Option<Range<usize>>>,
    /// The names of all `let`s, used or not.
    pub lets: Vec<String>,
}

/// What a model must satisfy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spec {
    /// The formulas. A model has exactly the agents named in it, and there is at least one.
    #[doc(hidden)]
    pub formulas: Formulas,
    /// The requirements, in source order.
    pub requirements: Vec<Requirement>,
    /// Whether the agents were declared rather than gathered from the formulas.
    pub agents_declared: bool,
    /// Whether at most one agent may have a choice in each state.
    pub turn_based: bool,
    /// The `let` abbreviations, for printing formulas in the user's words.
    #[doc(hidden)]
    pub abbreviations: Vec<(String, FormulaId)>,
    /// The `controls` statements, each of which is among the requirements too.
    #[doc(hidden)]
    pub controls: Vec<Control>,
    /// A proposition that the reader made up. It is false in a model that does not know it.
    #[doc(hidden)]
    pub auxiliary: Option<PropId>,
    /// Likely mistakes, in source order.
    pub warnings: Vec<Diagnostic>,
    /// Whether no agent was named, so that the agent `1` stands in.
    pub(crate) agent_invented: bool,
    pub(crate) origin: Origin,
}

impl Spec {
    /// A specification with no source text, whose agents are those of `formulas`.
    #[doc(hidden)]
    pub fn from_formulas(mut formulas: Formulas, requirements: &[FormulaId]) -> Self {
        let agents_declared = formulas.agent_count() > 0;
        if !agents_declared {
            formulas.agent("1");
        }
        let named = |(at, &formula): (usize, &FormulaId)| Requirement {
            name: format!("#{}", at + 1),
            formula,
            span: 0..0,
            is_control: false,
            citation: None,
        };
        Self {
            formulas,
            requirements: requirements.iter().enumerate().map(named).collect(),
            agents_declared,
            turn_based: false,
            abbreviations: Vec::new(),
            controls: Vec::new(),
            auxiliary: None,
            warnings: Vec::new(),
            agent_invented: !agents_declared,
            origin: Origin::default(),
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

    /// The text that it was read from.
    pub fn source(&self) -> Option<&Source> {
        self.origin.source.as_ref()
    }

    /// The line, from 1, on which a requirement starts, and the requirement as it was written.
    pub fn source_line(&self, requirement: &Requirement) -> Option<(usize, &str)> {
        let source = self.source()?;
        let text = source.text().get(requirement.span.clone()).filter(|text| !text.is_empty())?;
        Some((source.line_of(requirement.span.start).0, text))
    }

    /// An error that points at a requirement.
    #[doc(hidden)]
    pub fn error_at(&self, requirement: &Requirement, message: impl Into<String>) -> Diagnostic {
        self.error(Some(&requirement.span), message)
    }

    /// An error that points at the first mention of a proposition.
    #[doc(hidden)]
    pub fn error_at_prop(&self, p: PropId, message: impl Into<String>) -> Diagnostic {
        self.error(self.origin.props.get(p.index()), message)
    }

    /// An error that points at the declaration or first mention of an agent.
    #[doc(hidden)]
    pub fn error_at_agent(&self, agent: AgentId, message: impl Into<String>) -> Diagnostic {
        self.error(self.origin.agents.get(agent.index()).and_then(Option::as_ref), message)
    }

    fn error(&self, place: Option<&Range<usize>>, message: impl Into<String>) -> Diagnostic {
        match (self.source(), place.filter(|place| !place.is_empty())) {
            (Some(source), Some(place)) => Diagnostic::error(source, place.clone(), message),
            (source, _) => Diagnostic::about(source.map_or("", Source::name), message),
        }
    }
}
