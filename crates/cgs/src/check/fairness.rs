//! Fairness constraints, as marks on states and steps and a condition on the marks.
//!
//! A constraint is enabled in some states and taken by some moves. Rules are split until each one
//! tells which constraints its joint moves take. `<<C>> path` then asks that the coalition keep its
//! own constraints, and that the path formula hold if the others keep theirs. Every agent can keep
//! its constraints whatever has happened, so fairness never decides anything after finitely many
//! steps.

use amc_base::{Budget, Stop};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::acceptance::{Acceptance, Mark};
use crate::game::Game;
use crate::model::{Fairness, Rule, State};
use amc_base::Rows;

#[derive(Default)]
pub(super) struct Constraints {
    list: Vec<Fairness>,
    /// For each state, the constraints that are enabled.
    enabled: Rows,
    /// The sets of constraints that some step takes. The first is empty.
    taken: IndexSet<Vec<u32>, FxBuildHasher>,
}

impl Constraints {
    pub fn of(game: &dyn Game) -> Self {
        let list = game.fairness().to_vec();
        if list.is_empty() {
            return Self::default();
        }
        let states = |at: u32| list[at as usize].moves.iter().map(move |&(state, _)| (state, at));
        let enabled = Rows::group(game.state_count(), (0..list.len() as u32).flat_map(states));
        Self { list, enabled, taken: [Vec::new()].into_iter().collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Splits the rules by the constraints that they take. The new rules lead to places in the list
    /// that is returned, of pairs of a successor and a set of constraints.
    pub fn split(
        &mut self,
        number: u32,
        mut state: State,
        budget: &Budget,
    ) -> Result<(State, Vec<(u32, u32)>), Stop> {
        let mut rules: Vec<(Rule, Vec<u32>)> =
            std::mem::take(&mut state.rules).into_iter().map(|rule| (rule, Vec::new())).collect();
        for &at in self.enabled.row(number) {
            let Fairness { agent, moves, .. } = &self.list[at as usize];
            let takes = &moves[moves.partition_point(|&(state, _)| state < number)].1;
            for (mut rule, taken) in std::mem::take(&mut rules) {
                budget.check()?;
                let allowed = match rule.when.iter().position(|(other, _)| other == agent) {
                    Some(place) => rule.when.remove(place).1,
                    None => (0..state.move_count(*agent as usize) as u32).collect(),
                };
                let (inside, outside) = allowed.into_iter().partition(|m| takes.contains(m));
                let halves: [(Vec<u32>, _); 2] = [(inside, Some(at)), (outside, None)];
                for (moves, more) in halves.into_iter().filter(|(moves, _)| !moves.is_empty()) {
                    let mut half = rule.clone();
                    half.when.push((*agent, moves));
                    rules.push((half, taken.iter().copied().chain(more).collect()));
                }
            }
        }
        let mut arrows = IndexSet::<_, FxBuildHasher>::default();
        for (Rule { when, to }, taken) in rules {
            let arrow = (to, self.taken.insert_full(taken).0 as u32);
            state.rules.push(Rule { when, to: arrows.insert_full(arrow).0 as u32 });
        }
        Ok((state, arrows.into_iter().collect()))
    }

    /// How many marks the constraints use. They are the first ones.
    pub fn mark_count(&self) -> Mark {
        2 * self.list.len() as Mark
    }

    /// The marks of a state: a strong constraint that is enabled, a weak one that is not.
    pub fn marks_in(&self, state: u32) -> impl Iterator<Item = Mark> {
        let marked = move |&at: &u32| {
            self.list[at as usize].strong == self.enabled.row(state).binary_search(&at).is_ok()
        };
        (0..self.list.len() as u32).filter(marked).map(|at| 2 * at)
    }

    /// The marks of a step that takes this set of constraints.
    pub fn marks_on(&self, taken: u32) -> impl Iterator<Item = Mark> {
        self.taken.get_index(taken as usize).into_iter().flatten().map(|at| 2 * at + 1)
    }

    /// The condition that the agents picked by `whose` keep their constraints.
    pub fn kept(&self, whose: impl Fn(usize) -> bool) -> Acceptance {
        let kept = |(at, constraint): (Mark, &Fairness)| {
            let excused = Acceptance::Mark { mark: 2 * at, recurs: !constraint.strong };
            Acceptance::Any(vec![excused, Acceptance::Mark { mark: 2 * at + 1, recurs: true }])
        };
        let constraints = (0..).zip(&self.list);
        Acceptance::All(constraints.filter(|(_, c)| whose(c.agent as usize)).map(kept).collect())
    }
}
