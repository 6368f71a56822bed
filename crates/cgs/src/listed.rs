//! A [`Model`] is a [`Game`] whose states are all known from the start.

use amc_base::Budget;

use crate::game::{Choices, Game, Halt};
use crate::model::{Fairness, Model, Observer, State};

impl Game for &Model {
    fn agents(&self) -> &[String] {
        &self.agents
    }

    fn propositions(&self) -> &[String] {
        &self.propositions
    }

    fn initial(&self) -> u32 {
        self.initial
    }

    fn state_count(&self) -> usize {
        self.states.len()
    }

    fn listed(&self) -> Option<&[State]> {
        Some(&self.states)
    }

    fn label(&mut self, state: u32, proposition: u32) -> Result<bool, Halt> {
        Ok(self.states[state as usize].labels.binary_search(&proposition).is_ok())
    }

    fn choices(
        &mut self,
        state: u32,
        coalition: &[bool],
        out: &mut Choices,
        budget: &Budget,
    ) -> Result<(), Halt> {
        Ok(self.states[state as usize].choices(coalition, out, budget)?)
    }

    fn name(&mut self, state: u32) -> String {
        self.states[state as usize].name.clone()
    }

    fn describe(&mut self, state: u32, _: &Budget) -> Result<State, Halt> {
        Ok(self.states[state as usize].clone())
    }

    fn is_turn(&mut self, state: u32) -> Result<bool, Halt> {
        Ok(self.states[state as usize].moves.iter().filter(|moves| moves.len() > 1).count() <= 1)
    }

    fn fairness(&self) -> &[Fairness] {
        &self.fairness
    }

    fn observers(&self) -> &[Observer] {
        &self.observers
    }
}
