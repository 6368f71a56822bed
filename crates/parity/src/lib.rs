//! Parity games: solvers, verifier and the PGSolver format.
//!
//! The highest priority seen for ever decides a play: [`Player::Even`] wins if it is even. A player
//! who must move and cannot loses.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod components;
mod game;
mod solution;
mod subgame;
mod verify;
mod zielonka;

use amc_limits::{Budget, Stop};

pub use game::{Game, Player, Vertex};
pub use solution::Solution;
pub use verify::{Flaw, verify};

/// The winner of every vertex, with a positional winning strategy for each player.
pub fn solve(game: &Game, budget: &Budget) -> Result<Solution, Stop> {
    let mut subgame = subgame::Subgame::new(game, budget)?;
    zielonka::solve(&mut subgame)?;
    Ok(subgame.into_solution())
}
