//! The `amc` command: arguments, files and the terminal.
//!
//! A command (`commands`) turns its arguments into jobs (`job`), one for each input. The runner
//! (`runner`) keeps them within their limits and prints what they report (`report`).

mod commands;
mod input;
mod job;
mod output;
mod progress;
mod report;
mod restart;
mod runner;
mod terminal;
mod ulimit;

use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::{check, dump, parity, realize, sat, show, synth, valid, verify};
use crate::job::Failure;
use crate::report::Status;

const EXAMPLES: &str = "\
Examples:
  amc sat spec.amc                     Is there a model?
  amc sat --explain spec.amc           If not, which requirements clash, and how?
  amc sat spec.amc --proof spec.proof  Prove that there is none
  amc verify spec.amc spec.proof       Check such a proof
  amc synth spec.amc -o model.svg      Draw a model
  amc valid -e 'AG p -> AX p'          Does a formula hold in every model?
  amc check model.json spec.amc        Does this model meet the specification?
  amc show model.json -o model.html    Draw and play a stored model
  amc realize arbiter.tlsf -o out.aag  Build a controller

Exit status:
  0 an answer    1 not the answer of --expect, or a proof is rejected
  2 bad input or usage    3 a limit was reached    4 a bug in amc";

/// Satisfiability, synthesis and model checking for the alternating-time mu-calculus, ATL and ATL*
#[derive(Parser)]
#[command(name = "amc", version, propagate_version = true, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Decide whether a specification has a model
    Sat(sat::Args),
    /// Decide it, and build a model
    Synth(synth::Args),
    /// Decide whether a specification holds in every model
    Valid(valid::Args),
    /// Check a proof that a specification has no model, or is valid
    Verify(verify::Args),
    /// Check a model against a specification
    Check(check::Args),
    /// Show a stored model as a table, a picture, a page to play, or JSON
    Show(show::Args),
    /// Decide whether an LTL specification is realisable, and build the controller
    Realize(realize::Args),
    /// Solve a parity game
    Parity(parity::Args),
    /// Show one stage of the construction
    Dump(dump::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(amc completions bash)")]
    Completions { shell: clap_complete::Shell },
}

fn completions(shell: clap_complete::Shell) -> Result<Status, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "amc", &mut script);
    terminal::print(&String::from_utf8_lossy(&script))?;
    Ok(Status::Answer)
}

fn main() {
    let outcome = match Cli::parse().command {
        Command::Sat(args) => sat::run(args),
        Command::Synth(args) => synth::run(args),
        Command::Valid(args) => valid::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Check(args) => check::run(args),
        Command::Show(args) => show::run(args),
        Command::Realize(args) => realize::run(args),
        Command::Parity(args) => parity::run(args),
        Command::Dump(args) => dump::run(args),
        Command::Completions { shell } => completions(shell),
    };
    let status = outcome.unwrap_or_else(|failure| {
        terminal::note(&failure);
        failure.status()
    });
    // This also ends the jobs that were given up at a limit and still run.
    std::process::exit(status.code());
}
