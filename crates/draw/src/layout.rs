//! Where the boxes, labels and arrows of a picture go.
//!
//! `graphlay` does the layered layout. The label of an edge is handed to it as a box of its own,
//! through which the edge runs: so no label covers anything, and it is plain whose label it is.
//! Loops are drawn in a margin to the right of their node.
//! Text is set in a fixed-width font, whose extent is known without reading a font file.

use std::sync::mpsc::{self, RecvTimeoutError};

use amc_base::Budget;
use graphlay::{
    Direction, Effort, GraphBuilder, LayoutError, LayoutOptions, Point, PortHint, PortSides,
    RankConstraint, Rect, Side, Size,
};
use unicode_width::UnicodeWidthStr;

use crate::graph::{Edge, Graph, NodeId};
use crate::text::{count, wrap};
use crate::tuning::{
    CHAR_WIDTH, FEW_EDGES, LAYOUT_STACK, LINE_HEIGHT, LINE_WIDTH, LOOP_HEIGHT, LOOP_WIDTH,
    MAX_EDGES, MAX_LINES, MAX_NODES, MAX_WAYPOINTS, PATIENCE, PORT_GAP,
};

/// Lines of text, centred in a rectangle.
pub(crate) struct Block {
    pub lines: Vec<String>,
    /// How many of the first lines are the node's name.
    pub heading: usize,
    pub rect: Rect,
}

impl Block {
    fn new(name: &str, text: &str, width: usize, padding: Size) -> Self {
        let mut lines = wrap(name, width);
        let heading = lines.len();
        lines.extend(wrap(text, width));
        if lines.len() > MAX_LINES {
            lines.truncate(MAX_LINES - 1);
            lines.push("…".into());
        }
        let columns = lines.iter().map(|line| line.width()).max().unwrap_or(0);
        let size = Size::new(
            (columns as f64 * CHAR_WIDTH + 2.0 * padding.width).ceil(),
            lines.len() as f64 * LINE_HEIGHT + 2.0 * padding.height,
        );
        Self { lines, heading, rect: Rect::from_center(Point::new(0.0, 0.0), size) }
    }

    fn size(&self) -> Size {
        Size::new(self.rect.width(), self.rect.height())
    }

    fn move_to(&mut self, centre: Point) {
        self.rect = Rect::from_center(centre, self.size());
    }
}

pub(crate) struct Arrow {
    /// Corners, from the border of the source to the border of the target.
    pub points: Vec<Point>,
    pub label: Option<Block>,
}

impl Arrow {
    /// The room that it takes beside its node if it is a loop.
    fn loop_size(&self) -> Size {
        let label = self.label.as_ref().map_or(Size::new(0.0, 0.0), Block::size);
        Size::new(LOOP_WIDTH + 2.0 + label.width, label.height.max(LOOP_HEIGHT + PORT_GAP))
    }

    /// Makes it a loop around a point on a node's right border, and returns the room it takes.
    fn place_loop(&mut self, at: Point) -> Rect {
        let (far, top, bottom) =
            (at.x + LOOP_WIDTH, at.y - LOOP_HEIGHT / 2.0, at.y + LOOP_HEIGHT / 2.0);
        let corners = [(at.x, top), (far, top), (far, bottom), (at.x, bottom)];
        self.points = corners.map(|(x, y)| Point::new(x, y)).into();
        let size = self.loop_size();
        if let Some(label) = &mut self.label {
            label.move_to(Point::new(at.x + size.width - label.rect.width() / 2.0, at.y));
        }
        Rect::from_center(Point::new(at.x + size.width / 2.0, at.y), size)
    }
}

/// Indexed like the graph's nodes and edges.
pub(crate) struct Drawing {
    pub nodes: Vec<Block>,
    pub arrows: Vec<Arrow>,
    /// The arrow into the initial node.
    pub entry: Option<Vec<Point>>,
    pub caption: Block,
    pub bounds: Rect,
}

/// Why there is no drawing.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Undrawn {
    TooLarge(String),
    /// With how the layout ended.
    Unfinished(String),
}

impl Undrawn {
    /// What to tell a user who sees the graph in another way, such as `as a table`.
    pub fn note(&self, way: &str) -> String {
        match self {
            Self::TooLarge(size) => format!("Too large to draw, so shown {way}: {size}."),
            Self::Unfinished(end) => format!("Shown {way}, since the layout {end}."),
        }
    }
}

