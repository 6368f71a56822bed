//! Takes away what a specification does not need: states, moves, rules and labels. Each edit is
//! tried on a copy and kept if the model checker accepts it, for as long as the effort lasts.

use std::collections::VecDeque;

use amc_base::{Budget, Stop};
use amc_cgs::{Checker, Model, State};
use amc_syntax::Spec;
use rustc_hash::FxHashMap;

use crate::merge::{drop_unreachable, merge, redirect};
use crate::moves;
use crate::tuning::{BATCH_CHECKS, MAX_EARNINGS, PRUNING_REWARD};

/// Why pruning ends early. Either way the model so far stands.
pub(crate) struct Enough;

impl From<Stop> for Enough {
    fn from(_: Stop) -> Self {
        Self
    }
}

/// A model of the specification that only gets better.
pub(crate) struct Pruner<'a> {
    pub model: Model,
    checker: Checker,
    budget: &'a Budget,
    /// The subformulas, each checked once per state, and those of them that read every rule too.
    formula_size: (usize, usize),
    effort: u64,
    unearned: u64,
    merged: bool,
}

impl<'a> Pruner<'a> {
    pub fn new(model: Model, spec: &Spec, budget: &'a Budget) -> Self {
        let all = spec.formulas.subformulas(spec.requirements.iter().map(|r| r.formula));
        let temporal = all.iter().filter(|&&f| !spec.formulas.is_state(f)).count();
        let formula_size = (all.len(), temporal);
        Self {
            model,
            checker: Checker::new(spec),
            budget,
            formula_size,
            effort: 0,
            unearned: MAX_EARNINGS,
            merged: false,
        }
    }

    /// Takes `candidate` for the model if the checker accepts it.
    pub fn offer(&mut self, candidate: Model) -> Result<bool, Stop> {
        let holds = self.checker.holds(&candidate, self.budget)?;
        if holds {
            (self.model, self.merged) = (candidate, false);
        }
        Ok(holds)
    }

    /// Has fewer states replace the present ones, within `effort`.
    pub fn fold(&mut self, effort: u64) {
        self.effort = effort;
        let _ = self.fold_states(true).and_then(|()| self.fold_states(false));
        let _ = self.merge();
    }

    /// Has the first state with some labels and movers replace the later ones, within `effort`. It
    /// tries many at a time, and half as many after each failure, so it suits larger models.
    pub fn fold_in_batches(&mut self, effort: u64) {
        self.effort = effort.min(BATCH_CHECKS * self.check_cost());
        let mut firsts = FxHashMap::default();
        let mut pairs: Vec<(u32, u32)> = Vec::new();
        for (at, state) in (0..).zip(&self.model.states) {
            let key = (&state.labels, Vec::from_iter(moves::movers(state)));
            pairs.push((at, *firsts.entry(key).or_insert(at)));
        }
        pairs.retain(|(later, first)| later != first);
        let mut batches = VecDeque::from([&pairs[..]]);
        // States keep their numbers until the end, though some are no longer reached.
        while let Some(batch) = batches.pop_front().filter(|batch| !batch.is_empty()) {
            let replacements: FxHashMap<u32, u32> = batch.iter().copied().collect();
            match self.attempt(|model| redirect(model, |to| *replacements.get(&to).unwrap_or(&to)))
            {
                Ok(false) if batch.len() > 1 => {
                    batches.extend(batch.chunks(batch.len().div_ceil(2)))
                }
                Ok(_) => {}
                Err(Enough) => break,
            }
        }
        let _ = self.merge();
    }

    /// Makes the model simpler to read, within `effort`.
    pub fn simplify(&mut self, effort: u64) {
        self.effort = effort / 2;
        let _ = self.for_each_state(Self::drop_moves);
        self.effort += effort / 4;
        let _ = self.drop_labels();
        self.effort += effort / 4;
        let _ = self.for_each_state(Self::drop_rules);
        let _ = self.merge();
    }

    /// Merges the model, unless it has not changed since it last was.
    pub fn merge(&mut self) -> Result<(), Stop> {
        if !self.merged {
            self.budget.check()?;
            let merged = merge(self.model.clone(), self.budget);
            if merged != self.model {
                self.offer(merged)?;
            }
            self.merged = true;
        }
        Ok(())
    }

    /// Takes the model for merged, if a second pass and its check would cost more than `effort`.
    pub fn spare_merge(&mut self, effort: u64) {
        self.merged |= self.check_cost() > effort;
    }

