//! Writes a model with a line for each state and each rule, so that people can read and edit it.

use std::fmt::{self, Display, Formatter};

use super::FORMAT;
use super::fairness::KINDS;
use crate::model::{Fairness, Model, Rule, State};

pub(super) struct Json<'a>(pub &'a Model);

impl Display for Json<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let model = self.0;
        let version = if !model.observers.is_empty() {
            3
        } else if !model.fairness.is_empty() || model.asynchronous {
            2
        } else {
            1
        };
        write!(f, "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {version},\n  \"agents\": ")?;
        list(f, self.agents())?;
        if model.propositions_declared {
            f.write_str(",\n  \"propositions\": ")?;
            list(f, &model.propositions)?;
        }
        if !model.observers.is_empty() {
            f.write_str(",\n  \"observes\": {")?;
            joined(f, &model.observers, ", ", |f, observer| {
                write!(f, "{}: ", Quoted(&model.agents[observer.agent as usize]))?;
                some(f, &model.propositions, &observer.propositions)
            })?;
            f.write_str("}")?;
        }
        let (stated, scheduling): (Vec<_>, Vec<_>) =
            model.fairness.iter().partition(|each| (each.agent as usize) < self.agents().len());
        if model.asynchronous {
            let kind = scheduling.first().map_or(2, |each| usize::from(each.strong));
            write!(f, ",\n  \"scheduler\": \"{}\"", KINDS[kind])?;
        }
        if !stated.is_empty() {
            f.write_str(",\n  \"fairness\": [\n    ")?;
            joined(f, stated, ",\n    ", |f, each| self.constraint(f, each))?;
            f.write_str("\n  ]")?;
        }
        write!(f, ",\n  \"initial\": {},\n  \"states\": [\n    ", self.name(model.initial))?;
        joined(f, &model.states, ",\n    ", |f, state| self.state(f, state))?;
        f.write_str("\n  ]\n}\n")
    }
}

impl Json<'_> {
    /// The agents without the scheduler, which the reader adds again.
    fn agents(&self) -> &[String] {
        &self.0.agents[..self.0.agents.len() - usize::from(self.0.asynchronous)]
    }

    fn name(&self, state: u32) -> Quoted<'_> {
        Quoted(&self.0.states[state as usize].name)
    }

    fn state(&self, f: &mut Formatter<'_>, state: &State) -> fmt::Result {
        write!(f, "{{\"name\": {}, \"labels\": ", Quoted(&state.name))?;
        some(f, &self.0.propositions, &state.labels)?;
        let movers: Vec<_> =
            self.agents().iter().zip(&state.moves).filter(|(_, m)| !m.is_empty()).collect();
        if !movers.is_empty() {
            f.write_str(",\n     \"moves\": {")?;
            joined(f, movers, ", ", |f, (agent, moves)| {
                write!(f, "{}: ", Quoted(agent))?;
                list(f, moves)
            })?;
            f.write_str("}")?;
        }
        let (first, between) = match state.rules.len() {
            1 => (", \"transitions\": [", ""),
            _ => (",\n     \"transitions\": [\n       ", ",\n       "),
        };
        f.write_str(first)?;
        let possible = |rule: &&Rule| rule.when.iter().all(|(_, moves)| !moves.is_empty());
        joined(f, state.rules.iter().filter(possible), between, |f, rule| {
            self.rule(f, state, rule)
        })?;
        f.write_str("]}")
    }

    fn rule<'r>(&self, f: &mut Formatter<'_>, state: &State, rule: &'r Rule) -> fmt::Result {
        let named = |(agent, moves): &'r (u32, Vec<u32>)| {
            let names = state.moves.get(*agent as usize).filter(|names| !names.is_empty())?;
            Some((self.agents().get(*agent as usize)?, names, moves))
        };
        let mut conditions = rule.when.iter().filter_map(named).peekable();
        f.write_str("{")?;
        if conditions.peek().is_some() {
            f.write_str("\"when\": {")?;
            joined(f, conditions, ", ", |f, (agent, names, moves)| {
                write!(f, "{}: ", Quoted(agent))?;
                some(f, names, moves)
            })?;
            f.write_str("}, ")?;
        }
        write!(f, "\"to\": {}}}", self.name(rule.to))
    }

    fn constraint(&self, f: &mut Formatter<'_>, constraint: &Fairness) -> fmt::Result {
        let (agent, kind) = (constraint.agent as usize, KINDS[usize::from(constraint.strong)]);
        write!(
            f,
            "{{\"agent\": {}, \"kind\": \"{kind}\", \"moves\": {{",
            Quoted(&self.0.agents[agent])
        )?;
        joined(f, &constraint.moves, ", ", |f, (state, moves)| {
            write!(f, "{}: ", self.name(*state))?;
            some(f, &self.0.states[*state as usize].moves[agent], moves)
        })?;
        f.write_str("}}")
    }
}

struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // Most names need no escape, and a large model repeats them millions of times.
        if self.0.bytes().all(|byte| byte >= b' ' && byte != b'"' && byte != b'\\') {
            return ["\"", self.0, "\""].into_iter().try_for_each(|part| f.write_str(part));
        }
        f.write_str(&serde_json::to_string(self.0).map_err(|_| fmt::Error)?)
    }
}

fn some(f: &mut Formatter<'_>, names: &[String], numbers: &[u32]) -> fmt::Result {
    list(f, numbers.iter().map(|&at| &names[at as usize]))
}

fn list<'a>(f: &mut Formatter<'_>, names: impl IntoIterator<Item = &'a String>) -> fmt::Result {
    f.write_str("[")?;
    joined(f, names, ", ", |f, name| Quoted(name).fmt(f))?;
    f.write_str("]")
}

fn joined<T>(
    f: &mut Formatter<'_>,
    items: impl IntoIterator<Item = T>,
    separator: &str,
    mut write: impl FnMut(&mut Formatter<'_>, T) -> fmt::Result,
) -> fmt::Result {
    for (at, item) in items.into_iter().enumerate() {
        f.write_str(if at == 0 { "" } else { separator })?;
        write(f, item)?;
    }
    Ok(())
}
