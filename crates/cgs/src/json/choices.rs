//! Alternating transition systems: each agent picks a set of states, and the game goes on in the
//! one state that all these sets have in common.
//!
//! A choice becomes a move, and each state that every agent can allow gets one rule. A joint choice
//! without a common state is then a gap in the rules. One with two would let the first rule win in
//! silence, so it is looked for here, which takes no list of joint choices.

use std::collections::BTreeMap;

use amc_base::Budget;
use amc_syntax::Diagnostic;
use amc_syntax::json::{Names, Value};

use super::read::{Scope, subset};
use crate::model::Rule;

/// The choices of one agent in one state.
struct Offer<'a> {
    agent: u32,
    names: Names<'a>,
    sets: Vec<Vec<u32>>,
    /// For each state in some set, the sets that have it.
    holders: BTreeMap<u32, Vec<u32>>,
}

impl<'a> Offer<'a> {
    fn read(agent: u32, map: Value<'a>, scope: &Scope) -> Result<Self, Diagnostic> {
        let mut offer =
            Self { agent, names: Names::default(), sets: Vec::new(), holders: BTreeMap::new() };
        for (at, (name, list)) in (0..).zip(map.entries()?) {
            name.define(&mut offer.names, "choice")?;
            let set = subset(list, |state| state.among(&scope.states, "state", "`states`"))?;
            set.iter().for_each(|&state| offer.holders.entry(state).or_default().push(at));
            offer.sets.push(set);
        }
        if offer.sets.is_empty() {
            let error = map.error(format!("`{}` has no choice here", scope.agents.name(agent)));
            return Err(error.help("give it one, or leave it out of `choices`"));
        }
        Ok(offer)
    }

    /// The sets that have a state.
    fn around(&self, state: u32) -> impl Iterator<Item = (u32, &[u32])> {
        let holders = self.holders.get(&state).into_iter().flatten();
        holders.map(|&at| (at, &self.sets[at as usize][..]))
    }

    /// The name of a choice that has both states.
    fn with_both(&self, state: u32, other: u32) -> Option<&str> {
        let (at, _) = self.around(state).find(|(_, set)| set.binary_search(&other).is_ok())?;
        Some(self.names.name(at))
    }
}

/// The moves and the rules of a state with `choices`.
pub(super) fn read<'a>(
    map: Value<'a>,
    scope: &Scope,
    budget: &Budget,
) -> Result<(Vec<Names<'a>>, Vec<Rule>), Diagnostic> {
    let agents = map.map(&scope.agents, "agent", "`agents`")?.into_iter();
    let offers: Vec<Offer> =
        agents.map(|(agent, map)| Offer::read(agent, map, scope)).collect::<Result<_, _>>()?;
    let Some(first) = offers.first() else {
        if scope.states.len() == 1 {
            return Ok((Vec::new(), vec![Rule::otherwise(0)]));
        }
        let error = map.error("no agent has a choice here, so every state would be the next");
        return Err(error.help("give some agent a choice, even if it is the only one"));
    };
    let mut rules = Vec::new();
    for &to in first.holders.keys().take_while(|_| budget.check().is_ok()) {
        let allowing = |offer: &Offer| Some((offer.agent, offer.holders.get(&to)?.clone()));
        if let Some(when) = offers.iter().map(allowing).collect() {
            refuse_rivals(to, &offers, map, scope)?;
            rules.push(Rule { when, to });
        }
    }
    let mut moves = Vec::new();
    for offer in offers {
        moves.resize(offer.agent as usize, Names::default());
        moves.push(offer.names);
    }
    Ok((moves, rules))
}

/// Fails if every agent has a choice with both this state and one same other.
fn refuse_rivals(
    state: u32,
    offers: &[Offer],
    map: Value,
    scope: &Scope,
) -> Result<(), Diagnostic> {
    let size = |offer: &&Offer| offer.around(state).map(|(_, set)| set.len()).sum::<usize>();
    let narrowest = offers.iter().min_by_key(size).into_iter();
    let others = narrowest.flat_map(|offer| offer.around(state)).flat_map(|(_, set)| set);
    for &other in others.filter(|&&other| other > state) {
        if offers.iter().all(|offer| offer.with_both(state, other).is_some()) {
            let play = |offer: &Offer| {
                let agent = scope.agents.name(offer.agent);
                Some(format!("`{agent}` plays `{}`", offer.with_both(state, other)?))
            };
            let plays = Vec::from_iter(offers.iter().filter_map(play)).join(" and ");
            let [state, other] = [state, other].map(|it| scope.states.name(it));
            let error = map.error(format!("both `{state}` and `{other}` are left when {plays}"));
            return Err(error.help(CURE));
        }
    }
    Ok(())
}

pub(super) const CURE: &str = "the sets of each joint choice must have exactly one state in common";
