//! The questions about a specification of what agents can enforce.

#![expect(clippy::too_many_arguments, reason = "they are Python's keyword arguments")]

use std::num::NonZeroUsize;
use std::time::Instant;

use amc_solver::check::{Options, System};
use amc_solver::{Budget, Fault, ReadOptions, Solver, Source, Spec, Verdict, Wishes};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::SelfCheckError;
use crate::answer::{Answer, SATISFIABILITY, VALIDITY};
use crate::input::{Input, Params, error, options, warn};
use crate::model::Model;
use crate::run::{budget, interruptibly};

/// Decides whether a specification has a model.
///
/// If it has none, `core` asks for a minimal set of requirements that clash, `explain` for how
/// they clash, and `proof` for a proof. `timeout` is in seconds and `memory` in MiB.
#[pyfunction]
#[pyo3(signature = (spec, *, core=false, explain=false, proof=false, agents=None,
    turn_based=false, params=None, syntax="amc", timeout=None, memory=None, threads=None))]
pub fn sat(
    py: Python<'_>,
    spec: Input,
    core: bool,
    explain: bool,
    proof: bool,
    agents: Option<Vec<String>>,
    turn_based: bool,
    params: Option<Params>,
    syntax: &str,
    timeout: Option<f64>,
    memory: Option<u64>,
    threads: Option<usize>,
) -> PyResult<Answer> {
    let budget = budget(timeout, memory)?;
    let spec = spec.spec(py, "<spec>", options(agents, turn_based, params, syntax)?, &budget)?;
    let wishes = Wishes { core: core || explain, explanation: explain, ..Wishes::default() };
    ask(py, solver(&budget, threads)?.proofs(proof), wishes, spec, &budget)
}

/// Decides a specification, and builds a small model if it has one.
///
/// `smallest` searches on for the fewest states. `timeout` is in seconds and `memory` in MiB.
#[pyfunction]
#[pyo3(signature = (spec, *, smallest=false, agents=None, turn_based=false, params=None, syntax="amc",
    timeout=None, memory=None, threads=None))]
pub fn synth(
    py: Python<'_>,
    spec: Input,
    smallest: bool,
    agents: Option<Vec<String>>,
    turn_based: bool,
    params: Option<Params>,
    syntax: &str,
    timeout: Option<f64>,
    memory: Option<u64>,
    threads: Option<usize>,
) -> PyResult<Answer> {
    let budget = budget(timeout, memory)?;
    let spec = spec.spec(py, "<spec>", options(agents, turn_based, params, syntax)?, &budget)?;
    let wishes = Wishes { model: true, smallest, ..Wishes::default() };
    ask(py, solver(&budget, threads)?, wishes, spec, &budget)
}

/// Decides whether a specification holds in every model of `assume`, or builds a countermodel.
///
/// If it has `claim`s, they are decided from its other requirements. It can use the `let`s and
/// declarations of `assume`. `core`, `explain` and `proof` are as for `sat`, and
/// `smallest` as for `synth`. `timeout` is in seconds and `memory` in MiB.
#[pyfunction]
#[pyo3(signature = (spec, *, assume=None, core=false, explain=false, proof=false, smallest=false,
    agents=None, turn_based=false, params=None, syntax="amc", timeout=None, memory=None, threads=None))]
pub fn valid(
    py: Python<'_>,
    spec: Input,
    assume: Option<Input>,
    core: bool,
    explain: bool,
    proof: bool,
    smallest: bool,
    agents: Option<Vec<String>>,
    turn_based: bool,
    params: Option<Params>,
    syntax: &str,
    timeout: Option<f64>,
    memory: Option<u64>,
    threads: Option<usize>,
) -> PyResult<Answer> {
    let budget = budget(timeout, memory)?;
    let options = options(agents, turn_based, params, syntax)?;
    let (query, assumptions) = countermodel_query(py, spec, assume, options, &budget)?;
    let wishes = Wishes { model: true, smallest, core: core || explain, explanation: explain };
    let solver = solver(&budget, threads)?;
    let (answer, warning) = interruptibly(py, &budget, move |_| {
        let start = Instant::now();
        let answer = solver.clone().proofs(proof).ask(&query, wishes).map_err(self_check)?;
        let mut warning = None;
        if answer.verdict == Verdict::Unsatisfiable {
            let found = solver.vacuity_warning(&query, assumptions.name(), start.elapsed());
            warning = found.map_err(self_check)?;
        }
        let claims = solver.claims(&query, &answer).map_err(self_check)?;
        Ok((Answer::decided(answer, query, VALIDITY).with_claims(claims), warning))
    })?;
    warn(py, warning.as_slice())?;
    Ok(answer)
}

/// Checks a proof that a specification has no model.
///
/// With `valid` or `assume`, the proof is that it holds in every model, or in every model of
/// `assume`. `timeout` is in seconds and `memory` in MiB.
#[pyfunction]
#[pyo3(signature = (spec, proof, *, valid=false, assume=None, agents=None, turn_based=false,
    params=None, syntax="amc", timeout=None, memory=None))]
