//! Asking the product: the solver in any configuration, the plain construction and the model
//! checker. These three share code, so [`semantics`](crate::semantics) has the last word.

use std::fmt;

use amc_cgs::Model;
use amc_solver::input::Spec;
use amc_solver::{Answer, Budget, Fault, Solver, Switches, Verdict, dump};
use fastrand::Rng;

/// The plain construction gives up after this many steps: some tens of milliseconds.
const PLAIN_STEPS: usize = 300_000;

/// How the solver is set up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setup {
    pub off: Vec<&'static str>,
    pub threads: usize,
}

impl Default for Setup {
    fn default() -> Self {
        Self { off: Vec::new(), threads: 1 }
    }
}

impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "threads: {}, off: [{}]", self.threads, self.off.join(", "))
    }
}

impl Setup {
    /// Few switches off as often as many: a technique may hide another's fault.
    pub fn random(rng: &mut Rng) -> Self {
        let share = [0.1, 0.3, 0.5, 0.9][rng.usize(..4)];
        let off = Switches::NAMES.iter().copied().filter(|_| rng.f32() < share).collect();
        Self { off, threads: [1, 1, 1, 2, 3][rng.usize(..5)] }
    }

    pub fn solver(&self, budget: Budget) -> Solver {
        let switches = self.off.iter().fold(Switches::default(), |on, name| on.without(name));
        Solver::new().budget(budget).threads(self.threads).switches(switches)
    }
}

/// Whether it says satisfiable; `None` for `unknown`.
pub fn verdict(answer: &Answer) -> Option<bool> {
    (!matches!(answer.verdict, Verdict::Unknown(_)))
        .then_some(matches!(answer.verdict, Verdict::Satisfiable))
}

/// The default solver's verdict, without a limit.
pub fn is_satisfiable(spec: &Spec) -> bool {
    let answer = Setup::default().solver(Budget::unlimited()).sat(spec);
    verdict(&answer.expect("the solver's own check")).expect("there is no limit")
}

/// The plain construction's verdict, unless the specification is too large for it.
pub fn plain_verdict(spec: &Spec, budget: &Budget) -> Option<bool> {
    dump::is_satisfiable(spec, PLAIN_STEPS, budget).ok()
}

/// The verdict of the game on decision diagrams, if it is suitable and small.
pub fn diagram_verdict(spec: &Spec, budget: Budget) -> Result<Option<bool>, Fault> {
    let setup = Setup { off: vec!["head-start", "parts", "lasso", "lasso-first"], threads: 1 };
    let answer = setup.solver(budget.clone()).sat(spec)?;
    let has_searched = budget.stats().times.iter().any(|&(name, _)| name == "game search");
    Ok(verdict(&answer).filter(|_| !has_searched))
}

/// Whether the model checker accepts the model.
pub fn holds(model: &Model, spec: &Spec) -> bool {
    amc_cgs::holds(model, spec, &Budget::unlimited()).expect("there is no limit")
}
