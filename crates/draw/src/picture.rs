//! A model as a [`Graph`]: a box for each state, and one arrow for each of its successors.

use amc_base::Budget;
use amc_cgs::Model;
use indexmap::IndexMap;

use crate::branches::branches;
use crate::graph::{Graph, Node, NodeId};
use crate::svg::picture_or_table;
use crate::table::{labels, summary, table};
use crate::text::visible;
use crate::tuning::{LINE_WIDTH, LONGEST_CLAUSE};

pub(crate) const ORDER_NOTE: &str = "Of a state's numbered rules, the first that applies decides.";

pub(crate) fn graph(model: &Model) -> Graph {
    let mut graph = Graph::new(summary(model));
    graph.labels_are_broken = true;
    graph.set_initial(NodeId(model.initial));
    for (at, state) in model.states.iter().enumerate() {
        let from = graph.add_node(Node::new(visible(&state.name)).detail(labels(model, at)));
        let branches = branches(model, state);
        if branches.ordered {
            graph.caption = ORDER_NOTE;
        }
        let mut cases = IndexMap::<u32, Vec<String>>::new();
        for branch in branches.list {
            let lines = cases.entry(branch.to).or_default();
            let when = if lines.is_empty() { branch.when } else { branch.when.after("or ") };
            lines.extend(when.lines(LINE_WIDTH, LONGEST_CLAUSE));
        }
        for (to, lines) in cases {
            graph.add_edge(from, NodeId(to), lines.join("\n"));
        }
    }
    graph
}

/// The model in Graphviz's language.
pub fn dot(model: &Model) -> String {
    graph(model).to_dot()
}

/// A picture of the model; for one that is too large, of its table, with the note that says so.
pub fn svg(model: &Model, budget: &Budget) -> (String, Option<String>) {
    picture_or_table(&graph(model), || table(model), budget)
}
