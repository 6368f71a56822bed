//! `amc dump`: shows a specification in full, or one stage of the paper's construction.

use std::path::PathBuf;

use amc_solver::dump::{self, Error, Format, Stage};
use amc_solver::input::Diagnostic;

use crate::input::SpecArgs;
use crate::job::{Failure, Job};
use crate::output;
use crate::report::{Report, Status};
use crate::runner::{self, RunArgs};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  amc dump spec examples/even_yacobi.amc --param n=3
  amc dump acg examples/paper.amc
  amc dump deterministic -e 'AG EF p' -o trees.dot
  amc dump game -e 'AG EF p' --format pgsolver")]
pub struct Args {
    /// The stage to show
    stage: StageName,
    #[command(flatten)]
    specs: SpecArgs,
    /// How to write it [default: text, or what the extension of `-o` says]
    #[arg(long)]
    format: Option<FormatName>,
    /// Write it here: `.txt`, `.amc`, `.json`, `.dot` or `.pg`
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StageName {
    /// The specification without parameters, loops, variables, macros and includes
    Spec,
    /// The automaton over concurrent game structures
    Acg,
    /// The same without ε-moves
    EpsilonFree,
    /// The universal automaton over letters and directions
    Universal,
    /// Its Safra-Piterman determinisation
    Deterministic,
    /// The emptiness game, solved
    Game,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatName {
    Text,
    Dot,
    Pgsolver,
    Json,
}

impl Args {
    /// `None` for the specification itself.
    fn stage(&self) -> Option<Stage> {
        Some(match self.stage {
            StageName::Spec => return None,
            StageName::Acg => Stage::Acg,
            StageName::EpsilonFree => Stage::EpsilonFree,
            StageName::Universal => Stage::Universal,
            StageName::Deterministic => Stage::Deterministic,
            StageName::Game => Stage::Game,
        })
    }

    fn format(&self) -> Result<Format, Diagnostic> {
        let from_extension = |extension: &str| match extension {
            "txt" | "amc" => Some(Format::Text),
            "dot" | "gv" => Some(Format::Dot),
            "json" | "acg" => Some(Format::Json),
            "pg" | "gm" => Some(Format::PgSolver),
            _ => None,
        };
        match (self.format, &self.output) {
            (Some(FormatName::Text), _) | (None, None) => Ok(Format::Text),
            (Some(FormatName::Dot), _) => Ok(Format::Dot),
            (Some(FormatName::Pgsolver), _) => Ok(Format::PgSolver),
            (Some(FormatName::Json), _) => Ok(Format::Json),
            (None, Some(path)) => {
                output::format(path, "`.txt`, `.amc`, `.json`, `.dot` or `.pg`", from_extension)
            }
        }
    }
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let Ok([input]) = <[_; 1]>::try_from(args.specs.inputs()?) else {
        return Err(Failure::usage("`amc dump` shows one specification at a time"));
    };
    args.output
        .iter()
        .try_for_each(|path| output::check("-o", path, std::slice::from_ref(&input), None))?;
    let (stage, format, options) = (args.stage(), args.format()?, args.specs.read.options());
    if stage.is_none() && format != Format::Text {
        return Err(Failure::usage("a specification is written as text only"));
    }
    let job = Job::new(input.name(), move |context| {
        let spec = match stage {
            Some(_) => input.spec(&options, context)?,
            None => input.spec_in_any_logic(&options, context)?,
        };
        let text = match stage {
            Some(stage) => dump::dump(&spec, stage, format, &context.budget).map_err(refusal)?,
            None if spec.formulas.equations().len() > 0 => {
                return Err(Failure::usage(
                    "an automaton is not written as a formula; see `dump acg`",
                ));
            }
            None => spec.to_plain_text().ok_or_else(|| {
                Failure::usage("written out, the specification would be too large to be read")
            })?,
        };
        let mut report = Report::default();
        match args.output {
            Some(path) => report.file(path, text),
            None if context.json => report.field("text", text),
            None => report.text(text),
        }
        Ok(report)
    });
    runner::run(&args.run, &[], vec![job])
}

fn refusal(error: Error) -> Failure {
    let cure = match error {
        Error::Stopped(why) => return why.into(),
        Error::NotAGame | Error::NotAnAcg => "ask for text or DOT",
        _ => "try an earlier stage or a part of it; `amc sat` builds only what it needs",
    };
    Diagnostic::about("", error.to_string()).help(cure).into()
}
