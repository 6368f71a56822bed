//! The game as far as it is known, as a flat graph for the solver.
//!
//! Each player has only the moves found so far, and a position that has no letter yet counts as
//! won. Whoever loses this game is then given more moves where the winner's strategy leads; if
//! there are none to give, the result holds in the whole game.

use amc_acg::Marks;

use super::arena::{Arena, ArrivalId, LetterId, PositionId};

/// A vertex of a [`View`], counting from the root.
pub type Vertex = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Position(PositionId),
    Letter(LetterId),
    Arrival(ArrivalId),
}

/// Adjacency lists in one array.
#[derive(Default)]
pub struct Edges {
    starts: Vec<u32>,
    ends: Vec<Vertex>,
}

impl Edges {
    #[inline]
    pub fn of(&self, vertex: Vertex) -> &[Vertex] {
        &self.ends[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }
}

#[derive(Default)]
pub struct View {
    pub items: Vec<Item>,
    pub forward: Edges,
    pub backward: Edges,
    /// The letters that may have further directions, or that lead to an unsettled position.
    pub unfinished: Vec<Vertex>,
    /// For each kind of item: which are in the view, and their vertices.
    numbering: [(Marks, Vec<Vertex>); 3],
}

impl View {
    /// What can be reached from a position that is open and has a letter.
    pub fn rebuild(&mut self, arena: &Arena, root: PositionId) {
        self.numbering.iter_mut().for_each(|(present, _)| present.clear());
        self.items.clear();
        self.unfinished.clear();
        let mut forward = std::mem::take(&mut self.forward);
        forward.starts.clear();
        forward.ends.clear();
        self.add(Item::Position(root));
        while let Some(&item) = self.items.get(forward.starts.len()) {
            forward.starts.push(forward.ends.len() as u32);
            match item {
                Item::Position(position) => {
                    let letters = arena[position].choices.iter();
                    forward.ends.extend(letters.map(|&(letter, _)| self.add(Item::Letter(letter))));
                }
                Item::Letter(letter) => {
                    let mut finished = arena[letter].complete;
                    for &(arrival, _) in &arena[letter].arrivals {
                        let target = || &arena[arena.target(arrival)];
                        match self.vertex(Item::Arrival(arrival)) {
                            Some(vertex) => forward.ends.push(vertex),
                            None if !target().is_open() => {}
                            None if target().choices.is_empty() => finished = false,
                            None => forward.ends.push(self.add(Item::Arrival(arrival))),
                        }
                    }
                    self.unfinished.extend((!finished).then_some(forward.starts.len() as u32 - 1));
                }
                Item::Arrival(arrival) => {
                    forward.ends.push(self.add(Item::Position(arena.target(arrival))));
                }
            }
        }
        forward.starts.push(forward.ends.len() as u32);
        self.forward = forward;
        self.reverse();
    }

    fn reverse(&mut self) {
        let Edges { starts, ends } = &mut self.backward;
        starts.clear();
        starts.resize(self.items.len() + 1, 0);
        self.forward.ends.iter().for_each(|&end| starts[end as usize] += 1);
        for vertex in 1..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        ends.resize(self.forward.ends.len(), 0);
        for vertex in (0..self.items.len() as u32).rev() {
            for &end in self.forward.of(vertex) {
                starts[end as usize] -= 1;
                ends[starts[end as usize] as usize] = vertex;
            }
        }
    }

    #[inline]
    fn slot(item: Item) -> (usize, usize) {
        match item {
            Item::Position(id) => (0, id.0 as usize),
            Item::Letter(id) => (1, id.0 as usize),
            Item::Arrival(id) => (2, id.0 as usize),
        }
    }

    #[inline]
    pub fn vertex(&self, item: Item) -> Option<Vertex> {
        let (kind, id) = Self::slot(item);
        let (present, vertices) = &self.numbering[kind];
        present.contains(id).then(|| vertices[id])
    }

    fn add(&mut self, item: Item) -> Vertex {
        let (kind, id) = Self::slot(item);
        let (present, vertices) = &mut self.numbering[kind];
        if present.insert(id) {
            vertices.resize(vertices.len().max(id + 1), 0);
            vertices[id] = self.items.len() as u32;
            self.items.push(item);
        }
        vertices[id]
    }

    #[inline]
    pub fn item(&self, vertex: Vertex) -> Item {
        self.items[vertex as usize]
    }

    pub fn position(&self, vertex: Vertex) -> PositionId {
        PositionId(Self::slot(self.item(vertex)).1 as u32)
    }

    pub fn letter(&self, vertex: Vertex) -> LetterId {
        LetterId(Self::slot(self.item(vertex)).1 as u32)
    }

    pub fn size(&self) -> usize {
        self.items.len() + self.forward.ends.len()
    }
}
