//! The two questions about games of two players: realisability, and parity games.

use std::sync::Arc;
use std::time::Duration;

use amc_solver::parity::{Options, Player};
use amc_solver::realize::{Format, Problem, Timing};
use amc_solver::{Budget, Diagnostic, Error, Limits, Source, Stop, Syntax};
use pyo3::exceptions::{PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyMapping};

use crate::answer::Answer;
use crate::input::{Input, error, warn};
use crate::run::{budget, interruptibly};

/// A notebook draws a strategy unasked, so it waits only this long for its states to be listed.
const NOTEBOOK_PATIENCE: Duration = Duration::from_secs(2);

/// Decides whether a controller meets a TLSF specification, or an LTL formula over `ins` and `outs`.
///
/// The answer holds the controller or the counter-strategy, unless `strategy` is false. `core` asks
/// for a minimal set of guarantees that clash. `timeout` is in seconds and `memory` in MiB.
#[pyfunction]
#[pyo3(signature = (spec, *, ins=None, outs=None, moore=false, syntax="amc", params=None,
    bus_delimiter=None, core=false, strategy=true, timeout=None, memory=None))]
#[expect(clippy::too_many_arguments, reason = "they are Python's keyword arguments")]
pub fn realize(
    py: Python<'_>,
    spec: Input,
    ins: Option<Vec<String>>,
    outs: Option<Vec<String>>,
    moore: bool,
    syntax: &str,
    params: Option<&Bound<'_, PyMapping>>,
    bus_delimiter: Option<String>,
    core: bool,
    strategy: bool,
    timeout: Option<f64>,
    memory: Option<u64>,
) -> PyResult<Answer> {
    let spec = spec.unless_named(&[".tlsf", ".ltl"])?;
    let params = params.map_or(Ok(Vec::new()), |params| params.items()?.extract())?;
    let syntax = syntax.parse().map_err(error)?;
    let reading = Reading { ins, outs, moore, syntax, params, bus_delimiter };
    let (answer, warnings) = interruptibly(py, &budget(timeout, memory)?, move |budget| {
        let (source, mut warnings) = (spec.source("<spec>")?, Vec::new());
        let answer = (reading.problem(&source, budget))
            .and_then(|problem| solve(&problem, strategy, core, &mut warnings, budget));
        Ok((answer.or_else(|failure| Answer::failed(failure, sides()))?, warnings))
    })?;
    warn(py, &warnings)?;
    Ok(answer)
}

fn sides() -> Vec<String> {
    vec!["environment".into(), "system".into()]
}

/// How to read the text of a problem.
struct Reading {
    ins: Option<Vec<String>>,
    outs: Option<Vec<String>>,
    moore: bool,
    syntax: Syntax,
    params: Vec<(String, i64)>,
    bus_delimiter: Option<String>,
}

impl Reading {
    fn problem(&self, source: &Source, budget: &Budget) -> Result<Problem, Error> {
        let refusal =
            |message, cure| Err(Diagnostic::about(source.name(), message).help(cure).into());
        let has_signals = self.ins.is_some() || self.outs.is_some();
        let problem = if Problem::is_tlsf(source) || source.has_extension("tlsf") {
            if has_signals || self.moore || self.syntax != Syntax::Amc {
                let cure = "leave out `ins`, `outs`, `moore` and `syntax`";
                return refusal("a TLSF file declares its own signals and semantics", cure);
            }
            let params: Vec<_> = self.params.iter().map(|(name, n)| (&**name, *n)).collect();
            Problem::from_tlsf(source, &params, budget)?
        } else if !has_signals {
            return refusal(
                "this is not TLSF, which starts with `INFO`",
                "an LTL formula needs `ins` or `outs`",
            );
        } else if !self.params.is_empty() {
            return refusal("an LTL formula has no parameters", "leave out `params`");
        } else {
            let [ins, outs] = [&self.ins, &self.outs]
                .map(|names| Some(Vec::from_iter(names.as_ref()?.iter().map(String::as_str))));
            let timing = if self.moore { Timing::Moore } else { Timing::Mealy };
            Problem::from_ltl_in(self.syntax, source, ins.as_deref(), outs.as_deref(), timing)?
        };
        match &self.bus_delimiter {
            Some(delimiter) => problem.with_bus_delimiter(delimiter),
            None => Ok(problem),
        }
    }
}

fn solve(
    problem: &Problem,
    wants_strategy: bool,
    wants_core: bool,
    warnings: &mut Vec<Diagnostic>,
    budget: &Budget,
) -> Result<Answer, Error> {
    warnings.extend_from_slice(problem.warnings());
    let strategy = wants_strategy.then(|| problem.synthesize(budget)).transpose()?;
    warnings.extend(strategy.iter().flat_map(|it| it.warnings()).cloned());
    let realizable = match &strategy {
        Some(strategy) => strategy.is_controller(),
        None => problem.is_realizable(budget)?,
    };
    if realizable {
        warnings.extend(problem.vacuity_warning(budget).map_err(Error::Fault)?);
    }
    let core = (wants_core && !realizable).then(|| problem.core_of_unrealizable(budget));
    Ok(Answer::realized(realizable, strategy.map(|it| Strategy(Arc::new(it))), core, sides()))
}

