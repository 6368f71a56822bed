//! The arena, as flat arrays.

use std::fmt;

/// One of the two players of a parity game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Player {
    /// Player 0, who wins if the highest priority seen for ever is even.
    Even,
    /// Player 1.
    Odd,
}

impl Player {
    /// The player who wins if `priority` is the highest seen for ever.
    #[doc(hidden)]
    #[inline]
    pub fn favoured_by(priority: u32) -> Self {
        if priority.is_multiple_of(2) { Self::Even } else { Self::Odd }
    }
}

/// The opponent.
impl std::ops::Not for Player {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        match self {
            Self::Even => Self::Odd,
            Self::Odd => Self::Even,
        }
    }
}

impl fmt::Display for Player {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Even => "even",
            Self::Odd => "odd",
        })
    }
}

/// A vertex. They are numbered from 0 in the order in which they were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Vertex(pub u32);

impl Vertex {
    pub(crate) const NONE: Self = Self(u32::MAX);

    /// The id as an index into a table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A parity game with fewer than 2^32 vertices and edges.
#[derive(Clone, Debug, Default)]
pub struct Game {
    pub(crate) owners: Vec<Player>,
    pub(crate) priorities: Vec<u32>,
    /// Each vertex's part of `targets`.
    pub(crate) spans: Vec<[u32; 2]>,
    pub(crate) targets: Vec<Vertex>,
}

impl Game {
    /// Adds a vertex with its successors, which may be added later but must exist when solving.
    #[inline]
    pub fn push(
        &mut self,
        owner: Player,
        priority: u32,
        successors: impl IntoIterator<Item = Vertex>,
    ) -> Vertex {
        let vertex = Vertex(self.owners.len() as u32);
        self.owners.push(owner);
        self.priorities.push(priority);
        self.spans.push([0, 0]);
        self.set_successors(vertex, successors);
        vertex
    }

    /// Replaces the successors. The room that the old ones took is not reused.
    #[inline]
    pub fn set_successors(&mut self, vertex: Vertex, successors: impl IntoIterator<Item = Vertex>) {
        let start = self.targets.len() as u32;
        self.targets.extend(successors);
        self.spans[vertex.index()] = [start, self.targets.len() as u32];
    }

    /// Replaces the owner and the priority.
    pub fn relabel(&mut self, vertex: Vertex, owner: Player, priority: u32) {
        self.owners[vertex.index()] = owner;
        self.priorities[vertex.index()] = priority;
    }

    pub fn vertex_count(&self) -> usize {
        self.owners.len()
    }

    pub fn edge_count(&self) -> usize {
        self.spans.iter().map(|&[start, end]| (end - start) as usize).sum()
    }

    pub fn vertices(&self) -> impl DoubleEndedIterator<Item = Vertex> + Clone + use<> {
        (0..self.owners.len() as u32).map(Vertex)
    }

    #[inline]
    pub fn owner(&self, vertex: Vertex) -> Player {
        self.owners[vertex.index()]
    }

    #[inline]
    pub fn priority(&self, vertex: Vertex) -> u32 {
        self.priorities[vertex.index()]
    }

    #[inline]
    pub fn successors(&self, vertex: Vertex) -> &[Vertex] {
        let [start, end] = self.spans[vertex.index()];
        &self.targets[start as usize..end as usize]
    }
}
