//! Whether a claim is valid only because its assumptions have no model.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use amc_syntax::{Diagnostic, Spec};

use crate::tuning::VACUITY_PATIENCE;
use crate::{Fault, Solver};

/// How many of the assumptions that clash are named.
const NAMES_SHOWN: usize = 8;

impl Solver {
    /// For a [`Spec::countermodel_query`] that took `proof_time` to find unsatisfiable: a warning
    /// about `file`, if the assumptions are soon found unsatisfiable by themselves.
    #[doc(hidden)]
    pub fn vacuity_warning(
        &self,
        query: &Spec,
        file: &str,
        proof_time: Duration,
    ) -> Result<Option<Diagnostic>, Fault> {
        let assumptions = query.without_claim();
        if assumptions.requirements.is_empty() {
            return Ok(None);
        }
        let budget = self.budget.child();
        let solver = self.clone().budget(budget.clone());
        let (done, waiting) = mpsc::channel::<()>();
        let timer = thread::Builder::new().spawn(move || {
            let patience = proof_time.max(VACUITY_PATIENCE);
            if waiting.recv_timeout(patience) == Err(RecvTimeoutError::Timeout) {
                budget.cancel();
            }
        });
        if timer.is_err() {
            return Ok(None);
        }
        let answer = solver.core(&assumptions)?;
        drop(done);

        let Some(core) = answer.core else { return Ok(None) };
        let name = |&at: &usize| format!("`{}`", assumptions.requirements[at].name);
        let names: Vec<String> = core.requirements.iter().take(NAMES_SHOWN).map(name).collect();
        let more = if core.requirements.len() > NAMES_SHOWN { ", ..." } else { "" };
        let turns =
            if core.satisfiable_with_simultaneous_moves { " under `turn_based`" } else { "" };
        let cure = format!(
            "no model meets {}{more}{turns}; `amc sat --explain` shows why. Weaken or drop one",
            names.join(", ")
        );
        let warning =
            Diagnostic::about(file, "the assumptions cannot hold, so every claim is valid");
        Ok(Some(warning.into_warning().help(cure)))
    }
}
