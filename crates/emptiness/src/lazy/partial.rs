//! The game as far as it is known, as a flat graph for the solver in `amc-parity`.
//!
//! Each player has only the moves found so far, and a position that has no letter yet counts as
//! won. Whoever loses this game is then given more moves where the winner's strategy leads; if
//! there are none to give, the result holds in the whole game.

use amc_base::{Budget, Marks, Rows, Stop};
use amc_parity::conjunction::{self, Layer, Priority, Vertex};

use super::arena::{Arena, EdgeId, LetterId, PositionId};

pub const ROOT: Vertex = 0;

/// The builder is the even player, and its moves are the letters.
pub type Solution = conjunction::Solution<PositionId, LetterId>;

/// What a vertex stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Position(PositionId),
    Letter(LetterId),
    Edge(EdgeId),
}

impl Item {
    #[inline]
    fn layer_and_index(self) -> (Layer, usize) {
        match self {
            Self::Position(id) => (Layer::Position, id.index()),
            Self::Letter(id) => (Layer::Move, id.index()),
            Self::Edge(id) => (Layer::Edge, id.index()),
        }
    }
}

#[derive(Default)]
pub struct PartialGame {
    items: Vec<Item>,
    pub forward: Rows,
    pub backward: Rows,
    /// The letters that may have further directions, or that lead to a position without a letter.
    pub unfinished: Vec<Vertex>,
    /// For each layer: which items are in the game, and their vertices.
    numbering: [(Marks, Vec<Vertex>); 3],
}

impl PartialGame {
    /// What can be reached from a position that is open and has a letter.
    pub fn rebuild(&mut self, arena: &Arena, root: PositionId) {
        self.numbering.iter_mut().for_each(|(present, _)| present.clear());
        self.items.clear();
        self.unfinished.clear();
        let mut forward = std::mem::take(&mut self.forward);
        forward.clear();
        self.add(Item::Position(root));
        while let Some(&item) = self.items.get(forward.len()) {
            match item {
                Item::Position(position) => {
                    for &(letter, _) in &arena[position].choices {
                        forward.items.push(self.add(Item::Letter(letter)));
                    }
                }
                Item::Letter(letter) => {
                    let mut finished = arena[letter].complete;
                    for &(edge, _) in &arena[letter].edges {
                        let target = || &arena[arena.target(edge)];
                        match self.vertex(Item::Edge(edge)) {
                            Some(vertex) => forward.items.push(vertex),
                            None if !target().is_open() => {}
                            None if target().choices.is_empty() => finished = false,
                            None => forward.items.push(self.add(Item::Edge(edge))),
                        }
                    }
                    if !finished {
                        self.unfinished.push(forward.len() as Vertex);
                    }
                }
                Item::Edge(edge) => {
                    forward.items.push(self.add(Item::Position(arena.target(edge))))
                }
            }
            forward.close();
        }
        self.backward = forward.transposed(forward.len());
        self.forward = forward;
    }

    pub fn solve(&self, arena: &Arena, budget: &Budget) -> Result<Solution, Stop> {
        conjunction::solve(&WithPriorities { game: self, arena }, budget)
    }

    #[inline]
    pub fn vertex(&self, item: Item) -> Option<Vertex> {
        let (layer, index) = item.layer_and_index();
        let (present, vertices) = &self.numbering[layer as usize];
        present.contains(index).then(|| vertices[index])
    }

    fn add(&mut self, item: Item) -> Vertex {
        let (layer, index) = item.layer_and_index();
        let (present, vertices) = &mut self.numbering[layer as usize];
        if present.insert(index) {
            vertices.resize(vertices.len().max(index + 1), 0);
            vertices[index] = self.items.len() as Vertex;
            self.items.push(item);
        }
        vertices[index]
    }

    #[inline]
    pub fn item(&self, vertex: Vertex) -> Item {
        self.items[vertex as usize]
    }

    pub fn position(&self, vertex: Vertex) -> PositionId {
        let Item::Position(position) = self.item(vertex) else { unreachable!("not a position") };
        position
    }

    pub fn letter(&self, vertex: Vertex) -> LetterId {
        let Item::Letter(letter) = self.item(vertex) else { unreachable!("not a letter") };
        letter
    }

    pub fn edge(&self, vertex: Vertex) -> EdgeId {
        let Item::Edge(edge) = self.item(vertex) else { unreachable!("not an edge") };
        edge
    }

    pub fn starts_at(&self, position: PositionId) -> bool {
        self.items.first() == Some(&Item::Position(position))
    }

    pub fn positions(&self) -> impl Iterator<Item = PositionId> + '_ {
        self.items.iter().filter_map(|item| match *item {
            Item::Position(position) => Some(position),
            _ => None,
        })
    }

    pub fn size(&self) -> usize {
        self.items.len() + self.forward.items.len()
    }
}

struct WithPriorities<'a> {
    game: &'a PartialGame,
    arena: &'a Arena,
}

impl conjunction::Arena for WithPriorities<'_> {
    type Position = PositionId;
    type Move = LetterId;

    fn vertex_count(&self) -> usize {
        self.game.items.len()
    }

    #[inline]
    fn layer(&self, vertex: Vertex) -> Layer {
        self.game.item(vertex).layer_and_index().0
    }

    #[inline]
    fn successors(&self, vertex: Vertex) -> &[Vertex] {
        self.game.forward.row(vertex)
    }

    #[inline]
    fn predecessors(&self, vertex: Vertex) -> &[Vertex] {
        self.game.backward.row(vertex)
    }

    #[inline]
    fn priorities(&self, edge: Vertex) -> &[Priority] {
        self.arena.priorities_of(self.game.edge(edge))
    }

    fn position_name(&self, position: Vertex) -> PositionId {
        self.game.position(position)
    }

    fn move_name(&self, choice: Vertex) -> LetterId {
        self.game.letter(choice)
    }
}
