//! Parity games in PGSolver's format, solved with a verified strategy for each player.
//!
//! ```
//! use amc_solver::parity::{self, Player};
//! use amc_solver::{Budget, input::Source};
//!
//! let game = Source::new("game.pg", "parity 1; 0 1 0 0,1; 1 2 1 0;");
//! let solution = parity::solve(&game, &Budget::unlimited())?;
//! assert_eq!(solution.winner(), Player::Even);
//! assert_eq!(solution.to_pgsolver(), "paritysol 2;\n0 0 1;\n1 0;\n");
//! # Ok::<(), amc_solver::Error>(())
//! ```

use amc_limits::Budget;
use amc_parity::GameFile;
use amc_syntax::{Diagnostic, Source};

use crate::{Error, Fault};

pub use amc_parity::Player;

/// The winning regions and strategies of a game.
#[derive(Clone, Debug)]
pub struct Solution {
    file: GameFile,
    solution: amc_parity::Solution,
}

impl Solution {
    /// The winner of the vertex named by `start`, or else of the one with the lowest id.
    pub fn winner(&self) -> Player {
        self.solution.winner(self.file.start)
    }

    /// `paritysol N;`, then `id winner [successor];` for each of the N vertices.
    pub fn to_pgsolver(&self) -> String {
        self.file.show(&self.solution)
    }
}

/// Reads a game, solves it and verifies the solution.
pub fn solve(source: &Source, budget: &Budget) -> Result<Solution, Error> {
    let file = {
        let _phase = budget.phase("parse");
        GameFile::parse(source.text(), budget)?.map_err(|wrong| {
            Error::Input(Diagnostic::error(source, wrong.bytes, wrong.message).help(wrong.cure))
        })?
    };
    budget.count("vertices", file.game.vertex_count() as u64);
    budget.count("edges", file.game.edge_count() as u64);
    let solution = {
        let _phase = budget.phase("solve");
        amc_parity::solve(&file.game, budget)?
    };
    let _phase = budget.phase("verify");
    amc_parity::verify(&file.game, &solution, budget)?
        .map_err(|flaw| Error::Fault(Fault(format!("the solution failed its check: {flaw}"))))?;
    Ok(Solution { file, solution })
}
