//! Strategies as tables, JSON and pictures.

use amc_base::Budget;
use amc_cgs::strategy::{Kind, Moves, Position, Step, Strategy};
use amc_draw::{Graph, Node, NodeId, Shape, columns};
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use super::Finding;
use crate::model::{Format, Rendering};

/// A table shows this many positions of a strategy.
const MOST_POSITIONS: usize = 1000;

const NOTHING: &str = "There is no strategy to show: no result rests on a choice of moves.";

pub(super) fn render(findings: &[Finding], format: Format, budget: &Budget) -> Option<Rendering> {
    let explained =
        findings.iter().filter_map(|finding| Some((finding, finding.strategies.as_deref()?)));
    let is_bare = |finding: &Finding| finding.strategies.as_ref().is_some_and(Vec::is_empty);
    let (text, note) = match format {
        Format::Table if findings.iter().all(is_bare) => (format!("\n{NOTHING}\n"), None),
        Format::Table => (explained.filter(|(it, _)| !is_bare(it)).map(tables).collect(), None),
        Format::Json => (format!("{:#}\n", explained.map(to_json).collect::<Value>()), None),
        Format::Dot => (picture(explained).to_dot(), None),
        Format::Svg => picture(explained).to_svg(budget),
        _ => return None,
    };
    Some(Rendering { text, note })
}

type Explained<'a> = (&'a Finding, &'a [Strategy]);

fn heading(finding: &Finding) -> String {
    format!("{} {}", finding.name, if finding.holds { "holds" } else { "fails" })
}

fn title(strategy: &Strategy) -> String {
    match &strategy.kind {
        Kind::Trace => "a trace".to_owned(),
        Kind::Lasso => "a lasso".to_owned(),
        Kind::Winning(agents) => format!("the strategy of {}", agents.join(", ")),
        Kind::Answer(agents) => format!("the answer to {}", agents.join(", ")),
        Kind::Fixpoint => "the steps".to_owned(),
    }
}

fn is_path(strategy: &Strategy) -> bool {
    matches!(strategy.kind, Kind::Trace | Kind::Lasso)
}

/// The name of each position: its state's, with a number if the state has several.
fn position_names(strategy: &Strategy) -> Vec<String> {
    let mut counts: FxHashMap<&str, (usize, usize)> = FxHashMap::default();
    strategy
        .positions
        .iter()
        .for_each(|position| counts.entry(&position.state).or_default().0 += 1);
    let mut names = Vec::new();
    for Position { state, .. } in &strategy.positions {
        let (total, seen) = counts.entry(state).or_default();
        *seen += 1;
        names.push(if *total == 1 || is_path(strategy) {
            state.clone()
        } else {
            format!("{state} #{seen}")
        });
    }
    names
}

fn words(moves: &Moves) -> String {
    let each: Vec<_> =
        moves.iter().map(|(agent, moves)| format!("{agent}: {}", moves.join("|"))).collect();
    each.join(", ")
}

fn tables((finding, strategies): Explained) -> String {
    let mut text = format!("\n{}.\n", heading(finding));
    for strategy in strategies {
        let mut title = title(strategy);
        title[..1].make_ascii_uppercase();
        text += &format!("  {title} for {}:\n", strategy.claim);
        let mut rows =
            if is_path(strategy) { path_rows(strategy) } else { strategy_rows(strategy) };
        let used: Vec<bool> =
            (0..rows[0].len()).map(|at| rows[1..].iter().any(|row| !row[at].is_empty())).collect();
        for row in &mut rows {
            let mut used = used.iter();
            row.retain(|_| used.next() == Some(&true));
        }
        text.extend(columns(&rows).lines().map(|line| format!("    {line}\n")));
        let last = strategy.positions.last().and_then(|position| position.steps.first());
        if let Some(more) =
            strategy.positions.len().checked_sub(MOST_POSITIONS).filter(|&more| more > 0)
        {
            text += &format!("    ... and {more} more, which JSON has\n");
        } else if let (Kind::Lasso, Some(Step { next, .. })) = (&strategy.kind, last) {
            text += &format!("    and again from step {}, for ever\n", next[0]);
        }
    }
    text
}

