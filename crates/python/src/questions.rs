//! The module's four functions.

#![expect(clippy::too_many_arguments, reason = "they are Python's keyword arguments")]

use std::num::NonZeroUsize;
use std::time::Instant;

use amc_solver::Error;
use amc_solver::check::{Options, System};
use amc_solver::{Budget, Fault, Solver, Spec, Verdict};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::SelfCheckError;
use crate::answer::Answer;
use crate::input::{Input, error, options, warn};
use crate::model::Model;
use crate::run::{budget, interruptibly};

const SATISFIABILITY: [&str; 2] = ["satisfiable", "unsatisfiable"];
const VALIDITY: [&str; 2] = ["invalid", "valid"];

type Question = fn(&Solver, &Spec) -> Result<amc_solver::Answer, Fault>;

/// Decides whether a specification has a model.
///
/// If it has none, `core` asks for a minimal set of requirements that clash, and `explain` for how
/// they clash. `timeout` is in seconds and `memory` in MiB.
#[pyfunction]
#[pyo3(signature = (spec, *, core=false, explain=false, agents=None, turn_based=false, syntax="amc",
    timeout=None, memory=None, threads=None))]
pub fn sat(
    py: Python<'_>,
    spec: Input,
    core: bool,
    explain: bool,
    agents: Option<Vec<String>>,
    turn_based: bool,
    syntax: &str,
    timeout: Option<f64>,
    memory: Option<u64>,
    threads: Option<usize>,
) -> PyResult<Answer> {
    let budget = budget(timeout, memory)?;
    let spec = spec.spec(py, "<spec>", options(agents, turn_based, syntax)?, &budget)?;
    let question = match (explain, core) {
        (true, _) => Solver::explain,
        (false, true) => Solver::core,
        (false, false) => Solver::sat,
    };
    ask(py, question, spec, &budget, threads)
}

/// Decides a specification, and builds a small model if it has one.
///
/// `smallest` searches on for the fewest states. `timeout` is in seconds and `memory` in MiB.
#[pyfunction]
#[pyo3(signature = (spec, *, smallest=false, agents=None, turn_based=false, syntax="amc",
    timeout=None, memory=None, threads=None))]
pub fn synth(
    py: Python<'_>,
    spec: Input,
    smallest: bool,
    agents: Option<Vec<String>>,
    turn_based: bool,
    syntax: &str,
    timeout: Option<f64>,
    memory: Option<u64>,
    threads: Option<usize>,
) -> PyResult<Answer> {
    let budget = budget(timeout, memory)?;
    let spec = spec.spec(py, "<spec>", options(agents, turn_based, syntax)?, &budget)?;
    let question = if smallest { Solver::smallest } else { Solver::synth };
    ask(py, question, spec, &budget, threads)
}

/// Decides whether a specification holds in every model of `assume`, or builds a countermodel.
///
/// It can use the `let`s of `assume`. `timeout` is in seconds and `memory` in MiB.
#[pyfunction]
#[pyo3(signature = (spec, *, assume=None, agents=None, turn_based=false, syntax="amc",
    timeout=None, memory=None, threads=None))]
pub fn valid(
    py: Python<'_>,
    spec: Input,
    assume: Option<Input>,
    agents: Option<Vec<String>>,
    turn_based: bool,
    syntax: &str,
    timeout: Option<f64>,
    memory: Option<u64>,
    threads: Option<usize>,
) -> PyResult<Answer> {
    let budget = budget(timeout, memory)?;
    let options = options(agents, turn_based, syntax)?;
    let read = move |_: &Budget| {
        let claim = spec.source("<spec>")?;
        let assumed = assume.map(|input| input.source("<assume>")).transpose()?;
        let query = Spec::read_countermodel_query(&claim, assumed.as_ref(), &options);
        Ok((query.map_err(error)?, assumed.unwrap_or(claim)))
    };
    let (query, assumptions) = interruptibly(py, &budget, read)?;
    warn(py, &query.warnings)?;

    let solver = Solver::new().budget(budget.clone()).threads(thread_count(threads)?);
    let (answer, warning) = interruptibly(py, &budget, move |_| {
        let start = Instant::now();
        let answer = solver.synth(&query).map_err(self_check)?;
        let mut warning = None;
        if answer.verdict == Verdict::Unsatisfiable {
            let found = solver.vacuity_warning(&query, assumptions.name(), start.elapsed());
            warning = found.map_err(self_check)?;
        }
        Ok((Answer::decided(answer, query, VALIDITY), warning))
    })?;
    warn(py, warning.as_slice())?;
    Ok(answer)
}

/// Checks each requirement of a specification in a model: a `Model`, JSON or LCGS.
///
/// `timeout` is in seconds and `memory` in MiB.
#[pyfunction]
#[pyo3(signature = (model, spec, *, syntax="amc", timeout=None, memory=None))]
pub fn check(
    py: Python<'_>,
    model: &Bound<'_, PyAny>,
    spec: Input,
    syntax: &str,
    timeout: Option<f64>,
    memory: Option<u64>,
) -> PyResult<Answer> {
    let options = options(None, false, syntax)?;
    let given: Result<Model, Input> = match model.cast::<Model>() {
        Ok(model) => Ok(model.get().clone()),
        Err(_) => Err(model.extract()?),
    };
    let work = move |budget: &Budget| {
        let failed = |failure, agents| match failure {
            Error::Stopped(why) => Ok((Answer::unknown(why, agents), Vec::new())),
            Error::Fault(fault) => Err(self_check(fault)),
            _ => Err(error(failure)),
        };
        let system = match given {
            Ok(model) => System::from(model.game().clone()),
            Err(input) => match System::read(&input.source("<model>")?, budget) {
                Ok(system) => system,
                Err(failure) => return failed(failure, Vec::new()),
            },
        };
        let agents = system.agents().into_iter().map(String::from).collect();
        let spec = system.read_spec(&spec.source("<spec>")?, &options);
        let spec = spec.map_err(error)?;
        match amc_solver::check::check(&system, &spec, &Options::default(), budget) {
            Ok(report) => {
                Ok((Answer::checked(&report, agents), [&spec.warnings, report.warnings()].concat()))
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
    question: Question,
    spec: Spec,
    budget: &Budget,
    threads: Option<usize>,
) -> PyResult<Answer> {
    let solver = Solver::new().budget(budget.clone()).threads(thread_count(threads)?);
    interruptibly(py, budget, move |_| {
        let answer = question(&solver, &spec).map_err(self_check)?;
        Ok(Answer::decided(answer, spec, SATISFIABILITY))
    })
}

fn self_check(fault: Fault) -> PyErr {
    SelfCheckError::new_err(fault.to_string())
}

fn thread_count(threads: Option<usize>) -> PyResult<usize> {
    match threads {
        Some(0) => Err(PyValueError::new_err("threads must be 1 or more")),
        Some(count) => Ok(count),
        None => Ok(std::thread::available_parallelism().map_or(1, NonZeroUsize::get)),
    }
}
