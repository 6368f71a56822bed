//! Names that tell a reader something: a state is named for its labels or for whose turn it is, a
//! move for its effect.

use amc_cgs::{Model, State};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::moves::movers;
use crate::table::Table;

/// If a state's labels make a longer name than this, all states are numbered instead.
const LONGEST: usize = 32;

pub(crate) fn rename(model: &mut Model) {
    let names = state_names(model);
    for at in 0..model.states.len() {
        let state = &model.states[at];
        let table = movers(state).nth(1).and_then(|_| Table::of(state));
        let namer = MoveNamer { model, names: &names, here: at as u32, exact: table.is_some() };
        let named = |(place, agent)| {
            let outcomes = match &table {
                Some(table) => {
                    (0..state.move_count(agent) as u32).map(|m| table.slice(place, m)).collect()
                }
                None => possible_outcomes(state, agent),
            };
            (agent, namer.names(outcomes))
        };
        for (agent, moves) in movers(state).enumerate().map(named).collect::<Vec<_>>() {
            model.states[at].moves[agent] = moves;
        }
    }
    model.states.iter_mut().zip(names).for_each(|(state, name)| state.name = name);
}

fn state_names(model: &Model) -> Vec<String> {
    let mut counts = vec![0; model.propositions.len()];
    model.states.iter().flat_map(|state| &state.labels).for_each(|&p| counts[p as usize] += 1);
    let telling = |p: &&u32| counts[**p as usize] < model.states.len();
    let stem = |(at, state): (usize, &State)| {
        let labels = state.labels.iter().filter(telling);
        let words: Vec<&str> = labels.map(|&p| model.propositions[p as usize].as_str()).collect();
        let stem = match words[..] {
            [] if at == model.initial as usize => "start".to_owned(),
            [] => match movers(state).take(2).collect::<Vec<_>>()[..] {
                [agent] => format!("{}_turn", model.agents[agent]),
                _ => "idle".to_owned(),
            },
            _ => words.join("_"),
        };
        (stem.chars().count() <= LONGEST).then_some(stem)
    };
    match model.states.iter().enumerate().map(stem).collect() {
        Some(stems) => distinguish(stems),
        None => (0..model.states.len()).map(|at| format!("s{at}")).collect(),
    }
}

/// Numbers the names that occur more than once.
fn distinguish(stems: Vec<String>) -> Vec<String> {
    let mut seen = FxHashSet::default();
    let repeated = stems.iter().filter(|stem| !seen.insert(stem.as_str()));
    let mut numbers: FxHashMap<&str, usize> = repeated.map(|stem| (stem.as_str(), 0)).collect();
    if numbers.is_empty() {
        return stems;
    }
    let name = |stem: &String| {
        let Some(number) = numbers.get_mut(stem.as_str()) else { return stem.clone() };
        loop {
            *number += 1;
            let name = format!("{stem}_{number}");
            if !seen.contains(name.as_str()) {
                return name;
            }
        }
    };
    stems.iter().map(name).collect()
}

/// For each of an agent's moves, its successors, and perhaps some more whose rules are shadowed.
fn possible_outcomes(state: &State, agent: usize) -> Vec<Vec<u32>> {
    let mut outcomes = vec![Vec::new(); state.move_count(agent)];
    let mut open: Vec<bool> = vec![true; outcomes.len()];
    for rule in &state.rules {
        let own = rule.when.iter().find(|&&(who, _)| who as usize == agent);
        let decisive = rule.when.len() == usize::from(own.is_some());
        let mut note = |played: usize| {
            if open[played] {
                outcomes[played].push(rule.to);
                open[played] = !decisive;
            }
        };
        match own {
            Some((_, moves)) => moves.iter().for_each(|&played| note(played as usize)),
            None => (0..state.move_count(agent)).for_each(note),
        }
    }
    outcomes
}

struct MoveNamer<'a> {
    model: &'a Model,
    names: &'a [String],
    here: u32,
    /// Whether every outcome can come about. If not, only what a move ensures may be named.
    exact: bool,
}

impl MoveNamer<'_> {
    fn names(&self, mut outcomes: Vec<Vec<u32>>) -> Vec<String> {
        for states in &mut outcomes {
            states.sort_unstable();
            states.dedup();
        }
        let mut all = outcomes.concat();
        all.sort_unstable();
        let labels = self.label_counts(&all);
        let name = |own: &Vec<u32>| {
            let effect = self.destination(own).or_else(|| self.ensured(own, &labels, all.len()));
            effect.or_else(|| self.allowed(own, &all, outcomes.len())).unwrap_or("pick".to_owned())
        };
        distinguish(outcomes.iter().map(name).collect())
    }

    fn destination(&self, own: &[u32]) -> Option<String> {
        match *own {
            [only] if only == self.here => Some("stay".to_owned()),
            [only] => Some(format!("to_{}", self.names[only as usize])),
            _ => None,
        }
    }

    /// The labels of some states, in order, each with how many of them have it.
    fn label_counts(&self, states: &[u32]) -> Vec<(u32, usize)> {
        let labels = states.iter().flat_map(|&state| &self.model.states[state as usize].labels);
        let mut labels: Vec<u32> = labels.copied().collect();
        labels.sort_unstable();
        labels.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect()
    }

    /// A label that this move ensures or rules out, and that the agent's moves do not all.
    fn ensured(&self, own: &[u32], labels: &[(u32, usize)], total: usize) -> Option<String> {
        let mine = self.label_counts(own);
        let count = |p: u32| mine.binary_search_by_key(&p, |m| m.0).map_or(0, |at| mine[at].1);
        let open = labels.iter().filter(|&&(_, count)| count < total).map(|&(p, _)| p);
        let set = open.clone().find(|&p| count(p) == own.len()).map(|p| ("set", p));
        let (verb, p) = set.or_else(|| open.clone().find(|&p| count(p) == 0).map(|p| ("no", p)))?;
        Some(format!("{verb}_{}", self.model.propositions[p as usize]))
    }

    /// A successor that this move leaves possible and another does not, or the other way round.
    fn allowed(&self, own: &[u32], all: &[u32], moves: usize) -> Option<String> {
        let uneven = all.chunk_by(|a, b| a == b).filter(|run| run.len() < moves).map(|run| run[0]);
        let mine = |state: &u32| own.binary_search(state).is_ok();
        let allowed = uneven.clone().find(|state| self.exact && mine(state));
        let (verb, state) = match allowed {
            Some(state) => ("allow", state),
            None => ("avoid", uneven.clone().find(|state| !mine(state))?),
        };
        Some(format!("{verb}_{}", self.names[state as usize]))
    }
}
