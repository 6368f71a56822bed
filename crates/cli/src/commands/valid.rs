//! `amc valid`: does a specification hold in every model of its assumptions?

use std::path::PathBuf;

use amc_solver::{Answer, Claim, Spec, Verdict, Wishes};

use super::decision::{self, Destination, Verdicts};
use super::reasons::{ReasonArgs, Subject};
use crate::input::{Input, SpecArgs, admit};
use crate::job::{Context, Failure, Job};
use crate::report::{Report, Status};
use crate::runner::{self, RunArgs};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  amc valid -e '<<a>> X p -> <<a,b>> X p'
  amc valid design_with_claims.amc --core
  amc valid claim.amc --assume design.amc -o countermodel.svg
  amc valid claim.amc --assume design.amc --explain --proof claim.proof";

/// A model of the query is a countermodel.
const VALIDITY: Verdicts = ["invalid", "valid"];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    specs: SpecArgs,
    /// Consider only the models of this specification, whose `let`s and declarations the claim can use
    #[arg(long, value_name = "SPEC")]
    assume: Option<PathBuf>,
    /// Write the countermodel as .json, .dot, .svg, .html or .ispl, in place of the table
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
            admit(&query)?;
            drop(reading);

            context.set_agents(query.agents());
            let mut wishes = Wishes {
                model: context.shows_details(),
                smallest: args.smallest,
                ..reasons.wishes(context)
            };
            if query.claim_queries().len() > 1 && !context.json {
                // Each claim gets reasons of its own.
                (wishes.core, wishes.explanation) = (false, false);
            }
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
            if context.shows_details() {
                add_claims(&mut report, &query, &answer, &reasons.unproved(), context)?;
            }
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

/// Adds the verdict on each `claim`. Of several, each that is valid gets the reasons asked for.
fn add_claims(
    report: &mut Report,
    query: &Spec,
    answer: &Answer,
    reasons: &ReasonArgs,
    context: &Context,
) -> Result<(), Failure> {
    let solver = reasons.solver(context);
    let claims = solver.claims(query, answer).map_err(Failure::bug)?;
    if claims.is_empty() {
        return Ok(());
    }
    let word = |claim: &Claim| match claim.verdict {
        Verdict::Satisfiable => VALIDITY[0],
        Verdict::Unsatisfiable => VALIDITY[1],
        Verdict::Unknown(_) => "unknown",
    };
    let width = claims.iter().map(|claim| word(claim).len()).max().unwrap_or(0);
    claims
        .iter()
        .for_each(|claim| report.text(format!("  {:width$}  {}", word(claim), claim.name)));

    let (wishes, mut parts) = (reasons.wishes(context), Vec::new());
    for (claim, (_, query)) in claims.iter().zip(query.claim_queries()) {
        let mut part = Report::new(word(claim));
        part.field("name", claim.name.as_str());
        if wishes.core && claims.len() > 1 && claim.verdict == Verdict::Unsatisfiable {
            let mut answer = solver.ask(&query, wishes).map_err(Failure::bug)?;
            part.text(format!("\nWhy {} is valid:", claim.name));
            if let Verdict::Unknown(why) = answer.verdict {
                part.text(format!("That is left open: {why}."));
            }
            reasons.deliver(&mut answer, &query, Subject::Claim, &mut part);
        }
        parts.push(report.absorb(&part));
    }
    report.json_field("claims", &format!("[{}]", parts.join(",")));
    let failing = Vec::from_iter(claims.iter().filter(|it| it.fails_in_model).map(|it| &*it.name));
    if claims.len() > 1 && !failing.is_empty() {
        report.text(format!("\nThe countermodel refutes {}.", failing.join(", ")));
    }
    Ok(())
}
