//! The even player's strategies. Against several conditions they need memory: they attend to the
//! conditions in round robin, and move on whenever the current one has seen a good priority.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Priority, Strategies};

/// What to do at a position.
#[derive(Clone, Debug)]
pub struct Strategy<P, M> {
    /// The move to play unless a condition of the round needs attention.
    pub choice: M,
    pub round: Option<Arc<[Phase<P, M>]>>,
}

/// How to deal with one condition.
#[derive(Debug)]
pub struct Phase<P, M> {
    pub condition: u32,
    /// A priority below this ends the phase.
    pub threshold: u32,
    /// For each position that can be reached within the phase, sorted.
    pub strategies: Strategies<P, M>,
}

impl<P: Ord, M> Phase<P, M> {
    /// The strategy at a position, if the edge that led there did not end the phase.
    fn resume(&self, position: &P, priorities: &[Priority]) -> Option<&Strategy<P, M>> {
        let listed = priorities.binary_search_by_key(&self.condition, |p| p.condition).ok()?;
        if priorities[listed].value < self.threshold {
            return None;
        }
        let at = self.strategies.binary_search_by(|(other, _)| other.cmp(position)).ok()?;
        Some(&self.strategies[at].1)
    }
}

/// For each round under way, outermost first: its identity and its current phase.
pub type Memory = Vec<(usize, usize)>;

impl<P: Ord, M: Copy> Strategy<P, M> {
    /// The move to play after an edge with these priorities, and the memory then.
    pub fn play(&self, position: P, priorities: &[Priority], before: &Memory) -> (M, Memory) {
        let mut strategy = self;
        let mut memory = Memory::new();
        while let Some(phases) = &strategy.round {
            let identity = phases.as_ptr() as usize;
            let first = match before.get(memory.len()) {
                Some(&(round, phase)) if round == identity => phase,
                _ => 0,
            };
            let mut order = (first..phases.len()).chain(0..first);
            let next = order.find_map(|at| Some((at, phases[at].resume(&position, priorities)?)));
            let Some((phase, inner)) = next else { break };
            memory.push((identity, phase));
            strategy = inner;
        }
        (strategy.choice, memory)
    }
}

/// Calls `visit` with every move that the strategies may play, and its position.
pub fn for_each_choice<P: Copy, M: Copy>(
    strategies: &[(P, Strategy<P, M>)],
    mut visit: impl FnMut(P, M),
) {
    let mut seen = FxHashSet::default();
    let mut open = vec![strategies];
    while let Some(strategies) = open.pop() {
        for (position, strategy) in strategies {
            visit(*position, strategy.choice);
            if let Some(phases) = &strategy.round
                && seen.insert(phases.as_ptr())
            {
                open.extend(phases.iter().map(|phase| &phase.strategies[..]));
            }
        }
    }
}
