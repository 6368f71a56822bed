//! Reads what version 2 adds: fairness constraints, and the scheduler of an asynchronous model.
//!
//! The scheduler becomes an ordinary agent whose moves are the enabled agents, with one constraint
//! for each of them, so nothing after the reader treats it specially.

use amc_syntax::json::{Names, Value, normalised};
use amc_syntax::{Diagnostic, nearest};
use rustc_hash::FxHashSet;

use super::SCHEDULER;
use super::read::{Scope, some_moves};
use crate::model::{Fairness, Model, State};

/// The words for a constraint that is not strong, one that is, and none.
pub(super) const KINDS: [&str; 3] = ["weak", "strong", "unfair"];

pub(super) fn constraints(
    list: Value,
    scope: &Scope,
    states: &[State],
) -> Result<Vec<Fairness>, Diagnostic> {
    let constraint = |item: Value| {
        let record = item.record(["agent", "kind", "moves"])?;
        let agent = record.need("agent")?.among(&scope.agents, "agent", "`agents`")?;
        let (strong, moves) = (record.need("kind")?.word(&KINDS[..2])? == 1, record.need("moves")?);
        let mut moves = match moves.is_list() {
            true => by_name(moves, states, agent)?,
            false => by_state(moves, scope, states, agent)?,
        };
        moves.retain(|(_, moves)| !moves.is_empty());
        Ok(Fairness { agent, strong, moves })
    };
    list.list()?.into_iter().map(constraint).collect()
}

/// Adds the scheduler, whose moves the states have already.
pub(super) fn schedule(policy: Value, model: &mut Model) -> Result<(), Diagnostic> {
    let (kind, scheduler) = (policy.word(&KINDS)?, model.agents.len() as u32);
    for agent in model.agents.iter().filter(|_| KINDS[kind] != "unfair") {
        let mut moves = wherever(&model.states, scheduler, |name| name == agent);
        moves.retain(|(_, moves)| !moves.is_empty());
        model.fairness.push(Fairness { agent: scheduler, strong: kind == 1, moves });
    }
    model.agents.push(SCHEDULER.to_owned());
    model.asynchronous = true;
    Ok(())
}

type Moves = Vec<(u32, Vec<u32>)>;

fn by_name(list: Value, states: &[State], agent: u32) -> Result<Moves, Diagnostic> {
    let known: Names = states.iter().flat_map(|state| names(state, agent)).collect();
    let mut wanted = FxHashSet::default();
    for item in list.list()? {
        let name = item.string()?;
        if known.find(&name).is_none() {
            let cure = nearest(&name, known.iter())
                .map_or("name a move from its `moves`".to_owned(), |near| {
                    format!("did you mean `{near}`?")
                });
            return Err(item
                .error(format!("this agent has no move `{name}` in any state"))
                .help(cure));
        }
        wanted.insert(normalised(name));
    }
    Ok(wherever(states, agent, |name| wanted.contains(&normalised(name.to_owned().into()))))
}

fn by_state(map: Value, scope: &Scope, states: &[State], agent: u32) -> Result<Moves, Diagnostic> {
    let entry = |(state, list): (u32, Value)| {
        let known = names(&states[state as usize], agent).collect();
        Ok((state, some_moves(list, &known)?))
    };
    map.map(&scope.states, "state", "`states`")?.into_iter().map(entry).collect()
}

fn wherever(states: &[State], agent: u32, wanted: impl Fn(&str) -> bool) -> Moves {
    let moves =
        |state| (0..).zip(names(state, agent)).filter(|(_, name)| wanted(name)).map(|(at, _)| at);
    (0..).zip(states).map(|(at, state)| (at, moves(state).collect())).collect()
}

fn names(state: &State, agent: u32) -> impl Iterator<Item = &str> {
    state.moves.get(agent as usize).into_iter().flatten().map(String::as_str)
}
