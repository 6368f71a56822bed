//! Models and specifications with the names of a store of formulas, as the checker wants them.

use amc_cgs::{Model, State};
use amc_syntax::{FormulaId, Formulas, Spec};

/// A model with the agents and propositions of `formulas`.
pub fn model_of(formulas: &Formulas, states: Vec<State>) -> Model {
    let agents = formulas.agents().map(|agent| formulas.agent_name(agent).to_owned());
    let props = formulas.props().map(|p| formulas.prop_name(p).to_owned());
    Model::new(agents.collect(), props.collect(), states)
}

/// Some conjuncts as a specification of their own, with the same agents and propositions.
pub fn spec_of(formulas: &Formulas, conjuncts: &[FormulaId], turn_based: bool) -> Spec {
    let mut spec = Spec::from_formulas(formulas.clone(), conjuncts);
    spec.turn_based = turn_based;
    spec
}
