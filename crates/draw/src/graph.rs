//! A directed graph with text on its nodes and edges: the common input of DOT and SVG.

use amc_base::Budget;

use crate::tuning::LONGEST_LABEL_LINE;

/// A node of a [`Graph`]. Nodes count from 0 in the order in which they are added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The outline of a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Round,
    Square,
}

/// What a node shows: a name in bold, and details below it.
#[derive(Clone, Debug, Default)]
pub struct Node {
    pub(crate) name: String,
    pub(crate) detail: String,
    pub(crate) shape: Shape,
    pub(crate) marked: bool,
}

impl Node {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Text below the name; `\n` breaks its lines.
    #[must_use]
    pub fn detail(self, detail: impl Into<String>) -> Self {
        Self { detail: detail.into(), ..self }
    }

    #[must_use]
    pub fn shape(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    /// Whether it stands out, as an accepting state or a goal does.
    #[must_use]
    pub fn marked(self, marked: bool) -> Self {
        Self { marked, ..self }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub label: String,
    pub marked: bool,
}

/// A labelled graph. Edges may be added before the nodes that they join.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub(crate) title: String,
    /// A line below the picture, or nothing.
    pub(crate) caption: &'static str,
    /// Whether the labels of edges are broken into lines already, at the right places.
    pub(crate) labels_are_broken: bool,
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) initial: Option<NodeId>,
}

impl Graph {
    /// An empty graph. The title is not drawn; it names the picture for viewers and screen readers.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// The width at which the labels of edges wrap, if other text wraps at `usual`.
    pub(crate) fn label_width(&self, usual: usize) -> usize {
        if self.labels_are_broken { LONGEST_LABEL_LINE } else { usual }
    }

    pub fn add_node(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Gives the node an arrow from nowhere, and the top of the picture.
    pub fn set_initial(&mut self, node: NodeId) {
        self.initial = Some(node);
    }

    /// Adds an edge, whose label may be empty; `\n` breaks its lines.
    pub fn add_edge(&mut self, from: NodeId, to: NodeId, label: impl Into<String>) {
        self.edges.push(Edge { from, to, label: label.into(), marked: false });
    }

    /// Adds an edge that stands out, as the choice of a strategy does.
    pub fn add_marked_edge(&mut self, from: NodeId, to: NodeId, label: impl Into<String>) {
        self.edges.push(Edge { from, to, label: label.into(), marked: true });
    }

    /// The graph in Graphviz's language, whatever its size.
    pub fn to_dot(&self) -> String {
        crate::dot::write(self)
    }

    /// A picture that needs no other file; for a graph that is too large, or at a limit, a table with
    /// the note that says so.
    pub fn to_svg(&self, budget: &Budget) -> (String, Option<String>) {
        crate::svg::write(self, budget)
    }
}
