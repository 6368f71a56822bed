//! The differential fuzzer. A seed gives a specification and a setup; every opinion on it must
//! agree, and a case on which they do not is shrunk while it fails in the same way.
//!
//! Half of the specifications pin a random game down and make a claim about it. Such a one is
//! satisfiable exactly if the claim is true in the game, which needs no solver to find out.

use std::fmt;
use std::panic::catch_unwind;
use std::time::Duration;

use amc_solver::{Budget, Limits, Model, Spec};
use fastrand::Rng;

use crate::draft::Draft;
use crate::game::{Game, Pins};
use crate::generate::{Generator, Logic};
use crate::oracle::{Setup, diagram_verdict, plain_verdict, verdict};
use crate::semantics::satisfies;

const PATIENCE: Duration = Duration::from_secs(2);
const RANDOM_GAMES: usize = 8;
const DRAWS: usize = 6;

#[derive(Clone, Debug)]
pub struct Case {
    pub draft: Draft,
    pub pinned: Option<Pinned>,
    pub setup: Setup,
}

/// The game of which the draft's requirements are claimed.
#[derive(Clone, Debug)]
pub struct Pinned {
    game: Game,
    /// Whether they are claimed at every return to its initial state. The truth is the same, but
    /// the solver can no longer give their strategies names.
    recurring: bool,
    /// Whether a model is asked for too, which takes far longer than the verdict.
    builds: bool,
}

