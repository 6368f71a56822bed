//! The `amc-cgs` file format.
//!
//! Version 2 adds fairness and schedulers. A model without them is written as version 1.

mod fairness;
mod read;
mod value;
mod write;

use amc_limits::{Budget, Stop};
use amc_syntax::{Diagnostic, Source};

use crate::model::Model;
use crate::rules::{ANY, Search};

const FORMAT: &str = "amc-cgs";

/// The agent that an asynchronous model gets beside its own.
const SCHEDULER: &str = "scheduler";

/// Reads a model. Showing that its rules cover every joint move can be hard, hence the budget.
pub fn read_model(source: &Source, budget: &Budget) -> Result<Result<Model, Diagnostic>, Stop> {
    let read = read::model(source, budget);
    budget.check()?;
    let (model, transitions) = match read {
        Ok(read) => read,
        Err(error) => return Ok(Err(error)),
    };
    for (state, place) in model.states.iter().zip(transitions) {
        if state.rules.iter().any(|rule| rule.when.is_empty()) {
            continue;
        }
        if let Some(joint) = Search::new(state, budget).gap()? {
            let play = |(agent, &at): (usize, &u32)| {
                let name = state.moves.get(agent)?.get(at as usize).filter(|_| at != ANY)?;
                Some(format!("`{}` plays `{name}`", model.agents[agent]))
            };
            let plays: Vec<String> = joint.iter().enumerate().filter_map(play).collect();
            let when = if plays.is_empty() { "" } else { " when " };
            let message =
                format!("state `{}` has no transition{when}{}", state.name, plays.join(" and "));
            let cure = "add a rule for that, or end the list with one that has no `when`";
            return Ok(Err(Diagnostic::error(source, place, message).help(cure)));
        }
    }
    Ok(Ok(model))
}

impl Model {
    /// Reads a model in the `amc-cgs` format.
    ///
    /// # Errors
    /// At the first thing that is not JSON, not in the format, or not a complete game.
    pub fn from_json(source: &Source) -> Result<Self, Diagnostic> {
        let stopped = |why: Stop| Err(Diagnostic::about(source.name(), why.to_string()));
        read_model(source, &Budget::unlimited()).unwrap_or_else(stopped)
    }

    /// The model in the `amc-cgs` format.
    pub fn to_json(&self) -> String {
        write::Json(self).to_string()
    }
}
