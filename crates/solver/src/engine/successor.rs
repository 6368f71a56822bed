//! Where a direction leads. What all directions of a letter share is worked out once.

use amc_acg::{Marks, StateId};

use super::Automaton;
use super::arena::{Arena, ArrivalId, PositionId, Priority};
use super::flow::{Flow, Step};
use super::watches::Watches;

#[derive(Default)]
pub struct Successors {
    pub watches: Watches,
    /// The states that are active in every direction, sorted.
    base: Vec<StateId>,
    /// Those, and what they imply.
    covered: Marks,
    extra: Vec<StateId>,
    redundant: Marks,
    served: Marks,
    active: Vec<StateId>,
    steps: Vec<Step>,
    priorities: Vec<Priority>,
    pub ticks: u64,
}

impl Successors {
    /// The position at which exactly `states` are demanded and no trace is under way.
    pub fn start(
        &mut self,
        automaton: &Automaton,
        arena: &mut Arena,
        states: &[StateId],
    ) -> PositionId {
        self.set_base(automaton, states.iter().flat_map(|&q| automaton.parts(q)));
        let memory = self.watches.advance(automaton, &[], &self.base, &mut self.priorities);
        arena.position(&mut self.base, memory)
    }

    /// Must precede [`Self::follow`] for each letter.
    pub fn prepare(&mut self, automaton: &Automaton, flow: &Flow) {
        let everywhere = flow.demands.everywhere().iter();
        self.set_base(automaton, everywhere.flat_map(|&atom| automaton.targets(atom)));
    }

    fn set_base<'a>(&mut self, automaton: &Automaton, states: impl Iterator<Item = &'a StateId>) {
        self.covered.clear();
        self.base.clear();
        self.base.extend(states);
        reduce(automaton, &mut self.base, &mut self.covered);
        for q in &self.base {
            self.covered.insert(q.index());
        }
    }

    pub fn follow(
        &mut self,
        automaton: &Automaton,
        arena: &mut Arena,
        flow: &Flow,
        direction: &[usize],
    ) -> ArrivalId {
        self.served.clear();
        self.extra.clear();
        for &demand in direction {
            self.served.insert(demand);
            for &atom in flow.demands.atoms_of(demand) {
                let targets = automaton.targets(atom).iter();
                self.extra.extend(targets.filter(|q| !self.covered.contains(q.index())));
            }
        }
        self.redundant.clear();
        reduce(automaton, &mut self.extra, &mut self.redundant);
        self.active.clear();
        let mut extra = self.extra.iter().copied().peekable();
        for &q in self.base.iter().filter(|q| !self.redundant.contains(q.index())) {
            self.active.extend(std::iter::from_fn(|| extra.next_if(|&r| r < q)));
            self.active.push(q);
        }
        self.active.extend(extra);

        let served = |step: &&Step| step.demand.is_none_or(|d| self.served.contains(d as usize));
        self.steps.clear();
        self.steps.extend(flow.steps.iter().filter(served).cloned());
        let memory =
            self.watches.advance(automaton, &self.steps, &self.active, &mut self.priorities);
        self.ticks += 20 + (self.active.len() + flow.steps.len()) as u64 / 2;
        let position = arena.position(&mut self.active, memory);
        arena.arrival(&self.priorities, position)
    }
}

/// Sorts `states` and moves to `redundant` those that another of them implies.
fn reduce(automaton: &Automaton, states: &mut Vec<StateId>, redundant: &mut Marks) {
    states.sort_unstable();
    states.dedup();
    for &q in states.iter() {
        // Two states may imply each other; only one that is kept may drop another.
        if !redundant.contains(q.index()) {
            automaton.implied(q).iter().for_each(|r| _ = redundant.insert(r.index()));
        }
    }
    states.retain(|q| !redundant.contains(q.index()));
}
