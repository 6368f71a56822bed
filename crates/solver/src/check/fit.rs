//! Whether a specification can be asked of a system at all.

use amc_syntax::{Diagnostic, Spec, nearest};
use rustc_hash::FxHashSet;

use super::system::{Kind, System};

/// Lists in messages are cut short after this many names.
const NAMES_SHOWN: usize = 12;

/// Fails if the names do not fit or the question has no meaning; otherwise gives warnings.
pub(super) fn compare(system: &System, spec: &Spec) -> Result<Vec<Diagnostic>, Diagnostic> {
    match &system.kind {
        Kind::Program(program) => {
            agents(&system.agents(), false, spec)?;
            propositions(&program.label_names, true, spec)
        }
        Kind::Ispl(model) => {
            agents(&system.agents(), false, spec)?;
            if model.has_fairness() {
                amc_cgs::admit_under_fairness(spec)?;
            }
            propositions(&model.propositions(spec), true, spec)
        }
        Kind::Model(model) => {
            agents(&system.agents(), model.asynchronous, spec)?;
            amc_cgs::admit(model, spec)?;
            propositions(&model.propositions, model.propositions_declared, spec)
        }
    }
}

fn agents(known: &[&str], last_is_scheduler: bool, spec: &Spec) -> Result<(), Diagnostic> {
    let theirs = format!("the model's agents are {}", listed(known.iter().copied()));
    for agent in spec.named_agents() {
        let name = spec.formulas.agent_name(agent);
        if !known.contains(&name) {
            let cure = nearest(name, known.iter().copied())
                .map_or(theirs, |near| format!("did you mean `{near}`?"));
            return Err(spec
                .error_at_agent(agent, format!("the model has no agent `{name}`"))
                .help(cure));
        }
    }
    let own = &known[..known.len() - usize::from(last_is_scheduler)];
    let missing = own.iter().find(|name| spec.formulas.find_agent(name).is_none());
    match (missing, spec.named_agents().next()) {
        (Some(name), Some(first)) if spec.agents_declared => {
            let error =
                spec.error_at_agent(first, format!("the model's agent `{name}` is not declared"));
            Err(error.help(format!("{theirs}: declare them all, or none")))
        }
        _ => Ok(()),
    }
}

/// Where the model's list is not complete, another name is false everywhere, with a warning.
fn propositions(
    known: &[String],
    complete: bool,
    spec: &Spec,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let names = || known.iter().map(String::as_str);
    let (set, mut warnings) = (names().collect::<FxHashSet<_>>(), Vec::new());
    let used = spec.formulas.props().filter(|&p| Some(p) != spec.auxiliary);
    for p in used.filter(|&p| !set.contains(spec.formulas.prop_name(p))).take(NAMES_SHOWN) {
        let name = spec.formulas.prop_name(p);
        let near = nearest(name, names()).map(|near| format!("did you mean `{near}`?"));
        if complete {
            let cure = near.unwrap_or_else(|| format!("its propositions are {}", listed(names())));
            return Err(spec
                .error_at_prop(p, format!("the model has no proposition `{name}`"))
                .help(cure));
        }
        let message = format!("`{name}` labels no state of the model, so it is false everywhere");
        let cure = "write `false`, or list it under the model's `propositions`";
        let cure = near.map_or(cure.to_owned(), |near| format!("{near} If not, {cure}"));
        warnings.push(spec.error_at_prop(p, message).help(cure).into_warning());
    }
    Ok(warnings)
}

fn listed<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    let more = if names.len() > NAMES_SHOWN { ", ..." } else { "" };
    let shown: Vec<String> = names.take(NAMES_SHOWN).map(|name| format!("`{name}`")).collect();
    if shown.is_empty() { "none".to_owned() } else { shown.join(", ") + more }
}
