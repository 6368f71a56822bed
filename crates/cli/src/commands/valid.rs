//! `amc valid`: does a specification hold in every model of its assumptions?

use std::path::PathBuf;

use amc_solver::{Spec, Verdict, Wishes};

use super::decision::{self, Destination, Verdicts};
use super::reasons::{ReasonArgs, Subject};
use crate::input::{Input, SpecArgs};
use crate::job::{Failure, Job};
use crate::report::Status;
use crate::runner::{self, RunArgs};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  amc valid -e '<<a>> X p -> <<a,b>> X p'
  amc valid claim.amc --assume design.amc -o countermodel.svg
  amc valid claim.amc --assume design.amc --explain --proof claim.proof";

/// A model of the query is a countermodel.
const VALIDITY: Verdicts = ["invalid", "valid"];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    specs: SpecArgs,
    /// Consider only the models of this specification, whose `let`s the claim can use
    #[arg(long, value_name = "SPEC")]
    assume: Option<PathBuf>,
    /// Write the countermodel as .json, .dot, .svg or .html, in place of the table
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Search for a countermodel with the fewest states
    #[arg(long)]
    smallest: bool,
    #[command(flatten)]
    reasons: ReasonArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let (inputs, assume) = (args.specs.inputs()?, args.assume.map(Input::path));
    // Each claim reads the assumptions for itself, within its own limits.
    Input::check_stdin(inputs.iter().flat_map(|input| std::iter::once(input).chain(&assume)))?;
    let destination = Destination::new(args.output, &inputs, assume.as_ref())?;
    args.reasons.check_proof_file(&inputs, assume.as_ref())?;
    let options = args.specs.read.options();
    let jobs = inputs.into_iter().map(|input| {
        let (options, assume, destination) = (options.clone(), assume.clone(), destination.clone());
        let reasons = args.reasons.clone();
        Job::new(input.name(), move |context| {
            let reading = context.budget.phase("read");
            let claim = input.source()?;
            let assumed = assume.as_ref().map(Input::source).transpose()?;
            let query = Spec::read_countermodel_query(&claim, assumed.as_ref(), &options)?;
            query.warnings.iter().for_each(terminal::note);
            drop(reading);

            context.set_agents(query.agents());
            let wishes = Wishes {
                model: context.shows_details(),
                smallest: args.smallest,
                ..reasons.wishes(context)
            };
            let mut answer = reasons.solver(context).ask(&query, wishes).map_err(Failure::bug)?;
            if answer.verdict == Verdict::Unsatisfiable {
                let file = assumed.as_ref().unwrap_or(&claim).name();
                let warning = decision::solver(context).vacuity_warning(
                    &query,
                    file,
                    context.start.elapsed(),
                );
                warning.map_err(Failure::bug)?.iter().for_each(terminal::note);
            }
            let mut report = decision::report(&answer, VALIDITY, &query)?;
            if let Some(model) = &answer.model {
                destination.deliver(model, &query, context, &mut report);
                decision::add_minimality(&mut report, &answer);
            }
            reasons.deliver(&mut answer, &query, Subject::Claim, &mut report);
            Ok(report)
        })
    });
    runner::run(&args.run, &VALIDITY, jobs.collect())
}