    /// About the effort of copying and checking the model.
    fn check_cost(&self) -> u64 {
        let weight: usize = self.model.states.iter().map(moves::weight).sum();
        let (all, temporal) = self.formula_size;
        10 + (self.model.states.len() * all + weight * (8 + temporal)) as u64 / 16
    }

    fn attempt(&mut self, edit: impl FnOnce(&mut Model)) -> Result<bool, Enough> {
        let cost = self.check_cost();
        self.effort = self.effort.checked_sub(cost).ok_or(Enough)?;
        let mut candidate = self.model.clone();
        edit(&mut candidate);
        let kept = self.offer(candidate)?;
        if kept {
            let earned = self.unearned.min(PRUNING_REWARD * cost);
            self.unearned -= earned;
            self.effort += earned;
        }
        Ok(kept)
    }

    fn attempt_in(&mut self, at: usize, edit: impl FnOnce(&mut State)) -> Result<bool, Enough> {
        self.attempt(|model| {
            edit(&mut model.states[at]);
            moves::simplify(&mut model.states[at]);
        })
    }

    /// Visits the states that are still reachable when their turn comes. Breadth-first numbers of
    /// the states visited before do not change.
    fn for_each_state(
        &mut self,
        visit: fn(&mut Self, usize) -> Result<(), Enough>,
    ) -> Result<(), Enough> {
        let mut at = 0;
        while at < self.model.states.len() {
            if self.model.states[at].rules.len() > 1 {
                let outcome = visit(self, at);
                drop_unreachable(&mut self.model);
                outcome?;
            }
            at += 1;
        }
        Ok(())
    }

    /// Tries earlier states in the place of later ones: those with the same labels, or the others.
    fn fold_states(&mut self, alike: bool) -> Result<(), Enough> {
        let mut later = 1;
        'states: while later < self.model.states.len() {
            for earlier in 0..later {
                let states = &self.model.states;
                let same = states[earlier].labels == states[later].labels;
                let replace = |old: usize, new: usize| {
                    move |model: &mut Model| {
                        redirect(model, |to| if to as usize == old { new as u32 } else { to });
                        model.states.iter_mut().for_each(moves::simplify);
                        drop_unreachable(model);
                    }
                };
                if same == alike
                    && (self.attempt(replace(later, earlier))?
                        || self.attempt(replace(earlier, later))?)
                {
                    continue 'states;
                }
            }
            self.effort = self.effort.checked_sub(later as u64 / 64).ok_or(Enough)?;
            later += 1;
        }
        Ok(())
    }

    /// Tries to do without half of an agent's moves, then without quarters, and so on.
    fn drop_moves(&mut self, at: usize) -> Result<(), Enough> {
        for agent in moves::movers(&self.model.states[at]).collect::<Vec<_>>() {
            let count = |pruner: &Self| pruner.model.states[at].move_count(agent) as u32;
            let mut width = count(self);
            while width > 1 {
                width = width.min(count(self)).div_ceil(2);
                let mut start = 0;
                while start < count(self) && width < count(self) {
                    let kept: Vec<u32> = (0..start).chain(start + width..count(self)).collect();
                    if !self.attempt_in(at, |state| moves::restrict(state, agent, &kept))? {
                        start += width;
                    }
                }
            }
        }
        Ok(())
    }

    fn drop_rules(&mut self, at: usize) -> Result<(), Enough> {
        let mut rule = 0;
        while rule + 1 < self.model.states[at].rules.len()
            && moves::movers(&self.model.states[at]).nth(1).is_some()
        {
            if !self.attempt_in(at, |state| drop(state.rules.remove(rule)))? {
                rule += 1;
            }
        }
        Ok(())
    }

    /// Tries each proposition false everywhere, and then in each state.
    fn drop_labels(&mut self) -> Result<(), Enough> {
        let mut counts = vec![0_usize; self.model.propositions.len()];
        self.model
            .states
            .iter()
            .flat_map(|state| &state.labels)
            .for_each(|&p| counts[p as usize] += 1);
        let unlabel = |state: &mut State, p: u32| state.labels.retain(|&label| label != p);
        for (p, _) in (0..).zip(&counts).filter(|&(_, &count)| count > 1) {
            self.attempt(|model| model.states.iter_mut().for_each(|state| unlabel(state, p)))?;
        }
        for at in 0..self.model.states.len() {
            for p in self.model.states[at].labels.clone() {
                self.attempt_in(at, |state| unlabel(state, p))?;
            }
        }
        Ok(())
    }
}
