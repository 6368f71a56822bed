//! Strategies as a [`Graph`].

use amc_cgs::strategy::{Position, Step};

use super::{Finding, StateNames, belief, explained, facts, phrase, title};
use crate::graph::{Graph, Node, NodeId, Shape};
use crate::tuning::{LINE_WIDTH, LONGEST_CLAUSE};

/// Each strategy hangs from a box that says what it shows.
pub fn graph(findings: &[Finding]) -> Graph {
    let explained = explained(findings);
    let (states, mut graph) = (StateNames::new(&explained), Graph::new("strategies"));
    graph.labels_are_broken = true;
    for (finding, strategies) in explained {
        let head = Node::new(finding.heading()).shape(Shape::Square);
        if strategies.is_empty() {
            graph.add_node(head.clone());
        }
        for strategy in strategies {
            let about = title(strategy, finding.text.as_deref().unwrap_or("it"));
            let head = graph.add_node(head.clone().detail(about));
            let node = |(position, name): (&Position, String)| {
                let facts = facts(position).join(", ");
                let belief = Some(belief(position)).filter(|it| !it.is_empty());
                let belief = belief.map(|states| format!("may be in {}", states.join(", ")));
                let lines = [
                    states.hidden(position),
                    Some(&facts),
                    position.goal.as_deref(),
                    belief.as_deref(),
                ];
                let lines: Vec<&str> =
                    lines.into_iter().flatten().filter(|it| !it.is_empty()).collect();
                graph.add_node(
                    Node::new(name).detail(lines.join("\n")).marked(position.steps.is_empty()),
                )
            };
            let nodes: Vec<NodeId> =
                strategy.positions.iter().zip(states.of_positions(strategy)).map(node).collect();
            strategy.starts.iter().for_each(|&start| graph.add_edge(head, nodes[start], ""));
            for (position, &from) in strategy.positions.iter().zip(&nodes) {
                for Step { against, play, next } in &position.steps {
                    let phrases = [phrase(against).after("against "), phrase(play)];
                    let label =
                        phrases.map(|it| it.lines(LINE_WIDTH, LONGEST_CLAUSE)).concat().join("\n");
                    next.iter().for_each(|&next| graph.add_marked_edge(from, nodes[next], &label));
                }
            }
        }
    }
    graph
}
