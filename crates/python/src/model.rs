//! A game structure that Python can inspect, play and draw.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use amc_solver::model::{Format, render};
use amc_solver::{Budget, Spec};
use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyMapping};

use crate::run::interruptibly;

/// A concurrent game structure. It prints as a table, and draws itself in a notebook.
#[pyclass(frozen, module = "amc")]
#[derive(Clone)]
pub struct Model(Arc<Shared>);

struct Shared {
    game: amc_solver::Model,
    spec: Spec,
    numbers: OnceLock<HashMap<String, usize>>,
}

impl Model {
    pub fn new(game: amc_solver::Model, spec: Spec) -> Self {
        Self(Arc::new(Shared { game, spec, numbers: OnceLock::new() }))
    }

    pub fn game(&self) -> &amc_solver::Model {
        &self.0.game
    }

    fn number(&self, state: &str) -> PyResult<usize> {
        let names = || self.states().into_iter().map(String::from).zip(0..).collect();
        let number = self.0.numbers.get_or_init(names).get(state);
        number.copied().ok_or_else(|| PyKeyError::new_err(format!("no state is named {state:?}")))
    }
}

#[pymethods]
impl Model {
    /// The names of the agents.
    #[getter]
    fn agents(&self) -> Vec<&str> {
        self.game().agents().collect()
    }

    /// The names of the states.
    #[getter]
    fn states(&self) -> Vec<&str> {
        self.game().states.iter().map(|state| &*state.name).collect()
    }

    /// The state in which the game starts.
    #[getter]
    fn initial(&self) -> Option<&str> {
        self.game().state_name(self.game().initial_state())
    }

    /// The propositions that hold in a state.
    fn labels(&self, state: &str) -> PyResult<Vec<&str>> {
        Ok(self.game().labels(self.number(state)?).collect())
    }

    /// The moves of each agent that has a choice in a state.
    fn moves<'py>(&self, py: Python<'py>, state: &str) -> PyResult<Bound<'py, PyDict>> {
        let moves = self.game().agents().zip(&self.game().states[self.number(state)?].moves);
        moves.filter(|(_, moves)| moves.len() > 1).into_py_dict(py)
    }

    /// The next state, given a move for each agent that has a choice.
    fn successor(&self, state: &str, moves: &Bound<'_, PyMapping>) -> PyResult<Option<&str>> {
        let (game, name) = (self.game(), state);
        let state = &game.states[self.number(name)?];
        let mut chosen: HashMap<String, String> =
            moves.items()?.iter().map(|item| item.extract()).collect::<PyResult<_>>()?;
        let mut joint = Vec::new();
        for (at, agent) in game.agents().enumerate() {
            let offered = state.moves.get(at).map_or(&[][..], Vec::as_slice);
            let number = match chosen.remove(agent) {
                Some(chosen) => offered.iter().position(|offer| *offer == chosen),
                None => (offered.len() < 2).then_some(0),
            };
            let wrong = || format!("in {name:?}, the moves of {agent:?} are {offered:?}");
            joint.push(number.ok_or_else(|| PyValueError::new_err(wrong()))? as u32);
        }
        if let Some(stranger) = chosen.keys().min() {
            return Err(PyValueError::new_err(format!("no agent is named {stranger:?}")));
        }
        Ok(state.successor(&joint).and_then(|next| game.state_name(next as usize)))
    }

    /// The model as "table", "json", "dot", "svg", "html" or "ispl".
    pub fn render(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let unknown =
            || PyValueError::new_err("format must be table, json, dot, svg, html or ispl");
        let format = match format {
            "table" => Format::Table,
            _ => Format::from_extension(format).ok_or_else(unknown)?,
        };
        let shared = Arc::clone(&self.0);
        interruptibly(py, &Budget::unlimited(), move |budget| {
            Ok(render(&shared.game, &shared.spec, format, budget).text)
        })
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<String> {
        self.render(py, "svg")
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(self.render(py, "table")?.trim_end().into())
    }

    fn __repr__(&self) -> String {
        let count = self.game().state_count();
        format!("<amc.Model with {count} state{}>", if count == 1 { "" } else { "s" })
    }
}
