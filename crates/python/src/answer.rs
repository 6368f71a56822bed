//! The result of every question, as one Python class.

use amc_solver::proof::Rejection;
use amc_solver::realize::Core;
use amc_solver::{Claim, Error, Spec, Stop, Verdict};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::games::{Solution, Strategy};
use crate::input::error;
use crate::model::Model;
use crate::questions::self_check;

pub const SATISFIABILITY: [&str; 2] = ["satisfiable", "unsatisfiable"];
pub const VALIDITY: [&str; 2] = ["invalid", "valid"];

/// A verdict, with whatever was asked for beside it. It is true for "satisfiable", "valid",
/// "holds", "verified", "realizable" and "even"; testing an "unknown" one raises ValueError.
#[pyclass(frozen, module = "amc")]
#[derive(Default)]
pub struct Answer {
    /// The verdict, as the command line prints it.
    #[pyo3(get)]
    verdict: &'static str,
    /// Why the verdict is "unknown" or "rejected".
    #[pyo3(get)]
    reason: Option<String>,
    /// The line of the first step of a proof that is rejected.
    #[pyo3(get)]
    line: Option<usize>,
    /// The agents that the verdict is about.
    #[pyo3(get)]
    agents: Vec<String>,
    /// The model from `synth`, or the countermodel from `valid`.
    #[pyo3(get)]
    model: Option<Model>,
    /// The names of requirements that clash; from `realize`, the guarantees as written.
    #[pyo3(get)]
    core: Option<Vec<String>>,
    /// How they clash.
    #[pyo3(get)]
    explanation: Option<String>,
    /// A proof that `verify` accepts.
    #[pyo3(get)]
    proof: Option<String>,
    /// Whether the core or the model is proved minimal.
    #[pyo3(get)]
    minimal: Option<bool>,
    /// The number of moves per agent up to which `minimal` and `lower_bound` are proved.
    #[pyo3(get)]
    move_bound: Option<usize>,
    /// No model within `move_bound` has fewer states than this.
    #[pyo3(get)]
    lower_bound: Option<usize>,
    /// The controller or counter-strategy from `realize`.
    #[pyo3(get)]
    strategy: Option<Strategy>,
    /// The winning regions and strategies from `parity`.
    #[pyo3(get)]
    solution: Option<Solution>,
    results: Option<Vec<(String, bool)>>,
}

impl Answer {
    /// `words` are the verdicts for a satisfiable and for an unsatisfiable `spec`.
    pub fn decided(answer: amc_solver::Answer, spec: Spec, words: [&'static str; 2]) -> Self {
        let agents = spec.agents().map(String::from).collect();
        let verdict = match answer.verdict {
            Verdict::Satisfiable => words[0],
            Verdict::Unsatisfiable => words[1],
            Verdict::Unknown(why) => return Self::unknown(why, agents),
        };
        // The last requirement of a countermodel query is the negated claim, not an assumption.
        let listed = spec.requirements.len() - usize::from(words == VALIDITY);
        let name = |&at: &usize| (at < listed).then(|| spec.requirements[at].name.clone());
        Self {
            verdict,
            agents,
            core: answer.core.map(|core| core.requirements.iter().filter_map(name).collect()),
            explanation: answer.explanation,
            proof: answer.proof,
            lower_bound: answer.lower_bound,
            minimal: answer.minimal,
            move_bound: answer.move_bound,
            model: answer.model.map(|game| Model::new(game, spec)),
            ..Self::default()
        }
    }

    /// A claim that a limit has left open is left out.
    pub fn with_claims(self, claims: Vec<Claim>) -> Self {
        let has_claims = !claims.is_empty();
        let decided = claims.into_iter().filter(|it| !matches!(it.verdict, Verdict::Unknown(_)));
        let results = decided.map(|it| (it.name, it.verdict == Verdict::Unsatisfiable));
        Self { results: has_claims.then(|| results.collect()), ..self }
    }

    pub fn checked(report: &amc_solver::check::Report, agents: Vec<String>) -> Self {
        let verdict = if report.holds() { "holds" } else { "fails" };
        let results = Some(report.results().map(|(name, holds)| (name.into(), holds)).collect());
        Self { verdict, agents, results, ..Self::default() }
    }

    pub fn verified(outcome: Result<(), Rejection>, agents: Vec<String>) -> Self {
        let Err(rejection) = outcome else {
            return Self { verdict: "verified", agents, ..Self::default() };
        };
        let (reason, line) = (Some(rejection.reason), Some(rejection.line));
        Self { verdict: "rejected", reason, line, agents, ..Self::default() }
    }

    pub fn realized(
        realizable: bool,
        strategy: Option<Strategy>,
        core: Option<Core>,
        agents: Vec<String>,
    ) -> Self {
        Self {
            verdict: if realizable { "realizable" } else { "unrealizable" },
            agents,
            strategy,
            explanation: core.as_ref().map(Core::to_string),
            minimal: core.as_ref().map(|core| core.minimal),
            core: core.map(|core| core.guarantees.into_iter().map(|it| it.text).collect()),
            ..Self::default()
        }
    }

    pub fn solved(winner: &'static str, solution: Solution, agents: Vec<String>) -> Self {
        Self { verdict: winner, agents, solution: Some(solution), ..Self::default() }
    }

    /// A limit is an answer; any other failure is an exception.
    pub fn failed(failure: Error, agents: Vec<String>) -> PyResult<Self> {
        match failure {
            Error::Stopped(why) => Ok(Self::unknown(why, agents)),
            Error::Fault(fault) => Err(self_check(fault)),
            _ => Err(error(failure)),
        }
    }

    pub fn unknown(why: Stop, agents: Vec<String>) -> Self {
        Self { verdict: "unknown", reason: Some(why.to_string()), agents, ..Self::default() }
    }
}

#[pymethods]
impl Answer {
    /// From `check`: whether each requirement holds. From `valid`: whether each `claim` is valid.
    #[getter]
    fn requirements<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        self.results.as_ref().map(|results| results.into_py_dict(py)).transpose()
    }

    fn __bool__(&self) -> PyResult<bool> {
        match (self.verdict, &self.reason) {
            ("unknown", Some(reason)) => {
                Err(PyValueError::new_err(format!("the verdict is unknown: {reason}")))
            }
            ("satisfiable" | "valid" | "holds" | "verified" | "realizable" | "even", _) => Ok(true),
            _ => Ok(false),
        }
    }

    fn _repr_html_(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let model = self.model.as_ref().map(|model| model.render(py, "svg"));
        let strategy = self.strategy.as_ref().map(|strategy| strategy.picture(py));
        let picture = model.transpose()?.or(strategy.transpose()?.flatten());
        Ok(picture.map(|picture| format!("<p><code>{}</code></p>\n{picture}", self.verdict)))
    }

    fn __repr__(&self) -> String {
        let reason = self.reason.as_ref().map(|reason| format!(": {reason}"));
        format!("<amc.Answer {}{}>", self.verdict, reason.unwrap_or_default())
    }
}
