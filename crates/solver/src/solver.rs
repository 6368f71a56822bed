//! The questions that can be asked of a specification.

use amc_base::{Abort, Budget, Fault, Stop};
use amc_cgs::Model;
use amc_emptiness::Switches;
use amc_syntax::{FormulaId, Spec};

use crate::answer::{Answer, Verdict};
use crate::core::with_domains;
use crate::decide::{Decider, Decision, Refuted, linear};
use crate::proof::write_and_check;

/// Decides specifications and builds their models. It holds only settings, and is cheap to make.
#[derive(Clone, Debug)]
pub struct Solver {
    pub(crate) budget: Budget,
    pub(crate) threads: usize,
    pub(crate) proofs: bool,
    pub(crate) switches: Switches,
}

impl Default for Solver {
    fn default() -> Self {
        Self {
            budget: Budget::unlimited(),
            threads: 1,
            proofs: false,
            switches: Switches::default(),
        }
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

    /// Sets whether every verdict of `Unsatisfiable` comes with a [proof](Answer::proof).
    #[must_use]
    pub fn proofs(mut self, proofs: bool) -> Self {
        self.proofs = proofs;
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
        self.ask(spec, Wishes::default())
    }

    /// Decides it, and gives a small model with readable names if there is one.
    ///
    /// Of a [`Spec::countermodel_query`] the model is a countermodel, and the claim is valid
    /// exactly if the verdict is `Unsatisfiable`.
    pub fn synth(&self, spec: &Spec) -> Result<Answer, Fault> {
        self.ask(spec, Wishes { model: true, ..Wishes::default() })
    }

    /// Like [`Self::synth`], but searches on for a model with the fewest states.
    pub fn smallest(&self, spec: &Spec) -> Result<Answer, Fault> {
        self.ask(spec, Wishes { model: true, smallest: true, ..Wishes::default() })
    }

    /// Decides it, and gives a minimal set of requirements that clash if it has no model.
    pub fn core(&self, spec: &Spec) -> Result<Answer, Fault> {
        self.ask(spec, Wishes { core: true, ..Wishes::default() })
    }

    /// Like [`Self::core`], and tells how those requirements clash, from a proof that is checked.
    pub fn explain(&self, spec: &Spec) -> Result<Answer, Fault> {
        self.ask(spec, Wishes { core: true, explanation: true, ..Wishes::default() })
    }

    /// Decides it, and gives what is wished for with that verdict.
    #[doc(hidden)]
    pub fn ask(&self, spec: &Spec, wishes: Wishes) -> Result<Answer, Fault> {
        spec.refuse_game_logic().map_err(|it| Fault(it.message().into()))?;
        if spec.is_wide() {
            return self.ask_wide(spec, wishes);
        }
        let conjuncts = conjuncts(spec, 0..spec.requirements.len());
        // With a core, the proof is of that, and comes from a search of its own.
        let first = self.clone().proofs(self.proofs && !wishes.core);
        let mut decider = Decider::new(&first, spec.formulas.clone(), &conjuncts, spec.turn_based);
        if let Err(why) = self.budget.check() {
            return Ok(Verdict::Unknown(why).into());
        }
        match decider.decide(&conjuncts, wishes.model) {
            Ok(Decision::Satisfiable(Some(model))) => self.with_model(spec, model, wishes),
            Ok(Decision::Satisfiable(None)) => Ok(Verdict::Satisfiable.into()),
            Ok(Decision::Unsatisfiable(refuted)) => {
                self.with_reasons(spec, decider, refuted, wishes)
            }
            Err(abort) => Ok(Verdict::Unknown(abort.into_stop()?).into()),
        }
    }

    /// A model is improved only after it has passed the checker, and by changes that pass it.
    pub(crate) fn with_model(
        &self,
        spec: &Spec,
        model: Model,
        wishes: Wishes,
    ) -> Result<Answer, Fault> {
        let model = match self.checked(model, spec) {
            Ok(Some(model)) => model,
            Ok(None) => {
                return Err(Fault("the model that was found fails the model checker".into()));
            }
            Err(why) => return Ok(Verdict::Unknown(why).into()),
        };
        let mut answer = Answer::from(Verdict::Satisfiable);
        if wishes.smallest {
            let smallest = amc_minimise::smallest(model, spec, &self.budget);
            answer.minimal = Some(smallest.minimal);
            answer.move_bound = Some(smallest.move_bound);
            answer.lower_bound = Some(smallest.lower_bound);
            answer.model = Some(smallest.model);
        } else {
            answer.model = Some(amc_minimise::tidy(model, spec, &self.budget));
            answer.minimal = self.budget.check().is_err().then_some(false);
        }
        Ok(answer)
    }

    /// At a limit the verdict stands, without what was not finished.
    fn with_reasons(
        &self,
        spec: &Spec,
        mut decider: Decider,
        refuted: Refuted,
        wishes: Wishes,
    ) -> Result<Answer, Fault> {
        let mut answer = Answer::from(Verdict::Unsatisfiable);
        let outcome = if wishes.core {
            let (core, minimal) = crate::core::minimise(
                &self.clone().proofs(false),
                spec,
                &mut decider,
                &refuted.conjuncts,
            )?;
            let requirements = core.requirements.clone();
            answer.core = Some(core);
            answer.minimal = Some(minimal);
            self.prove_core(spec, &requirements, wishes, &mut answer)
        } else if self.proofs {
            write_and_check(self, spec, &mut decider.formulas, refuted)
                .map(|proof| answer.proof = Some(proof.text))
        } else {
            Ok(())
        };
        if let Err(abort) = outcome {
            let why = abort.into_stop()?;
            answer.explanation =
                wishes.explanation.then(|| format!("There is no explanation: {why}.\n"));
        }
        Ok(answer)
    }

    pub(crate) fn prove_core(
        &self,
        spec: &Spec,
        core: &[usize],
        wishes: Wishes,
        answer: &mut Answer,
    ) -> Result<(), Abort> {
        if !self.proofs && !wishes.explanation {
            return Ok(());
        }
        let core = &with_domains(spec, core);
        let conjuncts = conjuncts(spec, core.iter().copied());
        let mut prover = self.clone().proofs(true);
        // A refutation on a single path would not tell whose strategy makes that path.
        if wishes.explanation
            && !conjuncts.iter().all(|&f| linear::is_on_all_paths(&spec.formulas, f))
        {
            prover.switches = prover.switches.without("lasso");
        }
        let mut decider = Decider::new(&prover, spec.formulas.clone(), &conjuncts, spec.turn_based);
        let Decision::Unsatisfiable(refuted) = decider.decide(&conjuncts, false)? else {
            return Err(Abort::fault("the core that was found has a model"));
        };
        let proof = write_and_check(self, spec, &mut decider.formulas, refuted)?;
        answer.proof = self.proofs.then_some(proof.text);
        if wishes.explanation {
            let mut spec = spec.clone();
            spec.formulas = decider.formulas;
            answer.explanation =
                Some(amc_emptiness::explain(spec, core, &proof.refutations[0], &self.budget)?);
        }
        Ok(())
    }

    fn checked(&self, model: Model, spec: &Spec) -> Result<Option<Model>, Stop> {
        self.budget.count("model states found", model.state_count() as u64);
        let model = amc_minimise::merge(model, &self.budget);
        let _phase = self.budget.phase("check model");
        Ok(amc_cgs::holds(&model, spec, &self.budget)?.then_some(model))
    }
}

/// What an answer is to hold beside its verdict. The commands combine these freely.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Wishes {
    pub model: bool,
    /// It needs `model`.
    pub smallest: bool,
    pub core: bool,
    /// It needs `core`.
    pub explanation: bool,
}

/// The conjuncts of some requirements.
pub(crate) fn conjuncts(
    spec: &Spec,
    requirements: impl IntoIterator<Item = usize>,
) -> Vec<FormulaId> {
    spec.formulas.conjuncts(requirements.into_iter().map(|at| spec.requirements[at].formula))
}
