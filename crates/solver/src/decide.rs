//! From conjuncts to a verdict: split them, send each part to the search for a lasso or translate
//! it, search, and extract a model.

mod helpers;
pub mod linear;
mod probes;
mod race;

use amc_acg::{Shortcuts, StateId};
use amc_base::{Abort, Budget, Stop};
use amc_cgs::Model;
use amc_emptiness::Switch;
use amc_emptiness::lazy::Search;
use amc_emptiness::refutation::Refutation;
use amc_syntax::{FormulaId, Formulas};
use rustc_hash::FxHashMap;

use crate::Solver;
use crate::tuning::MOST_LASSOS;
use race::{Finish, Race};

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
    Unsatisfiable(Refuted),
}

/// Conjuncts that are unsatisfiable on their own.
pub struct Refuted {
    pub conjuncts: Vec<FormulaId>,
    /// Why, if the solver is to give proofs and the game search has found that out.
    pub refutation: Option<Refutation>,
}

impl Refuted {
    /// What a search has found, of conjuncts and their states whose root is lost.
    fn by(
        search: &mut Search,
        conjuncts: &[FormulaId],
        states: &[StateId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let blamed = conjuncts.iter().zip(search.blamed(states)).filter(|(_, is)| *is);
        let conjuncts = blamed.map(|(&f, _)| f).collect();
        let refutation =
            search.keeps_logs().then(|| search.refutation(states, budget)).transpose()?;
        Ok(Self { conjuncts, refutation })
    }
}

/// Decides sets of conjuncts from one specification, and keeps what it learns between them.
pub struct Decider {
    solver: Solver,
    pub formulas: Formulas,
    conjuncts: Vec<FormulaId>,
    turn_based: bool,
    /// Of all the conjuncts, once a part has needed it.
    translation: Option<Translation>,
}

impl Decider {
    pub fn new(
        solver: &Solver,
        formulas: Formulas,
        conjuncts: &[FormulaId],
        turn_based: bool,
    ) -> Self {
        let conjuncts = conjuncts.to_vec();
        Self { solver: solver.clone(), formulas, conjuncts, turn_based, translation: None }
    }

    /// Decides some of the conjuncts.
    pub fn decide(&mut self, conjuncts: &[FormulaId], want_model: bool) -> Result<Decision, Abort> {
        let parts = self.split(conjuncts);
        if parts.len() == 1 {
            return self.decide_parts(&parts, if want_model { Goal::Model } else { Goal::Verdict });
        }
        match self.decide_parts(&parts, Goal::Verdict)? {
            Decision::Satisfiable(_) if want_model => {
                self.decide_parts(&[conjuncts.to_vec()], Goal::ModelThatExists)
            }
            decision => Ok(decision),
        }
    }

    /// Conjuncts that share no proposition are satisfiable together if each is alone: in the product
    /// of their models, every agent plays in each factor apart. But there agents move at once.
    fn split(&self, conjuncts: &[FormulaId]) -> Vec<Vec<FormulaId>> {
        let formulas = &self.formulas;
        let allowed = !self.turn_based && self.solver.switches.is_on(Switch::Parts);
        if !allowed || linear::applies(formulas, conjuncts) {
            return vec![conjuncts.to_vec()];
        }
        // The search for a lasso is costly to set up, and splits its formula itself.
        let is_ltl = |part: &Vec<_>| part.iter().all(|&f| linear::is_on_all_paths(formulas, f));
        let (ltl, mut parts): (Vec<_>, Vec<_>) =
            formulas.independent(conjuncts).into_iter().partition(is_ltl);
        if !ltl.is_empty() {
            parts.push(ltl.concat());
        }
        parts
    }

    /// Unless the goal is a verdict, there is one part.
    fn decide_parts(&mut self, parts: &[Vec<FormulaId>], goal: Goal) -> Result<Decision, Abort> {
        let Self { solver, formulas, .. } = self;
        let budget = &solver.budget;

        // Linear time needs no automaton.
        let mut branching = Vec::new();
        for (at, part) in parts.iter().enumerate() {
            let may_be_linear =
                solver.switches.is_on(Switch::Lasso) && at + MOST_LASSOS >= parts.len();
            if !may_be_linear || !linear::applies(formulas, part) {
                branching.push(part);
                continue;
            }
            match linear::lasso(formulas, part, budget)? {
                None => {
                    return Ok(Decision::Unsatisfiable(Refuted {
                        conjuncts: part.clone(),
                        refutation: None,
                    }));
                }
                Some(_) if goal == Goal::Verdict => {}
                Some(lasso) => {
                    return Ok(Decision::Satisfiable(Some(linear::model(formulas, &lasso))));
                }
            }
        }
        if branching.is_empty() {
            return Ok(Decision::Satisfiable(None));
        }

        // One short path may do, and save the building of large word automata.
        let all: Vec<FormulaId> = branching.iter().copied().flatten().copied().collect();
        if solver.switches.is_on(Switch::LassoFirst)
            && self.translation.is_none()
            && amc_ltl::is_tangled(formulas, all.iter().copied())
            && let Some(lasso) = linear::guess(formulas, &all, budget)?
        {
            let model = (goal != Goal::Verdict).then(|| linear::model(formulas, &lasso));
            return Ok(Decision::Satisfiable(model));
        }

        // Theorem 1.
        let translation = match &mut self.translation {
            Some(earlier) => earlier,
            none => {
                none.insert(Translation::new(solver, formulas, &self.conjuncts, self.turn_based)?)
            }
        };

        // Lemmas 1 to 4, in a race with methods that may be quicker.
        let races = branching.iter().map(|part| Race::new(part, translation.states(part), goal));
        let finish = race::run_all(races.collect(), &mut translation.search, solver, formulas)?;

        // The builder's strategy is the model.
        Ok(match finish {
            Finish::Refuted(refuted) => Decision::Unsatisfiable(refuted),
            Finish::Satisfiable => Decision::Satisfiable(None),
            _ if goal == Goal::Verdict => Decision::Satisfiable(None),
            Finish::SmallModel(model) => Decision::Satisfiable(Some(model)),
            Finish::Won(root) => {
                let _phase = budget.phase("extract model");
                Decision::Satisfiable(Some(translation.search.model(root, formulas, budget)?))
            }
        })
    }
}

/// The automaton of some conjuncts, and the search on it.
struct Translation {
    search: Search,
    roots: FxHashMap<FormulaId, StateId>,
}

impl Translation {
    fn new(
        solver: &Solver,
        formulas: &mut Formulas,
        conjuncts: &[FormulaId],
        turn_based: bool,
    ) -> Result<Self, Stop> {
        let Solver { budget, switches, .. } = solver;
        let _phase = budget.phase("translate");
        let shortcuts =
            if switches.is_on(Switch::PathShortcuts) { Shortcuts::On } else { Shortcuts::Off };
        let acg = amc_acg::translate(formulas, conjuncts, shortcuts, budget)?;
        budget.count("ACG states", acg.states.len() as u64);
        let roots = conjuncts.iter().copied().zip(acg.roots.iter().copied()).collect();
        Ok(Self {
            search: amc_emptiness::lazy(acg, turn_based, *switches, solver.proofs, budget)?,
            roots,
        })
    }

    fn states(&self, conjuncts: &[FormulaId]) -> Vec<StateId> {
        conjuncts.iter().map(|f| self.roots[f]).collect()
    }
}
