//! Models in ISPL, the language of the model checker MCMAS, with the meaning that it gives them.
//!
//! The text (`tokens`, `parse`, `terms`, `tree`) becomes a [`Program`] like any other (`lower`,
//! `conditions`, `evolution`, `overlap`), in which further players choose among the lines of an
//! evolution. What else differs from our games is translated away: `variants` gives dead ends a place
//! in the program, and `pose` restates formulas (`formulas`, `meaning`) so that they keep to the paths
//! that count. `check` then runs the usual engines. `write` goes the other way.

mod check;
mod conditions;
mod evolution;
mod formulas;
mod lower;
mod meaning;
mod overlap;
mod parse;
mod pose;
mod terms;
mod tokens;
mod tree;
mod variants;
mod write;

use amc_base::{Budget, Stop};
use amc_syntax::{Diagnostic, Source, Span, Spec, Vocabulary};
use indexmap::IndexMap;

use self::formulas::{Formula, FormulaAt};
pub(crate) use self::tree::ENVIRONMENT;
pub use self::write::write_ispl;
use crate::program::Sort;
use crate::{ExprId, Names, Program};

/// A model with its fairness constraints and its formulas.
#[derive(Clone, Debug)]
pub struct Ispl {
    /// Its first players are the agents.
    program: Program,
    agent_count: usize,
    /// Each agent's `RedStates` and `GreenStates`.
    colours: IndexMap<String, ExprId>,
    /// Operands first, and the fairness constraints before the rest. Those that start with an operator
    /// have their place.
    nodes: Vec<(Formula, Span)>,
    /// How many of the nodes stand in the section `Fairness`.
    fairness_nodes: usize,
    fairness: Vec<FormulaAt>,
    formulas: Vec<(FormulaAt, Span)>,
}

impl Ispl {
    /// Whether a source is ISPL, by its name or else by its first word.
    pub fn is_meant(source: &Source) -> bool {
        let mut lines = source.text().lines().map(str::trim_start);
        let first = lines.find(|line| !line.is_empty() && !line.starts_with("--")).unwrap_or("");
        let word = first.split(|c: char| !c.is_alphanumeric()).next();
        source.has_extension("ispl")
            || !source.has_extension("lcgs")
                && matches!(word, Some("Agent" | "Semantics"))
                && !source.text().contains("endtemplate")
    }

    /// Reads a model, within a budget.
    pub fn read(source: &Source, budget: &Budget) -> Result<Result<Self, Diagnostic>, Stop> {
        let read = || {
            let mut parser = parse::Parser::new(source, budget)?;
            let file = parser.model()?;
            let (mut model, names) = lower::lower(&file, &parser.terms, source, budget)?;
            formulas::read(&mut parser, &names, &mut model)?;
            Ok(model)
        };
        let read = read();
        budget.check()?;
        Ok(read)
    }

    /// Likely mistakes in its text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.program.warnings
    }

    /// For a formula in one of CGAAL's formats.
    pub fn names(&self) -> Names<'_> {
        Names { players: self.agents().collect(), ..Names::from(&self.program) }
    }

    pub fn agents(&self) -> impl Iterator<Item = &str> {
        self.program.players[..self.agent_count].iter().map(|player| &*player.name)
    }

    /// The names that a specification may use.
    pub fn vocabulary(&self) -> Vocabulary {
        let variables = || self.program.variables.iter();
        let numbers = variables().filter(|it| it.sort == Sort::Integer);
        let flags = variables().filter(|it| it.sort == Sort::Boolean).map(|it| &it.name);
        let labels = self.program.label_names.iter().chain(self.colours.keys()).chain(flags);
        let named = variables().filter(|it| it.sort != Sort::Integer);
        let values = named.flat_map(|it| (0..=it.range.high).map(|value| it.show(value)));
        Vocabulary {
            agents: self.agents().map(str::to_owned).collect(),
            propositions: labels.cloned().chain(values).collect(),
            variables: numbers.map(|it| (it.name.clone(), it.range.low, it.range.high)).collect(),
        }
    }

    /// Those of the vocabulary, and the comparisons that a specification makes.
    pub fn propositions(&self, spec: &Spec) -> Vec<String> {
        let mut names = self.program.with_comparisons(spec).label_names;
        names.extend(self.vocabulary().propositions.split_off(self.program.labels.len()));
        names
    }

    pub fn has_fairness(&self) -> bool {
        !self.fairness.is_empty()
    }

    pub fn drop_fairness(&mut self) {
        self.fairness.clear();
    }
}
