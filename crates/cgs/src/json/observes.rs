//! What each agent sees of a state. An agent must know what it may play, so states that look the
//! same to it must offer it the same moves.

use amc_base::Budget;
use amc_syntax::json::Value;
use amc_syntax::{Diagnostic, nearest};
use rustc_hash::FxHashMap;

use super::MOST_WARNINGS;
use super::read::{Scope, subset};
use crate::model::{Observer, State};

/// The observers in the order of the agents. `names` has the place of each state's name.
pub(super) fn read(
    map: Value,
    scope: &mut Scope,
    (states, names): (&[State], &[Value]),
    budget: &Budget,
) -> Result<Vec<Observer>, Diagnostic> {
    let mut observers = Vec::new();
    for (agent, list) in map.map(&scope.agents, "agent", "`agents`")? {
        let observer = Observer { agent, propositions: propositions(list, scope)? };
        let mut first_with_view = FxHashMap::default();
        for (at, state) in states.iter().enumerate().take_while(|_| budget.check().is_ok()) {
            let first = &states[*first_with_view.entry(observer.view(state)).or_insert(at)];
            let offered = |state| State::moves_by_name(state, agent).into_iter().map(|it| it.0);
            if !offered(first).eq(offered(state)) {
                return Err(unequal_moves(
                    names[at],
                    scope.agents.name(agent),
                    agent,
                    [first, state],
                ));
            }
        }
        observers.push(observer);
    }
    Ok(observers)
}

/// Without a list of propositions, a name that labels no state is false, and so tells nothing.
fn propositions(list: Value, scope: &mut Scope) -> Result<Vec<u32>, Diagnostic> {
    const UNKNOWN: u32 = u32::MAX;
    let mut found = subset(list, |item| {
        let name = item.string()?;
        if scope.declared || scope.propositions.find(&name).is_some() {
            return item.among(&scope.propositions, "proposition", "`propositions`");
        }
        if scope.warnings.len() < MOST_WARNINGS {
            let cure = match nearest(&name, scope.propositions.iter()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "remove it, or list it under `propositions`".to_owned(),
            };
            let message = format!("`{name}` labels no state, so observing it tells nothing");
            scope.warnings.push(item.warning(message).help(cure));
        }
        Ok(UNKNOWN)
    })?;
    found.pop_if(|last| *last == UNKNOWN);
    Ok(found)
}

fn unequal_moves(place: Value, name: &str, agent: u32, both: [&State; 2]) -> Diagnostic {
    let [offer, other_offer] = both.map(|state| match state.moves.get(agent as usize) {
        Some(moves) if !moves.is_empty() => format!("`{}` in `{}`", moves.join("`, `"), state.name),
        _ => format!("none in `{}`", state.name),
    });
    let [state, other] = both.map(|state| &state.name);
    place.error(format!("`{name}` cannot tell `{other}` from `{state}`, yet has other moves there")).help(format!(
        "it has {offer}, and {other_offer}: give it the same moves, or let it observe a label in which the two differ"
    ))
}
