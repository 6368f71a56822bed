//! Where the boxes, labels and arrows of a picture go.
//!
//! `graphlay` does the layered layout. The label of an edge is handed to it as a box of its own,
//! through which the edge runs: so no label covers anything, and it is plain whose label it is.
//! Text is set in a fixed-width font, whose extent is known without reading a font file.

use graphlay::{
    Direction, GraphBuilder, LayoutOptions, Point, PortHint, PortSides, RankConstraint, Rect, Side,
    Size,
};
use unicode_width::UnicodeWidthStr;

use crate::graph::Graph;
use crate::text::wrap;

pub(crate) const FONT_SIZE: f64 = 12.0;
pub(crate) const LINE_HEIGHT: f64 = 15.0;
pub(crate) const CHAR_WIDTH: f64 = 0.61 * FONT_SIZE;
const LINE_WIDTH: usize = 30;
/// Longer text is cut in the picture, and whole in its tooltip.
const MAX_LINES: usize = 8;
const PORT_GAP: f64 = 14.0;

/// Lines of text, centred in a rectangle.
pub(crate) struct Block {
    pub lines: Vec<String>,
    /// How many of the first lines are the node's name.
    pub heading: usize,
    pub rect: Rect,
}

impl Block {
    fn new(name: &str, text: &str, padding: Size) -> Self {
        let mut lines = wrap(name, LINE_WIDTH);
        let heading = lines.len();
        lines.extend(wrap(text, LINE_WIDTH));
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

/// Indexed like the graph's nodes and edges.
pub(crate) struct Drawing {
    pub nodes: Vec<Block>,
    pub arrows: Vec<Arrow>,
    /// The arrow into the initial node.
    pub entry: Option<Vec<Point>>,
    pub caption: Block,
    pub bounds: Rect,
}

/// The drawing, or a note on why there is none.
pub(crate) fn arrange(graph: &Graph) -> Result<Drawing, String> {
    if let Some(note) = graph.too_large() {
        return Err(note);
    }
    let mut builder = GraphBuilder::new();
    let mut nodes = node_blocks(graph);
    for block in &nodes {
        builder.add_box(block.size());
    }
    let entry = graph.initial.map(|initial| {
        let (size, rank) = (Size::new(6.0, 6.0), RankConstraint::First);
        let dot = builder.add_node(graphlay::Node { size, rank, ..Default::default() });
        let edge = graphlay::Edge::new(dot, graphlay::NodeId(initial.0));
        builder.add_edge(graphlay::Edge { weight: 8.0, ..edge })
    });
    let place = downward_order(graph);
    let mut parts = Vec::new();
    for edge in &graph.edges {
        let label = Block::new("", &edge.label, Size::new(4.0, 2.0));
        let label = (!label.lines.is_empty()).then_some(label);
        let (from, to) = (graphlay::NodeId(edge.from.0), graphlay::NodeId(edge.to.0));
        let upward = place[from.index()] > place[to.index()];
        let link = |from, to| graphlay::Edge {
            reverse_for_ranking: upward,
            ..graphlay::Edge::new(from, to)
        };
        let (links, stop) = match &label {
            Some(label) if from != to => {
                let stop = builder.add_box(label.size());
                let middle = |side| Some(PortHint::Offset { side, t: 0.0 });
                let (enter, leave) =
                    if upward { (Side::Bottom, Side::Top) } else { (Side::Top, Side::Bottom) };
                let first = graphlay::Edge { target_port: middle(enter), ..link(from, stop) };
                let second = graphlay::Edge { source_port: middle(leave), ..link(stop, to) };
                (vec![first, second], Some(stop))
            }
            _ => {
                let label_size = label.as_ref().map(Block::size);
                (vec![graphlay::Edge { label_size, ..link(from, to) }], None)
            }
        };
        let links: Vec<_> = links.into_iter().map(|link| builder.add_edge(link)).collect();
        parts.push((label, links, stop));
    }

    let placed = graphlay::layout(&builder.build(), &options())
        .map_err(|why| format!("Shown as a table, since the layout failed: {why}."))?;

    let mut bounds = placed.bounds;
    for (block, placement) in nodes.iter_mut().zip(&placed.nodes) {
        block.move_to(placement.center);
    }
    let mut arrows = Vec::new();
    for (mut label, links, stop) in parts {
        let routes = || links.iter().map(|link| &placed.edges[link.index()]);
        let centre = stop.map(|stop| placed.nodes[stop.index()].center);
        let centre = centre.or_else(|| routes().find_map(|route| route.label_anchor));
        if let (Some(label), Some(centre)) = (&mut label, centre) {
            label.move_to(centre);
            bounds = bounds.union(label.rect);
        }
        arrows.push(Arrow { points: routes().flat_map(|r| r.points.clone()).collect(), label });
    }
    let entry = entry.map(|link| placed.edges[link.index()].points.clone());
    let mut caption = Block::new("", graph.caption, Size::new(0.0, 0.0));
    caption.move_to(Point::new(bounds.center().x, bounds.max.y + caption.rect.height()));
    Ok(Drawing { nodes, arrows, entry, bounds: bounds.union(caption.rect), caption })
}

fn options() -> LayoutOptions {
    let mut options = LayoutOptions::layered_default();
    options.direction = Direction::TopBottom;
    options.routing.port_sides = PortSides::FacingOnly;
    options.spacing.layer_gap = 30.0;
    options.spacing.node_gap = 22.0;
    options.spacing.dummy_gap = 16.0;
    options.spacing.port_gap = PORT_GAP;
    options.spacing.port_stroke_clear = 10.0;
    options.self_loops.size = 22.0;
    options
}

/// Each node is wide enough to keep the arrowheads on its border apart.
fn node_blocks(graph: &Graph) -> Vec<Block> {
    let mut degrees = vec![0.0; graph.nodes.len()];
    for edge in graph.edges.iter().filter(|edge| edge.from != edge.to) {
        degrees[edge.from.index()] += 1.0;
        degrees[edge.to.index()] += 1.0;
    }
    let block = |(node, degree): (&crate::Node, f64)| {
        let mut block = Block::new(&node.name, &node.detail, Size::new(14.0, 9.0));
        block.rect.max.x += ((degree + 2.0) * PORT_GAP - block.rect.width()).max(0.0);
        block
    };
    graph.nodes.iter().zip(degrees).map(block).collect()
}

/// Each node's place in the reverse postorder from the initial node. Only edges that close a
/// cycle lead to an earlier place, so only those point up.
fn downward_order(graph: &Graph) -> Vec<usize> {
    let count = graph.nodes.len();
    let mut unvisited = vec![Vec::new(); count];
    for edge in graph.edges.iter().rev() {
        unvisited[edge.from.index()].push(edge.to.index());
    }
    let (mut place, mut seen, mut next) = (vec![0; count], vec![false; count], count);
    for root in graph.initial.map(|node| node.index()).into_iter().chain(0..count) {
        let mut path = Vec::from_iter((!seen[root]).then_some(root));
        while let Some(&node) = path.last() {
            seen[node] = true;
            match unvisited[node].pop() {
                Some(target) if !seen[target] => path.push(target),
                Some(_) => {}
                None => {
                    next -= 1;
                    place[node] = next;
                    path.pop();
                }
            }
        }
    }
    place
}
