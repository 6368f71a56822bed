//! Machines for people: a table, and a graph to draw.

use amc_draw::{Graph, Node, NodeId};
use amc_syntax::FormulaId;

use crate::machine::{Edge, Machine};

/// Conditions are cut short at this width.
const WIDTH: usize = 2000;

/// A formula's text with its names as they are, in place of their quoted spelling.
fn unquoted(formula: &str) -> String {
    let mut text = String::new();
    let mut characters = formula.chars();
    while let Some(c) = characters.next() {
        match c {
            '"' => {}
            '\\' => text.extend(characters.next()),
            _ => text.push(c),
        }
    }
    text
}

impl Machine {
    fn show(&self, f: FormulaId) -> String {
        unquoted(&self.formulas.show_within(f, WIDTH))
    }

    fn settings(&self, edge: &Edge) -> String {
        let setting = |(name, &value): (&String, &FormulaId)| match value {
            FormulaId::TRUE => name.clone(),
            FormulaId::FALSE => format!("!{name}"),
            _ => format!("{name} = {}", self.show(value)),
        };
        self.interface.set.iter().zip(&edge.sets).map(setting).collect::<Vec<_>>().join(", ")
    }

    fn title(&self) -> String {
        let kind = if self.interface.moves_first { "Moore" } else { "Mealy" };
        let plural = if self.states.len() == 1 { "" } else { "s" };
        format!(
            "{}: a {kind} machine with {} state{plural}",
            self.interface.title(),
            self.states.len()
        )
    }

    /// Columns stand in the order in which things happen in a step.
    pub fn to_table(&self) -> String {
        let mut rows = vec![["state", "reads", "sets", "next"].map(String::from).to_vec()];
        for (state, edges) in self.states.iter().enumerate() {
            for (at, edge) in edges.iter().enumerate() {
                let first = |text: String, shown: bool| if shown { text } else { String::new() };
                rows.push(vec![
                    first(format!("s{state}"), at == 0),
                    self.show(edge.when),
                    first(self.settings(edge), at == 0 || !self.interface.moves_first),
                    format!("s{}", edge.target),
                ]);
            }
        }
        if self.interface.moves_first {
            rows.iter_mut().for_each(|row| row.swap(1, 2));
        }
        format!("{}\n{}", self.title(), amc_draw::columns(&rows))
    }

    /// A Moore machine has its outputs in its states, and a Mealy machine on its edges.
    pub fn to_graph(&self) -> Graph {
        let (mut graph, moore) = (Graph::new(self.title()), self.interface.moves_first);
        for (state, edges) in self.states.iter().enumerate() {
            let outputs = edges.first().filter(|_| moore).map(|edge| self.settings(edge));
            graph.add_node(Node::new(format!("s{state}")).detail(outputs.unwrap_or_default()));
        }
        graph.set_initial(NodeId(0));
        for (state, edges) in (0..).zip(&self.states) {
            for parallel in edges.chunk_by(|a, b| a.target == b.target) {
                let label = |edge: &Edge| match moore || edge.sets.is_empty() {
                    true => self.show(edge.when),
                    false => format!("{} / {}", self.show(edge.when), self.settings(edge)),
                };
                let labels: Vec<String> = parallel.iter().map(label).collect();
                graph.add_edge(NodeId(state), NodeId(parallel[0].target), labels.join("\n"));
            }
        }
        graph
    }
}
