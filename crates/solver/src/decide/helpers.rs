//! The methods that race the game search. They share one lane, and take turns by counted effort.

use std::sync::Arc;

use amc_base::Budget;
use amc_emptiness::Switch;
use amc_emptiness::lazy::{Automaton, Search};
use amc_emptiness::symbolic::{self, Outcome};
use amc_syntax::{Formulas, Spec};

use super::probes::Probes;
use super::race::{Finish, Lap, Part};
use super::{Goal, Refuted};
use crate::tuning::{
    DIAGRAM_GROWTH, DIAGRAMS_START, FIRST_DIAGRAM_STEPS, LEAST_TURN, TICKS_PER_STEP, TICKS_PER_UNIT,
};

/// What the helpers work on.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub automaton: &'a Arc<Automaton>,
    pub keeps_logs: bool,
    pub formulas: &'a Formulas,
    pub part: &'a Part,
}

/// Each helper is made at its first turn.
#[derive(Default)]
pub struct Helpers {
    probes: Option<Probes>,
    small: Option<amc_minimise::Search>,
    small_ticks: u64,
    /// The attempts on diagrams that have run out of steps, and the ticks that they had.
    diagram_attempts: u32,
    diagram_ticks: u64,
    /// How an attempt has ended that did not run out of steps. It is the last.
    diagram_outcome: Option<Outcome>,
}

#[derive(Clone, Copy)]
enum Helper {
    SmallModels,
    Probes,
    Diagrams,
}

impl Helpers {
    /// Gives turns to the helper that has had least, until together they have had `until`.
    pub fn run(&mut self, question: Question<'_>, until: u64, budget: &Budget) -> Lap {
        let is_on = |switch| question.automaton.switches.is_on(switch);
        loop {
            let may_refute = question.part.goal != Goal::ModelThatExists
                && self.diagram_outcome != Some(Outcome::Decided(true));
            budget.check()?;
            let probe_ticks = self.probes.as_ref().map_or(0, Probes::ticks);
            let mut ready = Vec::new();
            if is_on(Switch::SmallModels)
                && !self.small.as_ref().is_some_and(|it| it.is_exhausted())
            {
                ready.push((self.small_ticks, Helper::SmallModels));
            }
            if is_on(Switch::Probes)
                && may_refute
                && !self.probes.as_ref().is_some_and(Probes::is_over)
            {
                ready.push((probe_ticks, Helper::Probes));
            }
            // An attempt on diagrams cannot pause, so it waits until the lane can afford all of it.
            let steps = FIRST_DIAGRAM_STEPS
                .saturating_mul(DIAGRAM_GROWTH.saturating_pow(self.diagram_attempts));
            let after_attempt =
                self.diagram_ticks.saturating_add(steps.saturating_mul(TICKS_PER_STEP));
            let others = probe_ticks + self.small_ticks;
            if is_on(Switch::Diagrams) && may_refute && self.diagram_outcome.is_none() {
                if !is_on(Switch::HeadStart) && self.diagram_attempts == 0 {
                    // Without head starts, even small questions meet the diagrams.
                    if let finish @ Some(_) = self.try_diagrams(question, steps, budget)? {
                        return Ok(finish);
                    }
                    continue;
                }
                ready.push((DIAGRAMS_START + self.diagram_ticks, Helper::Diagrams));
            }
            let next = ready.into_iter().min_by_key(|&(ticks, _)| ticks);
            let Some((ticks, helper)) = next.filter(|_| others + self.diagram_ticks < until) else {
                return Ok(None);
            };
            let effort = LEAST_TURN.max(ticks / 4);
            let finish = match helper {
                Helper::SmallModels => self.seek_small_model(question, effort, budget)?,
                Helper::Probes => self.probe(question, effort, budget)?,
                Helper::Diagrams if others.saturating_add(after_attempt) > until => {
                    return Ok(None);
                }
                Helper::Diagrams => {
                    self.diagram_ticks = after_attempt;
                    self.try_diagrams(question, steps, budget)?
                }
            };
            if finish.is_some() {
                return Ok(finish);
            }
        }
    }

    /// Diagrams give no model and no proof, so their verdict ends the race only where neither is wanted.
    fn try_diagrams(&mut self, question: Question<'_>, steps: u64, budget: &Budget) -> Lap {
        let Question { automaton, keeps_logs, part, .. } = question;
        let _phase = budget.phase("diagrams");
        let outcome = symbolic::solve(automaton, &part.states, steps, budget)?;
        self.diagram_attempts += 1;
        self.diagram_outcome = (outcome != Outcome::OutOfSteps).then_some(outcome);
        Ok(match outcome {
            Outcome::Decided(true) if part.goal == Goal::Verdict => Some(Finish::Satisfiable),
            Outcome::Decided(false) if !keeps_logs => Some(Finish::Refuted(Refuted {
                conjuncts: part.conjuncts.clone(),
                refutation: None,
            })),
            _ => None,
        })
    }

    fn probe(&mut self, question: Question<'_>, effort: u64, budget: &Budget) -> Lap {
        let Question { automaton, keeps_logs, formulas, part: Part { conjuncts, states, .. } } =
            question;
        let _phase = budget.phase("probes");
        let probes = match &mut self.probes {
            Some(probes) => probes,
            none => none.insert(Probes::new(
                Search::new(Arc::clone(automaton), keeps_logs),
                formulas,
                (conjuncts, states),
                budget,
            )?),
        };
        Ok(probes.advance(effort, budget)?.map(Finish::Refuted))
    }

    fn seek_small_model(&mut self, question: Question<'_>, effort: u64, budget: &Budget) -> Lap {
        let _phase = budget.phase("small-model search");
        let search = self.small.get_or_insert_with(|| {
            let mut spec = Spec::from_formulas(question.formulas.clone(), &question.part.conjuncts);
            spec.turn_based = question.automaton.turn_based;
            amc_minimise::Search::new(&spec)
        });
        self.small_ticks += effort;
        Ok(search.advance(effort / TICKS_PER_UNIT, budget)?.map(Finish::SmallModel))
    }
}
