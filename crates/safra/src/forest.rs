//! The states of the deterministic automaton. Solvers intern millions of them, so each is one flat
//! allocation, and equal forests have equal words.

/// The parent of a root.
pub(crate) const NO_PARENT: u32 = u32::MAX;

/// Safra trees whose nodes are named by age: rank 0 is the oldest, and parents precede children.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Forest {
    /// Empty, or: the states in order, the deepest node of each, each node's parent, and the
    /// number of states.
    words: Box<[u32]>,
}

/// What happened in a step to the oldest node to which anything happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    /// Nothing happened to any node.
    Quiet,
    /// The node of this rank lost all its runs.
    Dies(u32),
    /// All runs of the node of this rank have passed an accepting edge since it last accepted.
    Accepts(u32),
}

impl Event {
    /// The event as a priority of which the *least* that recurs decides: even if some run accepts.
    /// `Quiet` is `u32::MAX`.
    pub fn min_priority(self) -> u32 {
        match self {
            Self::Quiet => u32::MAX,
            Self::Dies(rank) => 2 * rank + 1,
            Self::Accepts(rank) => 2 * rank + 2,
        }
    }

    /// The event as a priority of which the *highest* that recurs decides: even if no run accepts.
    pub fn rejecting_priority(self) -> u32 {
        (u32::MAX / 2).saturating_sub(self.min_priority())
    }
}

impl Forest {
    pub(crate) fn new(states: &[u32], home: impl Fn(u32) -> u32, parents: &[u32]) -> Self {
        if states.is_empty() {
            return Self::default();
        }
        let mut words = Vec::with_capacity(2 * states.len() + parents.len() + 1);
        words.extend_from_slice(states);
        words.extend(states.iter().map(|&state| home(state)));
        words.extend_from_slice(parents);
        words.push(states.len() as u32);
        Self { words: words.into() }
    }

    /// Whether no run is alive.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The states that some run is in, in ascending order.
    pub fn states(&self) -> &[u32] {
        &self.words[..self.state_count()]
    }

    /// For each of [`Self::states`], the rank of the deepest node that holds it.
    pub fn homes(&self) -> &[u32] {
        &self.words[self.state_count()..2 * self.state_count()]
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.parents().len()
    }

    /// The parent of the node of this rank, unless it is a root.
    pub fn parent(&self, rank: u32) -> Option<u32> {
        Some(self.parents()[rank as usize]).filter(|&parent| parent != NO_PARENT)
    }

    pub(crate) fn parents(&self) -> &[u32] {
        &self.words[2 * self.state_count()..self.words.len().saturating_sub(1)]
    }

    fn state_count(&self) -> usize {
        self.words.last().map_or(0, |&count| count as usize)
    }
}
