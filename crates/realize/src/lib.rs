//! Realisability of linear-time specifications, and their controllers.
//!
//! The formula is simplified (`simplify`) and split into parts without common outputs (`parts`). A
//! part's deterministic monitor is the arena of a game in which one player sets the inputs and the
//! other the outputs (`arena`, `layers`). Zielonka's recursion solves it on decision diagrams
//! (`solve`), so neither states nor letters are listed. The winner's moves become a circuit (`strategy`),
//! which a model checker that shares no automaton with the solver holds against the formula
//! (`model_check`). Only the formats that show states list them (`machine`).
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod aiger;
mod arena;
mod assemble;
mod circuit;
mod clash;
mod game;
mod hoa;
mod image;
mod layers;
mod machine;
mod model_check;
mod obligations;
mod parts;
mod picture;
mod simplify;
mod solve;
mod strategy;
#[cfg(test)]
mod tests;
pub mod tlsf;
mod tuning;

use amc_base::{Budget, Stop};
use amc_syntax::{FormulaId, Formulas, PropId};
use rustc_hash::FxHashMap;

pub use circuit::Circuit;
pub use clash::{Clash, clash};
pub use machine::Machine;

use arena::Arena;
use circuit::Interface;
use solve::system_wins;
use tuning::{TECHNIQUES, Techniques};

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

/// The opponent.
impl std::ops::Not for Side {
    type Output = Self;

    fn not(self) -> Self {
        if self == Self::System { Self::Environment } else { Self::System }
    }
}

impl Problem {
    /// The signals that a player reads, and those that it sets.
    fn signals(&self, side: Side) -> (&[PropId], &[PropId]) {
        match side {
            Side::System => (&self.inputs, &self.outputs),
            Side::Environment => (&self.outputs, &self.inputs),
        }
    }

    /// The player who sets its signals first in each step.
    fn first(&self) -> Side {
        if self.moore { Side::System } else { Side::Environment }
    }

    /// For each proposition, whether it is an output.
    fn output_table(&self) -> Vec<bool> {
        let mut is_output = vec![false; self.formulas.prop_count()];
        self.outputs.iter().for_each(|p| is_output[p.index()] = true);
        is_output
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
    /// All parts if the system wins, and otherwise one that it loses.
    arenas: Vec<Arena>,
    /// The signals that were fixed before the game.
    fixed: FxHashMap<PropId, bool>,
    winner: Side,
    budget: &'a Budget,
}

/// Finds out who wins.
pub fn solve<'a>(problem: &'a Problem, budget: &'a Budget) -> Result<Solved<'a>, Stop> {
    solve_with(problem, &TECHNIQUES, budget)
}

fn solve_with<'a>(
    problem: &'a Problem,
    techniques: &Techniques,
    budget: &'a Budget,
) -> Result<Solved<'a>, Stop> {
    let (mut formulas, is_output) = (problem.formulas.clone(), problem.output_table());
    let (parts, fixed) = {
        let _phase = budget.phase("simplify");
        let rounds = techniques.simplifying_rounds;
        let (formula, fixed) =
            simplify::simplify(&mut formulas, problem.formula, &is_output, rounds, budget)?;
        match techniques.splits {
            true => (parts::parts(&mut formulas, formula, &is_output), fixed),
            false => (vec![formula], fixed),
        }
    };
    budget.count("parts", parts.len() as u64);
    let mut arenas = Vec::new();
    for part in parts {
        let mut arena = {
            let _phase = budget.phase("translate");
            Arena::new(&mut formulas, part, &is_output, problem.first(), techniques, budget)?
        };
        budget.count("latches", arena.monitor.latches.len() as u64);
        budget.count("marks", arena.monitor.acceptance.marks.len() as u64);
        let _phase = budget.phase("solve");
        let realizable =
            match arena.manager.attempt(techniques.first_effort, || system_wins(&arena))? {
                Some(realizable) => realizable,
                None => {
                    arena.keep_to_reachable_states()?;
                    system_wins(&arena)?
                }
            };
        budget.count("diagram nodes", arena.manager.peak_nodes() as u64);
        budget.count("diagram steps", arena.manager.work());
        if !realizable {
            let (arenas, winner) = (vec![arena], Side::Environment);
            return Ok(Solved { problem, arenas, fixed, winner, budget });
        }
        arenas.push(arena);
    }
    Ok(Solved { problem, arenas, fixed, winner: Side::System, budget })
}

impl Solved<'_> {
    pub fn winner(&self) -> Side {
        self.winner
    }

    /// The winner's strategy, checked against the formula. Each stage stops with
    /// [`Stop::Timeout`] after `effort` steps on diagrams.
    pub fn circuit(self, effort: u64) -> Result<Circuit, Failure> {
        let Self { problem, arenas, fixed, winner, budget } = self;
        let (mut parts, mut left) = (Vec::new(), effort);
        for arena in arenas {
            let circuit = {
                let _phase = budget.phase("strategy");
                let before = arena.manager.work();
                arena.manager.limit_work(left);
                let circuit = strategy::circuit(&arena, problem, winner)?;
                left = left.saturating_sub(arena.manager.work() - before);
                circuit
            };
            drop(arena);
            let _phase = budget.phase("shrink");
            parts.push(machine::recode(circuit, budget));
        }
        let (read, set) = problem.signals(winner);
        let constant = |at: usize| fixed.get(&set[at]) == Some(&true);
        let circuit =
            Circuit::side_by_side(Interface::new(problem, winner, read, set), &parts, constant);
        budget.count("circuit latches", circuit.latch_count() as u64);
        budget.count("circuit gates", circuit.gate_count() as u64);
        let _phase = budget.phase("verify");
        model_check::check(&circuit, problem, effort, budget)?;
        Ok(circuit)
    }
}
