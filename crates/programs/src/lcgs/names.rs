//! The players and labels that a formula in one of CGAAL's formats may mention.

use amc_cgs::Model;
use amc_syntax::{FormulaId, Formulas, Spec};

use crate::program::Program;

/// A model's names, in the order in which JSON formulas number them.
pub struct Names<'a> {
    pub(crate) players: Vec<&'a str>,
    pub(crate) labels: &'a [String],
    /// Whether any other label is merely false, as in a JSON game. Number 3 is then `p3`.
    pub(crate) is_open: bool,
}

impl<'a> From<&'a Program> for Names<'a> {
    fn from(program: &'a Program) -> Self {
        let players = program.players.iter().map(|player| player.name.as_str()).collect();
        Self { players, labels: &program.label_names, is_open: false }
    }
}

impl<'a> From<&'a Model> for Names<'a> {
    fn from(model: &'a Model) -> Self {
        let (players, is_open) = (model.agents().collect(), !model.propositions_declared);
        Self { players, labels: &model.propositions, is_open }
    }
}

impl Names<'_> {
    /// A store whose agents are the players, with the same numbers.
    pub(crate) fn store(&self) -> Formulas {
        let mut formulas = Formulas::default();
        for player in &self.players {
            formulas.agent(player);
        }
        formulas
    }
}

/// The name of a numbered proposition.
pub(crate) fn proposition_name(number: u32) -> String {
    format!("p{number}")
}

/// The specification whose one requirement is the whole of `text`.
pub(crate) fn whole_spec(formulas: Formulas, formula: FormulaId, text: &str) -> Spec {
    let mut spec = Spec::from_formulas(formulas, &[formula]);
    spec.requirements[0].span = text.len() - text.trim_start().len()..text.trim_end().len();
    spec
}
