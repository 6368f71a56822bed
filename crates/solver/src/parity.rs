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

use amc_base::Budget;
use amc_parity::{GameFile, Mistake};
use amc_syntax::misplaced::{self, Wanted};
use amc_syntax::{Diagnostic, Source};

use crate::{Error, Fault};

pub use amc_parity::Player;

/// How to read a game.
#[derive(Clone, Debug, Default)]
pub struct Options {
    min_parity: bool,
}

impl Options {
    /// Lets the lowest priority seen for ever decide a play, in place of the highest.
    #[must_use]
    pub fn with_min_parity(mut self, min_parity: bool) -> Self {
        self.min_parity = min_parity;
        self
    }
}

/// The winning regions and strategies of a game.
#[derive(Clone, Debug)]
pub struct Solution {
    file: GameFile,
    solution: amc_parity::Solution,
    warnings: Vec<Diagnostic>,
}

impl Solution {
    /// Likely mistakes in the game's text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The winner of the vertex named by `start`, or else of the one with the lowest id.
    pub fn winner(&self) -> Player {
        self.solution.winner(self.file.start)
    }

    /// Each vertex's id, ascending, with its winner, and the successor to pick if that is its owner.
    pub fn vertices(&self) -> impl Iterator<Item = (u32, Player, Option<u32>)> {
        let Self { file: GameFile { game, ids, .. }, solution, .. } = self;
        game.vertices().map(|vertex| {
            let choice = solution.choice(vertex).map(|to| ids[to.index()]);
            (ids[vertex.index()], solution.winner(vertex), choice)
        })
    }

    /// `paritysol N;`, then `id winner [successor];` for each of the N vertices.
    pub fn to_pgsolver(&self) -> String {
        self.file.show(&self.solution)
    }
}

/// Reads a game, solves it and verifies the solution.
pub fn solve(source: &Source, budget: &Budget) -> Result<Solution, Error> {
    solve_with(source, &Options::default(), budget)
}

/// Like [`solve`], with options.
pub fn solve_with(source: &Source, options: &Options, budget: &Budget) -> Result<Solution, Error> {
    let diagnostic =
        |wrong: Mistake| Diagnostic::error(source, wrong.bytes, wrong.message).help(wrong.cure);
    let parsing = budget.phase("parse");
    let mut file = GameFile::parse(source.text(), budget)?
        .map_err(|wrong| misplaced::explain(source, Wanted::ParityGame, diagnostic(wrong)))?;
    let warnings = file.warnings.drain(..).map(|it| diagnostic(it).into_warning()).collect();
    if options.min_parity {
        file.game.reverse_priorities();
    }
    drop(parsing);

    budget.count("vertices", file.game.vertex_count() as u64);
    budget.count("edges", file.game.edge_count() as u64);
    let solution = {
        let _phase = budget.phase("solve");
        amc_parity::solve(&file.game, budget)?
    };
    let _phase = budget.phase("verify");
    amc_parity::verify(&file.game, &solution, budget)?
        .map_err(|flaw| Error::Fault(Fault(format!("the solution failed its check: {flaw}"))))?;
    Ok(Solution { file, solution, warnings })
}
