//! Checks a solution from the definition, with nothing that the solvers' answers rest on.
//!
//! The strategies win if no play that follows them leaves its region, and if every cycle that they
//! allow has a highest priority that favours the region's winner.

use std::fmt;

use amc_base::{Budget, Stop};

use crate::cycles::losing_cycle;
use crate::game::{Game, Vertex};
use crate::solution::Solution;

/// Why a solution is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// It is for a game with another number of vertices.
    WrongSize,
    /// The winner owns this vertex and picks none of its successors.
    NoMove(Vertex),
    /// The play can leave the winner's region from this vertex.
    Leaves(Vertex),
    /// The loser can force a cycle on which this vertex has the highest priority, and win by it.
    LosingCycle(Vertex),
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WrongSize => write!(f, "the solution does not cover the game's vertices"),
            Self::NoMove(at) => write!(f, "the strategy has no legal move at vertex {}", at.0),
            Self::Leaves(at) => write!(f, "the play can leave its region at vertex {}", at.0),
            Self::LosingCycle(at) => write!(f, "the strategy loses a cycle via vertex {}", at.0),
        }
    }
}

impl std::error::Error for Flaw {}

/// Whether each player's strategy wins from all of its region. The outer error is a limit.
pub fn verify(game: &Game, solution: &Solution, budget: &Budget) -> Result<Result<(), Flaw>, Stop> {
    if solution.winners.len() != game.vertex_count() {
        return Ok(Err(Flaw::WrongSize));
    }
    for vertex in game.vertices() {
        budget.check()?;
        let (winner, moves) = (solution.winner(vertex), solution.moves(game, vertex));
        if game.owner(vertex) == winner && !game.successors(vertex).contains(&moves[0]) {
            return Ok(Err(Flaw::NoMove(vertex)));
        }
        if moves.iter().any(|&next| solution.winner(next) != winner) {
            return Ok(Err(Flaw::Leaves(vertex)));
        }
    }
    Ok(losing_cycle(game, solution, budget)?.map_or(Ok(()), |top| Err(Flaw::LosingCycle(top))))
}
