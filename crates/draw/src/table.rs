//! A model as a text table, or as a lasso if it has a single path.

use std::fmt::Write;

use amc_cgs::Model;

use crate::branches::{Branches, branches, condition};
use crate::text::{columns, count, visible, wrap};

/// The labels of a state go on in the next row past this width.
const LABELS_WIDTH: usize = 40;
const LASSO_WIDTH: usize = 80;

/// The model as a table with a row for each transition.
pub fn table(model: &Model) -> String {
    let branches: Vec<Branches> = model.states.iter().map(|s| branches(model, s)).collect();
    let mut out = match single_path(model, &branches) {
        Some((path, loop_start)) => lasso(model, &path, loop_start),
        None => game(model, &branches),
    };
    for fairness in &model.fairness {
        let place = |(state, moves): &(u32, Vec<u32>)| {
            let state = &model.states[*state as usize];
            let moves = condition(model, state, &[(fairness.agent, moves.clone())]);
            format!("{moves} in {}", state.name)
        };
        let places = fairness.moves.iter().map(place).collect::<Vec<_>>().join("; ");
        let kind = if fairness.strong { "Strongly" } else { "Weakly" };
        _ = writeln!(out, "{kind} fair: {}", visible(&places));
    }
    out
}

/// The propositions that hold in a state, as one line.
pub(crate) fn labels(model: &Model, state: usize) -> String {
    let labels: Vec<_> = model.labels(state).map(visible).collect();
    labels.join(", ")
}

/// Such as `4 states; agents alice, bob; starts in s0`.
pub(crate) fn summary(model: &Model) -> String {
    let start = model.state_name(model.initial_state()).unwrap_or_default();
    let agents = if model.agents.len() == 1 { "agent" } else { "agents" };
    let (states, names) = (count(model.state_count(), "state"), model.agents.join(", "));
    visible(&format!("{states}; {agents} {names}; starts in {start}")).into_owned()
}

fn label_lines(model: &Model, state: usize, width: usize) -> Vec<String> {
    let labels = labels(model, state);
    if labels.is_empty() { vec!["-".into()] } else { wrap(&labels, width) }
}

fn game(model: &Model, branches: &[Branches]) -> String {
    let mut rows = vec![["state", "labels", "moves", "next"].map(String::from).to_vec()];
    for (at, (state, branches)) in model.states.iter().zip(branches).enumerate() {
        let mut moves: Vec<(String, String)> = Vec::new();
        for branch in &branches.list {
            let when = if branch.when.is_empty() { "any" } else { &branch.when };
            moves.push((when.into(), format!("-> {}", model.states[branch.to as usize].name)));
        }
        moves.extend(branches.choices.iter().map(|all| (format!("(of {all})"), String::new())));
        let labels = label_lines(model, at, LABELS_WIDTH);
        let height = labels.len().max(moves.len());
        let (mut name, mut labels, mut moves) =
            (state.name.clone(), labels.into_iter(), moves.into_iter());
        for _ in 0..height {
            let (when, next) = moves.next().unwrap_or_default();
            rows.push(vec![
                std::mem::take(&mut name),
                labels.next().unwrap_or_default(),
                when,
                next,
            ]);
        }
    }
    let mut out = format!("{}\n{}", summary(model), columns(&rows));
    if branches.iter().any(|branches| branches.ordered) {
        _ = writeln!(out, "{}", crate::picture::ORDER_NOTE);
    }
    out
}

/// The states in the order of play and the place where the loop starts, if all lie on one path.
fn single_path(model: &Model, branches: &[Branches]) -> Option<(Vec<usize>, usize)> {
    let (mut path, mut places) = (Vec::new(), vec![None; model.states.len()]);
    let mut state = model.initial_state();
    loop {
        if let Some(loop_start) = *places.get(state)? {
            return (path.len() == model.states.len()).then_some((path, loop_start));
        }
        places[state] = Some(path.len());
        path.push(state);
        let [only] = &branches[state].list[..] else { return None };
        state = only.to as usize;
    }
}

fn lasso(model: &Model, path: &[usize], loop_start: usize) -> String {
    let mut rows = vec![["", "state", "labels"].map(String::from).to_vec()];
    for (at, &state) in path.iter().enumerate() {
        let part = match at {
            _ if at == loop_start => "loop",
            0 => "first",
            _ => "",
        };
        let mut start = [part.to_owned(), model.states[state].name.clone()];
        for line in label_lines(model, state, LASSO_WIDTH) {
            rows.push(std::mem::take(&mut start).into_iter().chain([line]).collect());
        }
    }
    let states = count(path.len(), "state");
    format!("{states} on a single path, whose loop repeats for ever\n{}", columns(&rows))
}
