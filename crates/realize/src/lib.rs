//! Realisability of linear-time specifications, and their controllers.
//!
//! The formula's deterministic monitor is the arena of a game in which one player sets the inputs
//! and the other the outputs (`arena`). Nested fixpoints solve it on decision diagrams (`solve`),
//! so neither states nor letters are listed. The winner's moves become a circuit (`strategy`),
//! which a model checker that shares no automaton with the solver holds against the formula
//! (`model_check`). Only the formats that show states list them (`machine`).
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod aiger;
mod arena;
mod circuit;
mod clash;
mod hoa;
mod image;
mod machine;
mod model_check;
mod obligations;
mod picture;
mod solve;
mod strategy;
pub mod tlsf;
mod tuning;

use amc_base::{Budget, Stop};
use amc_syntax::{FormulaId, Formulas, PropId};

pub use circuit::Circuit;
pub use clash::{Clash, clash};
pub use machine::Machine;

use arena::Arena;

/// Is there a machine that sets the outputs so that the formula holds whatever the inputs are?
#[derive(Clone, Debug)]
pub struct Problem {
    pub formulas: Formulas,
    /// Plain LTL over the inputs and outputs.
    pub formula: FormulaId,
    pub inputs: Vec<PropId>,
    pub outputs: Vec<PropId>,
    /// Whether the outputs of a step are set before its inputs.
    pub moore: bool,
}

/// One of the two players.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    System,
    Environment,
}

impl Problem {
    /// The signals that a player reads, and those that it sets.
    fn signals(&self, side: Side) -> (&[PropId], &[PropId]) {
        match side {
            Side::System => (&self.inputs, &self.outputs),
            Side::Environment => (&self.outputs, &self.inputs),
        }
    }

    fn moves_first(&self, side: Side) -> bool {
        self.moore == (side == Side::System)
    }
}

/// Why there is no circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Stopped(Stop),
    /// The circuit failed its check, for this reason: a bug.
    Fault(&'static str),
}

impl From<Stop> for Failure {
    fn from(why: Stop) -> Self {
        Self::Stopped(why)
    }
}

/// A problem whose winner is known.
pub struct Solved<'a> {
    problem: &'a Problem,
    arena: Arena,
    winner: Side,
    budget: &'a Budget,
}

/// Finds out who wins.
pub fn solve<'a>(problem: &'a Problem, budget: &'a Budget) -> Result<Solved<'a>, Stop> {
    let arena = {
        let _phase = budget.phase("translate");
        Arena::new(problem, budget)?
    };
    budget.count("latches", arena.monitor.latches.len() as u64);
    budget.count("marks", arena.monitor.acceptance.marks.len() as u64);
    let _phase = budget.phase("solve");
    let realizable = solve::Solver::new(&arena, problem, Side::System).wins()?;
    budget.count("diagram nodes", arena.manager.peak_nodes() as u64);
    budget.count("diagram steps", arena.manager.work());
    let winner = if realizable { Side::System } else { Side::Environment };
    Ok(Solved { problem, arena, winner, budget })
}

impl Solved<'_> {
    pub fn winner(&self) -> Side {
        self.winner
    }

    /// The winner's strategy, checked against the formula. Each stage stops with
    /// [`Stop::Timeout`] after `effort` steps on diagrams.
    pub fn circuit(self, effort: u64) -> Result<Circuit, Failure> {
        let Self { problem, arena, winner, budget } = self;
        let mut circuit = {
            let _phase = budget.phase("strategy");
            arena.manager.limit_work(effort);
            strategy::circuit(&arena, problem, winner)?
        };
        drop(arena);
        {
            let _phase = budget.phase("shrink");
            circuit = machine::recode(circuit, budget);
        }
        budget.count("circuit latches", circuit.latch_count() as u64);
        budget.count("circuit gates", circuit.gate_count() as u64);
        let _phase = budget.phase("verify");
        model_check::check(&circuit, problem, effort, budget)?;
        Ok(circuit)
    }
}
