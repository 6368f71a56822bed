//! Strategies as tables that say what each step changes.

use amc_cgs::changes::Change;
use amc_cgs::strategy::{Kind, Position, Step, Strategy};

use super::{Finding, StateNames, belief, explained, facts, is_path, phrase, title};
use crate::grid::{Cell, Grid};
use crate::text::{count, wrap};
use crate::tuning::{LABELS_WIDTH, MOST_POSITIONS, TABLE_WIDTH};

const NOTHING: &str = "There is no strategy to show: no result rests on a choice of moves.";

/// The columns by which a table stands in.
const INDENT: usize = 4;

/// A section for each requirement that fails, then for each that holds by a choice of moves.
pub fn table(findings: &[Finding]) -> String {
    if findings.iter().all(|finding| finding.strategies.as_ref().is_some_and(Vec::is_empty)) {
        return format!("\n{NOTHING}\n");
    }
    let explained = explained(findings);
    let (states, mut out) = (StateNames::new(&explained), String::new());
    for (finding, strategies) in
        explained.into_iter().filter(|(it, all)| !it.holds || !all.is_empty())
    {
        let text = finding.text.as_ref().map_or(".".to_owned(), |text| format!(": {text}"));
        out += &format!("\n{}", paragraph(&(finding.heading() + &text), 0));
        if strategies.is_empty() {
            out += &paragraph("That rests on no choice of moves.", 2);
        }
        let is_short = |text: &&str| text.len() <= TABLE_WIDTH / 2 && !text.contains('\n');
        let requirement = finding.text.as_deref().filter(is_short).unwrap_or("it");
        strategies.iter().for_each(|strategy| out += &section(strategy, requirement, &states));
    }
    out
}

/// Text whose further lines stand in more than any table.
fn paragraph(text: &str, indent: usize) -> String {
    let hanging = INDENT + 2;
    let lines = text.lines().flat_map(|line| wrap(line.trim(), TABLE_WIDTH - hanging));
    let indents = std::iter::once(indent).chain(std::iter::repeat(hanging));
    lines.zip(indents).map(|(line, indent)| format!("{:indent$}{line}\n", "")).collect()
}

fn section(strategy: &Strategy, requirement: &str, states: &StateNames) -> String {
    let mut title = title(strategy, requirement);
    title[..1].make_ascii_uppercase();
    if matches!(strategy.kind, Kind::Every(_)) {
        return paragraph(&format!("{title}, so none is shown."), 2);
    }
    let mut out = paragraph(&format!("{title}:"), 2);
    let grid = match strategy.kind {
        Kind::Trace | Kind::Lasso => path(strategy, states),
        Kind::Observing(_) | Kind::Misleading(_) => observations(strategy),
        _ => choices(strategy, states),
    };
    out += &grid.without_empty_columns().text(INDENT);

    let done =
        strategy.starts.iter().filter(|&&at| strategy.positions[at].steps.is_empty()).count();
    if done > 0 && !is_path(strategy) {
        let note =
            format!("It is needed in {} where its aim is reached already.", count(done, "state"));
        out += &paragraph(&note, INDENT);
    }
    let last = strategy.positions.last().and_then(|position| position.steps.first());
    let more = strategy.positions.len().saturating_sub(MOST_POSITIONS);
    if more > 0 {
        out += &paragraph(&format!("... and {more} more, which JSON has"), INDENT);
    } else if let (Kind::Lasso, Some(Step { next, .. })) = (&strategy.kind, last) {
        out += &paragraph(&format!("and again from step {}, for ever", next[0]), INDENT);
    }
    out
}

/// The state's own name if its number hides that, and then some words.
fn described(position: &Position, states: &StateNames, words: Cell) -> Cell {
    match (states.hidden(position), words) {
        (Some(name), Cell::Words(words)) => {
            Cell::words([format!("({name})")].into_iter().chain(words))
        }
        (_, words) => words,
    }
}

fn changes(from: &Position, to: &Position) -> Cell {
    Cell::words(Change::between(&facts(from), &facts(to)).iter().map(Change::to_string))
}

/// A row for each step, with what has changed on the way to it. The first has all that holds.
fn path(strategy: &Strategy, states: &StateNames) -> Grid {
    let mut grid = Grid::new(&["step", "state", "changes", "moves"]);
    let names = states.of_positions(strategy).into_iter().take(MOST_POSITIONS);
    for (at, (position, name)) in strategy.positions.iter().zip(names).enumerate() {
        let changes = match at.checked_sub(1) {
            Some(before) => changes(&strategy.positions[before], position),
            None => Cell::list(facts(position)),
        };
        let play = position.steps.first().map(|step| phrase(&step.play)).unwrap_or_default();
        let changes = described(position, states, changes);
        grid.add(vec![Cell::text(at.to_string()), Cell::text(name), changes, Cell::Moves(play)]);
    }
    grid
}

/// A row for each observation that may follow a position in which something is left to do.
fn observations(strategy: &Strategy) -> Grid {
    let heads = ["in", "sees", "may be in", "against", "play", "then sees", "next"];
    let mut grid = Grid::new(&heads).narrow(2, LABELS_WIDTH);
    let seen = |position| Cell::list(facts(position)).or("-");
    for position in strategy.positions.iter().take(MOST_POSITIONS) {
        let belief = belief(position);
        let possible = Cell::list(belief.iter().map(String::as_str));
        let mut front = [Cell::text(&position.state), seen(position), possible];
        for Step { against, play, next } in &position.steps {
            let mut moves = [Cell::Moves(phrase(against)), Cell::Moves(phrase(play))];
            for to in next.iter().map(|&at| &strategy.positions[at]) {
                let name = match (to.steps.is_empty(), to.belief.as_deref()) {
                    (false, _) => to.state.clone(),
                    (true, Some([state])) => format!("(lost in {state})"),
                    (true, _) => "(done)".to_owned(),
                };
                let (front, moves) = (std::mem::take(&mut front), std::mem::take(&mut moves));
                grid.add(
                    front.into_iter().chain(moves).chain([seen(to), Cell::text(name)]).collect(),
                );
            }
        }
    }
    grid
}

/// A row for each successor of each position in which something is left to do.
fn choices(strategy: &Strategy, states: &StateNames) -> Grid {
    let heads = ["in", "holds", "for", "against", "play", "next", "changes"];
    let mut grid = Grid::new(&heads).narrow(1, LABELS_WIDTH);
    let names = states.of_positions(strategy);
    for (position, name) in strategy.positions.iter().zip(&names).take(MOST_POSITIONS) {
        let goal = position.goal.iter().flat_map(|goal| goal.split(' '));
        let holds = described(position, states, Cell::list(facts(position)));
        let mut front = [Cell::text(name), holds, Cell::words(goal)];
        for Step { against, play, next } in &position.steps {
            let mut moves =
                [Cell::Moves(phrase(against)), Cell::Moves(phrase(play)).or("(anything)")];
            for &at in next {
                let to = &strategy.positions[at];
                let arrival = match to.steps.is_empty() {
                    true => [
                        Cell::text(format!("{} (done)", names[at])),
                        described(to, states, changes(position, to)),
                    ],
                    false => [Cell::text(&names[at]), changes(position, to)],
                };
                let (front, moves) = (std::mem::take(&mut front), std::mem::take(&mut moves));
                grid.add(front.into_iter().chain(moves).chain(arrival).collect());
            }
        }
    }
    grid
}
