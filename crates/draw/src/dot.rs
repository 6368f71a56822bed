//! Graphviz's DOT language. Nodes are known by number, so users' names occur only in labels.

use std::fmt::Write;

use crate::graph::{Graph, Shape};
use crate::text::wrap;
use crate::tuning::DOT_LINE_WIDTH;

pub(crate) fn write(graph: &Graph) -> String {
    let mut out = format!("digraph {} {{\n", quoted(&graph.title));
    out += "  node [shape=box, style=rounded, fontname=\"Helvetica\"];\n";
    out += "  edge [fontname=\"Helvetica\", fontsize=11];\n";
    if !graph.caption.is_empty() {
        _ = writeln!(out, "  label={};", quoted(graph.caption));
    }
    if let Some(initial) = graph.initial {
        _ = writeln!(out, "  start [shape=point];\n  start -> n{};", initial.0);
    }
    for (at, node) in graph.nodes.iter().enumerate() {
        let label = quoted(&format!("{}\n{}", node.name, node.detail));
        let shape = if node.shape == Shape::Square { ", style=solid" } else { "" };
        let mark = if node.marked { ", peripheries=2" } else { "" };
        _ = writeln!(out, "  n{at} [label={label}{shape}{mark}];");
    }
    for edge in &graph.edges {
        let mark = if edge.marked { ", penwidth=2.5" } else { "" };
        let label = quoted_within(&edge.label, graph.label_width(DOT_LINE_WIDTH));
        _ = writeln!(out, "  n{} -> n{} [label={label}{mark}];", edge.from.0, edge.to.0);
    }
    out + "}\n"
}

fn quoted(text: &str) -> String {
    quoted_within(text, DOT_LINE_WIDTH)
}

/// Graphviz expands entities and backslash codes such as `\N` even inside quotes.
fn quoted_within(text: &str, width: usize) -> String {
    let escaped = |line: &String| {
        let line = line.replace('\\', "\\\\").replace('"', "\\\"");
        if line.contains(';') { line.replace('&', "&amp;") } else { line }
    };
    let lines: Vec<String> = wrap(text, width).iter().map(escaped).collect();
    format!("\"{}\"", lines.join("\\n"))
}
