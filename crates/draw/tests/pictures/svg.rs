//! SVG, read back by an XML parser.

use amc_base::Budget;
use amc_draw::{Graph, Node, NodeId, svg};
use roxmltree::Document;

use crate::models::{AWKWARD, awkward, model, random, rule, state};

fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).expect("well-formed XML");
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.filter_map(|node| node.text().map(String::from)).collect()
}

/// The left, top, right and bottom of every state and label.
fn boxes(svg: &str) -> Vec<[f64; 4]> {
    let document = Document::parse(svg).expect("well-formed XML");
    let rects = document.descendants().filter(|node| node.has_tag_name("rect")).skip(1);
    let sides = |rect: roxmltree::Node| {
        let number = |key| rect.attribute(key).unwrap().parse::<f64>().unwrap();
        let [x, y, width, height] = ["x", "y", "width", "height"].map(number);
        [x, y, x + width, y + height]
    };
    rects.map(sides).collect()
}

/// The extents of the straight parts of every arrow.
fn strokes(svg: &str) -> Vec<[f64; 4]> {
    let document = Document::parse(svg).expect("well-formed XML");
    let mut strokes = Vec::new();
    for line in document.descendants().filter(|node| node.attribute("class") == Some("line")) {
        let numbers = line.attribute("d").unwrap().split(['M', 'L', 'Q', ' ']).skip(1);
        let numbers: Vec<f64> = numbers.map(|number| number.parse().unwrap()).collect();
        let extent = |p: &[f64]| [p[0].min(p[2]), p[1].min(p[3]), p[0].max(p[2]), p[1].max(p[3])];
        strokes.extend(numbers.windows(4).step_by(2).map(extent));
    }
    strokes
}

#[test]
fn no_state_or_label_is_covered_by_another_or_by_a_stray_arrow() {
    for seed in 0..60 {
        let size = 1 + seed as u32 % 10;
        let picture = svg(&random(size, seed), &Budget::unlimited()).0;
        let (boxes, strokes) = (boxes(&picture), strokes(&picture));
        assert!(boxes.len() >= size as usize, "seed {seed}");
        for (at, a) in boxes.iter().enumerate() {
            let apart = |b: &[f64; 4]| a[2] <= b[0] || b[2] <= a[0] || a[3] <= b[1] || b[3] <= a[1];
            assert!(boxes[..at].iter().all(apart), "seed {seed}: {a:?}");
            // A label's own arrow runs down its middle.
            let own = |b: &[f64; 4]| (b[0] + b[2] - a[0] - a[2]).abs() < 1.0 && b[0] == b[2];
            let clear =
                |b: &[f64; 4]| own(b) || apart(&[b[0] + 0.5, b[1] + 0.5, b[2] - 0.5, b[3] - 0.5]);
            assert!(strokes.iter().all(clear), "seed {seed}: {a:?}");
        }
    }
}

#[test]
fn names_stay_text_in_svg() {
    let texts = texts(&svg(&awkward(), &Budget::unlimited()).0);
    assert_eq!(texts.iter().filter(|text| *text == AWKWARD).count(), 2, "{texts:?}");
    assert!(texts.contains(&format!("{AWKWARD}: {AWKWARD}")), "{texts:?}");
    assert!(texts.contains(&r"line\nbreak".into()), "{texts:?}");
}

#[test]
fn a_model_too_large_to_draw_gets_a_note_and_its_table() {
    let (picture, note) = svg(&random(2000, 1), &Budget::unlimited());
    let texts = texts(&picture);
    assert!(texts[0].starts_with("Too large to draw") && texts[0].contains("2000 states"));
    assert_eq!(note.as_ref(), texts.first());
    assert!(texts.iter().any(|line| line.starts_with("s7 ") && line.ends_with("-> s8")));
    assert!(texts.last().unwrap().contains("cut here"));
}

#[test]
fn graphs_without_nodes_edges_or_a_start_are_drawn() {
    let mut graph = Graph::new("");
    assert!(texts(&graph.to_svg(&Budget::unlimited()).0).is_empty());
    let [a, b, _] = ["a", "b", ""].map(|name| graph.add_node(Node::new(name)));
    assert_eq!(texts(&graph.to_svg(&Budget::unlimited()).0), ["a", "b"]);
    for (to, label) in [(a, "x"), (a, "y"), (b, ""), (b, ""), (b, "z")] {
        graph.add_marked_edge(a, to, label);
    }
    assert_eq!(texts(&graph.to_svg(&Budget::unlimited()).0), ["x", "y", "z", "a", "b"]);
}

#[test]
fn a_graph_too_large_to_draw_lists_its_edges() {
    let mut graph = Graph::new("ring");
    for at in 0..100 {
        let node = graph.add_node(Node::new(format!("n{at}")));
        graph.add_edge(node, NodeId((at + 1) % 100), "tick");
    }
    let (picture, note) = graph.to_svg(&Budget::unlimited());
    let texts = texts(&picture);
    assert_eq!(note.as_ref(), texts.first());
    assert_eq!(texts.last().unwrap().split_whitespace().collect::<Vec<_>>(), ["n99", "n0", "tick"]);
}

#[test]
fn no_label_wraps_between_an_agent_and_its_move() {
    let moves: &[&str] =
        &["+promise[1] +signature[1] verdict:=aborted", "+resolve[1] +abort[1]", "-x -y", "pass"];
    let when = vec![(0, vec![0, 1, 2]), (1, vec![1])];
    let rules = [amc_cgs::Rule { when, to: 1 }, rule(&[], 0)];
    let states = ["s0", "s1"].map(|name| state(name, &[], &[moves, moves], &rules));
    let model = model(&["a_signer[1]", "a_signer[2]"], &[], states.into());
    let dot = amc_draw::dot(&model).replace("\\n", "\n");
    let lines = texts(&svg(&model, &Budget::unlimited()).0);
    for text in [lines.join("\n"), dot, amc_draw::table(&model)] {
        for line in text.lines() {
            let first_move = moves.iter().filter_map(|name| line.find(name)).min();
            assert_eq!(first_move, line.find("]: ").map(|at| at + 3), "{text}");
        }
        assert!(text.contains(moves[0]), "{text}");
    }
}