pub(crate) fn arrange(graph: &Graph, budget: &Budget) -> Result<Drawing, Undrawn> {
    if graph.nodes.len() > MAX_NODES || graph.edges.len() > MAX_EDGES {
        let (nodes, edges) = (count(graph.nodes.len(), "state"), count(graph.edges.len(), "arrow"));
        return Err(Undrawn::TooLarge(format!(
            "{nodes} and {edges}, where a picture holds {MAX_NODES} and {MAX_EDGES}"
        )));
    }
    let unplaced = |edge: &Edge| {
        let label = Block::new("", &edge.label, graph.label_width(LINE_WIDTH), Size::new(4.0, 2.0));
        Arrow { points: Vec::new(), label: (!label.lines.is_empty()).then_some(label) }
    };
    let mut arrows: Vec<Arrow> = graph.edges.iter().map(unplaced).collect();
    let mut builder = GraphBuilder::new();
    let mut nodes: Vec<Block> = (0..graph.nodes.len() as u32)
        .map(|node| add_node(&mut builder, graph, &arrows, NodeId(node)))
        .collect();
    let entry = graph.initial.map(|initial| {
        let (size, rank) = (Size::new(6.0, 6.0), RankConstraint::First);
        let dot = builder.add_node(graphlay::Node { size, rank, ..Default::default() });
        let edge = graphlay::Edge::new(dot, graphlay::NodeId(initial.0));
        builder.add_edge(graphlay::Edge { weight: 8.0, ..edge })
    });
    let links: Vec<Links> = (graph.edges.iter().zip(&arrows).zip(upward_edges(graph)))
        .map(|((edge, arrow), upward)| add_edge(&mut builder, edge, arrow, upward))
        .collect();

    let (boxes, options) = (builder.build(), options(graph));
    let placed = interruptibly(budget, move || graphlay::layout(&boxes, &options))?;
    let placed = placed.map_err(|why| match why {
        LayoutError::TooLarge { .. } => Undrawn::TooLarge("too many arrows run a long way".into()),
        _ => Undrawn::Unfinished(format!("failed: {why}")),
    })?;

    for (block, placement) in nodes.iter_mut().zip(&placed.nodes) {
        block.move_to(placement.center);
    }
    let route = |link: graphlay::EdgeId| placed.edges[link.index()].points.clone();
    for (arrow, links) in arrows.iter_mut().zip(links) {
        arrow.points = links.parts.into_iter().flat_map(route).collect();
        if let (Some(label), Some(stop)) = (&mut arrow.label, links.label) {
            label.move_to(placed.nodes[stop.index()].center);
        }
    }
    let mut bounds = placed.bounds;
    for (at, node) in nodes.iter().enumerate() {
        let here = |(edge, _): &(&Edge, _)| edge.from == edge.to && edge.from.index() == at;
        let loops: Vec<_> = graph.edges.iter().zip(&mut arrows).filter(here).collect();
        let total: f64 = loops.iter().map(|(_, arrow)| arrow.loop_size().height).sum();
        let mut top = node.rect.center().y - total / 2.0;
        for (_, arrow) in loops {
            let height = arrow.loop_size().height;
            bounds =
                bounds.union(arrow.place_loop(Point::new(node.rect.max.x, top + height / 2.0)));
            top += height;
        }
    }
    let mut caption = Block::new("", graph.caption, LINE_WIDTH, Size::new(0.0, 0.0));
    caption.move_to(Point::new(bounds.center().x, bounds.max.y + caption.rect.height()));
    let bounds = bounds.union(caption.rect);
    Ok(Drawing { nodes, arrows, entry: entry.map(route), caption, bounds })
}

/// Runs the layout on a thread of its own, which is left to finish unheard if the budget ends first.
fn interruptibly<T: Send + 'static>(
    budget: &Budget,
    layout: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Undrawn> {
    let (sender, receiver) = mpsc::channel();
    let thread = std::thread::Builder::new().stack_size(LAYOUT_STACK);
    let started = thread.spawn(move || _ = sender.send(layout()));
    started.map_err(|why| Undrawn::Unfinished(format!("failed: {why}")))?;
    loop {
        match receiver.recv_timeout(PATIENCE) {
            Ok(placed) => return Ok(placed),
            Err(RecvTimeoutError::Timeout) => {
                budget.check().map_err(|why| Undrawn::Unfinished(format!("was stopped: {why}")))?;
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Undrawn::Unfinished("failed".into()));
            }
        }
    }
}

