//! Texts and files that come from Python, and the errors and warnings about them.

use std::ffi::CString;
use std::fmt::Display;
use std::path::PathBuf;

use amc_solver::{Budget, Diagnostic, ReadOptions, Source, Spec};
use pyo3::prelude::*;
use pyo3::types::{PyMapping, PyString};

use crate::run::interruptibly;
use crate::{InputError, InputWarning};

const EXTENSIONS: [&str; 4] = [".amc", ".json", ".lcgs", ".atl"];

/// A `str` is the text itself; a path names a file.
pub enum Input {
    Text(String),
    File(PathBuf),
}

impl FromPyObject<'_, '_> for Input {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if !value.is_instance_of::<PyString>() {
            return value.extract().map(Self::File);
        }
        // `contract.amc` is also a dotted proposition, and would be found satisfiable.
        Self::Text(value.extract()?).unless_named(&EXTENSIONS)
    }
}

impl Input {
    /// Refuses a text that is the name of a file with one of these extensions.
    pub fn unless_named(self, extensions: &[&str]) -> PyResult<Self> {
        if let Self::Text(text) = &self
            && extensions.iter().any(|extension| text.ends_with(extension))
            && !text.contains(['\n', ';', '#'])
        {
            let cure = format!("to read that file, pass pathlib.Path({text:?})");
            return Err(error(format!("a str is the text itself, not a file name; {cure}")));
        }
        Ok(self)
    }

    /// `name` stands for a text in messages.
    pub fn source(self, name: &str) -> PyResult<Source> {
        match self {
            Self::Text(text) => Source::decode(name, text).map_err(error),
            Self::File(path) => Source::open(path).map_err(error),
        }
    }

    /// Reads it as a specification, and issues its warnings.
    pub fn spec(
        self,
        py: Python<'_>,
        name: &'static str,
        options: ReadOptions,
        budget: &Budget,
    ) -> PyResult<Spec> {
        let read = move |_: &Budget| Spec::read(&self.source(name)?, &options).map_err(error);
        let spec = interruptibly(py, budget, read)?;
        spec.refuse_game_logic().map_err(error)?;
        warn(py, &spec.warnings)?;
        Ok(spec)
    }
}

/// The values of `param`s, from any mapping.
pub struct Params(Vec<(String, i64)>);

impl FromPyObject<'_, '_> for Params {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        value.cast::<PyMapping>()?.items()?.extract().map(Self)
    }
}

pub fn options(
    agents: Option<Vec<String>>,
    turn_based: bool,
    params: Option<Params>,
    syntax: &str,
) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default().with_syntax(syntax.parse().map_err(error)?);
    for (name, value) in params.into_iter().flat_map(|params| params.0) {
        options = options.with_param(name, value);
    }
    Ok(options.with_agents(agents.unwrap_or_default()).with_turn_based(turn_based))
}

pub fn error(message: impl Display) -> PyErr {
    InputError::new_err(message.to_string())
}

pub fn warn(py: Python<'_>, warnings: &[Diagnostic]) -> PyResult<()> {
    warnings.iter().try_for_each(|warning| {
        PyErr::warn(py, &py.get_type::<InputWarning>(), &CString::new(warning.to_string())?, 1)
    })
}
