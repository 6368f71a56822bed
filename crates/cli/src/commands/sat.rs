//! `amc sat`: is there a model, and if not, why not?

use super::decision::{self, SATISFIABILITY};
use super::reasons::{ReasonArgs, Subject};
use crate::input::SpecArgs;
use crate::job::{Failure, Job};
use crate::report::Status;
use crate::runner::{self, RunArgs};

const EXAMPLES: &str = "\
Examples:
  amc sat spec.amc
  amc sat --explain spec.amc
  amc sat spec.amc --proof spec.proof
  amc sat --agents a,b -e '!<<a>> X p & !<<a>> X !p'
  amc sat --timeout 10 --json specs/*.amc";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    specs: SpecArgs,
    #[command(flatten)]
    reasons: ReasonArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let inputs = args.specs.inputs()?;
    args.reasons.check_proof_file(&inputs, None)?;
    let jobs = inputs.into_iter().map(|input| {
        let (options, reasons) = (args.specs.read.options(), args.reasons.clone());
        Job::new(input.name(), move |context| {
            let spec = input.spec(&options, context)?;
            let answer = reasons.solver(context).ask(&spec, reasons.wishes(context));
            let mut answer = answer.map_err(Failure::bug)?;
            let mut report = decision::report(&answer, SATISFIABILITY, &spec)?;
            reasons.deliver(&mut answer, &spec, Subject::Specification, &mut report);
            Ok(report)
        })
    });
    runner::run(&args.run, &SATISFIABILITY, jobs.collect())
}
