//! The systems of the two papers beyond formulas and plain games, each against brute force.

mod automata;
mod choices;
mod game_logic;
mod games;
mod graphs;
mod observed;
mod schema;
