//! A stage as a labelled graph, from which both the text and the picture are written.

use amc_draw::{Graph, Node, NodeId, Shape};

#[derive(Default)]
pub(super) struct Listing {
    pub title: &'static str,
    /// How to read the entries; only the text has it.
    pub legend: Vec<String>,
    pub entries: Vec<Entry>,
    pub initial: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Entry {
    pub name: String,
    pub details: Vec<String>,
    pub square: bool,
    pub arrows: Vec<Arrow>,
}

pub(super) struct Arrow {
    pub to: usize,
    /// Arrows with the same group are listed under it, as those of one letter are.
    pub group: String,
    pub label: String,
}

impl Entry {
    pub fn new(name: String, details: impl IntoIterator<Item = String>) -> Self {
        Self { name, details: details.into_iter().collect(), ..Self::default() }
    }

    pub fn arrow(&mut self, group: &str, label: impl Into<String>, to: usize) {
        self.arrows.push(Arrow { to, group: group.into(), label: label.into() });
    }
}

impl Listing {
    pub fn to_text(&self) -> String {
        let mut lines = vec![self.title.to_owned()];
        lines.extend(self.legend.iter().cloned());
        let initial: Vec<&str> = self.initial.iter().map(|&at| &*self.entries[at].name).collect();
        lines.extend([String::new(), format!("start: {}", initial.join(", "))]);
        for entry in &self.entries {
            lines.push(format!("{}: {}", entry.name, entry.details.join("; ")));
            for arrows in entry.arrows.chunk_by(|a, b| a.group == b.group) {
                let indent = if arrows[0].group.is_empty() { "  " } else { "    " };
                lines.extend(
                    (!arrows[0].group.is_empty()).then(|| format!("  {}", arrows[0].group)),
                );
                for Arrow { to, label, .. } in arrows {
                    let line = format!("{indent}-> {}  {label}", self.entries[*to].name);
                    lines.push(line.trim_end().into());
                }
            }
        }
        lines.join("\n") + "\n"
    }

    pub fn to_dot(&self) -> String {
        let mut graph = Graph::new(self.title);
        for (at, entry) in self.entries.iter().enumerate() {
            let shape = if entry.square { Shape::Square } else { Shape::Round };
            let node = Node::new(&entry.name).detail(entry.details.join("\n")).shape(shape);
            graph.add_node(node.marked(self.initial.contains(&at)));
        }
        if let [only] = self.initial[..] {
            graph.set_initial(NodeId(only as u32));
        }
        for (from, entry) in (0..).zip(&self.entries) {
            for Arrow { to, group, label } in &entry.arrows {
                graph.add_edge(
                    NodeId(from),
                    NodeId(*to as u32),
                    format!("{group}\n{label}").trim(),
                );
            }
        }
        graph.to_dot()
    }
}