/// Makes the node wide enough to keep its arrowheads apart, and tall enough for its loops.
fn add_node(builder: &mut GraphBuilder, graph: &Graph, arrows: &[Arrow], id: NodeId) -> Block {
    let (mut ports, mut loops) = (2.0, Size::new(0.0, 0.0));
    for (edge, arrow) in graph.edges.iter().zip(arrows) {
        if edge.from == id && edge.to == id {
            let size = arrow.loop_size();
            loops = Size::new(loops.width.max(size.width), loops.height + size.height);
        } else if edge.from == id || edge.to == id {
            ports += 1.0;
        }
    }
    let node = &graph.nodes[id.index()];
    let mut block = Block::new(&node.name, &node.detail, LINE_WIDTH, Size::new(14.0, 9.0));
    let text = block.size();
    let size = Size::new(text.width.max(ports * PORT_GAP), text.height.max(loops.height));
    block.rect = Rect::from_center(block.rect.center(), size);
    let beside = if loops.width > 0.0 { loops.width + PORT_GAP } else { 0.0 };
    let margin = graphlay::Margins { cross_pos: beside, ..Default::default() };
    builder.add_node(graphlay::Node { size, margin, ..Default::default() });
    block
}

/// What stands for one edge in the layout. A loop has nothing.
#[derive(Default)]
struct Links {
    parts: Vec<graphlay::EdgeId>,
    label: Option<graphlay::NodeId>,
}

fn add_edge(builder: &mut GraphBuilder, edge: &Edge, arrow: &Arrow, upward: bool) -> Links {
    let (from, to) = (graphlay::NodeId(edge.from.0), graphlay::NodeId(edge.to.0));
    if from == to {
        return Links::default();
    }
    let link = |from, to| {
        let weight = if upward { 1.0 } else { 2.0 };
        graphlay::Edge { reverse_for_ranking: upward, weight, ..graphlay::Edge::new(from, to) }
    };
    let Some(label) = &arrow.label else {
        return Links { parts: vec![builder.add_edge(link(from, to))], label: None };
    };
    let stop = builder.add_box(label.size());
    let middle = |side| Some(PortHint::Offset { side, t: 0.0 });
    let (enter, leave) = if upward { (Side::Bottom, Side::Top) } else { (Side::Top, Side::Bottom) };
    let first = graphlay::Edge { target_port: middle(enter), ..link(from, stop) };
    let second = graphlay::Edge { source_port: middle(leave), ..link(stop, to) };
    Links { parts: vec![builder.add_edge(first), builder.add_edge(second)], label: Some(stop) }
}

fn options(graph: &Graph) -> LayoutOptions {
    let mut options = LayoutOptions::layered_default();
    options.direction = Direction::TopBottom;
    options.routing.port_sides = PortSides::FacingOnly;
    options.routing.lane_gap = 12.0;
    options.spacing.layer_gap = 32.0;
    options.spacing.node_gap = 22.0;
    options.spacing.dummy_gap = 16.0;
    options.spacing.port_gap = PORT_GAP;
    options.spacing.port_stroke_clear = 10.0;
    options.limits.max_dummies = Some(MAX_WAYPOINTS);
    // Straightening would move arrows into the margins that the loops are drawn in.
    options.tuning.routing.step_flatten = 0.0;
    if graph.edges.len() > FEW_EDGES {
        options.effort = Effort::Fast;
    }
    options
}

/// Which edges point up: those that lie on a cycle and lead back towards the initial node.
fn upward_edges(graph: &Graph) -> Vec<bool> {
    let nearest_first = |root: NodeId| {
        let (mut found, mut at) = (indexmap::IndexSet::from([root]), 0);
        while let Some(&node) = found.get_index(at) {
            found.extend(graph.edges.iter().filter(|edge| edge.from == node).map(|edge| edge.to));
            at += 1;
        }
        found
    };
    let order = nearest_first(graph.initial.unwrap_or(NodeId(0)));
    let place = |node| (order.get_index_of(&node).unwrap_or(usize::MAX), node);
    let upward = |edge: &Edge| {
        place(edge.to) < place(edge.from) && nearest_first(edge.to).contains(&edge.from)
    };
    graph.edges.iter().map(upward).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_layout_is_not_waited_for_once_the_budget_has_ended() {
        let budget = Budget::unlimited();
        assert_eq!(interruptibly(&budget, || 7), Ok(7));
        let (_never, blocked) = mpsc::channel::<()>();
        let ending = budget.clone();
        let outcome = interruptibly(&budget, move || {
            ending.cancel();
            blocked.recv()
        });
        assert!(outcome.unwrap_err().note("").contains("cancelled"));
    }
}
