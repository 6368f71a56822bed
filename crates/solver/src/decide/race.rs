//! The game search, which always ends with the answer, against helpers that may find it sooner.
//!
//! There are two lanes: the search, and the helpers in turn. With two threads each lane has one.
//! With one thread they alternate by counted effort, never by the clock, so that the same input
//! gives the same model.

use std::sync::Arc;

use amc_acg::StateId;
use amc_limits::{Budget, Stop};
use amc_shrink::Search;
use amc_syntax::{FormulaId, Formulas};

use super::probes::Probes;
use super::{Decision, Goal};
use crate::Solver;
use crate::engine::{Automaton, Engine, PositionId};
use crate::switches::Switch;
use crate::verify::spec_of;

/// The least effort of a helper's turn, in the engine's ticks.
const LEAST_TURN: u64 = 20_000;
/// The engine's ticks in one unit of the small-model search.
const TICKS_PER_UNIT: u64 = 100;
/// Ticks for each state of the automaton, where the small-model search goes first.
const SMALL_MODEL_START: u64 = 4_000;
const HELPER_STACK: usize = 16 << 20;

pub(super) struct Race {
    conjuncts: Vec<FormulaId>,
    states: Vec<StateId>,
    goal: Goal,
    /// The effort that the search has had.
    spent: u64,
    started: bool,
    helpers: Helpers,
}

/// Each helper is made at its first turn.
#[derive(Default)]
struct Helpers {
    probes: Option<Probes>,
    small: Option<Search>,
    small_ticks: u64,
}

/// What the helpers work on.
#[derive(Clone, Copy)]
struct Question<'a> {
    automaton: &'a Arc<Automaton>,
    formulas: &'a Formulas,
    conjuncts: &'a [FormulaId],
    states: &'a [StateId],
    goal: Goal,
}

impl Race {
    pub(super) fn new(conjuncts: &[FormulaId], states: Vec<StateId>, goal: Goal) -> Self {
        let (conjuncts, helpers) = (conjuncts.to_vec(), Helpers::default());
        Self { conjuncts, states, goal, spent: 0, started: false, helpers }
    }

    /// Gives each lane `effort` more ticks; the search has the first call to itself. A race that
    /// is `alone` and has two threads runs to its end.
    pub fn run(
        &mut self,
        solver: &Solver,
        engine: &mut Engine,
        formulas: &Formulas,
        effort: u64,
        alone: bool,
    ) -> Result<Option<Decision>, Stop> {
        let (budget, automaton) = (&solver.budget, Arc::clone(&engine.automaton));
        let Self { conjuncts, states, helpers, spent, .. } = self;
        let question =
            Question { automaton: &automaton, formulas, conjuncts, states, goal: self.goal };
        if self.goal == Goal::ModelThatExists && !self.started {
            // Many independent requirements tend to have a tiny model, and a vast game.
            *spent = SMALL_MODEL_START * automaton.acg.states.len() as u64;
        }
        let (root, started) = (engine.root(states), std::mem::replace(&mut self.started, true));
        let before = engine.ticks();
        let (won, found) = if started && solver.threads > 1 {
            let (effort, race) = (if alone { u64::MAX } else { effort }, budget.child());
            let until = spent.saturating_add(effort);
            engine.budget = race.clone();
            let (won, found) = std::thread::scope(|scope| {
                let lane = std::thread::Builder::new().stack_size(HELPER_STACK);
                let lane =
                    lane.spawn_scoped(scope, || ending(&race, helpers.run(question, until, &race)));
                let won = ending(&race, search(engine, root, effort));
                let joined = |lane: std::thread::ScopedJoinHandle<'_, _>| {
                    lane.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                };
                (won, lane.ok().and_then(joined))
            });
            engine.budget = budget.clone();
            if won.is_none() && found.is_none() {
                budget.check()?;
            }
            (won, found)
        } else {
            match helpers.run(question, *spent, budget)? {
                None => (search(engine, root, effort)?, None),
                found => (None, found),
            }
        };
        *spent += engine.ticks() - before;
        Ok(match won {
            _ if found.is_some() => found,
            Some(true) if self.goal != Goal::Verdict => {
                let _phase = budget.phase("extract model");
                Some(Decision::Satisfiable(Some(engine.model(root, formulas)?)))
            }
            Some(true) => Some(Decision::Satisfiable(None)),
            Some(false) => {
                let blamed = conjuncts.iter().zip(engine.culprits(states)).filter(|(_, is)| *is);
                Some(Decision::Unsatisfiable(blamed.map(|(&f, _)| f).collect()))
            }
            None => None,
        })
    }
}

fn search(engine: &mut Engine, root: PositionId, effort: u64) -> Result<Option<bool>, Stop> {
    let _phase = engine.budget.phase("game search");
    let outcome = engine.advance(root, effort);
    engine.report();
    outcome
}

/// A lane that has the answer stops the other. One that was stopped has no answer.
fn ending<T>(race: &Budget, outcome: Result<Option<T>, Stop>) -> Option<T> {
    outcome.ok().flatten().inspect(|_| race.cancel())
}

impl Helpers {
    /// Gives turns to the helper that has had less, until together they have had `until`.
    fn run(
        &mut self,
        question: Question<'_>,
        until: u64,
        budget: &Budget,
    ) -> Result<Option<Decision>, Stop> {
        let on = |switch| question.automaton.switches.is_on(switch);
        loop {
            budget.check()?;
            let probe_ticks = self.probes.as_ref().map_or(0, Probes::ticks);
            let probing = on(Switch::Probes)
                && question.goal != Goal::ModelThatExists
                && !self.probes.as_ref().is_some_and(Probes::is_over);
            let searching =
                on(Switch::SmallModels) && !self.small.as_ref().is_some_and(Search::is_exhausted);
            let effort = |so_far: u64| LEAST_TURN.max(so_far / 4);
            let found = if probe_ticks + self.small_ticks >= until || !probing && !searching {
                return Ok(None);
            } else if searching && (!probing || self.small_ticks <= probe_ticks) {
                self.seek_small_model(question, effort(self.small_ticks), budget)?
            } else {
                self.probe(question, effort(probe_ticks), budget)?
            };
            if found.is_some() {
                return Ok(found);
            }
        }
    }

    fn probe(
        &mut self,
        question: Question<'_>,
        effort: u64,
        budget: &Budget,
    ) -> Result<Option<Decision>, Stop> {
        let Question { automaton, formulas, conjuncts, states, .. } = question;
        let _phase = budget.phase("probes");
        let probes = match self.probes.take() {
            Some(probes) => probes,
            None => Probes::new(Arc::clone(automaton), formulas, (conjuncts, states), budget)?,
        };
        let places = self.probes.insert(probes).advance(effort, budget)?;
        Ok(places.map(|places| {
            Decision::Unsatisfiable(places.iter().map(|&at| conjuncts[at]).collect())
        }))
    }

    fn seek_small_model(
        &mut self,
        question: Question<'_>,
        effort: u64,
        budget: &Budget,
    ) -> Result<Option<Decision>, Stop> {
        let _phase = budget.phase("small-model search");
        let spec = || spec_of(question.formulas, question.conjuncts, question.automaton.turn_based);
        let search = self.small.get_or_insert_with(|| Search::new(&spec()));
        self.small_ticks += effort;
        let model = search.advance(effort / TICKS_PER_UNIT, budget)?;
        Ok(model.map(|model| Decision::Satisfiable(Some(model))))
    }
}
