//! Specifications in which `controls` or `owns` has many valuations.
//!
//! They are decided through specifications with few [`Instances`]. One that follows from the
//! original settles the question if it has no model, and one that implies it if it has. Each model
//! of the first kind shows valuations to add. At last all are added, so the method is complete.

use amc_base::{Abort, Fault};
use amc_cgs::Model;
use amc_syntax::{FormulaId, Instances, Power, Spec};

use crate::core::{covering, shrink};
use crate::decide::{Decider, Decision};
use crate::solver::conjuncts;
use crate::tuning::{HINTS, MOST_REFINEMENTS};
use crate::{Answer, Solver, Verdict, Wishes};

/// A specification without a wide requirement that stands in for one with, and its verdict.
enum Settled {
    Satisfiable(Spec, Option<Model>),
    /// With the conjuncts that are to blame.
    Unsatisfiable(Spec, Vec<FormulaId>),
}

/// Each hint multiplies the cases of the search, so they come by degrees. Says whether all have come.
fn add_hints(instances: &mut Instances, round: usize) -> bool {
    let most = HINTS.get(round).unwrap_or(&HINTS[HINTS.len() - 1]);
    instances.add_hints(*most) || round + 1 >= HINTS.len()
}

impl Solver {
    pub(crate) fn ask_wide(&self, spec: &Spec, wishes: Wishes) -> Result<Answer, Fault> {
        let mut answer = None;
        match self.answer_wide(spec, wishes, &mut answer) {
            Ok(()) => Ok(answer.expect("it is decided")),
            Err(abort) => {
                let why = abort.into_stop()?;
                let explanation =
                    wishes.explanation.then(|| format!("There is no explanation: {why}.\n"));
                Ok(answer.map_or(Verdict::Unknown(why).into(), |it| Answer { explanation, ..it }))
            }
        }
    }

    /// At a limit, `answer` keeps what is known.
    fn answer_wide(
        &self,
        spec: &Spec,
        wishes: Wishes,
        answer: &mut Option<Answer>,
    ) -> Result<(), Abort> {
        let (stand_in, blamed) = match self.settle(spec)? {
            Settled::Unsatisfiable(stand_in, blamed) => (stand_in, blamed),
            Settled::Satisfiable(..) => {
                *answer = Some(self.model_of_wide(spec, wishes)?);
                return Ok(());
            }
        };
        let answer = answer.insert(Verdict::Unsatisfiable.into());
        let all = (0..spec.requirements.len()).filter(|&at| !spec.requirements[at].is_domain());
        let mut clash = covering(&stand_in, &Vec::from_iter(all), &blamed);
        if wishes.core {
            let blame = |rest: Vec<usize>| {
                Ok(match self.settle(&spec.only(&rest))? {
                    Settled::Unsatisfiable(it, blamed) => Some(covering(&it, &rest, &blamed)),
                    Settled::Satisfiable(..) => None,
                })
            };
            let (core, minimal) = shrink(spec, clash, blame, |core, formulas, turn_based| {
                let mut other = spec.only(core);
                (other.formulas, other.turn_based) = (formulas, turn_based);
                Ok(matches!(self.settle(&other)?, Settled::Satisfiable(..)))
            })?;
            clash = core.requirements.clone();
            (answer.core, answer.minimal) = (Some(core), Some(minimal));
        }
        if !self.proofs && !wishes.explanation {
            return Ok(());
        }
        self.prove_core(&self.refuted(&spec.only(&clash))?, &clash, wishes, answer)
    }

    /// A stand-in for a specification that has no model. The checker of a stored proof knows the hints
    /// and the whole, but no other instances.
    fn refuted(&self, spec: &Spec) -> Result<Spec, Abort> {
        let mut instances = Instances::new(spec);
        for round in 0.. {
            let has_hints = add_hints(&mut instances, round);
            match self.decide(instances.implied(&self.budget)?, false)? {
                Settled::Unsatisfiable(hinted, _) => return Ok(hinted),
                Settled::Satisfiable(..) if has_hints => break,
                Settled::Satisfiable(..) => {}
            }
        }
        if self.proofs {
            return Ok(spec.in_full(&self.budget)?.into_owned());
        }
        let (Settled::Unsatisfiable(it, _) | Settled::Satisfiable(it, _)) = self.settle(spec)?;
        Ok(it)
    }

    /// The answer about a specification that is satisfiable.
    fn model_of_wide(&self, spec: &Spec, wishes: Wishes) -> Result<Answer, Abort> {
        if !wishes.model {
            return Ok(Verdict::Satisfiable.into());
        }
        let mut instances = Instances::new(spec);
        instances.complete_by_invariants();
        // A model has every valuation that is controlled, and the smallest may have any that is owned.
        instances.complete(|power| power == Power::Controls || wishes.smallest);
        match self.refine(spec, instances, true)? {
            Settled::Satisfiable(stand_in, Some(model)) => {
                Ok(self.with_model(&stand_in, model, wishes)?)
            }
            _ => Err(Abort::fault("a specification is satisfiable in parts, but not as a whole")),
        }
    }

    fn settle(&self, spec: &Spec) -> Result<Settled, Abort> {
        let mut instances = Instances::apart(spec);
        instances.complete_by_invariants();
        self.refine(spec, instances, false)
    }

    fn refine(
        &self,
        spec: &Spec,
        mut instances: Instances,
        want_model: bool,
    ) -> Result<Settled, Abort> {
        let budget = &self.budget;
        for round in 0..MOST_REFINEMENTS {
            if instances.is_complete(|_| true) {
                break;
            }
            budget.count("refinements", 1);
            let has_hints = add_hints(&mut instances, round);
            // No model of some instances of `controls` is one of all.
            let may_succeed = instances.is_complete(|power| power == Power::Controls);
            match self.decide(instances.implied(budget)?, may_succeed)? {
                Settled::Satisfiable(_, Some(model)) if may_succeed => {
                    amc_cgs::observe(&mut instances, spec, &model, budget)?;
                    let stronger = instances.implying(budget)?;
                    if amc_cgs::holds(&model, &stronger, budget)? {
                        return Ok(Settled::Satisfiable(stronger, Some(model)));
                    }
                    if let found @ Settled::Satisfiable(..) = self.decide(stronger, want_model)? {
                        return Ok(found);
                    }
                }
                Settled::Satisfiable(..) => {
                    instances.complete(|power| has_hints && power == Power::Controls)
                }
                refuted => return Ok(refuted),
            }
        }
        instances.complete(|_| true);
        self.decide(instances.implied(budget)?, want_model)
    }

    fn decide(&self, spec: Spec, want_model: bool) -> Result<Settled, Abort> {
        self.budget.check()?;
        let conjuncts = conjuncts(&spec, 0..spec.requirements.len());
        let solver = self.clone().proofs(false);
        let mut decider = Decider::new(&solver, spec.formulas.clone(), &conjuncts, spec.turn_based);
        Ok(match decider.decide(&conjuncts, want_model)? {
            Decision::Satisfiable(model) => Settled::Satisfiable(spec, model),
            Decision::Unsatisfiable(refuted) => Settled::Unsatisfiable(spec, refuted.conjuncts),
        })
    }
}
