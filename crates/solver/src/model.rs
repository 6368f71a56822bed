//! Game structures, and the ways to show them.

use amc_base::Budget;
use amc_cgs::Checker;
pub use amc_cgs::Model;
use amc_draw::Formula;
use amc_syntax::{FormulaId, Spec};

/// The page cuts a formula short at this width.
const FORMULA_WIDTH: usize = 200;

/// A way to show a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A text table; for a model with a single path, its prefix and its loop.
    Table,
    /// The model format, which can be read back.
    Json,
    /// Graphviz's language.
    Dot,
    /// A picture.
    Svg,
    /// One page with the specification, the picture, what holds where, and the game to play.
    Html,
    /// The language of MCMAS, with the requirements that it can state.
    Ispl,
}

impl Format {
    /// The format of files that end in `json`, `dot`, `svg`, `html` or `ispl`.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension {
            "json" => Some(Self::Json),
            "dot" | "gv" => Some(Self::Dot),
            "svg" => Some(Self::Svg),
            "html" | "htm" => Some(Self::Html),
            "ispl" => Some(Self::Ispl),
            _ => None,
        }
    }
}

/// A model in some [`Format`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rendering {
    /// The contents of a file in that format.
    pub text: String,
    /// What to tell the user if something is left out, such as the picture of a large model.
    pub note: Option<String>,
}

/// Shows a model of `spec`.
///
/// Only [`Format::Html`] and [`Format::Ispl`] use the specification. At a limit the page leaves
/// open what holds where, and a table takes the place of a picture that is slow to lay out.
pub fn render(model: &Model, spec: &Spec, format: Format, budget: &Budget) -> Rendering {
    let _phase = budget.phase("render");
    let (text, note) = match format {
        Format::Table => (amc_draw::table(model), None),
        Format::Json => (model.to_json(), None),
        Format::Dot => (amc_draw::dot(model), None),
        Format::Svg => amc_draw::svg(model, budget),
        Format::Html => page(model, spec, budget),
        Format::Ispl => amc_programs::write_ispl(model, spec, budget),
    };
    Rendering { text, note }
}

/// Beside the requirements, the page shows the `let` abbreviations: they are often what changes
/// from state to state.
fn page(model: &Model, spec: &Spec, budget: &Budget) -> (String, Option<String>) {
    let instantiated = amc_cgs::instantiate(spec, &mut &*model, budget);
    let spec = instantiated.as_deref().unwrap_or(spec);
    let mut shown = Vec::new();
    let mut add = |name: String, text: String, formula: FormulaId| {
        shown.push((Formula { name, text, truth: None }, formula));
    };
    // An event is all in its name, and there are many, so they come after the others.
    let mut stated: Vec<_> = spec.requirements.iter().filter(|it| !it.is_domain()).collect();
    stated.sort_by_key(|it| it.is_event());
    for requirement in stated {
        let text = (!requirement.is_event()).then(|| spec.requirement_as_written(requirement));
        add(requirement.name.clone(), text.unwrap_or_default(), requirement.formula);
    }
    for &(ref name, formula) in &spec.abbreviations {
        if spec.formulas.is_state(formula) {
            let printed = || spec.formulas.show_within(formula, FORMULA_WIDTH);
            let text = spec.definition_as_written(name).map_or_else(printed, str::to_owned);
            add(format!("let {name}"), text, formula);
        }
    }
    let (mut shown, formulas): (Vec<Formula>, Vec<FormulaId>) = shown.into_iter().unzip();

    let question = Spec::from_formulas(spec.formulas.clone(), &formulas);
    let ready = instantiated.as_ref().map_err(|why| why.to_string());
    let truth = ready
        .and_then(|_| amc_cgs::admit(model, &question).map_err(|it| it.message().to_owned()))
        .and_then(|()| Checker::new(&question).truth(model, budget).map_err(|it| it.to_string()));
    let unchecked =
        truth.as_ref().err().map(|why| format!("What holds where is left open: {why}."));
    for (formula, truth) in shown.iter_mut().zip(truth.unwrap_or_default()) {
        formula.truth = Some(truth);
    }

    let listed = || shown.iter().map(|it| format!("{}: {}\n", it.name, it.text)).collect();
    let source: String = spec.source().map_or_else(listed, |source| source.text().into());
    let (page, note) = amc_draw::page(model, &source, &shown, budget);
    (page, note.into_iter().chain(unchecked).reduce(|first, second| first + " " + &second))
}
