//! The result of every question, as one Python class.

use amc_solver::{Spec, Stop, Verdict};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::model::Model;

/// A verdict, with whatever was asked for beside it. It is true for "satisfiable", "valid" and
/// "holds"; testing an "unknown" one raises ValueError.
#[pyclass(frozen, module = "amc")]
#[derive(Default)]
pub struct Answer {
    /// The verdict, as the command line prints it.
    #[pyo3(get)]
    verdict: &'static str,
    /// Why the verdict is "unknown".
    #[pyo3(get)]
    reason: Option<String>,
    /// The agents that the verdict is about.
    #[pyo3(get)]
    agents: Vec<String>,
    /// The model from `synth`, or the countermodel from `valid`.
    #[pyo3(get)]
    model: Option<Model>,
    /// The names of requirements that clash.
    #[pyo3(get)]
    core: Option<Vec<String>>,
    /// How they clash.
    #[pyo3(get)]
    explanation: Option<String>,
    /// Whether the core or the model is proved minimal.
    #[pyo3(get)]
    minimal: Option<bool>,
    /// The number of moves per agent up to which no smaller model exists.
    #[pyo3(get)]
    move_bound: Option<usize>,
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
        let name = |&at: &usize| spec.requirements[at].name.clone();
        Self {
            verdict,
            agents,
            core: answer.core.map(|core| core.requirements.iter().map(name).collect()),
            explanation: answer.explanation,
            minimal: answer.minimal,
            move_bound: answer.move_bound,
            model: answer.model.map(|game| Model::new(game, spec)),
            ..Self::default()
        }
    }

    pub fn checked(report: &amc_solver::check::Report, agents: Vec<String>) -> Self {
        let verdict = if report.holds() { "holds" } else { "fails" };
        let results = Some(report.results().map(|(name, holds)| (name.into(), holds)).collect());
        Self { verdict, agents, results, ..Self::default() }
    }

    pub fn unknown(why: Stop, agents: Vec<String>) -> Self {
        Self { verdict: "unknown", reason: Some(why.to_string()), agents, ..Self::default() }
    }
}

#[pymethods]
impl Answer {
    /// From `check`: whether each requirement holds.
    #[getter]
    fn requirements<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        self.results.as_ref().map(|results| results.into_py_dict(py)).transpose()
    }

    fn __bool__(&self) -> PyResult<bool> {
        match &self.reason {
            Some(reason) => Err(PyValueError::new_err(format!("the verdict is unknown: {reason}"))),
            None => Ok(matches!(self.verdict, "satisfiable" | "valid" | "holds")),
        }
    }

    fn _repr_html_(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let picture = self.model.as_ref().map(|model| model.render(py, "svg")).transpose()?;
        Ok(picture.map(|picture| format!("<p><code>{}</code></p>\n{picture}", self.verdict)))
    }

    fn __repr__(&self) -> String {
        let reason = self.reason.as_ref().map(|reason| format!(": {reason}"));
        format!("<amc.Answer {}{}>", self.verdict, reason.unwrap_or_default())
    }
}
