//! Game logic: whether some strategy of a coalition leaves a tree that satisfies a formula.
//!
//! That is the emptiness game of `sat`, with the model's state in each position. The builder picks
//! the disjuncts and a move, and gives each `EX` obligation to one successor; the refuter picks a
//! successor. Unlike in `sat`, a state has only one child for each successor, which must serve all
//! that it is given.
//!
//! | module | job |
//! |---|---|
//! | `automaton` | the formula as an ACG of one agent, which reads the formulas about the whole game |
//! | `bounds` | the obligations that no strategy meets, and those that all do |
//! | `letters` | the ways to meet some obligations in a state, and the traces through them |
//! | `game` | the parity game, and the builder's strategy |
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod automaton;
mod bounds;
mod game;
mod letters;

use std::ops::Range;

use amc_base::{Rows, Stop};

pub use automaton::Automaton;
pub use game::Solved;

type Interner<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;

/// The sets of successors among which a coalition chooses. A set that contains another counts: it
/// may serve more `EX`.
#[derive(Clone, Debug, Default)]
pub struct Arena {
    /// The choices of each state; none until it is explored.
    choices: Vec<Range<u32>>,
    successors: Rows,
}

impl Arena {
    /// Adds unexplored states, up to this number.
    pub fn grow(&mut self, state_count: usize) {
        self.choices.resize(state_count, 0..0);
    }

    pub fn is_explored(&self, state: u32) -> bool {
        !self.choices(state).is_empty()
    }

    /// Records the choices of a state. No set has a state twice.
    pub fn insert(
        &mut self,
        state: u32,
        sets: impl IntoIterator<Item = Vec<u32>>,
    ) -> Result<(), Stop> {
        let first = self.successors.len() as u32;
        for set in sets {
            self.successors.items.extend(set);
            u32::try_from(self.successors.items.len()).map_err(|_| Stop::Memory)?;
            self.successors.close();
        }
        self.choices[state as usize] = first..self.successors.len() as u32;
        Ok(())
    }

    fn choices(&self, state: u32) -> Range<u32> {
        self.choices[state as usize].clone()
    }
}
