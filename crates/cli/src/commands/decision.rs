//! What `sat`, `synth` and `valid` share: the verdict, the agents assumed, and the model.

use std::path::PathBuf;

use amc_solver::input::Spec;
use amc_solver::model::{self, Format, Model};
use amc_solver::{Answer, Solver, Stop, Verdict};

use crate::input::Input;
use crate::job::{Context, Failure};
use crate::report::Report;
use crate::{output, terminal};

/// The verdict if there is a model, and the verdict if there is none.
pub type Verdicts = [&'static str; 2];

pub const SATISFIABILITY: Verdicts = ["satisfiable", "unsatisfiable"];

pub fn solver(context: &Context) -> Solver {
    Solver::new().budget(context.budget.clone()).threads(context.threads)
}

/// Starts the report: the verdict, and which agents were assumed if none were declared.
pub fn report(answer: &Answer, [some, none]: Verdicts, spec: &Spec) -> Result<Report, Stop> {
    let mut report = Report::new(match answer.verdict {
        Verdict::Satisfiable => some,
        Verdict::Unsatisfiable => none,
        Verdict::Unknown(reason) => return Err(reason),
    });
    if !spec.agents_declared {
        let agents = spec.agents().collect::<Vec<_>>().join(", ");
        report.text(format!("No agents are declared, so this assumes: agents {agents};"));
    }
    Ok(report)
}

/// Where a model goes.
#[derive(Clone)]
pub struct Destination(Option<(PathBuf, Format)>);

impl Destination {
    /// The file of `-o`, or else standard output. The inputs are as for [`output::check`].
    pub fn new(
        path: Option<PathBuf>,
        inputs: &[Input],
        shared: Option<&Input>,
    ) -> Result<Self, Failure> {
        let Some(path) = path else { return Ok(Self(None)) };
        output::check("-o", &path, inputs, shared)?;
        let known = "`.json`, `.dot`, `.svg`, `.html` or `.ispl`";
        let format = output::format(&path, known, Format::from_extension)?;
        Ok(Self(Some((path, format))))
    }

    pub fn deliver(&self, model: &Model, spec: &Spec, context: &Context, report: &mut Report) {
        let render = |format| {
            let rendering = model::render(model, spec, format, &context.budget);
            rendering.note.iter().for_each(|note| terminal::note(format!("note: {note}")));
            rendering.text
        };
        let states = model.state_count();
        report.field("model_states", states);
        match &self.0 {
            Some((path, format)) => {
                report.file(path, render(*format));
                let unit = if states == 1 { "state" } else { "states" };
                report.text(format!("Wrote a model with {states} {unit} to {}.", path.display()));
            }
            None if context.json => report.json_field("model", &render(Format::Json)),
            None if context.wants_text => report.text(render(Format::Table)),
            None => {}
        }
    }
}

/// Says whether the model is the smallest, if that was asked or a limit was reached.
pub fn add_minimality(report: &mut Report, answer: &Answer) {
    let Some(minimal) = answer.minimal else { return };
    report.field("minimal", minimal);
    if !minimal {
        report.text("A limit was reached, so a model with fewer states may exist.");
    }
    let (Some(moves), Some(states)) = (answer.move_bound, answer.lower_bound) else { return };
    report.field("move_bound", moves);
    report.field("lower_bound", states);
    let unit = if moves == 1 { "move" } else { "moves" };
    let none = format!("No model with at most {moves} {unit} per agent has fewer");
    report.text(match states {
        _ if minimal => format!("{none} states."),
        1 => "No number of states has been ruled out yet: the lower bound is 1.".to_owned(),
        _ => format!("{none} than {states} states: that is the lower bound so far."),
    });
}
