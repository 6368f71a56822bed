//! What is wrong with a state's rules taken together: a joint move that none fits, or a rule that
//! never decides.

use amc_base::{Budget, Stop};
use amc_syntax::Diagnostic;

use super::MOST_WARNINGS;
use super::read::Draft;
use crate::model::State;
use crate::rules::{ANY, Search};
use crate::tuning::{FEW_JOINT_MOVES, LOOKS_PER_RULE, SPARE_LOOKS};

/// The error for the first state in which some joint move meets no rule.
pub(super) fn first_gap(draft: &Draft, budget: &Budget) -> Result<Option<Diagnostic>, Stop> {
    for (state, list) in draft.model.states.iter().zip(&draft.transitions) {
        if state.rules.iter().any(|rule| rule.when.is_empty()) {
            continue;
        }
        if let Some(joint) = Search::new(state, budget).gap()? {
            let play = |(agent, &at): (usize, &u32)| {
                let name = state.moves.get(agent)?.get(at as usize).filter(|_| at != ANY)?;
                Some(format!("`{}` plays `{name}`", draft.model.agents[agent]))
            };
            let plays: Vec<String> = joint.iter().enumerate().filter_map(play).collect();
            let when = if plays.is_empty() { "" } else { " when " };
            if !list.is_list() {
                let message = format!("no state is left{when}{}", plays.join(" and "));
                return Ok(Some(list.error(message).help(super::choices::CURE)));
            }
            let message =
                format!("state `{}` has no transition{when}{}", state.name, plays.join(" and "));
            let cure = "add a rule for that, or end the list with one that has no `when`";
            return Ok(Some(list.error(message).help(cure)));
        }
    }
    Ok(None)
}

pub(super) fn warn_of_dead_ones(draft: &mut Draft, budget: &Budget) -> Result<(), Stop> {
    let mut spare = SPARE_LOOKS;
    for (state, list) in draft.model.states.iter().zip(&draft.transitions) {
        // The rules that `choices` give do not overlap.
        if state.rules.len() == 1 || !list.is_list() || all_decide_by_trial(state) {
            continue;
        }
        let own = LOOKS_PER_RULE * state.rules.len() as u64;
        let (dead, work) = Search::new(state, budget).dead_rules(own + spare)?;
        spare = spare.saturating_sub(work.saturating_sub(own));
        if dead.is_empty() {
            continue;
        }
        let places = list.list().expect("the rules were read from this list");
        for at in dead {
            if draft.warnings.len() == MOST_WARNINGS {
                return Ok(());
            }
            let (reason, cure) = why_dead(state, at);
            let message = format!("this rule of state `{}` can never apply: {reason}", state.name);
            draft.warnings.push(places[at].warning(message).help(cure));
        }
    }
    Ok(())
}

/// Whether the joint moves are few, and each rule decides one. It spares most states the search.
fn all_decide_by_trial(state: &State) -> bool {
    let count = |agent| state.move_count(agent);
    let joints = (0..state.moves.len()).try_fold(1, |product, agent| {
        Some(product * count(agent)).filter(|&product| product <= FEW_JOINT_MOVES)
    });
    let Some(joints) = joints.filter(|&joints| state.rules.len() <= joints) else { return false };
    // Joint moves are numbered with a digit for each agent.
    let played = |joint: usize, agent: usize| {
        (joint / (0..agent).map(count).product::<usize>() % count(agent)) as u32
    };
    let mut decides = [false; FEW_JOINT_MOVES];
    for joint in 0..joints {
        let fits =
            |(agent, moves): &(u32, Vec<u32>)| moves.contains(&played(joint, *agent as usize));
        if let Some(at) = state.rules.iter().position(|rule| rule.when.iter().all(fits)) {
            decides[at] = true;
        }
    }
    !decides[..state.rules.len()].contains(&false)
}

/// How a rule that never decides is read, and the cure.
fn why_dead(state: &State, at: usize) -> (&'static str, &'static str) {
    if state.rules[at].when.iter().any(|(_, moves)| moves.is_empty()) {
        ("an empty list fits no move", "list some moves, or leave the agent out to allow any")
    } else if state.rules[..at].iter().any(|earlier| earlier.when.is_empty()) {
        (
            "the first rule that fits decides, and one above it has no condition",
            "for a choice of successors, give an agent `moves` and the rules a `when`; or remove it",
        )
    } else {
        (
            "the first rule that fits decides, and those above it take all its joint moves",
            "move it up, or remove it",
        )
    }
}
