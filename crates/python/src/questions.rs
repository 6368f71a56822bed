//! The module's four functions.

#![expect(clippy::too_many_arguments, reason = "they are Python's keyword arguments")]

use std::num::NonZeroUsize;

use amc_solver::Error;
use amc_solver::check::{Options, System};
use amc_solver::{Budget, Fault, ReadOptions, Solver, Spec};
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
    ask(py, question, spec, SATISFIABILITY, &budget, threads)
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
    ask(py, question, spec, SATISFIABILITY, &budget, threads)
}

/// Decides whether a specification holds in every model of `assume`, or builds a countermodel.
///
/// `timeout` is in seconds and `memory` in MiB.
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
    let options = if assume.is_some() { options.with_more_agents() } else { options };
    let claim = spec.spec(py, "<spec>", options.clone(), &budget)?;
    let assumed = assume.map(|input| input.spec(py, "<assume>", options, &budget)).transpose()?;
    let query = py.detach(|| claim.countermodel_query(assumed.as_ref())).map_err(error)?;
    warn(py, &query.warnings)?;
    ask(py, Solver::synth, query, VALIDITY, &budget, threads)
}

/// Checks each requirement of a specification in a model: a `Model`, JSON or LCGS.
///
/// `timeout` is in seconds and `memory` in MiB.
#[pyfunction]
#[pyo3(signature = (model, spec, *, timeout=None, memory=None))]
pub fn check(
    py: Python<'_>,
    model: &Bound<'_, PyAny>,
    spec: Input,
    timeout: Option<f64>,
    memory: Option<u64>,
) -> PyResult<Answer> {
    let given: Result<Model, Input> = match model.cast::<Model>() {
        Ok(model) => Ok(model.get().clone()),
        Err(_) => Err(model.extract()?),
    };
    let work = move |budget: &Budget| {
        let failed = |failure, agents| match failure {
            Error::Stopped(why) => Ok((Answer::unknown(why, agents), Vec::new())),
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
        let spec = system.read_spec(&spec.source("<spec>")?, &ReadOptions::default());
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
    words: [&'static str; 2],
    budget: &Budget,
    threads: Option<usize>,
) -> PyResult<Answer> {
    let solver = Solver::new().budget(budget.clone()).threads(thread_count(threads)?);
    interruptibly(py, budget, move |_| match question(&solver, &spec) {
        Ok(answer) => Ok(Answer::decided(answer, spec, words)),
        Err(fault) => Err(SelfCheckError::new_err(fault.to_string())),
    })
}

fn thread_count(threads: Option<usize>) -> PyResult<usize> {
    match threads {
        Some(0) => Err(PyValueError::new_err("threads must be 1 or more")),
        Some(count) => Ok(count),
        None => Ok(std::thread::available_parallelism().map_or(1, NonZeroUsize::get)),
    }
}
