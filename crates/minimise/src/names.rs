//! Names that tell a reader something: a state is named for its labels or for whose turn it is, a
//! move for its effect.

use std::cell::OnceCell;

use amc_cgs::changes::{Change, variable};
use amc_cgs::{Model, State, twins};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::effects::{Effect, effects};
use crate::moves::movers;
use crate::tuning::{LONGEST_MOVE_NAME, LONGEST_STATE_NAME};

pub(crate) fn rename(model: &mut Model) {
    let names = state_names(model);
    model.states.iter_mut().zip(names).for_each(|(state, name)| state.name = name);
    name_moves(model, |_, effect| effect);
}

/// Names the moves of each agent that has a choice, given each one's old name and its effect.
pub fn name_moves(model: &mut Model, name: impl Fn(&str, String) -> String) {
    let stem = |label: &String| variable(label).unwrap_or(label).to_owned();
    let stems: FxHashSet<String> = model.propositions.iter().map(stem).collect();
    let mut tables = FxHashMap::default();
    for (here, twin) in twins(&model.states).into_iter().enumerate() {
        let own = OnceCell::new();
        let table = twin.map_or(&own, |twin| tables.entry(twin).or_default());
        for (agent, effects) in effects(model, &model.states[here], table) {
            let effects = MoveNamer { model, stems: &stems, here, agent }.names(&effects);
            for (old, effect) in model.states[here].moves[agent].iter_mut().zip(effects) {
                *old = name(old, effect);
            }
        }
    }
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
        (stem.chars().count() <= LONGEST_STATE_NAME).then_some(stem)
    };
    match model.states.iter().enumerate().map(stem).collect() {
        Some(stems) => distinguish(stems, "_"),
        None => (0..model.states.len()).map(|at| format!("s{at}")).collect(),
    }
}

/// Numbers the names that occur more than once.
fn distinguish(stems: Vec<String>, separator: &str) -> Vec<String> {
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
            let name = format!("{stem}{separator}{number}");
            if !seen.contains(name.as_str()) {
                return name;
            }
        }
    };
    stems.iter().map(name).collect()
}

/// Names the moves of one agent in one state.
struct MoveNamer<'a> {
    model: &'a Model,
    /// The propositions, with a variable in place of its values.
    stems: &'a FxHashSet<String>,
    here: usize,
    agent: usize,
}

impl MoveNamer<'_> {
    /// A name says as little as tells it from the others: what the move brings about, then what
    /// it allows, then whose turn comes next, and last a number.
    fn names(&self, effects: &[Effect]) -> Vec<String> {
        let mut sharers = FxHashMap::<u32, usize>::default();
        for &p in effects.iter().flat_map(|it| it.brings_about.iter().chain(&it.allows)) {
            *sharers.entry(p).or_default() += 1;
        }
        let allowed = |effect: &Effect| {
            let word = |change: Change| match change {
                Change::Gain(label) | Change::Value(label) => label.to_owned(),
                Change::Loss(label) => format!("!{label}"),
            };
            self.listed(&effect.allows, &sharers, word).map(|list| format!("allow {list}"))
        };
        // A lone move that brings nothing about allows what the others do only by standing back.
        let passive = effects.iter().filter(|it| it.brings_about.is_empty()).count();
        let is_attempt = |it: &Effect| passive > 1 || it.allows.iter().any(|&p| self.is_own(p));
        let plain = |effect: &Effect| {
            let idle = match effect.destination {
                Some(to) if to as usize == self.here => "stay".to_owned(),
                _ => match self.next_turn(effect) {
                    Some(next) if next != self.agent => {
                        format!("pass to {}", self.model.agents[next])
                    }
                    _ => "pass".to_owned(),
                },
            };
            let own = self.listed(&effect.brings_about, &sharers, |change| change.to_string());
            own.or_else(|| allowed(effect).filter(|_| is_attempt(effect))).unwrap_or(idle)
        };
        let mut names: Vec<String> = effects.iter().map(plain).collect();
        refine(&mut names, |at| {
            allowed(&effects[at]).filter(|_| !effects[at].brings_about.is_empty())
        });
        refine(&mut names, |at| {
            Some(format!("({} next)", self.model.agents[self.next_turn(&effects[at])?]))
        });
        distinguish(names, " #")
    }

    /// As many changes as fit: first the agent's own labels, then those that fewest moves share.
    fn listed(
        &self,
        props: &[u32],
        sharers: &FxHashMap<u32, usize>,
        word: impl Fn(Change) -> String,
    ) -> Option<String> {
        let mut props = props.to_vec();
        props.sort_by_cached_key(|&p| (!self.is_own(p), sharers[&p]));
        let is_gained = |p| self.model.states[self.here].labels.binary_search(p).is_err();
        let labels: Vec<_> = props.iter().map(|p| (self.label(*p), is_gained(p))).collect();
        let mut words = Change::list(&labels).into_iter().map(word);
        let mut name = words.next()?;
        for word in words {
            if name.chars().count() + 1 + word.chars().count() > LONGEST_MOVE_NAME {
                return Some(name + " ...");
            }
            name = name + " " + &word;
        }
        Some(name)
    }

    /// Whether a label is called `a.x` for the agent `a`, or `x[2]` for the agent `a[2]`.
    fn is_own(&self, p: u32) -> bool {
        let (agent, label) = (&self.model.agents[self.agent], &self.model.propositions[p as usize]);
        let index = |name: &'_ str| Some(name.split_once('[')?.1.split_once(']')?.0.to_owned());
        self.without_agent(label).is_some()
            || index(agent).is_some_and(|own| index(label) == Some(own))
    }

    fn without_agent<'l>(&self, label: &'l str) -> Option<&'l str> {
        label.strip_prefix(self.model.agents[self.agent].as_str())?.strip_prefix('.')
    }

    /// The label without the agent's name in front, unless that is another label.
    fn label(&self, p: u32) -> &str {
        let label = self.model.propositions[p as usize].as_str();
        let is_free =
            |rest: &&str| !rest.is_empty() && !self.stems.contains(variable(rest).unwrap_or(rest));
        self.without_agent(label).filter(is_free).unwrap_or(label)
    }

    fn next_turn(&self, effect: &Effect) -> Option<usize> {
        let mut next = movers(&self.model.states[effect.destination? as usize]);
        next.next().filter(|_| next.next().is_none())
    }
}

/// Adds a detail to names that are alike, where it tells some of them apart.
fn refine(names: &mut [String], detail: impl Fn(usize) -> Option<String>) {
    let mut alike = FxHashMap::<String, Vec<usize>>::default();
    names.iter().enumerate().for_each(|(at, name)| alike.entry(name.clone()).or_default().push(at));
    for places in alike.into_values().filter(|places| places.len() > 1) {
        let details: Vec<Option<String>> = places.iter().map(|&at| detail(at)).collect();
        if details.iter().all(|detail| *detail == details[0]) {
            continue;
        }
        for (at, detail) in places.into_iter().zip(details) {
            if let Some(detail) = detail {
                names[at] += &format!(" {detail}");
            }
        }
    }
}