/// A controller, or the environment's counter-strategy. It prints as a table, and draws itself in
/// a notebook.
#[pyclass(frozen, module = "amc")]
#[derive(Clone)]
pub struct Strategy(Arc<amc_solver::realize::Strategy>);

impl Strategy {
    fn text(
        &self,
        py: Python<'_>,
        format: Format,
        budget: &Budget,
    ) -> PyResult<Result<String, Stop>> {
        let shared = Arc::clone(&self.0);
        interruptibly(py, budget, move |budget| Ok(shared.render(format, budget).map(|it| it.text)))
    }

    /// The picture, if its states are quick to list.
    pub fn picture(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let budget = Budget::new(Limits::default().with_time(NOTEBOOK_PATIENCE));
        Ok(self.text(py, Format::Svg, &budget)?.ok())
    }
}

#[pymethods]
impl Strategy {
    /// Whether it sets the outputs and meets the specification. If not, it sets the inputs and
    /// breaks it.
    #[getter]
    fn is_controller(&self) -> bool {
        self.0.is_controller()
    }

    /// The strategy as "table", "aiger", "hoa", "dot" or "svg".
    ///
    /// All but "aiger" list states, which can take long; after `timeout` seconds it raises
    /// TimeoutError.
    #[pyo3(signature = (format, *, timeout=None))]
    fn render(&self, py: Python<'_>, format: &str, timeout: Option<f64>) -> PyResult<String> {
        let unknown = || PyValueError::new_err("format must be table, aiger, hoa, dot or svg");
        let format = match format {
            "table" => Format::Table,
            "aiger" => Format::Aiger,
            _ => Format::from_extension(format).ok_or_else(unknown)?,
        };
        let text = self.text(py, format, &budget(timeout, None)?)?;
        text.map_err(|why| PyTimeoutError::new_err(why.to_string()))
    }

    /// The circuit in binary AIGER, the contents of an `.aig` file.
    fn binary_aiger(&self) -> Vec<u8> {
        self.0.to_binary_aiger()
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.picture(py)
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(self.render(py, "table", None)?.trim_end().into())
    }

    fn __repr__(&self) -> &'static str {
        if self.is_controller() {
            "<amc.Strategy of the system>"
        } else {
            "<amc.Strategy of the environment>"
        }
    }
}

/// Solves a parity game in PGSolver's format. The verdict is the winner of its start vertex.
///
/// With `min_parity` the lowest priority seen for ever decides. `timeout` is in seconds and
/// `memory` in MiB.
#[pyfunction]
#[pyo3(signature = (game, *, min_parity=false, timeout=None, memory=None))]
pub fn parity(
    py: Python<'_>,
    game: Input,
    min_parity: bool,
    timeout: Option<f64>,
    memory: Option<u64>,
) -> PyResult<Answer> {
    let game = game.unless_named(&[".pg", ".gm"])?;
    let (answer, warnings) = interruptibly(py, &budget(timeout, memory)?, move |budget| {
        let players = [Player::Even, Player::Odd].map(|player| name(player).to_owned()).into();
        let options = Options::default().with_min_parity(min_parity);
        Ok(match amc_solver::parity::solve_with(&game.source("<game>")?, &options, budget) {
            Ok(solution) => {
                let (winner, warnings) = (name(solution.winner()), solution.warnings().to_vec());
                (Answer::solved(winner, Solution(Arc::new(solution)), players), warnings)
            }
            Err(failure) => (Answer::failed(failure, players)?, Vec::new()),
        })
    })?;
    warn(py, &warnings)?;
    Ok(answer)
}

fn name(player: Player) -> &'static str {
    if player == Player::Even { "even" } else { "odd" }
}

/// Who wins each vertex of a parity game, and how. It prints in PGSolver's format.
#[pyclass(frozen, module = "amc")]
#[derive(Clone)]
pub struct Solution(Arc<amc_solver::parity::Solution>);

#[pymethods]
impl Solution {
    /// The winner of each vertex.
    #[getter]
    fn winners<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.vertices().map(|(id, winner, _)| (id, name(winner))).into_py_dict(py)
    }

    /// The successor to pick at each vertex that its owner wins.
    #[getter]
    fn choices<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.vertices().filter_map(|(id, _, choice)| Some((id, choice?))).into_py_dict(py)
    }

    fn __str__(&self) -> String {
        self.0.to_pgsolver().trim_end().into()
    }

    fn __repr__(&self) -> String {
        let count = self.0.vertices().count();
        format!("<amc.Solution of {count} {}>", if count == 1 { "vertex" } else { "vertices" })
    }
}
