//! A state's transitions in words.
//!
//! In a model the first rule that applies decides, but arrows in a picture have no order. So the
//! rules are cut into pieces that are each true alone, wherever few pieces do. Otherwise they keep
//! their order and are numbered. Joint moves are never listed.

use amc_cgs::{Model, Rule, State};

use crate::clauses::{Clause, Phrase};
use crate::tuning::{MAX_PIECES, MAX_REST, MAX_RULES};

/// When the game goes to a state.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Branch {
    /// Empty if it always does.
    pub when: Phrase,
    pub to: u32,
}

pub(crate) struct Branches {
    pub list: Vec<Branch>,
    /// Whether they are numbered, and the first that applies decides.
    pub ordered: bool,
    /// Every choice that the agents have, if the conditions may leave some unnamed.
    pub choices: Option<Phrase>,
}

/// A set of joint moves: for each agent, which of its moves are allowed.
type Cube = Vec<Vec<bool>>;

pub(crate) fn branches(model: &Model, state: &State) -> Branches {
    let words = |when: &[(u32, Vec<u32>)]| condition(model, state, when);
    let case = |rule: &Rule| {
        if rule.when.is_empty() { Phrase::word("otherwise") } else { words(&rule.when) }
    };
    let choosers: Vec<usize> =
        (0..state.moves.len()).filter(|&a| state.move_count(a) > 1).collect();
    let choices = || {
        let all = |&agent: &usize| (agent as u32, (0..state.move_count(agent) as u32).collect());
        Some(words(&choosers.iter().map(all).collect::<Vec<_>>()))
    };
    let exact = match choosers[..] {
        [] => Some(state.rules.iter().take(1).map(|rule| Rule::otherwise(rule.to)).collect()),
        [agent] => Some(by_move(state, agent)),
        _ => cut(state, model.agents.len()),
    };
    let Some(rules) = exact else {
        let branch = |(at, rule): (usize, &Rule)| Branch {
            when: case(rule).after(format!("{}. ", at + 1)),
            to: rule.to,
        };
        let list = state.rules.iter().enumerate().map(branch).collect();
        return Branches { list, ordered: true, choices: choices() };
    };
    if let Some(first) = rules.first()
        && rules.iter().all(|rule| rule.to == first.to)
    {
        let list = vec![Branch { when: Phrase::default(), to: first.to }];
        return Branches { list, ordered: false, choices: None };
    }
    let branch = |rule: &Rule| Branch { when: case(rule), to: rule.to };
    let choices = if rules.iter().any(|rule| rule.when.is_empty()) { choices() } else { None };
    Branches { list: rules.iter().map(branch).collect(), ordered: false, choices }
}

/// Such as `alice: send | wait, bob: sign`.
pub(crate) fn condition(model: &Model, state: &State, when: &[(u32, Vec<u32>)]) -> Phrase {
    let part = |(agent, moves): &(u32, Vec<u32>)| {
        let names = state.moves.get(*agent as usize);
        let name = |&at: &u32| names.and_then(|all| all.get(at as usize)).map_or("-", |n| n);
        Clause::new(&model.agents[*agent as usize], moves.iter().map(name))
    };
    Phrase::new(when.iter().map(part))
}

/// One rule for each successor, where only `agent` has a choice.
fn by_move(state: &State, agent: usize) -> Vec<Rule> {
    let mut targets = vec![None; state.move_count(agent)];
    for rule in &state.rules {
        match rule.when.iter().find(|(who, _)| *who as usize == agent) {
            Some((_, moves)) => {
                moves.iter().for_each(|&at| _ = targets[at as usize].get_or_insert(rule.to));
            }
            None => {
                targets.iter_mut().for_each(|target| _ = target.get_or_insert(rule.to));
                break;
            }
        }
    }
    let mut moves_to = indexmap::IndexMap::<u32, Vec<u32>>::new();
    for (at, to) in (0..).zip(targets).filter_map(|(at, to)| Some((at, to?))) {
        moves_to.entry(to).or_default().push(at);
    }
    moves_to.into_iter().map(|(to, moves)| Rule { when: vec![(agent as u32, moves)], to }).collect()
}

