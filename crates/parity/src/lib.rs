//! Parity games: solvers, verifier and the PGSolver format.
//!
//! The highest priority seen for ever decides a play: [`Player::Even`] wins if it is even. A player
//! who must move and cannot loses.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod components;
pub mod conjunction;
mod cycles;
mod game;
mod pgsolver;
mod schedule;
mod solution;
mod subgame;
mod tangles;
mod tuning;
mod verify;
mod zielonka;

pub use game::{Game, Player, Vertex};
pub use pgsolver::{GameFile, Mistake};
pub use schedule::solve;
pub use solution::Solution;
pub use verify::{Flaw, verify};
