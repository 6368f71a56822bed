//! Where a direction leads. What all directions of a letter share is worked out once.

use std::ops::ControlFlow;

use amc_acg::StateId;
use amc_base::{Budget, Marks};
use amc_parity::conjunction::Priority;

use super::Automaton;
use super::arena::{Arena, Direction, EdgeId, LetterId, PositionId};
use super::flow::{Flow, Step};
use super::trackers::Trackers;
use crate::Switch;
use crate::tuning::{DIRECTION_GROWTH, FEW_DIRECTIONS, SAMPLE};

#[derive(Default)]
pub struct Successors {
    pub trackers: Trackers,
    /// The states that are active in every direction, sorted.
    base: Vec<StateId>,
    /// Those, and what they imply.
    covered: Marks,
    extra: Vec<StateId>,
    redundant: Marks,
    served: Marks,
    known_edges: Marks,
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
        let memory = self.trackers.advance(automaton, &[], &self.base, &mut self.priorities);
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

    /// Gives a letter, whose flow this is, the edges of more of its directions.
    pub fn follow_more(
        &mut self,
        automaton: &Automaton,
        arena: &mut Arena,
        flow: &Flow,
        letter: LetterId,
        budget: &Budget,
    ) {
        let mut edges = std::mem::take(&mut arena[letter].edges);
        let is_new = edges.is_empty();
        let listed = arena[letter].listed;
        self.known_edges.clear();
        edges.iter().for_each(|(edge, _)| _ = self.known_edges.insert(edge.index()));
        self.prepare(automaton, flow);
        let mut follow = |demands: &[usize], direction| {
            let edge = self.follow(automaton, arena, flow, demands);
            if self.known_edges.insert(edge.index()) {
                edges.push((edge, direction));
            }
        };
        let limit = match automaton.switches.is_on(Switch::LazyDirections) {
            true => FEW_DIRECTIONS.max(listed.saturating_mul(DIRECTION_GROWTH)),
            false => u32::MAX,
        };
        let mut count = 0;
        let outcome = flow.demands.for_each_direction(&automaton.acg, |demands| {
            if count == limit || budget.check().is_err() {
                return ControlFlow::Break(());
            }
            if count >= listed {
                follow(demands, Direction::Nth(count));
            }
            count += 1;
            ControlFlow::Continue(())
        });
        if is_new && outcome.is_break() {
            let sample = SAMPLE.max(SAMPLE * SAMPLE / flow.demands.kind_count().max(1));
            let mut demands = Vec::new();
            for demand in 0..flow.demands.demands.len().min(sample) {
                flow.demands.direction_with(&automaton.acg, demand, &mut demands);
                follow(&demands, Direction::With(demand as u32));
            }
        }
        let letter = &mut arena[letter];
        letter.edges = edges;
        letter.listed = count;
        letter.complete = outcome.is_continue();
    }

    pub fn follow(
        &mut self,
        automaton: &Automaton,
        arena: &mut Arena,
        flow: &Flow,
        direction: &[usize],
    ) -> EdgeId {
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
            self.trackers.advance(automaton, &self.steps, &self.active, &mut self.priorities);
        self.ticks += 20 + (self.active.len() + flow.steps.len()) as u64 / 2;
        let position = arena.position(&mut self.active, memory);
        arena.edge(&self.priorities, position)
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