fn path_rows(strategy: &Strategy) -> Vec<Vec<String>> {
    let row = |(at, position): (usize, &Position)| {
        let play = position.steps.first().map(|step| words(&step.play)).unwrap_or_default();
        vec![at.to_string(), position.state.clone(), position.labels.join(", "), play]
    };
    let head = ["step", "state", "labels", "moves"].map(String::from).to_vec();
    [head]
        .into_iter()
        .chain(strategy.positions.iter().take(MOST_POSITIONS).enumerate().map(row))
        .collect()
}

fn strategy_rows(strategy: &Strategy) -> Vec<Vec<String>> {
    let names = position_names(strategy);
    let mut rows = vec![["in", "for", "against", "play", "next"].map(String::from).to_vec()];
    for (position, name) in strategy.positions.iter().zip(&names).take(MOST_POSITIONS) {
        let mut front = [name.clone(), position.goal.clone().unwrap_or_default()];
        if position.steps.is_empty() {
            rows.push([&front[..], &[String::new(), "(done)".to_owned(), String::new()]].concat());
        }
        for Step { against, play, next } in &position.steps {
            let play = if play.is_empty() { "(anything)".to_owned() } else { words(play) };
            let next: Vec<&str> = next.iter().map(|&next| &*names[next]).collect();
            rows.push([&front[..], &[words(against), play, next.join(", ")]].concat());
            front.fill(String::new());
        }
    }
    rows
}

fn to_json((finding, strategies): Explained) -> Value {
    let step = |Step { against, play, next }: &Step| {
        let against: Map<_, _> =
            against.iter().map(|(agent, moves)| (agent.clone(), json!(moves))).collect();
        let play: Map<_, _> =
            play.iter().map(|(agent, moves)| (agent.clone(), json!(moves[0]))).collect();
        json!({"against": against, "play": play, "next": next})
    };
    let position = |Position { state, labels, goal, steps }: &Position| json!({"state": state, "labels": labels, "goal": goal, "steps": steps.iter().map(step).collect::<Value>()});
    let strategy = |Strategy { claim, kind, starts, positions }: &Strategy| {
        let (kind, coalition) = match kind {
            Kind::Trace => ("trace", None),
            Kind::Lasso => ("lasso", None),
            Kind::Winning(agents) => ("strategy", Some(agents)),
            Kind::Answer(agents) => ("answer", Some(agents)),
            Kind::Fixpoint => ("fixpoint", None),
        };
        let positions: Value = positions.iter().map(position).collect();
        json!({"claim": claim, "kind": kind, "coalition": coalition, "starts": starts, "positions": positions})
    };
    let strategies: Value = strategies.iter().map(strategy).collect();
    json!({"requirement": finding.name, "holds": finding.holds, "strategies": strategies})
}

/// Each strategy hangs from a box that says what it shows.
fn picture<'a>(explained: impl Iterator<Item = Explained<'a>>) -> Graph {
    let mut graph = Graph::new("strategies");
    for (finding, strategies) in explained {
        if strategies.is_empty() {
            graph.add_node(Node::new(heading(finding)).shape(Shape::Square));
        }
        for strategy in strategies {
            let about = format!("{} for\n{}", title(strategy), strategy.claim);
            let head =
                graph.add_node(Node::new(heading(finding)).detail(about).shape(Shape::Square));
            let node = |(position, name): (&Position, String)| {
                let lines = [position.labels.join(", ")].into_iter().chain(position.goal.clone());
                let detail = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
                graph.add_node(Node::new(name).detail(detail).marked(position.steps.is_empty()))
            };
            let nodes: Vec<NodeId> =
                strategy.positions.iter().zip(position_names(strategy)).map(node).collect();
            strategy.starts.iter().for_each(|&start| graph.add_edge(head, nodes[start], ""));
            for (position, &from) in strategy.positions.iter().zip(&nodes) {
                for Step { against, play, next } in &position.steps {
                    let reply = if against.is_empty() {
                        String::new()
                    } else {
                        format!("against {}\n", words(against))
                    };
                    let label = reply + &words(play);
                    next.iter().for_each(|&next| {
                        graph.add_marked_edge(from, nodes[next], label.trim_end())
                    });
                }
            }
        }
    }
    graph
}
