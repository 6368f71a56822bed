//! A model as a text table, or as a lasso if it has a single path.

use std::fmt::Write;

use amc_cgs::{Fairness, Model, Observer};

use crate::branches::{Branches, branches, condition};
use crate::grid::{Cell, Grid};
use crate::text::{columns, count, visible, wrap};
use crate::tuning::{LABELS_WIDTH, LASSO_WIDTH, TABLE_WIDTH};

/// The model as a table with a row for each transition.
pub fn table(model: &Model) -> String {
    let branches: Vec<Branches> = model.states.iter().map(|s| branches(model, s)).collect();
    let mut out = match single_path(model, &branches) {
        Some((path, loop_start)) => lasso(model, &path, loop_start),
        None => game(model, &branches),
    };
    for line in remarks(model).iter().flat_map(|remark| wrap(remark, TABLE_WIDTH)) {
        _ = writeln!(out, "{line}");
    }
    out
}

/// A sentence for each fairness constraint, and for each agent that does not see the state.
pub(crate) fn remarks(model: &Model) -> Vec<String> {
    let sentence = |fairness: &Fairness| {
        let place = |(state, moves): &(u32, Vec<u32>)| {
            let state = &model.states[*state as usize];
            let moves = condition(model, state, &[(fairness.agent, moves.clone())]);
            format!("{moves} in {}", visible(&state.name))
        };
        let places = fairness.moves.iter().map(place).collect::<Vec<_>>().join("; ");
        format!("{} fair: {places}", if fairness.strong { "Strongly" } else { "Weakly" })
    };
    let sight = |observer: &Observer| {
        let names = observer.propositions.iter().map(|&it| &*model.propositions[it as usize]);
        let seen = match &Vec::from_iter(names)[..] {
            [] => "nothing".to_owned(),
            names => format!("only {}", names.join(", ")),
        };
        visible(&format!("{} observes {seen}", model.agents[observer.agent as usize])).into_owned()
    };
    model.fairness.iter().map(sentence).chain(model.observers.iter().map(sight)).collect()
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
    let mut grid = Grid::new(&["state", "labels", "moves", "next"]).narrow(1, LABELS_WIDTH);
    for (at, (state, branches)) in model.states.iter().zip(branches).enumerate() {
        let mut front = [Cell::text(&state.name), Cell::list(model.labels(at)).or("-")];
        for branch in &branches.list {
            let [name, labels] = std::mem::take(&mut front);
            let next = Cell::text(format!("-> {}", model.states[branch.to as usize].name));
            grid.add(vec![name, labels, Cell::Moves(branch.when.clone()).or("any"), next]);
        }
        if let Some(all) = branches.choices.clone().map(|all| all.after("(of ").before(")")) {
            grid.add(vec![Cell::default(), Cell::default(), Cell::Moves(all)]);
        }
    }
    let mut out = format!("{}\n{}", summary(model), grid.text(0));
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
