//! `amc synth`: a model, if there is one.

use std::path::PathBuf;

use super::decision::{self, Destination, SATISFIABILITY};
use crate::input::SpecArgs;
use crate::job::{Failure, Job};
use crate::report::Status;
use crate::runner::{self, RunArgs};

const EXAMPLES: &str = "\
Examples:
  amc synth spec.amc
  amc synth spec.amc -o model.html
  amc synth --smallest --timeout 30 spec.amc -o model.json
  amc synth -e 'G F p & G F !p'";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    specs: SpecArgs,
    /// Write the model as .json, .dot, .svg, .html or .ispl, in place of the table
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Search for a model with the fewest states
    #[arg(long)]
    smallest: bool,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let inputs = args.specs.inputs()?;
    let destination = Destination::new(args.output, &inputs, None)?;
    let jobs = inputs.into_iter().map(|input| {
        let (options, destination) = (args.specs.read.options(), destination.clone());
        Job::new(input.name(), move |context| {
            let spec = input.spec(&options, context)?;
            let solver = decision::solver(context);
            let answer = if args.smallest { solver.smallest(&spec) } else { solver.synth(&spec) };
            let answer = answer.map_err(Failure::bug)?;
            let mut report = decision::report(&answer, SATISFIABILITY, &spec)?;
            if let Some(model) = &answer.model {
                destination.deliver(model, &spec, context, &mut report);
                decision::add_minimality(&mut report, &answer);
            }
            Ok(report)
        })
    });
    runner::run(&args.run, &SATISFIABILITY, jobs.collect())
}
