//! Games for a conjunction of parity conditions, which is what `amc sat` has to solve.
//!
//! The game is layered. At a *position* the even player picks a *move*, there the odd player picks
//! an *edge*, and that leads to one position. Edges carry the priorities, and here, as in Safra's
//! construction, the *least* value that recurs must be even. A move without an edge is won by the
//! even player. The odd player needs no memory, and the even one attends to the conditions in
//! round robin.

mod strategy;
mod zielonka;

pub use strategy::{Memory, Phase, Strategy, for_each_choice};
pub use zielonka::solve;

/// A vertex. They count from 0.
pub type Vertex = u32;

/// What one condition makes of an edge. A condition that an edge does not list has the value 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Priority {
    pub condition: u32,
    pub value: u32,
}

/// The layer of a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    Position,
    Move,
    Edge,
}

/// A layered game. Every position has a move.
pub trait Arena {
    /// The names that strategies use. They may outlive the numbering of the vertices.
    type Position: Copy + Ord + std::hash::Hash;
    type Move: Copy;

    fn vertex_count(&self) -> usize;
    fn layer(&self, vertex: Vertex) -> Layer;
    fn successors(&self, vertex: Vertex) -> &[Vertex];
    fn predecessors(&self, vertex: Vertex) -> &[Vertex];
    /// The priorities of an edge, sorted.
    fn priorities(&self, edge: Vertex) -> &[Priority];
    fn position_name(&self, position: Vertex) -> Self::Position;
    fn move_name(&self, choice: Vertex) -> Self::Move;
}

/// A strategy for each of some positions.
pub type Strategies<P, M> = Vec<(P, Strategy<P, M>)>;

/// Who wins where, and how.
pub struct Solution<P, M> {
    /// For the positions that the even player wins.
    pub strategies: Strategies<P, M>,
    /// The vertices that the odd player wins.
    pub lost: Vec<Vertex>,
    /// For each move that the odd player wins, the edge to pick.
    pub answer: Vec<Vertex>,
    /// Every cycle that those answers allow has an edge that names a condition which it violates.
    pub blame: Vec<Option<u32>>,
    /// The vertices and edges that were looked at.
    pub ticks: u64,
}
