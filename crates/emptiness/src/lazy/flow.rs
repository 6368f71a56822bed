//! A letter's flow: as the flat words by which the arena knows it, and unpacked for use.

use std::ops::{ControlFlow, Range};

use amc_acg::StateId;
use amc_acg::directions::Demands;
use amc_acg::epsilon::{Closure, Trace};
use amc_acg::universal::{ComponentId, Tracker};
use amc_syntax::AgentId;

use super::Automaton;
use super::arena::{Direction, MemoryId};
use super::trackers::Trackers;

const NO_MOVER: u32 = u32::MAX;

/// Packs the flow of the letter in `closure`, with the traces that the position's memory follows.
pub fn pack(
    automaton: &Automaton,
    closure: &mut Closure,
    mover: Option<AgentId>,
    (trackers, memory): (&Trackers, MemoryId),
    words: &mut Vec<u32>,
) {
    let Automaton { acg, components, .. } = automaton;
    words.clear();
    words.extend([mover.map_or(NO_MOVER, |agent| agent.0), closure.atoms.len() as u32]);
    words.extend(closure.atoms.iter().map(|atom| atom.0));
    let mut tracked: Vec<(ComponentId, u32)> = trackers.memories(memory).to_vec();
    for &q in &closure.reached {
        let single = |&component: &ComponentId| components[component].tracker == Tracker::Single(q);
        tracked.extend(components.around(q).filter(single).map(|component| (component, 0)));
    }
    tracked.sort_unstable();
    for (component, memory) in tracked {
        let tracker = components[component].tracker;
        let forest = if tracker == Tracker::Safra { memory } else { 0 };
        let mut record = |Trace { source, atom, bad, decisions }: Trace<'_>| {
            let states = 1 + decisions.len() as u32;
            words.extend([component.0, forest, atom.0, u32::from(bad), states, source.0]);
            words.extend(decisions.iter().map(|decision| decision.0));
        };
        match tracker {
            Tracker::Single(q) => closure.traces(acg, components, component, &[q], record),
            Tracker::Breakpoint => {
                closure.traces(acg, components, component, trackers.breakpoint(memory), record);
            }
            Tracker::Safra => {
                for &q in trackers.forest(memory).states() {
                    closure.traces(acg, components, component, &[StateId(q)], &mut record);
                }
            }
        }
    }
}

/// The component of each step of a packed flow.
pub fn components(words: &[u32]) -> impl Iterator<Item = ComponentId> + '_ {
    let mut rest = &words[2 + words[1] as usize..];
    std::iter::from_fn(move || {
        let [component, _, _, _, states, ref tail @ ..] = *rest else { return None };
        rest = &tail[states as usize..];
        Some(ComponentId(component))
    })
}

/// One step of a trace inside a component.
#[derive(Clone, Debug)]
pub struct Step {
    pub component: ComponentId,
    /// The component's forest, if it has one.
    pub forest: u32,
    pub source: StateId,
    pub atom: StateId,
    pub bad: bool,
    /// The atom's demand, unless every successor serves it.
    pub demand: Option<u32>,
    witness: Range<usize>,
}

/// An unpacked flow. It is reused from letter to letter.
#[derive(Default)]
pub struct Flow {
    pub demands: Demands,
    /// Sorted by component; those of a forest also by source.
    pub steps: Vec<Step>,
    witnesses: Vec<StateId>,
    demand_of: Vec<Option<u32>>,
}

impl Flow {
    pub fn unpack(&mut self, automaton: &Automaton, words: &[u32]) {
        let mover = (words[0] != NO_MOVER).then_some(AgentId(words[0]));
        let (atoms, mut rest) = words[2..].split_at(words[1] as usize);
        self.demands.load(&automaton.acg, atoms.iter().copied().map(StateId), mover);
        self.demand_of.resize(automaton.acg.states.len(), None);
        self.demands.atoms().for_each(|(atom, demand)| self.demand_of[atom.index()] = demand);
        self.steps.clear();
        self.witnesses.clear();
        while let [component, forest, atom, bad, states, ref tail @ ..] = *rest {
            let (witness, start) = (&tail[..states as usize], self.witnesses.len());
            self.witnesses.extend(witness.iter().copied().map(StateId));
            self.steps.push(Step {
                component: ComponentId(component),
                forest,
                source: StateId(witness[0]),
                atom: StateId(atom),
                bad: bad != 0,
                demand: self.demand_of[atom as usize],
                witness: start..self.witnesses.len(),
            });
            rest = &tail[witness.len()..];
        }
    }

    /// The states whose being reached brings the step about.
    pub fn witness(&self, step: &Step) -> &[StateId] {
        &self.witnesses[step.witness.clone()]
    }

    /// The demands of a direction that was followed before.
    pub fn direction(&self, automaton: &Automaton, which: Direction) -> Vec<usize> {
        let mut direction = Vec::new();
        match which {
            Direction::With(demand) => {
                self.demands.direction_with(&automaton.acg, demand as usize, &mut direction);
            }
            Direction::Nth(n) => {
                let mut passed = 0..n;
                _ = self.demands.for_each_direction(&automaton.acg, |demands| {
                    if passed.next().is_some() {
                        return ControlFlow::Continue(());
                    }
                    direction.extend(demands);
                    ControlFlow::Break(())
                });
            }
        }
        direction
    }
}
