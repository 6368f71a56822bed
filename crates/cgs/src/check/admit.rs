//! The questions that have no meaning in a model, or no algorithm.

use amc_syntax::{CoalitionId, Diagnostic, FormulaId, Formulas, Node, Spec};

use crate::model::Model;

/// What is wrong with a formula, and the cure.
type Refusal = (String, &'static str);

const WITHOUT_FAIRNESS: &str =
    "check the model with `--no-fairness`, and put what is assumed into the path formula";

/// Fails at a requirement that cannot be checked under the model's fairness and `observes`.
pub fn admit(model: &Model, spec: &Spec) -> Result<(), Diagnostic> {
    if model.fairness.is_empty() && model.observers.is_empty() {
        return Ok(());
    }
    refuse(spec, |f| refusal(model, &spec.formulas, f))
}

/// Fails at a requirement that has no meaning under fairness.
pub fn admit_under_fairness(spec: &Spec) -> Result<(), Diagnostic> {
    refuse(spec, |f| under_fairness(&spec.formulas[f]))
}

fn under_fairness(node: &Node) -> Option<Refusal> {
    let what = match *node {
        Node::Fix(..) | Node::Equation(_) => "an automaton or a fixpoint formula",
        Node::Strategic(_, who, _) if who != CoalitionId::NOBODY => "game logic",
        _ => return None,
    };
    let cure = "write it in ATL or ATL*, or check the model with `--no-fairness`";
    Some((format!("{what} has no meaning in a model with fairness"), cure))
}

fn refuse(spec: &Spec, refusal: impl Fn(FormulaId) -> Option<Refusal>) -> Result<(), Diagnostic> {
    let formulas = &spec.formulas;
    let all = formulas.subformulas(spec.requirements.iter().map(|it| it.formula));
    let Some((f, (message, cure))) = all.into_iter().find_map(|f| Some((f, refusal(f)?))) else {
        return Ok(());
    };
    let mut has_it = vec![false; formulas.id_bound()];
    for g in (0..formulas.id_bound() as u32).map(FormulaId) {
        has_it[g.index()] = g == f || formulas[g].children().any(|it| has_it[it.index()]);
    }
    // An automaton, whose transitions are no operands, is one requirement.
    let requirement = spec.requirements.iter().find(|it| has_it[it.formula.index()]);
    Err(spec.error_at(requirement.unwrap_or(&spec.requirements[0]), message).help(cure))
}

fn refusal(model: &Model, formulas: &Formulas, f: FormulaId) -> Option<Refusal> {
    let is_fair = !model.fairness.is_empty();
    match formulas[f] {
        Node::Fix(..) | Node::Equation(_) | Node::Strategic(..) if is_fair => {
            under_fairness(&formulas[f])
        }
        Node::Strategic(_, who, _) => {
            let (name, _) = views(model, formulas, who).find(|(_, view)| view.is_some())?;
            let message =
                format!("game logic is not checked for `{name}`, who does not see the state");
            Some((
                message,
                "write `<<C>> path` for `exists<<C>> A path`, or take the agent out of `observes`",
            ))
        }
        Node::Quantified(_, who, path) => {
            let (name, view) = views(model, formulas, who).find(|(_, view)| view.is_some())?;
            if let Some((other, _)) = views(model, formulas, who).find(|(_, other)| *other != view)
            {
                let message = format!(
                    "`{name}` and `{other}` observe different things, and what such a coalition can enforce is undecidable"
                );
                Some((
                    message,
                    "ask about each alone, or give both the same list in the model's `observes`",
                ))
            } else if !formulas.is_closed(f) {
                let message = format!(
                    "an automaton or a fixpoint formula has no meaning over `{name}`, who does not see the state"
                );
                Some((
                    message,
                    "each step would start from a state that it is told; write it in ATL or ATL*",
                ))
            } else if is_fair && !is_one_step(formulas, path) {
                let message = format!(
                    "what `{name}` can enforce without seeing the state is not checked under fairness"
                );
                Some((message, WITHOUT_FAIRNESS))
            } else {
                None
            }
        }
        _ => None,
    }
}

/// The members by name, each with what it observes unless it sees the state.
fn views<'a>(
    model: &'a Model,
    formulas: &'a Formulas,
    who: CoalitionId,
) -> impl Iterator<Item = (&'a str, Option<&'a [u32]>)> {
    formulas.members(who).iter().map(|&agent| {
        let name = formulas.agent_name(agent);
        let observer = model.observers.iter().find(|it| model.agents[it.agent as usize] == name);
        (name, observer.map(|it| &it.propositions[..]))
    })
}

/// Whether a path is `X` over a state formula. A play starts in a known state, so for that it
/// makes no difference what an agent observes.
pub(super) fn is_one_step(formulas: &Formulas, path: FormulaId) -> bool {
    matches!(formulas[path], Node::Next(f) if formulas.is_state(f))
}
