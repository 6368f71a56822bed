//! The differential fuzzer. A seed gives a specification and a setup; every opinion on it must
//! agree, and a case on which they do not is shrunk while it fails in the same way.

use std::fmt;
use std::panic::catch_unwind;
use std::time::Duration;

use amc_solver::{Budget, Limits};
use fastrand::Rng;

use crate::draft::Draft;
use crate::generate::{Generator, Logic};
use crate::models::random_model;
use crate::oracle::{Setup, holds, plain_verdict, verdict};

const PATIENCE: Duration = Duration::from_secs(2);
const RANDOM_MODELS: usize = 8;
const DRAWS: usize = 6;

#[derive(Clone, Debug)]
pub struct Case {
    pub draft: Draft,
    pub setup: Setup,
}

/// What a case that passed came to.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    /// `None` if nobody answered in time.
    pub satisfiable: Option<bool>,
    /// Whether the plain construction answered.
    pub compared: bool,
    /// Whether the solver ran out of time on any call.
    pub timed_out: bool,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub case: Case,
    kind: &'static str,
    detail: String,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "  {}\n  {}", self.draft, self.setup)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}\n{}", self.kind, self.detail, self.case)
    }
}

fn budget() -> Budget {
    Budget::new(Limits::default().with_time(PATIENCE))
}

impl Case {
    /// Aims at each verdict half of the time, by drawing again where the plain construction objects.
    pub fn new(seed: u64, size: usize) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let (setup, wanted) = (Setup::random(rng), rng.bool());
        let logic = Logic::ALL[rng.usize(..Logic::ALL.len())];
        let mut drafts = std::iter::repeat_with(|| Generator::new(rng, logic).draft(size));
        // Whatever goes wrong here does so again in `check`, which reports it.
        let objects = |draft: &Draft| {
            catch_unwind(|| plain_verdict(&draft.spec(), &budget()))
                .is_ok_and(|v| v == Some(!wanted))
        };
        let suitable = drafts.by_ref().take(DRAWS).find(|draft| !objects(draft));
        Self { draft: suitable.or_else(|| drafts.next()).expect("drafts never end"), setup }
    }

    pub fn check(&self) -> Result<Outcome, Failure> {
        let outcome = catch_unwind(|| self.compare()).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<&str>().copied();
            let text = text.or(panic.downcast_ref::<String>().map(String::as_str));
            Err(("panic", text.unwrap_or_default().to_owned()))
        });
        outcome.map_err(|(kind, detail)| Failure { case: self.clone(), kind, detail })
    }

    fn compare(&self) -> Result<Outcome, (&'static str, String)> {
        let spec = self.draft.spec();
        let fault = |fault: amc_solver::Fault| ("failed self-check", fault.to_string());
        let default = Setup::default().solver(budget()).sat(&spec).map_err(fault)?;
        let decided = self.setup.solver(budget()).sat(&spec).map_err(fault)?;
        let built = self.setup.solver(budget()).synth(&spec).map_err(fault)?;
        if built.model.as_ref().is_some_and(|model| !holds(model, &spec)) {
            return Err(("wrong model", "the model checker rejects it".into()));
        }
        if built.model.is_some() != (verdict(&built) == Some(true)) {
            return Err(("missing or needless model", format!("{:?}", built.verdict)));
        }
        let plain = plain_verdict(&spec, &budget());
        let mut opinions = vec![
            ("default", verdict(&default)),
            ("sat", verdict(&decided)),
            ("synth", verdict(&built)),
            ("plain", plain),
        ];
        let timed_out = opinions[..3].iter().any(|(_, opinion)| opinion.is_none());
        let rng = &mut Rng::with_seed(0);
        if built.model.is_none()
            && (0..RANDOM_MODELS).any(|_| holds(&random_model(rng, &self.draft), &spec))
        {
            opinions.push(("a random model", Some(true)));
        }
        let satisfiable = opinions.iter().find_map(|&(_, opinion)| opinion);
        if opinions.iter().any(|&(_, opinion)| opinion.is_some() && opinion != satisfiable) {
            return Err(("disagreement on satisfiability", format!("{opinions:?}")));
        }
        Ok(Outcome { satisfiable, compared: plain.is_some(), timed_out })
    }

    fn simpler(&self) -> impl Iterator<Item = Self> {
        let mut setups = vec![Setup { threads: 1, ..self.setup.clone() }];
        for &name in &self.setup.off {
            let off = self.setup.off.iter().copied().filter(|&other| other != name).collect();
            setups.push(Setup { off, ..self.setup });
        }
        setups.retain(|setup| *setup != self.setup);
        let drafts = self.draft.simpler().map(|draft| Self { draft, setup: self.setup.clone() });
        drafts.chain(setups.into_iter().map(|setup| Self { draft: self.draft.clone(), setup }))
    }
}

impl Failure {
    /// A failure of the same kind that no single simplification keeps.
    #[must_use]
    pub fn shrunk(mut self) -> Self {
        loop {
            let alike = |case: Case| case.check().err().filter(|failure| failure.kind == self.kind);
            let Some(smaller) = self.case.simpler().find_map(alike) else { return self };
            self = smaller;
        }
    }
}
