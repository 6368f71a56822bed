//! A specification: named requirements over one store of formulas.

use std::ops::Range;

use crate::formula::{FormulaId, Formulas};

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
        };
        Self {
            formulas,
            requirements: requirements.iter().enumerate().map(named).collect(),
            agents_declared,
            turn_based: false,
            abbreviations: Vec::new(),
        }
    }

    /// The names of the agents.
    pub fn agents(&self) -> impl Iterator<Item = &str> {
        self.formulas.agents().map(|agent| self.formulas.agent_name(agent))
    }
}
