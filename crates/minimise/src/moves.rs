//! Fewer moves and rules in one state, with every coalition's power left as it is. Everything here
//! works on the rules, and lists joint moves only where there are few.

use amc_base::{Budget, Stop};
use amc_cgs::{Model, Rule, State};
use rustc_hash::FxHashSet;

use crate::table::Table;

pub(crate) fn numbered(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
}

/// The agents who have a choice.
pub(crate) fn movers(state: &State) -> impl Iterator<Item = usize> + '_ {
    (0..state.moves.len()).filter(|&agent| state.move_count(agent) > 1)
}

/// How much there is to read in a state's rules.
pub(crate) fn weight(state: &State) -> usize {
    state.rules.iter().map(|rule| 1 + rule.when.len()).sum()
}

/// Takes away all of an agent's moves but `kept`, which is ascending and not empty.
pub(crate) fn restrict(state: &mut State, agent: usize, kept: &[u32]) {
    state.rules.retain_mut(|rule| {
        let Some(at) = rule.when.iter().position(|&(who, _)| who as usize == agent) else {
            return true;
        };
        let moves = &mut rule.when[at].1;
        *moves =
            moves.iter().filter_map(|m| kept.binary_search(m).ok()).map(|m| m as u32).collect();
        moves.sort_unstable();
        moves.dedup();
        let left = moves.len();
        if left == kept.len() {
            rule.when.remove(at);
        }
        left > 0
    });
    let names = std::mem::take(&mut state.moves[agent]);
    if kept.len() > 1 {
        state.moves[agent] = kept.iter().map(|&m| names[m as usize].clone()).collect();
    }
}

/// Drops repeated moves and idle rules, in time near linear in the rules.
pub(crate) fn simplify(state: &mut State) {
    trim_rules(state);
    if state.rules.len() <= 1 {
        return state.moves.iter_mut().for_each(Vec::clear);
    }
    state.moves.iter_mut().filter(|moves| moves.len() == 1).for_each(Vec::clear);
    // A move's effect depends only on the rules that list it.
    let listings = |agent: usize| vec![Vec::new(); state.move_count(agent)];
    let mut listed: Vec<Vec<Vec<usize>>> = (0..state.moves.len()).map(listings).collect();
    for (at, rule) in state.rules.iter().enumerate() {
        for (agent, moves) in &rule.when {
            if let Some(listed) = listed.get_mut(*agent as usize) {
                moves.iter().for_each(|&m| listed[m as usize].push(at));
            }
        }
    }
    if let [agent] = movers(state).collect::<Vec<_>>()[..] {
        return one_move_per_successor(state, agent, &listed[agent]);
    }
    for (agent, listed) in listed.iter().enumerate() {
        let mut seen = FxHashSet::default();
        let kept: Vec<u32> = (0..).zip(listed).filter(|m| seen.insert(m.1)).map(|m| m.0).collect();
        if kept.len() < listed.len() {
            restrict(state, agent, &kept);
        }
    }
    trim_rules(state);
    if state.rules.len() <= 1 || movers(state).nth(1).is_none() {
        simplify(state);
    }
}

/// Ends the list at the first rule that always applies, and lets it swallow its like before it.
fn trim_rules(state: &mut State) {
    let mut rules = std::mem::take(&mut state.rules);
    rules.retain(|rule| rule.when.iter().all(|(_, moves)| !moves.is_empty()));
    for rule in &mut rules {
        rule.when.retain(|&(agent, _)| state.move_count(agent as usize) > 1);
    }
    let always = rules.iter().position(|rule| rule.when.is_empty());
    if let Some(last) = always.or(rules.len().checked_sub(1)) {
        let to = rules[last].to;
        rules.truncate(rules[..last].iter().rposition(|rule| rule.to != to).map_or(0, |at| at + 1));
        rules.push(Rule::otherwise(to));
    }
    state.rules = rules;
}

fn one_move_per_successor(state: &mut State, agent: usize, listed: &[Vec<usize>]) {
    let successor =
        |rules: &Vec<usize>| state.rules[*rules.first().unwrap_or(&(state.rules.len() - 1))].to;
    let mut seen = FxHashSet::default();
    let named =
        std::mem::take(&mut state.moves[agent]).into_iter().zip(listed.iter().map(successor));
    let (names, successors): (Vec<String>, Vec<u32>) = named.filter(|m| seen.insert(m.1)).unzip();
    let rule = |(played, to)| Rule { when: vec![(agent as u32, vec![played])], to };
    state.rules = (0..).zip(successors).map(rule).collect();
    state.rules[names.len() - 1].when.clear();
    if names.len() > 1 {
        state.moves[agent] = names;
    }
}

/// Simplifies a state by way of its table, if it has several movers, few joint moves, and the
/// allowance lasts. That finds more than [`simplify`], and forgets the names of the moves.
pub(crate) fn rewrite(state: &mut State, allowance: &mut u64) {
    if *allowance == 0 || movers(state).nth(1).is_none() {
        return;
    }
    let Some(table) = Table::of(state) else { return };
    let distinct = table.without_repeats();
    let mut fresh = distinct.to_state(state.labels.clone(), state.moves.len());
    let cost =
        table.cells.len() * (table.movers.len() + fresh.rules.len()) / 16 + 8 * weight(&fresh);
    *allowance = allowance.saturating_sub(cost as u64);
    let size = |state: &State| (state.rules.len(), weight(state));
    if distinct.cells.len() < table.cells.len() || size(&fresh) < size(state) {
        fresh.name = std::mem::take(&mut state.name);
        *state = fresh;
        simplify(state);
    }
}

/// Finds shorter lists of rules for a model that has one for each joint move. The moves stay.
pub fn shorten_rules(model: &mut Model, budget: &Budget) -> Result<(), Stop> {
    for state in &mut model.states {
        budget.check()?;
        match Table::of(state) {
            Some(table) => state.rules = table.rules(),
            None => trim_rules(state),
        }
    }
    Ok(())
}
