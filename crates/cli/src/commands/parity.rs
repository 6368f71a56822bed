//! `amc parity`: solves parity games in PGSolver's format.

use std::path::PathBuf;

use amc_solver::parity::{self, Options, Player};

use crate::input::Input;
use crate::job::{Context, Failure, Job, Outcome};
use crate::report::{Report, Status};
use crate::runner::{self, RunArgs};
use crate::{output, terminal};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  amc parity examples/game.pg
  amc parity examples/game.pg -o game.sol
  amc parity -e 'parity 1; 0 1 0 0,1; 1 2 1 0;'")]
pub struct Args {
    /// Games in PGSolver's format; `-` is standard input
    #[arg(value_name = "GAME", required_unless_present = "expression", value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// The game itself, in place of a file
    #[arg(short, long, value_name = "TEXT", conflicts_with = "files")]
    expression: Option<String>,
    /// Let the lowest priority seen for ever decide, in place of the highest
    #[arg(long)]
    min_parity: bool,
    /// Write the solution here instead of printing it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let inputs = Input::list(&args.files, args.expression.as_deref())?;
    args.output.iter().try_for_each(|path| output::check("-o", path, &inputs, None))?;
    let jobs = inputs.into_iter().map(|input| {
        let options = Options::default().with_min_parity(args.min_parity);
        let output = args.output.clone();
        Job::new(input.name(), move |context| solve(&input, &options, output, context))
    });
    runner::run(&args.run, &["even", "odd"], jobs.collect())
}

fn solve(input: &Input, options: &Options, output: Option<PathBuf>, context: &Context) -> Outcome {
    context.set_agents(["even", "odd"]);
    let source = {
        let _phase = context.budget.phase("read");
        input.source()?
    };
    let solution = parity::solve_with(&source, options, &context.budget)?;
    solution.warnings().iter().for_each(terminal::note);
    let _phase = context.budget.phase("print");
    let mut report = Report::new(if solution.winner() == Player::Even { "even" } else { "odd" });
    match output {
        Some(path) => report.file(path, solution.to_pgsolver()),
        None if context.wants_text => report.text(solution.to_pgsolver()),
        None => {}
    }
    Ok(report)
}
