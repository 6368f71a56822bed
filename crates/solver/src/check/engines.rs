//! Picks an engine and runs it.

use amc_cgs::Checker;
use amc_limits::Budget;
use amc_syntax::{Diagnostic, Spec};

use super::{Engine, Error, Options, System};

/// The verdict on each requirement, then on `turn_based` if that is stated.
pub(super) fn decide(system: &System, spec: &Spec, options: &Options, budget: &Budget) -> Result<Vec<bool>, Error> {
    if options.engine == Engine::Symbolic {
        return Err(Diagnostic::about("", "the symbolic engine is not built yet").into());
    }
    let (mut checker, mut game) = (Checker::new(spec), system.game());
    let mut run = checker.run(&mut *game, budget);
    let exhausted = if options.all_states { run.exhaust() } else { Ok(()) };
    let verdicts = exhausted.and_then(|()| (0..run.goal_count()).map(|goal| run.decide(goal)).collect());
    let (states, transitions) = run.size();
    budget.count("states", states as u64);
    budget.count("transitions", transitions as u64);
    Ok(verdicts?)
}
