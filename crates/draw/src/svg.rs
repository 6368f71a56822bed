//! SVG pictures that need no other file.
//!
//! A picture brings its own background, so it is legible on any page. Its light colours are
//! attributes, which every viewer honours; a style sheet swaps in dark ones where the viewer
//! prefers them. There are no ids, so many pictures can stand inline in one notebook.

use std::fmt::Write;

use amc_base::Budget;
use graphlay::{Point, Rect};
use unicode_width::UnicodeWidthStr;

use crate::graph::{Graph, Shape};
use crate::layout::{Block, Drawing, arrange};
use crate::text::{columns, markup, wrap};
use crate::tuning::{
    CHAR_WIDTH, CORNER_RADIUS, FONT_SIZE, HEAD_LENGTH, LINE_HEIGHT, MARGIN, MAX_COLUMNS, MAX_ROWS,
};

const PAPER: &str = "#ffffff";
const INK: &str = "#1f2328";
const LINE: &str = "#59636e";
const MARK: &str = "#bc4c00";
const DARK: &str = "@media (prefers-color-scheme: dark) {\
    .amc-graph .paper { fill: #0d1117 } .amc-graph text { fill: #e6edf3 } \
    .amc-graph .box { fill: #15243a; stroke: #6ea8f5 } .amc-graph .detail { fill: #7ee2a8 } \
    .amc-graph .line { stroke: #9ba6b2 } .amc-graph .head { fill: #9ba6b2 } \
    .amc-graph .marked .box { fill: #382312; stroke: #f0883e } \
    .amc-graph .marked .line { stroke: #f0883e } .amc-graph .marked .head { fill: #f0883e } }";

pub(crate) fn write(graph: &Graph, budget: &Budget) -> (String, Option<String>) {
    picture_or_table(graph, || edge_table(graph), budget)
}

/// The picture; or, with the note that says why, the text table that stands in for it.
pub(crate) fn picture_or_table(
    graph: &Graph,
    text: impl FnOnce() -> String,
    budget: &Budget,
) -> (String, Option<String>) {
    match arrange(graph, budget).map_err(|why| why.note("as a table")) {
        Ok(drawing) => (picture(graph, &drawing), None),
        Err(note) => (table(&graph.title, &note, &text()), Some(note)),
    }
}

