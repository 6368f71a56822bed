//! Hands a check to the engine that was asked for.
//!
//! Left to itself, a listed model goes to the explicit engine, which is linear in what has been
//! read already. For a program, `amc-symbolic` runs both engines in turns.

use amc_base::Budget;
use amc_cgs::Checker;
use amc_programs::Ispl;
use amc_syntax::{Diagnostic, Spec};

use super::system::Kind;
use super::{Engine, Error, Options, Report, System};

/// The verdict on each requirement, then on `turn_based` if that is stated.
pub(super) fn decide(
    system: &System,
    spec: &Spec,
    engine: Engine,
    warnings: &mut Vec<Diagnostic>,
    budget: &Budget,
) -> Result<Vec<bool>, Error> {
    let _phase = budget.phase("check");
    if engine == Engine::Symbolic {
        refuse_beyond_diagrams(system, spec)?;
    }
    match &system.kind {
        Kind::Model(model) if engine == Engine::Symbolic => {
            Ok(amc_programs::check_model(model, spec, budget)?)
        }
        Kind::Model(model) => {
            budget.count("states", model.state_count() as u64);
            Ok(Checker::new(spec).check(&mut &*model, budget)?)
        }
        Kind::Program(program) => {
            let report = amc_programs::check_program(program, spec, for_programs(engine), budget)?;
            if !report.faults_ruled_out {
                let message = "some reachable states, on which no result depends, were not searched for faults";
                warnings.push(Diagnostic::about("", message).into_warning());
            }
            Ok(report.verdicts)
        }
        Kind::Ispl(_) => unreachable!("it has a meaning of its own"),
    }
}

pub(super) fn ispl(
    model: &Ispl,
    spec: Option<&Spec>,
    options: &Options,
    mut warnings: Vec<Diagnostic>,
    budget: &Budget,
) -> Result<Report, Error> {
    let how = (for_programs(options.engine), options.strategies);
    Ok(Report { findings: model.check(spec, how, &mut warnings, budget)?, warnings })
}

fn for_programs(engine: Engine) -> amc_programs::Engine {
    match engine {
        Engine::Automatic => amc_programs::Engine::Auto,
        Engine::Explicit => amc_programs::Engine::Explicit,
        Engine::Symbolic => amc_programs::Engine::Symbolic,
    }
}

fn refuse_beyond_diagrams(system: &System, spec: &Spec) -> Result<(), Diagnostic> {
    let nested =
        spec.requirements.iter().find(|each| !amc_programs::covers(&spec.formulas, each.formula));
    let error = match (nested, &system.kind) {
        (Some(requirement), _) => spec.error_at(
            requirement,
            "the symbolic engine does not check automata, game logic, or this nested path formula",
        ),
        (_, Kind::Model(model)) if !model.fairness.is_empty() || !model.observers.is_empty() => {
            Diagnostic::about(
                "",
                "the symbolic engine does not check models with fairness or `observes`",
            )
        }
        _ => return Ok(()),
    };
    Err(error.help("leave out `--engine symbolic`"))
}
