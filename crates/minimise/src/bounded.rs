//! Bounded synthesis: whether there is a model of one [`Shape`], as a SAT problem.
//!
//! The solver guesses the model ([`arena`]) together with an accepting run of the specification's
//! alternating automaton on it ([`run`]). Parity games have positional strategies, so a run needs
//! one choice for each pair of a model state and an automaton state.

mod arena;
mod problem;
mod run;

use amc_base::{Budget, Stop};
use amc_boolean::sat::Sat;
use amc_cgs::Model;

use arena::Arena;
pub(crate) use problem::Problem;

/// Who may move in one state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Play {
    /// One agent picks among any number of successors.
    InTurns,
    /// So many agents, which may differ from state to state, have up to so many moves each.
    AtOnce { movers: usize, moves: usize },
}

/// The models that one SAT problem ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    /// Smaller models are covered too, since a loop can always be unrolled.
    pub states: usize,
    pub play: Play,
    /// Whether runs may put eventualities off as long as any could need to. If not, the problem is
    /// smaller and its refutation proves nothing.
    pub exhaustive: bool,
}

pub(crate) enum Outcome {
    /// It has yet to be checked.
    Found(Model),
    Refuted,
    Open,
}

/// A SAT problem under way.
pub(crate) struct Attempt {
    pub shape: Shape,
    sat: Sat,
    arena: Arena,
}

impl Attempt {
    pub fn new(problem: &Problem, shape: Shape, budget: &Budget) -> Result<Self, Stop> {
        let mut sat = Sat::new(budget);
        let arena = Arena::new(&mut sat, problem, shape, budget)?;
        run::require_acceptance(&mut sat, problem, &arena, shape, budget)?;
        Ok(Self { shape, sat, arena })
    }

    /// The effort that has gone into it.
    pub fn spent(&self) -> u64 {
        self.sat.effort()
    }

    /// Goes on for about this much effort.
    pub fn resume(
        &mut self,
        problem: &Problem,
        effort: u64,
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        self.sat.set_budget(budget);
        Ok(match self.sat.solve_for(effort)? {
            Some(true) => Outcome::Found(self.arena.read_model(&self.sat, problem)),
            Some(false) => Outcome::Refuted,
            None => Outcome::Open,
        })
    }
}
