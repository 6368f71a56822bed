//! Lemma 3, a component at a time: the deterministic memory that tells whether a bad trace exists.
//!
//! The components are not merged into one parity condition, whose memory would have to order them by
//! age. Each reports its own priority, and the game is solved for their conjunction.

use amc_acg::StateId;
use amc_acg::universal::{ComponentId, Tracker};
use amc_base::SliceTable;
use amc_parity::conjunction::Priority;
use amc_safra::{Event, Forest, Stepper};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Automaton;
use super::arena::MemoryId;
use super::flow::Step;

/// A trace goes on and sees a bad colour.
const BAD: u32 = 1;
/// A trace goes on, and nothing else happens.
const QUIET: u32 = u32::MAX - 1;

#[derive(Default)]
pub struct Trackers {
    memories: SliceTable<(ComponentId, u32)>,
    breakpoints: SliceTable<StateId>,
    forests: IndexSet<Forest, FxBuildHasher>,
    stepper: Stepper,
    present: Vec<(ComponentId, StateId)>,
    next: Vec<(ComponentId, u32)>,
    states: Vec<StateId>,
}

impl Trackers {
    /// The components with a breakpoint set or a forest, each with its id.
    pub fn memories(&self, memory: MemoryId) -> &[(ComponentId, u32)] {
        self.memories.get(memory.0)
    }

    pub fn breakpoint(&self, id: u32) -> &[StateId] {
        self.breakpoints.get(id)
    }

    pub fn forest(&self, id: u32) -> &Forest {
        &self.forests[id as usize]
    }

    pub fn forest_count(&self) -> usize {
        self.forests.len()
    }

    /// The memory after the `steps` of one direction, which leads to `active`. The priorities of
    /// the step go to `priorities`, sorted.
    pub fn advance(
        &mut self,
        automaton: &Automaton,
        steps: &[Step],
        active: &[StateId],
        priorities: &mut Vec<Priority>,
    ) -> MemoryId {
        let Automaton { acg, components, .. } = automaton;
        priorities.clear();
        for group in steps.chunk_by(|a, b| a.component == b.component) {
            let component = group[0].component;
            if components[component].tracker != Tracker::Safra {
                let value = if group.iter().any(|step| step.bad) { BAD } else { QUIET };
                priorities.push(Priority { condition: component.0, value });
            }
        }
        self.present.clear();
        for &q in active {
            self.present.extend(automaton.remembered(q).map(|component| (component, q)));
        }
        self.present.sort_unstable();
        self.next.clear();
        for present in self.present.chunk_by(|a, b| a.0 == b.0) {
            let component = present[0].0;
            let group = &steps[steps.partition_point(|step| step.component < component)..];
            let group = &group[..group.partition_point(|step| step.component == component)];
            let memory = if components[component].tracker == Tracker::Breakpoint {
                self.states.clear();
                self.states.extend(group.iter().map(|step| acg.atom(step.atom).target));
                if group.is_empty() {
                    self.states.extend(present.iter().map(|&(_, q)| q));
                }
                self.states.sort_unstable();
                self.states.dedup();
                self.breakpoints.intern(&self.states).0
            } else {
                let edges = |q: u32, out: &mut Vec<(u32, bool)>| {
                    let from = group[group.partition_point(|step| step.source.0 < q)..].iter();
                    let own = from.take_while(|step| step.source.0 == q);
                    out.extend(own.map(|step| (acg.atom(step.atom).target.0, step.bad)));
                };
                let (none, fresh) = (Forest::default(), present.iter().map(|(_, q)| q.0));
                let before =
                    group.first().map_or(&none, |step| &self.forests[step.forest as usize]);
                let (forest, event) = self.stepper.step(before, edges, &fresh.collect::<Vec<_>>());
                let value = match event {
                    _ if group.is_empty() => 0,
                    Event::Dies(rank) => 2 * rank,
                    Event::Accepts(rank) => 2 * rank + 1,
                    Event::Quiet => QUIET,
                };
                if value > 0 {
                    priorities.push(Priority { condition: component.0, value });
                }
                self.forests.insert_full(forest).0 as u32
            };
            self.next.push((component, memory));
        }
        priorities.sort_unstable();
        MemoryId(self.memories.intern(&self.next).0)
    }
}
