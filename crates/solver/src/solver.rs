//! The questions that can be asked of a specification.

use amc_base::{Budget, Fault, Stop};
use amc_cgs::Model;
use amc_emptiness::Switches;
use amc_syntax::{FormulaId, Spec};

use crate::answer::{Answer, Verdict};
use crate::decide::{Decider, Decision};

/// Decides specifications and builds their models. It holds only settings, and is cheap to make.
#[derive(Clone, Debug)]
pub struct Solver {
    pub(crate) budget: Budget,
    pub(crate) threads: usize,
    pub(crate) switches: Switches,
}

impl Default for Solver {
    fn default() -> Self {
        Self { budget: Budget::unlimited(), threads: 1, switches: Switches::default() }
    }
}

impl Solver {
    /// A solver with one thread and no limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the limits. Keep a clone of the budget to cancel, or to read the statistics.
    #[must_use]
    pub fn budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }

    /// Sets how many threads it may use. Only with one is the model the same on every run.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    #[doc(hidden)]
    #[must_use]
    pub fn switches(mut self, switches: Switches) -> Self {
        self.switches = switches;
        self
    }

    /// Decides whether the specification has a model.
    pub fn sat(&self, spec: &Spec) -> Result<Answer, Fault> {
        self.answer(spec, false, |_, decision| Ok(verdict(&decision).into()))
    }

    /// Decides it, and gives a small model with readable names if there is one.
    ///
    /// Of a [`Spec::countermodel_query`] the model is a countermodel, and the claim is valid
    /// exactly if the verdict is `Unsatisfiable`.
    pub fn synth(&self, spec: &Spec) -> Result<Answer, Fault> {
        self.with_model(spec, |model, answer| {
            answer.model = Some(amc_minimise::tidy(model, spec, &self.budget));
            answer.minimal = self.budget.check().is_err().then_some(false);
        })
    }

    /// Like [`Self::synth`], but searches on for a model with the fewest states.
    pub fn smallest(&self, spec: &Spec) -> Result<Answer, Fault> {
        self.with_model(spec, |model, answer| {
            let smallest = amc_minimise::smallest(model, spec, &self.budget);
            (answer.minimal, answer.move_bound) =
                (Some(smallest.minimal), Some(smallest.move_bound));
            answer.model = Some(smallest.model);
        })
    }

    /// Decides it, and gives a minimal set of requirements that clash if it has no model.
    pub fn core(&self, spec: &Spec) -> Result<Answer, Fault> {
        self.answer(spec, false, |decider, decision| {
            let mut answer = Answer::from(verdict(&decision));
            if let Decision::Unsatisfiable(conjuncts) = decision {
                let (core, minimal) = crate::core::minimise(self, spec, decider, &conjuncts)?;
                (answer.core, answer.minimal) = (Some(core), Some(minimal));
            }
            Ok(answer)
        })
    }

    /// Like [`Self::core`], and tells how those requirements clash.
    pub fn explain(&self, spec: &Spec) -> Result<Answer, Fault> {
        let mut answer = self.core(spec)?;
        if let Some(core) = &answer.core {
            answer.explanation = Some(crate::explain::explain(self, spec, &core.requirements)?);
        }
        Ok(answer)
    }

    fn answer(
        &self,
        spec: &Spec,
        want_model: bool,
        finish: impl FnOnce(&mut Decider, Decision) -> Result<Answer, Fault>,
    ) -> Result<Answer, Fault> {
        let conjuncts = conjuncts(spec, 0..spec.requirements.len());
        let mut decider = Decider::new(self, spec.formulas.clone(), &conjuncts, spec.turn_based);
        if let Err(why) = self.budget.check() {
            return Ok(Verdict::Unknown(why).into());
        }
        match decider.decide(&conjuncts, want_model) {
            Ok(decision) => finish(&mut decider, decision),
            Err(abort) => Ok(Verdict::Unknown(abort.into_stop()?).into()),
        }
    }

    /// `improve` gets a model that has passed the checker, and makes only changes that pass it.
    fn with_model(
        &self,
        spec: &Spec,
        improve: impl FnOnce(Model, &mut Answer),
    ) -> Result<Answer, Fault> {
        self.answer(spec, true, |_, decision| {
            let mut answer = Answer::from(verdict(&decision));
            if let Decision::Satisfiable(Some(model)) = decision {
                match self.checked(model, spec) {
                    Ok(Some(model)) => improve(model, &mut answer),
                    Ok(None) => {
                        return Err(Fault(
                            "the model that was found fails the model checker".into(),
                        ));
                    }
                    Err(stop) => answer.verdict = Verdict::Unknown(stop),
                }
            }
            Ok(answer)
        })
    }

    fn checked(&self, model: Model, spec: &Spec) -> Result<Option<Model>, Stop> {
        self.budget.count("model states found", model.state_count() as u64);
        let model = amc_minimise::merge(model, &self.budget);
        let _phase = self.budget.phase("check model");
        Ok(amc_cgs::holds(&model, spec, &self.budget)?.then_some(model))
    }
}

fn verdict(decision: &Decision) -> Verdict {
    match decision {
        Decision::Satisfiable(_) => Verdict::Satisfiable,
        Decision::Unsatisfiable(_) => Verdict::Unsatisfiable,
    }
}

/// The conjuncts of some requirements.
pub(crate) fn conjuncts(
    spec: &Spec,
    requirements: impl IntoIterator<Item = usize>,
) -> Vec<FormulaId> {
    spec.formulas.conjuncts(requirements.into_iter().map(|at| spec.requirements[at].formula))
}
