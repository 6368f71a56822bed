//! One HTML page with the specification, the picture, what holds where, and the game to play.
//!
//! The page needs no other file, and its content security policy lets it load none.

use amc_base::Budget;
use amc_cgs::Model;
use serde_json::{Value, json};

use crate::picture::graph;
use crate::table::{labels, summary, table};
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
        Err(note) => {
            let table = preformatted(&table(model));
            (format!("<p id=\"note\">{}</p><pre>{table}</pre>", markup(&note)), Some(note))
        }
    };
    let page = format!(
        include_str!("page.html"),
        title = "Game structure",
        summary = markup(&summary(model)),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        if_drawn = if note.is_some() { " hidden" } else { "" },
        picture = picture,
        source = preformatted(specification),
        // Without `<`, no name can close the script element or open a comment in it.
        game = game(model, formulas).replace('<', "\\u003c"),
    );
    (page, note)
}

fn preformatted(text: &str) -> String {
    text.lines().map(|line| markup(&line.replace('\t', "    ")) + "\n").collect()
}

/// What the script reads. States are written one by one, as a tree of them all would be large.
fn game(model: &Model, formulas: &[Formula]) -> String {
    let names = |names: &[String]| names.iter().map(|name| visible(name)).collect::<Value>();
    let state = |(at, state): (usize, &amc_cgs::State)| {
        let moves: Value = state.moves.iter().map(|moves| names(moves)).collect();
        let rules: Value = state.rules.iter().map(|rule| json!([rule.when, rule.to])).collect();
        let (name, labels) = (visible(&state.name), labels(model, at));
        json!({"name": name, "labels": labels, "moves": moves, "rules": rules}).to_string()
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
        model.states.iter().enumerate().map(state).collect::<Vec<_>>().join(",\n"),
    )
}
