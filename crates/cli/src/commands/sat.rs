//! `amc sat`: is there a model, and if not, why not?

use amc_solver::input::Spec;
use amc_solver::{Answer, Core};

use super::decision::{self, SATISFIABILITY};
use crate::input::SpecArgs;
use crate::job::{Failure, Job};
use crate::report::{Report, Status};
use crate::runner::{self, RunArgs};

const EXAMPLES: &str = "\
Examples:
  amc sat spec.amc
  amc sat --explain spec.amc
  amc sat --agents a,b -e '!<<a>> X p & !<<a>> X !p'
  amc sat --timeout 10 --json specs/*.amc";

/// A requirement longer than this is cut when it is shown.
const SHOWN_CHARACTERS: usize = 400;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    specs: SpecArgs,
    /// If it is unsatisfiable, show a minimal set of requirements that clash
    #[arg(long)]
    core: bool,
    /// Like --core, and show how they clash
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let Args { core, explain, .. } = args;
    let jobs = args.specs.inputs()?.into_iter().map(|input| {
        let options = args.specs.read.options();
        Job::new(input.name(), move |context| {
            let spec = input.spec(&options, context)?;
            let solver = decision::solver(context);
            let answer = match (explain, core) {
                _ if !context.shows_details() => solver.sat(&spec),
                (true, _) => solver.explain(&spec),
                (_, true) => solver.core(&spec),
                _ => solver.sat(&spec),
            };
            let answer = answer.map_err(Failure::bug)?;
            let mut report = decision::report(&answer, SATISFIABILITY, &spec)?;
            if let Some(core) = &answer.core {
                add_core(&mut report, core, &answer, &spec);
            }
            if let Some(explanation) = answer.explanation {
                report.text(format!("\n{explanation}"));
                report.field("explanation", explanation);
            } else if explain && answer.core.is_some() {
                report.text("\nA limit was reached before the explanation was complete.");
            }
            Ok(report)
        })
    });
    runner::run(&args.run, &SATISFIABILITY, jobs.collect())
}

fn add_core(report: &mut Report, core: &Core, answer: &Answer, spec: &Spec) {
    let members = || core.requirements.iter().map(|&at| &spec.requirements[at]);
    let minimal = answer.minimal != Some(false);
    report.field("core", members().map(|it| it.name.as_str()).collect::<Vec<_>>());
    report.field("minimal", minimal);
    report.field("satisfiable_with_simultaneous_moves", core.satisfiable_with_simultaneous_moves);
    report.field("satisfiable_with_one_more_agent", core.satisfiable_with_one_more_agent);

    report.text(match (core.requirements.len(), minimal) {
        (_, false) => "These requirements clash (a limit was reached, so fewer may do):",
        (1, true) => "This requirement cannot hold:",
        (_, true) => "These requirements clash, and none of them can be left out:",
    });
    for requirement in members() {
        let (line, text) = spec.source_line(requirement).unwrap_or_default();
        let mut shown: String = text.chars().take(SHOWN_CHARACTERS).collect();
        if shown.len() < text.len() {
            shown.push_str(" ...");
        }
        let name = &requirement.name;
        let label = if name.starts_with('#') { format!(" ({name})") } else { String::new() };
        report.text(format!("  line {line}{label}: {}", shown.replace('\n', "\n    ")));
    }
    if core.satisfiable_with_simultaneous_moves {
        report.text(
            "The core is satisfiable with simultaneous moves: `turn_based` is part of the cause.",
        );
    }
    if core.satisfiable_with_one_more_agent {
        report.text(
            "The core is satisfiable with one more agent: the set of agents is part of the cause.",
        );
    }
}
