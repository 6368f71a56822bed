//! The `amc-cgs` file format.
//!
//! Version 2 adds fairness and schedulers, and version 3 `choices` and `observes`. A model is written
//! in the lowest version that can hold it.

mod choices;
mod fairness;
mod observes;
mod read;
mod rules;
mod write;

use amc_base::{Budget, Stop};
use amc_syntax::{Diagnostic, Source};

use crate::model::Model;

const FORMAT: &str = "amc-cgs";

/// The agent that an asynchronous model gets beside its own.
const SCHEDULER: &str = "scheduler";

/// A model gets no more warnings than this.
const MOST_WARNINGS: usize = 20;

/// A model, and the likely mistakes in its text.
pub type ModelFile = (Model, Vec<Diagnostic>);

/// Reads a model. Showing that its rules cover every joint move can be hard, hence the budget.
pub fn read_model(source: &Source, budget: &Budget) -> Result<Result<ModelFile, Diagnostic>, Stop> {
    let read = read::model(source, budget);
    budget.check()?;
    let mut draft = match read {
        Ok(draft) => draft,
        Err(error) => return Ok(Err(error)),
    };
    if let Some(gap) = rules::first_gap(&draft, budget)? {
        return Ok(Err(gap));
    }
    rules::warn_of_dead_ones(&mut draft, budget)?;
    Ok(Ok((draft.model, draft.warnings)))
}

impl Model {
    /// Reads a model in the `amc-cgs` format. `check::System::read` also gives its warnings.
    ///
    /// # Errors
    /// At the first thing that is not JSON, not in the format, or not a complete game.
    pub fn from_json(source: &Source) -> Result<Self, Diagnostic> {
        let stopped = |why: Stop| Err(Diagnostic::about(source.name(), why.to_string()));
        read_model(source, &Budget::unlimited()).unwrap_or_else(stopped).map(|(model, _)| model)
    }

    /// The model in the `amc-cgs` format.
    pub fn to_json(&self) -> String {
        write::Json(self).to_string()
    }
}
