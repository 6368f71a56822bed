//! The builder's choices at the disjunctions in one state, and what they demand of its successors.
//!
//! One Safra forest tracks the traces in all rejecting components. If these are weak, new traces
//! join only once the old ones have ended, which makes the forest a breakpoint set.

use amc_acg::epsilon::Closure;
use amc_acg::universal::ComponentId;
use amc_acg::{Modality, State, StateId};
use amc_base::{Budget, Stop};
use amc_safra::{Forest, Stepper};
use fixedbitset::FixedBitSet;

use crate::bounds::Bounds;
use crate::{Automaton, Interner};

amc_base::id!(
    /// The obligations in a state, and the forest of their traces.
    MemoryId
);
amc_base::id!(
    /// What a letter makes of a memory.
    FlowId
);

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Flow {
    memory: MemoryId,
    /// The `AX` and the `EX` atoms that are not certain.
    pub boxes: Vec<StateId>,
    pub diamonds: Vec<StateId>,
    /// A state of the forest, an atom that it reaches, and whether it sees a bad colour on the way.
    traces: Vec<(u32, StateId, bool)>,
}

/// A letter in the making.
#[derive(Clone)]
struct Partial {
    reached: FixedBitSet,
    /// The disjunctions that are reached, and have no branch yet.
    open: Vec<StateId>,
}

pub(crate) struct Letters<'a> {
    automaton: &'a Automaton,
    bounds: &'a Bounds,
    is_weak: bool,
    memories: Interner<(Vec<StateId>, Forest)>,
    flows: Interner<Flow>,
    /// What the states of forests stand for.
    tracked: Interner<(ComponentId, StateId)>,
    closure: Closure,
    stepper: Stepper,
}

impl<'a> Letters<'a> {
    /// The memory in which only the formula itself is demanded.
    pub const START: MemoryId = MemoryId(0);

    pub fn new(automaton: &'a Automaton, bounds: &'a Bounds) -> Self {
        let memories = Interner::from_iter([(automaton.acg.roots.clone(), Forest::default())]);
        let (flows, tracked, closure, stepper) = Default::default();
        Self {
            automaton,
            bounds,
            is_weak: automaton.is_weak(),
            memories,
            flows,
            tracked,
            closure,
            stepper,
        }
    }

    pub fn obligations(&self, memory: MemoryId) -> &[StateId] {
        &self.memories[memory.index()].0
    }

    pub fn flow(&self, flow: FlowId) -> &Flow {
        &self.flows[flow.index()]
    }

    /// The flows of all letters worth playing. Each obligation must be possible in the state.
    pub fn flows(
        &mut self,
        memory: MemoryId,
        state: u32,
        budget: &Budget,
    ) -> Result<Interner<FlowId>, Stop> {
        let Automaton { acg, components, .. } = self.automaton;
        let mut first =
            Partial { reached: FixedBitSet::with_capacity(acg.states.len()), open: Vec::new() };
        self.obligations(memory).iter().for_each(|&q| self.reach(&mut first, q));
        let (mut partials, mut flows) = (vec![first], Interner::default());
        while let Some(mut partial) = partials.pop() {
            budget.check()?;
            let Some(q) = partial.open.pop() else {
                flows.extend(self.finish(memory, state, &partial.reached));
                continue;
            };
            let branches = acg[q].epsilon_moves();
            if let Some(branch) = self.bounds.certain_branch(q, state) {
                self.reach(&mut partial, branch);
                partials.push(partial);
            } else if branches
                .iter()
                .any(|&it| partial.reached[it.index()] && !components.is_decision(it))
            {
                // That branch is demanded anyway, and no rejected trace takes it for ever.
                partials.push(partial);
            } else {
                for &branch in
                    branches.iter().rev().filter(|&&it| self.bounds.is_possible(it, state))
                {
                    let mut longer = partial.clone();
                    self.reach(&mut longer, branch);
                    partials.push(longer);
                }
            }
        }
        Ok(flows)
    }

    fn reach(&self, partial: &mut Partial, first: StateId) {
        let mut pending = vec![first];
        while let Some(q) = pending.pop() {
            match &self.automaton.acg[q] {
                _ if partial.reached.put(q.index()) => {}
                State::Any(_) => partial.open.push(q),
                other => pending.extend(other.epsilon_moves()),
            }
        }
    }

    /// The flow of a letter, unless it closes a rejected cycle of ε-moves.
    fn finish(&mut self, memory: MemoryId, state: u32, reached: &FixedBitSet) -> Option<FlowId> {
        let (Automaton { acg, components, .. }, (obligations, forest)) =
            (self.automaton, &self.memories[memory.index()]);
        self.closure.follow(acg, components, obligations, |q| reached[q.index()]);
        if self.closure.odd_cycle(acg, components).is_some() {
            return None;
        }
        let is_open = |atom: &StateId| !self.bounds.is_certain(*atom, state);
        let atoms = self.closure.atoms.iter().copied().filter(is_open);
        let (boxes, diamonds) = atoms.partition(|&it| acg.atom(it).modality == Modality::Box);
        let mut traces = Vec::new();
        for &number in forest.states() {
            let (component, source) = self.tracked[number as usize];
            self.closure.traces(acg, components, component, &[source], |it| {
                traces.push((number, it.atom, it.bad))
            });
        }
        traces.retain(|(_, atom, _)| is_open(atom));
        traces.sort_unstable();
        Some(FlowId(self.flows.insert_full(Flow { memory, boxes, diamonds, traces }).0 as u32))
    }

    /// The memory in a successor that is given some of the diamonds, and the priority of the step.
    pub fn advance(
        &mut self,
        flow: FlowId,
        diamonds: &[StateId],
        successor: u32,
    ) -> (MemoryId, u32) {
        let (Automaton { acg, components, .. }, flow) = (self.automaton, &self.flows[flow.index()]);
        let target = |atom: StateId| {
            Some(acg.atom(atom).target).filter(|&q| !self.bounds.is_certain(q, successor))
        };
        let mut obligations =
            Vec::from_iter(flow.boxes.iter().chain(diamonds).filter_map(|&it| target(it)));
        obligations.sort_unstable();
        obligations.dedup();
        let (forest, mut fresh) = (&self.memories[flow.memory.index()].1, Vec::new());
        if !self.is_weak || forest.is_empty() {
            for &q in &obligations {
                fresh.extend(
                    components.around(q).map(|it| self.tracked.insert_full((it, q)).0 as u32),
                );
            }
        }
        let edges = |number: u32, out: &mut Vec<(u32, bool)>| {
            let component = self.tracked[number as usize].0;
            let first = flow.traces.partition_point(|it| it.0 < number);
            for &(_, atom, bad) in flow.traces[first..].iter().take_while(|it| it.0 == number) {
                let is_served =
                    acg.atom(atom).modality == Modality::Box || diamonds.contains(&atom);
                if let Some(q) = target(atom).filter(|_| is_served) {
                    out.push((self.tracked.insert_full((component, q)).0 as u32, bad));
                }
            }
        };
        let (forest, event) = self.stepper.step(forest, edges, &fresh);
        (
            MemoryId(self.memories.insert_full((obligations, forest)).0 as u32),
            event.rejecting_priority(),
        )
    }
}
