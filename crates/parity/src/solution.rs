//! Who wins where, and how.

use crate::game::{Game, Player, Vertex};

/// The winning regions and a positional strategy for each player on its own region.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(crate) winners: Vec<Player>,
    pub(crate) choices: Vec<Vertex>,
}

impl Solution {
    /// A claimed solution, for [`verify`](crate::verify): a winner and a choice for each vertex.
    pub fn claim(vertices: impl IntoIterator<Item = (Player, Option<Vertex>)>) -> Self {
        let (winners, choices) =
            vertices.into_iter().map(|(who, to)| (who, to.unwrap_or(Vertex::NONE))).unzip();
        Self { winners, choices }
    }

    #[inline]
    pub fn winner(&self, vertex: Vertex) -> Player {
        self.winners[vertex.index()]
    }

    /// The successor that the owner picks; `None` where the owner loses.
    #[inline]
    pub fn choice(&self, vertex: Vertex) -> Option<Vertex> {
        Some(self.choices[vertex.index()]).filter(|&to| to != Vertex::NONE)
    }

    /// The successors that remain when the winner of `vertex` keeps to its strategy.
    #[inline]
    pub fn moves<'a>(&'a self, game: &'a Game, vertex: Vertex) -> &'a [Vertex] {
        if game.owner(vertex) == self.winner(vertex) {
            std::slice::from_ref(&self.choices[vertex.index()])
        } else {
            game.successors(vertex)
        }
    }
}
