//! From conjuncts to a verdict: split them, and race the methods on each part.

mod linear;
mod parts;
mod probes;
mod race;

use std::sync::Arc;

use amc_acg::{Shortcuts, StateId};
use amc_cgs::Model;
use amc_limits::{Budget, Stop};
use amc_syntax::{FormulaId, Formulas};
use rustc_hash::FxHashMap;

use crate::Solver;
use crate::engine::{Automaton, Engine};
use crate::switches::Switch;
use race::Race;

/// The effort of a part's first turn, in the engine's ticks. Most questions end within it.
const HEAD_START: u64 = 100_000;

/// Only the last so many parts may go to the search for a lasso.
const MOST_LASSOS: usize = 16;

/// What a part is solved for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Verdict,
    Model,
    /// A model for all parts together, each of which has one. Their product would be too large.
    ModelThatExists,
}

pub enum Decision {
    /// With a model that is not checked yet, if one was wanted.
    Satisfiable(Option<Model>),
    /// With conjuncts that are unsatisfiable on their own.
    Unsatisfiable(Vec<FormulaId>),
}

/// Decides sets of conjuncts from one specification, and keeps what it learns between them.
pub struct Decider {
    solver: Solver,
    pub formulas: Formulas,
    conjuncts: Vec<FormulaId>,
    turn_based: bool,
    roots: FxHashMap<FormulaId, StateId>,
    engine: Option<Engine>,
}

impl Decider {
    pub fn new(
        solver: &Solver,
        formulas: Formulas,
        conjuncts: &[FormulaId],
        turn_based: bool,
    ) -> Self {
        let (solver, conjuncts, roots) = (solver.clone(), conjuncts.to_vec(), FxHashMap::default());
        Self { solver, formulas, conjuncts, turn_based, roots, engine: None }
    }

    /// Decides some of the conjuncts.
    pub fn decide(&mut self, conjuncts: &[FormulaId], want_model: bool) -> Result<Decision, Stop> {
        let mut goal = if want_model { Goal::Model } else { Goal::Verdict };
        // The product of the parts' models satisfies them all, but in it agents move at once.
        if !self.turn_based && self.solver.switches.is_on(Switch::Parts) {
            let parts = parts::independent(&self.formulas, conjuncts);
            if parts.len() > 1 && !linear::applies(&self.formulas, conjuncts) {
                // The search for a lasso is costly to set up, and splits its formula itself.
                let plain = |part: &Vec<FormulaId>| {
                    part.iter().all(|&f| linear::is_on_all_paths(&self.formulas, f))
                };
                let (plain, mut parts): (Vec<_>, Vec<_>) = parts.into_iter().partition(plain);
                parts.extend((!plain.is_empty()).then(|| plain.concat()));
                let decision = self.decide_all(&parts, Goal::Verdict)?;
                if !want_model || matches!(decision, Decision::Unsatisfiable(_)) {
                    return Ok(decision);
                }
                goal = Goal::ModelThatExists;
            }
        }
        self.decide_all(&[conjuncts.to_vec()], goal)
    }

    /// Takes the parts in turn with growing effort, so that a hard one hides no easy refutation.
    fn decide_all(&mut self, parts: &[Vec<FormulaId>], goal: Goal) -> Result<Decision, Stop> {
        let (mut races, mut last) = (Vec::new(), Decision::Satisfiable(None));
        for (at, part) in parts.iter().enumerate() {
            let worthwhile = at + MOST_LASSOS >= parts.len();
            if self.solver.switches.is_on(Switch::Lasso)
                && worthwhile
                && linear::applies(&self.formulas, part)
            {
                last = linear::decide(
                    &mut self.formulas,
                    part,
                    goal != Goal::Verdict,
                    &self.solver.budget,
                )?;
                if let Decision::Unsatisfiable(_) = last {
                    return Ok(last);
                }
            } else {
                races.push(Race::new(part, self.states(part)?, goal));
            }
        }
        let mut effort = if self.solver.switches.is_on(Switch::HeadStart) { HEAD_START } else { 1 };
        while let Some(engine) = self.engine.as_mut().filter(|_| !races.is_empty()) {
            let alone = races.len() == 1;
            for mut race in std::mem::take(&mut races) {
                match race.run(&self.solver, engine, &self.formulas, effort, alone)? {
                    Some(decision @ Decision::Unsatisfiable(_)) => return Ok(decision),
                    Some(decision) => last = decision,
                    None => races.push(race),
                }
            }
            effort = effort.saturating_mul(2);
        }
        Ok(last)
    }

    /// The automaton's states for some conjuncts. The first call builds the automaton.
    pub fn states(&mut self, conjuncts: &[FormulaId]) -> Result<Vec<StateId>, Stop> {
        self.engine()?;
        Ok(conjuncts.iter().map(|f| self.roots[f]).collect())
    }

    pub fn engine(&mut self) -> Result<&mut Engine, Stop> {
        let engine = match self.engine.take() {
            Some(engine) => engine,
            None => self.translate(&self.solver.budget.clone())?,
        };
        Ok(self.engine.insert(engine))
    }

    fn translate(&mut self, budget: &Budget) -> Result<Engine, Stop> {
        let (_phase, switches) = (budget.phase("translate"), self.solver.switches);
        let shortcuts =
            if switches.is_on(Switch::PathShortcuts) { Shortcuts::On } else { Shortcuts::Off };
        let acg = amc_acg::translate(&mut self.formulas, &self.conjuncts, shortcuts, budget)?;
        self.roots.extend(self.conjuncts.iter().copied().zip(acg.roots.iter().copied()));
        budget.count("ACG states", acg.states.len() as u64);
        let automaton = Automaton::new(acg, self.turn_based, switches);
        budget.count("threats", automaton.threats.count() as u64);
        Ok(Engine::new(Arc::new(automaton), budget.clone()))
    }
}
