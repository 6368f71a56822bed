//! `amc show`: a stored model as a table, a picture, a page or JSON.

use std::path::PathBuf;

use amc_solver::check::{self, Options, System};
use amc_solver::model::Format;

use super::check::add_results;
use crate::input::{Input, ReadArgs, admit};
use crate::job::{Failure, Job};
use crate::report::{Report, Status};
use crate::runner::{self, RunArgs};
use crate::{output, terminal};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  amc show examples/train_gate.json
  amc show examples/train_gate.json examples/train_gate.amc -o train.html
  amc show examples/drinks.lcgs -o drinks.json")]
pub struct Args {
    /// The game: a model (.json), a program (.lcgs, .ispl) or a JSON game of CGAAL's
    #[arg(value_name = "MODEL", value_hint = clap::ValueHint::FilePath)]
    model: PathBuf,
    /// A specification to check in it; the page tells where each requirement holds
    #[arg(value_name = "SPEC", value_hint = clap::ValueHint::FilePath)]
    spec: Option<PathBuf>,
    /// The specification itself, in place of a file
    #[arg(short = 'e', long = "expression", value_name = "TEXT", conflicts_with = "spec")]
    expression: Option<String>,
    /// Write it as .json, .dot, .svg, .html, .ispl or .txt, in place of printing the table
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let model = Input::path(args.model);
    let inputs = Input::list(args.spec.as_slice(), args.expression.as_deref())?;
    Input::check_stdin(inputs.iter().chain([&model]))?;
    let mut format = None;
    if let Some(path) = &args.output {
        output::check("-o", path, &inputs, Some(&model))?;
        let known = "`.json`, `.dot`, `.svg`, `.html`, `.ispl` or `.txt`";
        format = Some(output::format(path, known, |extension| match extension {
            "txt" => Some(Format::Table),
            _ => Format::from_extension(extension),
        })?);
    }
    let options = args.read.options();
    let job = Job::new(model.name(), move |context| {
        let budget = &context.budget;
        let reading = budget.phase("read");
        let system = System::read(&model.source()?, budget)?;
        system.warnings().iter().for_each(terminal::note);
        context.set_agents(system.agents());
        let spec =
            inputs.first().map(|it| system.read_spec(&it.source()?, &options)).transpose()?;
        spec.iter().try_for_each(admit)?;
        drop(reading);

        let format = format.unwrap_or(if context.json { Format::Json } else { Format::Table });
        let rendering = system.render(spec.as_ref(), format, budget)?;
        rendering.note.iter().for_each(|note| terminal::note(format!("note: {note}")));
        let mut report = Report::default();
        match args.output {
            Some(path) => {
                report.text(format!("Wrote the model to {}.", path.display()));
                report.file(path, rendering.text);
            }
            None if context.json => report.json_field("model", &rendering.text),
            None => report.text(rendering.text),
        }
        match spec.map(|spec| check::check(&system, &spec, &Options::default(), budget)) {
            None => {}
            Some(Ok(found)) => {
                found.warnings()[system.warnings().len()..].iter().for_each(terminal::note);
                report.text("In the initial state:");
                add_results(&mut report, &found);
            }
            Some(Err(amc_solver::Error::Stopped(why))) => {
                report.cut_short(&format!("The specification was not checked: {why}."));
            }
            Some(Err(error)) => return Err(error.into()),
        }
        Ok(report)
    });
    runner::run(&args.run, &[], vec![job])
}