/// The kind of a failure, and its detail.
type Complaint = (&'static str, String);

/// What a case that passed came to.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    /// `None` if nobody answered in time.
    pub satisfiable: Option<bool>,
    /// Whether the verdict follows from the definitions alone.
    pub confirmed: bool,
    /// Whether a proof was checked.
    pub proved: bool,
    /// Whether the plain construction answered.
    pub compared: bool,
    /// Whether the decision diagrams did.
    pub on_diagrams: bool,
    /// Whether the solver ran out of time on any call.
    pub timed_out: bool,
    /// Whether the default solver needed Safra's construction.
    pub built_forests: bool,
    /// Whether its search outlasted the head start.
    pub raced: bool,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub case: Box<Case>,
    kind: &'static str,
    detail: String,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "  {}\n  {}", self.text(), self.setup)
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
        let logic = Logic::ALL[rng.usize(..Logic::ALL.len())];
        match rng.u8(..4) {
            0 => return Self::pinned(rng, logic, size),
            1 => return Self::pinned(rng, Logic::Mixed, size),
            _ => {}
        }
        let (setup, wanted) = (Setup::random(rng), rng.bool());
        let mut drafts = std::iter::repeat_with(|| Generator::new(rng, logic).draft(size));
        // Whatever goes wrong here does so again in `check`, which reports it.
        let objects = |draft: &Draft| {
            catch_unwind(|| plain_verdict(&draft.spec(), &budget()))
                .is_ok_and(|v| v == Some(!wanted))
        };
        let suitable = drafts.by_ref().take(DRAWS).find(|draft| !objects(draft));
        let draft = suitable.or_else(|| drafts.next()).expect("drafts never end");
        Self { draft, pinned: None, setup }
    }

    /// A claim about a random game, which is true two times in three.
    pub fn pinned(rng: &mut Rng, logic: Logic, size: usize) -> Self {
        let mut draft = Generator::new(rng, logic).claim(size);
        let game = Game::random(rng, draft.agents, draft.turn_based);
        if satisfies(&game, &draft) == Some(rng.u8(..3) == 0) {
            draft = draft.with([!draft.requirements[0].clone()]);
        }
        let (recurring, builds) = (rng.u8(..4) > 0, draft.agents <= 2 && rng.u8(..4) == 0);
        Self { draft, pinned: Some(Pinned { game, recurring, builds }), setup: Setup::random(rng) }
    }

    /// The specification, as `amc sat -e` takes it.
    pub fn text(&self) -> String {
        let Some(Pinned { game, recurring, .. }) = &self.pinned else {
            return self.draft.to_string();
        };
        let mut text = format!("{}{}", self.draft.with([]), Pins(game));
        for claim in &self.draft.requirements {
            text +=
                &if *recurring { format!(" AG (s0 -> {claim});") } else { format!(" {claim};") };
        }
        text
    }

    pub fn check(&self) -> Result<Outcome, Failure> {
        let outcome = catch_unwind(|| self.compare()).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<&str>().copied();
            let text = text.or(panic.downcast_ref::<String>().map(String::as_str));
            Err(("panic", text.unwrap_or_default().to_owned()))
        });
        outcome.map_err(|(kind, detail)| Failure { case: Box::new(self.clone()), kind, detail })
    }

    fn compare(&self) -> Result<Outcome, Complaint> {
        let spec: Spec = self.text().parse().unwrap_or_else(|error| panic!("{error}"));
        let fault = |fault: amc_solver::Fault| ("failed self-check", fault.to_string());
        let default_budget = budget();
        let default = Setup::default().solver(default_budget.clone()).sat(&spec).map_err(fault)?;
        // A proof that the checker rejects is a failed self-check.
        let proving_budget = budget();
        let decided =
            self.setup.solver(proving_budget.clone()).proofs(true).sat(&spec).map_err(fault)?;
        if decided.proof.is_some() != (verdict(&decided) == Some(false))
            && proving_budget.check().is_ok()
        {
            return Err(("missing or needless proof", format!("{:?}", decided.verdict)));
        }
        let builds = self.pinned.as_ref().is_none_or(|pinned| pinned.builds);
        let built = match builds {
            true => self.setup.solver(budget()).synth(&spec).map_err(fault)?,
            false => decided.clone(),
        };
        if builds && built.model.is_some() != (verdict(&built) == Some(true)) {
            return Err(("missing or needless model", format!("{:?}", built.verdict)));
        }
        let mut opinions = vec![
            ("default", verdict(&default)),
            ("sat", verdict(&decided)),
            ("synth", verdict(&built)),
        ];
        let timed_out = opinions.iter().any(|(_, opinion)| opinion.is_none());
        let truth = match &self.pinned {
            Some(pinned) => self.holds_in(&pinned.game)?,
            None => self.has_model(built.model.as_ref())?.then_some(true),
        };
        // The plain construction lists every label, and pinning a game down takes too many.
        let plain = if self.pinned.is_none() { plain_verdict(&spec, &budget()) } else { None };
        // They are suitable only where there are no forests, and elsewhere the search would run again.
        let stats = default_budget.stats();
        let built_forests = stats.sizes.iter().any(|&(name, n)| name == "Safra forests" && n > 0);
        let diagrams = match built_forests || timed_out {
            true => None,
            false => diagram_verdict(&spec, budget()).map_err(fault)?,
        };
        opinions.extend([("the definitions", truth), ("plain", plain), ("diagrams", diagrams)]);
        let satisfiable = opinions.iter().find_map(|&(_, opinion)| opinion);
        if opinions.iter().any(|&(_, opinion)| opinion.is_some() && opinion != satisfiable) {
            return Err(("disagreement on satisfiability", format!("{opinions:?}")));
        }
        Ok(Outcome {
            satisfiable,
            confirmed: truth.is_some(),
            proved: decided.proof.is_some(),
            compared: plain.is_some(),
            timed_out,
            on_diagrams: diagrams.is_some(),
            built_forests,
            raced: stats.times.iter().any(|&(name, _)| name == "small-model search"),
        })
    }

    /// The truth of the draft in a game, with which the model checker must agree.
    fn holds_in(&self, game: &Game) -> Result<Option<bool>, Complaint> {
        let truth = satisfies(game, &self.draft);
        let checked = amc_cgs::holds(&game.to_model(), &self.draft.spec(), &budget());
        if truth.is_some_and(|truth| checked == Ok(!truth)) {
            return Err(("the model checker is wrong", format!("{truth:?} in {game:?}")));
        }
        Ok(truth)
    }

    /// Whether the model that was built, or else a random game, is a model by the definitions.
    fn has_model(&self, built: Option<&Model>) -> Result<bool, Complaint> {
        if let Some(model) = built {
            return match Game::of(model).and_then(|game| satisfies(&game, &self.draft)) {
                Some(false) => Err(("wrong model", model.to_json())),
                truth => Ok(truth.is_some()),
            };
        }
        let rng = &mut Rng::with_seed(0);
        for _ in 0..RANDOM_GAMES {
            let game = Game::random(rng, self.draft.agents, self.draft.turn_based);
            if self.holds_in(&game)? == Some(true) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn simpler(&self) -> impl Iterator<Item = Self> {
        let mut setups = vec![Setup { threads: 1, ..self.setup.clone() }];
        for &name in &self.setup.off {
            let off = self.setup.off.iter().copied().filter(|&other| other != name).collect();
            setups.push(Setup { off, ..self.setup });
        }
        setups.retain(|setup| *setup != self.setup);
        let fits = |draft: &Draft| self.pinned.is_none() || draft.agents == self.draft.agents;
        let drafts = self.draft.simpler().filter(fits).map(|draft| Self { draft, ..self.clone() });
        drafts.chain(setups.into_iter().map(|setup| Self { setup, ..self.clone() }))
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
