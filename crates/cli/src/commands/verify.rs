//! `amc verify`: does a proof show that a specification has no model, or that a claim is valid?

use std::path::PathBuf;

use amc_solver::{Spec, proof};

use crate::input::{Input, ReadArgs, admit};
use crate::job::{Failure, Job};
use crate::report::{Report, Status};
use crate::runner::{self, RunArgs};

const EXAMPLES: &str = "\
Examples:
  amc sat spec.amc --proof spec.proof && amc verify spec.amc spec.proof
  amc verify --valid claim.amc --assume design.amc claim.proof
  amc verify -e 'G p & F !p' small.proof

The exit status is 0 for `verified` and 1 for `rejected`.";

const VERDICTS: [&str; 2] = ["verified", "rejected"];

/// Characters of the failing statement that are shown.
const SHOWN_CHARACTERS: usize = 200;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_missing_positional = true)]
pub struct Args {
    /// The specification; `-` is standard input
    #[arg(value_name = "SPEC", required_unless_present = "expression", value_hint = clap::ValueHint::FilePath)]
    spec: Option<PathBuf>,
    /// The proof, as `--proof` wrote it
    #[arg(value_name = "PROOF", value_hint = clap::ValueHint::FilePath)]
    proof: PathBuf,
    /// The specification itself, in place of a file
    #[arg(short = 'e', long = "expression", value_name = "TEXT", conflicts_with = "spec")]
    expression: Option<String>,
    /// The proof is that the specification is valid
    #[arg(long)]
    valid: bool,
    /// The proof is that the specification holds in the models of this one
    #[arg(long, value_name = "SPEC")]
    assume: Option<PathBuf>,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let input = Input::list(args.spec.as_slice(), args.expression.as_deref())?.remove(0);
    let (proof, assume) = (Input::path(args.proof), args.assume.map(Input::path));
    Input::check_stdin([&input, &proof].into_iter().chain(&assume))?;
    let options = args.read.options();
    let job = Job::new(proof.name(), move |context| {
        let spec = if args.valid || assume.is_some() {
            let assumed = assume.as_ref().map(Input::source).transpose()?;
            let query =
                Spec::read_countermodel_query(&input.source()?, assumed.as_ref(), &options)?;
            admit(&query)?;
            context.set_agents(query.agents());
            query
        } else {
            input.spec(&options, context)?
        };
        let text = proof.source()?;
        let Err(rejection) = proof::verify(&spec, &text, &context.budget)? else {
            return Ok(Report::new(VERDICTS[0]));
        };
        let mut report = Report::new(VERDICTS[1]);
        report.refuse();
        report.text(format!("{}:{}: {}", text.name(), rejection.line, rejection.reason));
        if let Some(statement) = text.text().lines().nth(rejection.line - 1) {
            let shown = statement.chars().take(SHOWN_CHARACTERS).filter(|c| !c.is_control());
            report.text(format!("  {}", String::from_iter(shown)));
        }
        report.field("reason", rejection.reason);
        report.field("line", rejection.line);
        Ok(report)
    });
    runner::run(&args.run, &VERDICTS, vec![job])
}