/// Rules that hold in any order, but for a last one without a condition, which takes the rest.
fn cut(state: &State, agents: usize) -> Option<Vec<Rule>> {
    if state.rules.len() > MAX_RULES {
        return None;
    }
    let cubes: Vec<Cube> = state.rules.iter().map(|rule| cube(state, rule, agents)).collect();
    let mut found: Vec<(Cube, u32)> = Vec::new();
    let mut rest = None;
    for (at, rule) in state.rules.iter().enumerate() {
        let mut pieces = vec![cubes[at].clone()];
        for (earlier, _) in cubes.iter().zip(&state.rules[..at]).filter(|(_, r)| r.to != rule.to) {
            pieces = pieces.iter().flat_map(|piece| without(piece, earlier)).collect();
            if pieces.len() > MAX_RULES {
                break;
            }
        }
        let takes_all = cubes[at].iter().flatten().all(|&allowed| allowed);
        if takes_all && pieces.len() > MAX_REST {
            rest = Some(Rule::otherwise(rule.to));
        } else if pieces.len() > MAX_PIECES {
            return None;
        } else {
            pieces.into_iter().for_each(|piece| join(&mut found, piece, rule.to));
        }
        if takes_all {
            break;
        }
    }
    found.retain(|(_, to)| rest.as_ref().is_none_or(|rest| rest.to != *to));
    Some(found.iter().map(|(cube, to)| Rule { when: limits(cube), to: *to }).chain(rest).collect())
}

fn cube(state: &State, rule: &Rule, agents: usize) -> Cube {
    let mut cube: Cube = (0..agents).map(|agent| vec![true; state.move_count(agent)]).collect();
    for (agent, moves) in &rule.when {
        cube[*agent as usize].fill(false);
        moves.iter().for_each(|&at| cube[*agent as usize][at as usize] = true);
    }
    cube
}

/// The agents that the cube limits, with their moves.
fn limits(cube: &Cube) -> Vec<(u32, Vec<u32>)> {
    let moves = |allowed: &[bool]| (0..).zip(allowed).filter(|m| *m.1).map(|m| m.0).collect();
    let limited = (0..).zip(cube).filter(|(_, allowed)| allowed.contains(&false));
    limited.map(|(agent, allowed)| (agent, moves(allowed))).collect()
}

/// Disjoint cubes that cover what is in `cube` and not in `taken`.
fn without(cube: &Cube, taken: &Cube) -> Vec<Cube> {
    let (mut inside, mut pieces) = (cube.clone(), Vec::new());
    for (agent, taken) in taken.iter().enumerate() {
        let part = |keep: bool| -> Vec<bool> {
            cube[agent].iter().zip(taken).map(|(&allowed, &t)| allowed && t == keep).collect()
        };
        let (outside, common) = (part(false), part(true));
        if !common.contains(&true) {
            return vec![cube.clone()];
        }
        if outside.contains(&true) {
            inside[agent] = outside;
            pieces.push(inside.clone());
        }
        inside[agent] = common;
    }
    pieces
}

/// Adds a piece, merged with one to the same state that covers it or differs for just one agent.
fn join(found: &mut Vec<(Cube, u32)>, piece: Cube, to: u32) {
    for (cube, _) in found.iter_mut().filter(|(_, target)| *target == to) {
        let differences = cube.iter().zip(&piece).filter(|(a, b)| a != b).count();
        if differences <= 1 || without(&piece, cube).is_empty() {
            let moves = cube.iter_mut().flatten().zip(piece.iter().flatten());
            return moves.for_each(|(allowed, also)| *allowed |= also);
        }
    }
    found.push((piece, to));
}

#[cfg(test)]
mod tests {
    use super::*;

    const MOVES: u32 = 3;

    fn random_state(rng: &mut fastrand::Rng, agents: u32) -> State {
        let mut rules = Vec::new();
        for _ in 0..rng.usize(0..7) {
            let mut when = Vec::new();
            for agent in 0..agents {
                let moves: Vec<u32> = (0..MOVES).filter(|_| rng.bool()).collect();
                when.extend((!moves.is_empty()).then_some((agent, moves)));
            }
            rules.push(Rule { when, to: rng.u32(0..3) });
        }
        rules.push(Rule::otherwise(rng.u32(0..3)));
        let moves = vec![(0..MOVES).map(|at| at.to_string()).collect(); agents as usize];
        State { moves, rules, ..State::default() }
    }

    #[test]
    fn rules_shown_without_numbers_are_right_in_any_order() {
        let (mut rng, mut checked) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..3000 {
            let agents = rng.u32(1..4);
            let state = random_state(&mut rng, agents);
            let rules =
                if agents == 1 { Some(by_move(&state, 0)) } else { cut(&state, agents as _) };
            let Some(rules) = rules else { continue };
            checked += 1;
            for code in 0..MOVES.pow(agents) {
                let joint: Vec<u32> = (0..agents).map(|a| code / MOVES.pow(a) % MOVES).collect();
                let (rest, named): (Vec<_>, Vec<_>) = rules.iter().partition(|r| r.when.is_empty());
                let named: Vec<_> = named.into_iter().filter(|r| r.applies(&joint)).collect();
                let shown = if named.is_empty() { rest } else { named };
                assert!(!shown.is_empty(), "{state:?} at {joint:?}");
                let right = |rule: &&Rule| Some(rule.to) == state.successor(&joint);
                assert!(shown.iter().all(right), "{state:?} at {joint:?}");
            }
        }
        assert!(checked > 2000, "only {checked} states were cut");
    }
}
