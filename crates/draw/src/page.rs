//! One HTML page with the specification, the picture, what holds where, and the game to play.
//!
//! In place of the picture it can show the current state with its neighbours, which the script
//! builds, so a model of any size can be walked through.
//!
//! The page needs no other file, and its content security policy lets it load none.

use amc_base::Budget;
use amc_cgs::Model;
use amc_cgs::changes::Change;
use serde_json::{Value, json};

use crate::graph::{Edge, Graph};
use crate::picture::graph;
use crate::table::{labels, remarks, summary, table};
use crate::text::{markup, visible};
use crate::{layout, svg};

/// A requirement or another formula whose truth the page shows.
#[derive(Clone, Debug)]
pub struct Formula {
    pub name: String,
    pub text: String,
    /// Whether it holds, for each state; `None` if that is not known.
    pub truth: Option<Vec<bool>>,
}

/// The page, and the note that it shows if the model is too large to draw.
pub fn page(
    model: &Model,
    specification: &str,
    formulas: &[Formula],
    budget: &Budget,
) -> (String, Option<String>) {
    let graph = graph(model);
    let (picture, note) = match layout::arrange(&graph, budget) {
        Ok(drawing) => (svg::picture(&graph, &drawing), None),
        Err(why) => {
            let table = preformatted(&table(model));
            let folded =
                format!("<details><summary>The whole table</summary><pre>{table}</pre></details>");
            (folded, Some(why.note("one state at a time, with its neighbours")))
        }
    };
    let hidden_if = |hidden: bool| if hidden { " hidden" } else { "" };
    let remarks =
        remarks(model).into_iter().map(|it| format!("<p class=\"faint\">{}</p>", markup(&it)));
    let page = format!(
        include_str!("page.html"),
        title = "Game structure",
        summary = markup(&summary(model)),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        remarks = remarks.collect::<String>(),
        note = note
            .as_deref()
            .map(|note| format!("<p id=\"note\">{}</p>", markup(note)))
            .unwrap_or_default(),
        if_drawn = hidden_if(note.is_some()),
        if_specified = hidden_if(formulas.is_empty() && specification.is_empty()),
        caption = markup(graph.caption),
        picture = picture,
        source = preformatted(specification),
        // Without `<`, no name can close the script element or open a comment in it.
        game = game(model, &graph, formulas).replace('<', "\\u003c"),
    );
    (page, note)
}

fn preformatted(text: &str) -> String {
    text.lines().map(|line| markup(&line.replace('\t', "    ")) + "\n").collect()
}

/// What the script reads. States are written one by one, as a tree of them all would be large.
fn game(model: &Model, graph: &Graph, formulas: &[Formula]) -> String {
    let names = |names: &[String]| names.iter().map(|name| visible(name)).collect::<Value>();
    let arrows = graph.edges.chunk_by(|a, b| a.from == b.from);
    let state = |(at, (state, arrows)): (usize, (&amc_cgs::State, &[Edge]))| {
        let before: Vec<&str> = model.labels(at).collect();
        let arrow = |edge: &Edge| {
            let changes = Change::between(&before, &Vec::from_iter(model.labels(edge.to.index())));
            let changes: Vec<String> = changes.iter().map(Change::to_string).collect();
            json!([edge.to.0, edge.label, visible(&changes.join(" "))])
        };
        let arrows: Value = arrows.iter().map(arrow).collect();
        let moves: Value = state.moves.iter().map(|moves| names(moves)).collect();
        let rules: Value = state.rules.iter().map(|rule| json!([rule.when, rule.to])).collect();
        let (name, labels) = (visible(&state.name), labels(model, at));
        json!({"name": name, "labels": labels, "moves": moves, "rules": rules, "arrows": arrows})
            .to_string()
    };
    let formula = |formula: &Formula| {
        let digits = |truth: &Vec<bool>| truth.iter().map(|&t| if t { '1' } else { '0' }).collect();
        let truth: Option<String> = formula.truth.as_ref().map(digits);
        json!({"name": visible(&formula.name), "text": formula.text, "truth": truth})
    };
    format!(
        r#"{{"agents":{},"initial":{},"formulas":{},"states":[{}]}}"#,
        names(&model.agents),
        model.initial,
        formulas.iter().map(formula).collect::<Value>(),
        model.states.iter().zip(arrows).enumerate().map(state).collect::<Vec<_>>().join(",\n"),
    )
}
