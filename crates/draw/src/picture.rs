//! A model as a [`Graph`]: a box for each state, and one arrow for each of its successors.

use amc_base::Budget;
use amc_cgs::Model;
use indexmap::IndexMap;

use crate::branches::branches;
use crate::graph::{Graph, Node, NodeId};
use crate::layout;
use crate::svg::{self};
use crate::table::{labels, summary, table};
use crate::text::visible;

pub(crate) const ORDER_NOTE: &str = "Of a state's numbered rules, the first that applies decides.";

pub(crate) fn graph(model: &Model) -> Graph {
    let mut graph = Graph::new(summary(model));
    graph.set_initial(NodeId(model.initial));
    for (at, state) in model.states.iter().enumerate() {
        let from = graph.add_node(Node::new(visible(&state.name)).detail(labels(model, at)));
        let branches = branches(model, state);
        if branches.ordered {
            graph.caption = ORDER_NOTE;
        }
        let mut cases = IndexMap::<u32, Vec<_>>::new();
        for branch in &branches.list {
            cases.entry(branch.to).or_default().push(visible(&branch.when));
        }
        for (to, cases) in cases {
            graph.add_edge(from, NodeId(to), cases.join("\nor "));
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
    let graph = graph(model);
    match layout::arrange(&graph, budget) {
        Ok(drawing) => (svg::picture(&graph, &drawing), None),
        Err(note) => (svg::table(&graph.title, &note, &table(model)), Some(note)),
    }
}
