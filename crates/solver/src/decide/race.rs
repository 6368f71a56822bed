//! The game search, which always ends with the answer, against helpers that may find it sooner.
//!
//! There are two lanes: the search, and the helpers in turn. With two threads each lane has one.
//! With one thread they alternate by counted effort, never by the clock, so that the same input
//! gives the same model.

use std::sync::Arc;

use amc_acg::StateId;
use amc_base::{Abort, Budget, Stop};
use amc_cgs::Model;
use amc_emptiness::Switch;
use amc_emptiness::lazy::{PositionId, Search};
use amc_syntax::{FormulaId, Formulas};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::helpers::{Helpers, Question};
use super::{Goal, Refuted};
use crate::Solver;
use crate::tuning::{HEAD_START, HELPER_STACK, SMALL_MODEL_START};

/// How a race ends.
pub(super) enum Finish {
    /// The builder wins the game from this position.
    Won(PositionId),
    SmallModel(Model),
    /// There is a model, and none is wanted.
    Satisfiable,
    Refuted(Refuted),
}

pub(super) type Lap = Result<Option<Finish>, Abort>;

/// Runs one or more races in turn, with growing effort, so that a hard one hides no easy
/// refutation. The result is the first refutation, or else the last finish.
pub(super) fn run_all(
    mut races: Vec<Race>,
    search: &mut Search,
    solver: &Solver,
    formulas: &Formulas,
) -> Result<Finish, Abort> {
    let mut effort = if solver.switches.is_on(Switch::HeadStart) { HEAD_START } else { 1 };
    let mut pool = None;
    loop {
        // A race that is alone and has two threads runs to its end.
        let is_endless = races.len() == 1 && pool.is_some();
        let mut last = None;
        for mut race in std::mem::take(&mut races) {
            let effort = if is_endless { u64::MAX } else { effort };
            match race.lap(search, formulas, effort, pool.as_ref(), &solver.budget)? {
                Some(refuted @ Finish::Refuted(_)) => return Ok(refuted),
                Some(finish) => last = Some(finish),
                None => races.push(race),
            }
        }
        if let Some(finish) = last.filter(|_| races.is_empty()) {
            return Ok(finish);
        }
        effort = effort.saturating_mul(2);
        if solver.threads > 1 && pool.is_none() {
            // If no thread can be had, the lanes alternate.
            pool = ThreadPoolBuilder::new().num_threads(1).stack_size(HELPER_STACK).build().ok();
        }
    }
}

/// The race for one part.
pub(super) struct Race {
    part: Part,
    /// The ticks that the search has had, once it has had a lap.
    spent: Option<u64>,
    helpers: Helpers,
}

pub(super) struct Part {
    pub conjuncts: Vec<FormulaId>,
    pub states: Vec<StateId>,
    pub goal: Goal,
}

impl Race {
    pub fn new(conjuncts: &[FormulaId], states: Vec<StateId>, goal: Goal) -> Self {
        let part = Part { conjuncts: conjuncts.to_vec(), states, goal };
        Self { part, spent: None, helpers: Helpers::default() }
    }

    /// Gives each lane `effort` more ticks. The helpers run in the pool, if there is one.
    fn lap(
        &mut self,
        search: &mut Search,
        formulas: &Formulas,
        effort: u64,
        pool: Option<&ThreadPool>,
        budget: &Budget,
    ) -> Lap {
        let Self { part, helpers, .. } = self;
        let automaton = Arc::clone(search.automaton());
        let question =
            Question { automaton: &automaton, keeps_logs: search.keeps_logs(), formulas, part };
        let spent = self.spent.get_or_insert(match part.goal {
            // Many independent requirements tend to have a tiny model, and a vast game.
            Goal::ModelThatExists => SMALL_MODEL_START * automaton.acg.states.len() as u64,
            _ => 0,
        });
        let root = search.root(&part.states);
        let before = search.ticks();
        let finish = match pool {
            Some(pool) => side_by_side(
                pool,
                budget,
                |budget| helpers.run(question, spent.saturating_add(effort), budget),
                |budget| part.search(search, root, effort, budget),
            )?,
            None => match helpers.run(question, *spent, budget)? {
                None => part.search(search, root, effort, budget)?,
                finish => finish,
            },
        };
        *spent += search.ticks() - before;
        Ok(finish)
    }
}

/// Runs one lane in the pool and the other here. A lane that has the answer stops the other.
fn side_by_side(
    pool: &ThreadPool,
    budget: &Budget,
    there: impl FnOnce(&Budget) -> Lap + Send,
    here: impl FnOnce(&Budget) -> Lap,
) -> Lap {
    let race = budget.child();
    let ending = |lap: Lap| {
        if !matches!(lap, Ok(None)) {
            race.cancel();
        }
        lap
    };
    let mut first = Ok(None);
    let second = pool.in_place_scope(|scope| {
        scope.spawn(|_| first = ending(there(&race)));
        ending(here(&race))
    });
    match (first, second) {
        (fault @ Err(Abort::Fault(_)), _) | (_, fault @ Err(Abort::Fault(_))) => fault,
        (finish @ Ok(Some(_)), _) | (_, finish @ Ok(Some(_))) => finish,
        // The lane that stopped first has the reason; the other was only cancelled.
        (Err(Abort::Stopped(Stop::Cancelled)), stopped @ Err(_))
        | (stopped @ Err(_), _)
        | (_, stopped) => stopped,
    }
}

impl Part {
    fn search(&self, search: &mut Search, root: PositionId, effort: u64, budget: &Budget) -> Lap {
        let _phase = budget.phase("game search");
        let outcome = search.advance(root, effort, budget);
        search.report(budget);
        Ok(match outcome? {
            Some(true) => Some(Finish::Won(root)),
            Some(false) => {
                Some(Finish::Refuted(Refuted::by(search, &self.conjuncts, &self.states, budget)?))
            }
            None => None,
        })
    }
}
