//! The strategies behind the results of a check, as tables, JSON and pictures.
//!
//! For people, the requirements that fail come first, and a state that is a valuation or has a long
//! name is known by a number, which it keeps through the whole report.

mod json;
mod picture;
mod table;

use std::collections::HashMap;

use amc_cgs::strategy::{Finding, Kind, Moves, Position, Strategy};
use indexmap::IndexSet;
use unicode_width::UnicodeWidthStr;

pub use self::json::json;
pub use self::picture::graph;
pub use self::table::table;
use crate::clauses::{Clause, Phrase};
use crate::tuning::{LONGEST_STATE_NAME, MOST_POSSIBLE_STATES};

/// Those whose strategies are known, failed ones first.
fn explained(findings: &[Finding]) -> Vec<(&Finding, &[Strategy])> {
    let mut known: Vec<_> =
        findings.iter().filter_map(|it| Some((it, it.strategies.as_deref()?))).collect();
    known.sort_by_key(|(finding, _)| finding.holds);
    known
}

/// What a strategy is and what it shows. `requirement` stands for the whole of that.
fn title(strategy: &Strategy, requirement: &str) -> String {
    let what = match &strategy.kind {
        Kind::Trace => "a trace".to_owned(),
        Kind::Lasso => "a lasso".to_owned(),
        Kind::Winning(agents) => format!("the strategy of {}", agents.join(", ")),
        Kind::Answer(agents) => format!("the answer to {}", agents.join(", ")),
        Kind::Fixpoint => "the steps".to_owned(),
        Kind::Every(agents) => format!("each strategy of {} counts", agents.join(", ")),
        Kind::Observing(agents) => {
            format!("the strategy of {} over observations", agents.join(", "))
        }
        Kind::Misleading(agents) => {
            format!("the answer to {} over observations", agents.join(", "))
        }
    };
    let link = match (strategy.breaks_subject, &strategy.kind) {
        (false, _) => "for",
        (true, Kind::Every(_)) => "against",
        (true, Kind::Fixpoint) => "that break",
        (true, _) => "that breaks",
    };
    format!("{what} {link} {}", strategy.subject.as_deref().unwrap_or(requirement))
}

fn is_path(strategy: &Strategy) -> bool {
    matches!(strategy.kind, Kind::Trace | Kind::Lasso)
}

fn phrase(moves: &Moves) -> Phrase {
    Phrase::new(
        moves.iter().map(|(agent, moves)| Clause::new(agent, moves.iter().map(String::as_str))),
    )
}

/// What holds in a position: what the game tells of it, then the specification's labels.
fn facts(position: &Position) -> Vec<&str> {
    let all = position.facts.iter().chain(&position.labels);
    IndexSet::<&str>::from_iter(all.map(String::as_str)).into_iter().collect()
}

/// The states that are possible in a position, of which only the first few are named.
fn belief(position: &Position) -> Vec<String> {
    let states = position.belief.as_deref().unwrap_or_default();
    if states.len() <= MOST_POSSIBLE_STATES {
        return states.to_vec();
    }
    let named = &states[..MOST_POSSIBLE_STATES - 1];
    named.iter().cloned().chain([format!("{} more", states.len() - named.len())]).collect()
}

/// What the states of a report are called.
struct StateNames<'a> {
    /// The states in the order shown, if they go by their numbers.
    numbered: Option<IndexSet<&'a str>>,
}

impl<'a> StateNames<'a> {
    fn new(explained: &[(&Finding, &'a [Strategy])]) -> Self {
        let all = || explained.iter().flat_map(|it| it.1).flat_map(|it| &it.positions);
        let positions = || all().filter(|it| it.belief.is_none());
        let is_unwieldy = |it: &Position| it.is_valuation || it.state.width() > LONGEST_STATE_NAME;
        let numbers = || positions().map(|position| position.state.as_str()).collect();
        Self { numbered: positions().any(is_unwieldy).then(numbers) }
    }

    /// The name of each position: its state's, with `#` and a number if the state has several.
    fn of_positions(&self, strategy: &Strategy) -> Vec<String> {
        let mut counts = HashMap::<&str, (usize, usize)>::new();
        strategy.positions.iter().for_each(|it| counts.entry(&it.state).or_default().0 += 1);
        let mut names = Vec::new();
        for Position { state, belief, .. } in &strategy.positions {
            let number = self
                .numbered
                .as_ref()
                .filter(|_| belief.is_none())
                .and_then(|all| all.get_index_of(state.as_str()));
            let name = number.map_or_else(|| state.clone(), |number| format!("s{number}"));
            let (total, seen) = counts.entry(state).or_default();
            *seen += 1;
            names.push(if *total == 1 || is_path(strategy) {
                name
            } else {
                format!("{name} #{seen}")
            });
        }
        names
    }

    /// The model's own name for a state, if a number stands for it and nothing else tells it.
    fn hidden<'p>(&self, position: &'p Position) -> Option<&'p str> {
        (self.numbered.is_some() && !position.is_valuation && position.belief.is_none())
            .then_some(&position.state)
    }
}
