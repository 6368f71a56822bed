//! `amc realize`: controllers and counter-strategies for TLSF files and LTL formulas.

use std::path::PathBuf;

use amc_solver::Syntax;
use amc_solver::realize::{Format, Problem, Timing};

use crate::input::{Input, syntax_names};
use crate::job::{Context, Failure, Job, Outcome};
use crate::report::{Report, Status};
use crate::runner::{self, RunArgs};
use crate::{output, terminal};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  amc realize examples/arbiter.tlsf
  amc realize examples/arbiter.tlsf --param n=8 -o arbiter.aag
  amc realize -e 'G (request -> F grant)' --ins request --outs grant -o machine.svg")]
pub struct Args {
    /// TLSF files, or with --ins or --outs files that hold one LTL formula; `-` is standard input
    #[arg(value_name = "FILE", required_unless_present = "expression", value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// An LTL formula, in place of a file
    #[arg(short, long, value_name = "LTL", conflicts_with = "files")]
    expression: Option<String>,
    #[command(flatten)]
    reading: Reading,
    /// Write the controller or counter-strategy here: .aag, .hoa, .dot, .svg or .txt
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Clone, clap::Args)]
#[group(skip)]
struct Reading {
    /// The signals of the formula that the environment sets
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    ins: Vec<String>,
    /// The signals of the formula that the controller sets
    #[arg(long, value_name = "C,D", value_delimiter = ',')]
    outs: Vec<String>,
    /// Set the outputs of a step before its inputs are seen
    #[arg(long)]
    moore: bool,
    /// The language of the formula [default: amc]
    #[arg(long, value_parser = syntax_names(["amc", "spot"]))]
    syntax: Option<Syntax>,
    /// Replace the value of a parameter of the TLSF file
    #[arg(long = "param", value_name = "NAME=N", value_delimiter = ',', value_parser = parameter)]
    #[arg(conflicts_with_all = ["ins", "outs", "moore", "syntax"])]
    parameters: Vec<(String, i64)>,
}

fn parameter(text: &str) -> Result<(String, i64), &'static str> {
    let parts = text.split_once('=');
    let parsed = parts.and_then(|(name, n)| Some((name.trim().to_owned(), n.trim().parse().ok()?)));
    parsed.ok_or("write a name, `=` and a whole number, as in n=4")
}

fn names(list: &[String]) -> Vec<&str> {
    list.iter().map(|name| name.trim().trim_matches('"')).filter(|name| !name.is_empty()).collect()
}

impl Reading {
    fn problem(&self, input: &Input, context: &Context) -> Result<Problem, Failure> {
        let source = input.source()?;
        let for_ltl =
            self.moore || self.syntax.is_some() || !self.ins.is_empty() || !self.outs.is_empty();
        let looks_like_tlsf = source.text().contains("INFO") && source.text().contains('{');
        if for_ltl && looks_like_tlsf {
            let message = "a TLSF file declares its own signals and semantics";
            return Err(Failure::usage(format!(
                "{message}: leave out --ins, --outs, --moore and --syntax"
            )));
        }
        let is_bare_formula = matches!(input, Input::Text(_)) && !looks_like_tlsf;
        Ok(if for_ltl || (is_bare_formula && self.parameters.is_empty()) {
            let timing = if self.moore { Timing::Moore } else { Timing::Mealy };
            Problem::from_ltl_in(
                self.syntax.unwrap_or_default(),
                &source,
                &names(&self.ins),
                &names(&self.outs),
                timing,
            )?
        } else {
            let values: Vec<_> = self.parameters.iter().map(|(name, n)| (&**name, *n)).collect();
            Problem::from_tlsf(&source, &values, &context.budget)?
        })
    }
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let inputs = Input::list(&args.files, args.expression.as_deref())?;
    let mut destination = None;
    if let Some(path) = args.output {
        output::check(&path, inputs.len())?;
        let known = "`.aag`, `.hoa`, `.dot`, `.svg` or `.txt`";
        destination = Some((output::format(&path, known, Format::from_extension)?, path));
    }
    let jobs = inputs.into_iter().map(|input| {
        let (reading, destination) = (args.reading.clone(), destination.clone());
        Job::new(input.name(), move |context| {
            context.set_agents(["environment", "system"]);
            let problem = reading.problem(&input, context)?;
            problem.warnings().iter().for_each(terminal::note);
            answer(&problem, destination, context)
        })
    });
    runner::run(&args.run, &["realizable", "unrealizable"], jobs.collect())
}

fn answer(problem: &Problem, destination: Option<(Format, PathBuf)>, context: &Context) -> Outcome {
    let verdict = |realizable| Report::new(if realizable { "realizable" } else { "unrealizable" });
    let budget = &context.budget;
    if let Some((format, path)) = destination {
        let strategy = problem.synthesize(budget)?;
        let rendering = strategy.render(format, budget)?;
        rendering.note.iter().for_each(terminal::note);
        let mut report = verdict(strategy.is_controller());
        report.file(path, rendering.text);
        Ok(report)
    } else if context.wants_text {
        let (realizable, table) = problem.preview(budget)?;
        let what = if realizable { "controller" } else { "counter-strategy" };
        let mut report = verdict(realizable);
        report.text(
            table.unwrap_or(format!("the {what} is too large to show; `-o FILE.aag` writes it")),
        );
        Ok(report)
    } else {
        Ok(verdict(problem.is_realizable(budget)?))
    }
}
