//! What `sat` and `valid` can say when there is no model: a core, an explanation and a proof.

use std::path::PathBuf;

use amc_solver::input::{Diagnostic, Spec};
use amc_solver::{Answer, Core, Solver, Verdict, Wishes};

use super::decision;
use crate::input::Input;
use crate::job::Context;
use crate::output;
use crate::report::Report;

/// A requirement longer than this is cut when it is shown.
const SHOWN_CHARACTERS: usize = 400;

#[derive(clap::Args, Clone)]
#[group(skip)]
pub struct ReasonArgs {
    /// If there is no model, show a minimal set of the requirements that are to blame
    #[arg(long)]
    core: bool,
    /// Like --core, and show how they clash
    #[arg(long)]
    explain: bool,
    /// If there is no model, write a proof of that for `amc verify`
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
}

/// What the requirements are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Specification,
    /// Assumptions, and last the negation of a claim.
    Claim,
}

impl ReasonArgs {
    /// Fails now, before a long search, if the proof cannot be written.
    pub fn check_proof_file(
        &self,
        inputs: &[Input],
        shared: Option<&Input>,
    ) -> Result<(), Diagnostic> {
        self.proof.iter().try_for_each(|path| output::check("--proof", path, inputs, shared))
    }

    /// The same without the proof.
    pub fn unproved(&self) -> Self {
        Self { proof: None, ..self.clone() }
    }

    pub fn solver(&self, context: &Context) -> Solver {
        decision::solver(context).proofs(self.proof.is_some())
    }

    pub fn wishes(&self, context: &Context) -> Wishes {
        let is_shown = context.shows_details();
        Wishes {
            core: is_shown && (self.core || self.explain),
            explanation: is_shown && self.explain,
            ..Wishes::default()
        }
    }

    pub fn deliver(&self, answer: &mut Answer, spec: &Spec, subject: Subject, report: &mut Report) {
        if let Some(core) = &answer.core {
            add_core(report, core, answer.minimal != Some(false), spec, subject);
        }
        if let Some(explanation) = answer.explanation.take() {
            report.text(format!("\n{explanation}"));
            report.field("explanation", explanation);
        }
        let Some(path) = self.proof.as_ref().filter(|_| answer.verdict == Verdict::Unsatisfiable)
        else {
            return;
        };
        report.field("proof", answer.proof.is_some());
        match answer.proof.take() {
            Some(proof) => {
                report.text(format!("Wrote a checked proof to {}.", path.display()));
                report.file(path, proof);
            }
            None => report.cut_short(
                "A limit was reached before the proof was complete, so none was written.",
            ),
        }
    }
}

fn add_core(report: &mut Report, core: &Core, minimal: bool, spec: &Spec, subject: Subject) {
    let is_listed =
        |&&at: &&usize| subject == Subject::Specification || at + 1 < spec.requirements.len();
    let members: Vec<_> =
        core.requirements.iter().filter(is_listed).map(|&at| &spec.requirements[at]).collect();
    report.field("core", members.iter().map(|it| it.name.as_str()).collect::<Vec<_>>());
    report.field("minimal", minimal);
    report.field("satisfiable_with_simultaneous_moves", core.satisfiable_with_simultaneous_moves);
    report.field("satisfiable_with_one_more_agent", core.satisfiable_with_one_more_agent);

    let proves_claim = members.len() < core.requirements.len();
    report.text(match (proves_claim, members.len(), minimal) {
        (true, 0, _) => "The claim needs no assumption.",
        (true, _, false) => {
            "The claim follows from these assumptions (a limit was reached, so fewer may do):"
        }
        (true, 1, true) => "The claim follows from this assumption:",
        (true, _, true) => {
            "The claim follows from these assumptions, and none of them can be left out:"
        }
        (false, _, false) => "These requirements clash (a limit was reached, so fewer may do):",
        (false, 1, true) => "This requirement cannot hold:",
        (false, _, true) => "These requirements clash, and none of them can be left out:",
    });
    for requirement in members {
        let name = &requirement.name;
        let Some((place, text)) = spec.cite(requirement) else {
            report.text(format!("  {name}"));
            continue;
        };
        let mut shown: String = text.chars().take(SHOWN_CHARACTERS).collect();
        if shown.len() < text.len() {
            shown.push_str(" ...");
        }
        let label = if name.starts_with('#') { format!(" ({name})") } else { String::new() };
        report.text(format!("  {place}{label}: {}", shown.replace('\n', "\n    ")));
    }
    let otherwise = if proves_claim { "The claim fails" } else { "The core is satisfiable" };
    if core.satisfiable_with_simultaneous_moves {
        report.text(format!(
            "{otherwise} with simultaneous moves: `turn_based` is part of the cause."
        ));
    }
    if core.satisfiable_with_one_more_agent {
        report.text(format!(
            "{otherwise} with one more agent: the set of agents is part of the cause."
        ));
    }
}