pub(crate) fn picture(graph: &Graph, drawing: &Drawing) -> String {
    let mut out = open(&graph.title, drawing.bounds);
    if let Some(points @ [dot, ..]) = drawing.entry.as_deref() {
        let place = format!(r#"cx="{:.1}" cy="{:.1}""#, dot.x, dot.y);
        _ = writeln!(out, r#"<circle class="head" {place} r="3.5" fill="{LINE}"/>"#);
        arrow(&mut out, points, false);
    }
    let class = |marked| if marked { " marked" } else { "" };
    for (edge, placed) in graph.edges.iter().zip(&drawing.arrows) {
        let ends = format!(r#"data-from="{}" data-to="{}""#, edge.from.0, edge.to.0);
        _ = writeln!(out, r#"<g class="edge{}" {ends}>"#, class(edge.marked));
        tooltip(&mut out, &edge.label);
        arrow(&mut out, &placed.points, edge.marked);
        if let Some(label) = &placed.label {
            _ = writeln!(out, r#"<rect class="paper" {} fill="{PAPER}"/>"#, extent(label.rect));
            text(&mut out, label, "");
        }
        out += "</g>\n";
    }
    for (at, (node, block)) in graph.nodes.iter().zip(&drawing.nodes).enumerate() {
        _ = writeln!(out, r#"<g class="node{}" data-node="{at}">"#, class(node.marked));
        tooltip(&mut out, &format!("{}\n{}", node.name, node.detail));
        let radius = if node.shape == Shape::Square { 0 } else { 11 };
        let (fill, stroke, width) =
            if node.marked { ("#fff1e5", MARK, 3.0) } else { ("#eef5ff", "#2f6fcb", 1.5) };
        let paint = format!(r#"fill="{fill}" stroke="{stroke}" stroke-width="{width}""#);
        _ = writeln!(out, r#"<rect class="box" {} rx="{radius}" {paint}/>"#, extent(block.rect));
        text(&mut out, block, r##" class="detail" fill="#116329""##);
        out += "</g>\n";
    }
    text(&mut out, &drawing.caption, r#" font-style="italic""#);
    out + "</svg>\n"
}

/// A note and the first rows of a text table.
fn table(title: &str, note: &str, table: &str) -> String {
    let mut lines = vec![note.to_owned(), String::new()];
    lines.extend(table.lines().flat_map(|line| wrap(line, MAX_COLUMNS)).take(MAX_ROWS + 1));
    if lines.len() > MAX_ROWS + 2 {
        lines[MAX_ROWS + 2] =
            "… The table is cut here. The other output formats hold it all.".into();
    }
    let width = lines.iter().map(|line| line.width()).max().unwrap_or(0) as f64 * CHAR_WIDTH;
    let max = Point::new(width, lines.len() as f64 * LINE_HEIGHT);
    let mut out = open(title, Rect { min: Point::new(0.0, 0.0), max });
    for (at, line) in lines.iter().enumerate() {
        let y = at as f64 * LINE_HEIGHT + FONT_SIZE;
        let weight = if at == 0 { r#" font-weight="bold""# } else { "" };
        _ = writeln!(out, r#"<text y="{y}" xml:space="preserve"{weight}>{}</text>"#, markup(line));
    }
    out + "</svg>\n"
}

fn edge_table(graph: &Graph) -> String {
    let mut outgoing = vec![Vec::new(); graph.nodes.len()];
    for edge in &graph.edges {
        outgoing[edge.from.index()].push(edge);
    }
    let flat = |text: &str| text.replace('\n', "; ");
    let mut rows = vec![["state", "", "next", "when"].map(String::from).to_vec()];
    for (at, (node, edges)) in graph.nodes.iter().zip(outgoing).enumerate() {
        let initial = graph.initial.is_some_and(|initial| initial.index() == at);
        let name = if initial { format!("{} (initial)", node.name) } else { node.name.clone() };
        let first = rows.len();
        for edge in edges {
            let next = graph.nodes[edge.to.index()].name.clone();
            rows.push(vec![String::new(), String::new(), next, flat(&edge.label)]);
        }
        rows.resize(rows.len().max(first + 1), vec![String::new(); 2]);
        (rows[first][0], rows[first][1]) = (name, flat(&node.detail));
        if rows.len() > MAX_ROWS {
            break;
        }
    }
    columns(&rows)
}

fn open(title: &str, content: Rect) -> String {
    let min = Point::new((content.min.x - MARGIN).floor(), (content.min.y - MARGIN).floor());
    let max = Point::new((content.max.x + MARGIN).ceil(), (content.max.y + MARGIN).ceil());
    let page = Rect { min, max };
    let (width, height) = (page.width(), page.height());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"amc-graph\" role=\"img\" \
         width=\"{width}\" height=\"{height}\" viewBox=\"{} {} {width} {height}\" fill=\"{INK}\" \
         font-family=\"Menlo, Consolas, 'DejaVu Sans Mono', monospace\" font-size=\"{FONT_SIZE}\">\n\
         <title>{}</title>\n<style>{DARK}</style>\n\
         <rect class=\"paper\" {} rx=\"8\" fill=\"{PAPER}\"/>\n",
        min.x,
        min.y,
        markup(title),
        extent(page),
    )
}

fn extent(rect: Rect) -> String {
    let (min, width, height) = (rect.min, rect.width(), rect.height());
    format!(r#"x="{:.1}" y="{:.1}" width="{width:.1}" height="{height:.1}""#, min.x, min.y)
}

fn tooltip(out: &mut String, text: &str) {
    if !text.is_empty() {
        let lines: Vec<String> = text.lines().map(markup).collect();
        _ = writeln!(out, "<title>{}</title>", lines.join("\n"));
    }
}

/// `plain` holds the attributes of the lines below the heading.
fn text(out: &mut String, block: &Block, plain: &str) {
    let centre = block.rect.center();
    let top = centre.y - block.lines.len() as f64 * LINE_HEIGHT / 2.0;
    for (at, line) in block.lines.iter().enumerate() {
        let y = top + at as f64 * LINE_HEIGHT + 0.95 * FONT_SIZE;
        let style = if at < block.heading { r#" font-weight="bold""# } else { plain };
        let place = format!(r#"x="{:.1}" y="{y:.1}" text-anchor="middle""#, centre.x);
        _ = writeln!(out, "<text {place}{style}>{}</text>", markup(line));
    }
}

/// A line with rounded corners, and a head whose tip is the last point.
fn arrow(out: &mut String, points: &[Point], marked: bool) {
    let [first, .., tip] = *points else { return };
    let base = toward(tip, points[points.len() - 2], HEAD_LENGTH);
    let xy = |point: Point| format!("{:.1} {:.1}", point.x, point.y);
    let mut path = format!("M{}", xy(first));
    for window in points.windows(3) {
        let [before, corner, after] = [window[0], window[1], window[2]];
        let room = if after == tip { distance(corner, tip) - HEAD_LENGTH } else { f64::MAX };
        let radius = (distance(before, corner).min(distance(corner, after)) / 2.0)
            .min(room)
            .clamp(0.0, CORNER_RADIUS);
        let (enter, leave) = (toward(corner, before, radius), toward(corner, after, radius));
        _ = write!(path, "L{}Q{} {}", xy(enter), xy(corner), xy(leave));
    }
    let (colour, width) = if marked { (MARK, 2.5) } else { (LINE, 1.3) };
    let paint = format!(r#"fill="none" stroke="{colour}" stroke-width="{width}""#);
    _ = writeln!(out, r#"<path class="line" d="{path}L{}" {paint}/>"#, xy(base));
    let (dx, dy) = (0.45 * (tip.y - base.y), 0.45 * (base.x - tip.x));
    let wings = [Point::new(base.x + dx, base.y + dy), Point::new(base.x - dx, base.y - dy)];
    let head = format!("M{}L{}L{}Z", xy(tip), xy(wings[0]), xy(wings[1]));
    _ = writeln!(out, r#"<path class="head" d="{head}" fill="{colour}"/>"#);
}

fn distance(a: Point, b: Point) -> f64 {
    ((a.x - b.x).powi(2) + (a.y - b.y).powi(2)).sqrt()
}

fn toward(from: Point, to: Point, length: f64) -> Point {
    let share = length / distance(from, to).max(1e-9);
    Point::new(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share)
}