pub fn verify(
    py: Python<'_>,
    spec: Input,
    proof: Input,
    valid: bool,
    assume: Option<Input>,
    agents: Option<Vec<String>>,
    turn_based: bool,
    params: Option<Params>,
    syntax: &str,
    timeout: Option<f64>,
    memory: Option<u64>,
) -> PyResult<Answer> {
    let (budget, proof) = (budget(timeout, memory)?, proof.unless_named(&[".proof"])?);
    let options = options(agents, turn_based, params, syntax)?;
    let spec = if valid || assume.is_some() {
        countermodel_query(py, spec, assume, options, &budget)?.0
    } else {
        spec.spec(py, "<spec>", options, &budget)?
    };
    interruptibly(py, &budget, move |budget| {
        let agents = spec.agents().map(String::from).collect();
        Ok(match amc_solver::proof::verify(&spec, &proof.source("<proof>")?, budget) {
            Ok(outcome) => Answer::verified(outcome, agents),
            Err(why) => Answer::unknown(why, agents),
        })
    })
}

/// Checks each requirement of a specification in a model: a `Model`, JSON, LCGS or ISPL.
/// Without a specification, it checks the formulas of an ISPL model.
///
/// `timeout` is in seconds and `memory` in MiB.
#[pyfunction]
#[pyo3(signature = (model, spec=None, *, params=None, syntax="amc", timeout=None, memory=None))]
pub fn check(
    py: Python<'_>,
    model: &Bound<'_, PyAny>,
    spec: Option<Input>,
    params: Option<Params>,
    syntax: &str,
    timeout: Option<f64>,
    memory: Option<u64>,
) -> PyResult<Answer> {
    let options = options(None, false, params, syntax)?;
    let given: Result<Model, Input> = match model.cast::<Model>() {
        Ok(model) => Ok(model.get().clone()),
        Err(_) => Err(model.extract()?),
    };
    let work = move |budget: &Budget| {
        let failed = |failure, agents| Ok((Answer::failed(failure, agents)?, Vec::new()));
        let system = match given {
            Ok(model) => System::from(model.game().clone()),
            Err(input) => match System::read(&input.source("<model>")?, budget) {
                Ok(system) => system,
                Err(failure) => return failed(failure, Vec::new()),
            },
        };
        let agents = system.agents().into_iter().map(String::from).collect();
        let (outcome, warnings) = match spec {
            Some(spec) => {
                let spec = system.read_spec(&spec.source("<spec>")?, &options).map_err(error)?;
                (
                    amc_solver::check::check(&system, &spec, &Options::default(), budget),
                    spec.warnings,
                )
            }
            None => {
                (amc_solver::check::check_own(&system, &Options::default(), budget), Vec::new())
            }
        };
        match outcome {
            Ok(report) => {
                Ok((Answer::checked(&report, agents), [&warnings, report.warnings()].concat()))
            }
            Err(failure) => failed(failure, agents),
        }
    };
    let (answer, warnings) = interruptibly(py, &budget(timeout, memory)?, work)?;
    warn(py, &warnings)?;
    Ok(answer)
}

fn ask(
    py: Python<'_>,
    solver: Solver,
    wishes: Wishes,
    spec: Spec,
    budget: &Budget,
) -> PyResult<Answer> {
    interruptibly(py, budget, move |_| {
        let answer = solver.ask(&spec, wishes).map_err(self_check)?;
        Ok(Answer::decided(answer, spec, SATISFIABILITY))
    })
}

/// Reads a claim and its assumptions, and issues their warnings. Also gives the file in which the
/// assumptions stand.
fn countermodel_query(
    py: Python<'_>,
    spec: Input,
    assume: Option<Input>,
    options: ReadOptions,
    budget: &Budget,
) -> PyResult<(Spec, Source)> {
    let read = move |_: &Budget| {
        let claim = spec.source("<spec>")?;
        let assumed = assume.map(|input| input.source("<assume>")).transpose()?;
        let query = Spec::read_countermodel_query(&claim, assumed.as_ref(), &options);
        Ok((query.map_err(error)?, assumed.unwrap_or(claim)))
    };
    let (query, assumptions) = interruptibly(py, budget, read)?;
    warn(py, &query.warnings)?;
    Ok((query, assumptions))
}

fn solver(budget: &Budget, threads: Option<usize>) -> PyResult<Solver> {
    Ok(Solver::new().budget(budget.clone()).threads(thread_count(threads)?))
}

pub fn self_check(fault: Fault) -> PyErr {
    SelfCheckError::new_err(fault.to_string())
}

fn thread_count(threads: Option<usize>) -> PyResult<usize> {
    match threads {
        Some(0) => Err(PyValueError::new_err("threads must be 1 or more")),
        Some(count) => Ok(count),
        None => Ok(std::thread::available_parallelism().map_or(1, NonZeroUsize::get)),
    }
}
