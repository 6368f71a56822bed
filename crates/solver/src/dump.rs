//! The stages of Schewe and Finkbeiner's construction, built in full for a small specification.
//!
//! It prints the plain pipeline: every letter, every direction, Safra trees everywhere, one parity
//! game, nothing learned.

mod listing;
mod stages;

use std::fmt;

use amc_acg::{Acg, Shortcuts};
use amc_base::{Budget, Stop};
use amc_emptiness::plain::{Deterministic, Effort, EmptinessGame, GaveUp, Universal};
use amc_syntax::Spec;

use stages::Printer;

/// About a second's work, and more than anyone will read.
const STEPS_TO_SHOW: usize = 5_000_000;

/// A stage of the construction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The automaton over concurrent game structures (Theorem 1).
    Acg,
    /// The same without ε-moves (Lemma 1).
    EpsilonFree,
    /// The universal automaton over letters and directions (Theorem 2 and Lemma 2).
    Universal,
    /// Its Safra-Piterman determinisation (Lemma 3).
    Deterministic,
    /// The emptiness game, solved (Lemma 4).
    Game,
}

/// How to write a stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A listing with a legend.
    Text,
    /// A graph for Graphviz.
    Dot,
    /// A parity game file; only for [`Stage::Game`].
    PgSolver,
    /// The format `amc-acg`, which reads back as a specification; only for [`Stage::Acg`].
    Json,
}

/// Why a stage cannot be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// Listing everything would take too long.
    TooLarge,
    /// PGSolver's format was asked for a stage that is not the game.
    NotAGame,
    /// JSON was asked for a stage that is not the first.
    NotAnAcg,
    /// The specification has `exists<<C>>` or `forall<<C>>`, for which there are no stages.
    GameLogic,
    /// A limit was reached.
    Stopped(Stop),
}

impl From<Stop> for Error {
    fn from(why: Stop) -> Self {
        Self::Stopped(why)
    }
}

#[doc(hidden)]
impl From<GaveUp> for Error {
    fn from(reason: GaveUp) -> Self {
        match reason {
            GaveUp::TooLarge => Self::TooLarge,
            GaveUp::Stopped(why) => Self::Stopped(why),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge => {
                f.write_str("the specification is too large to list this stage in full")
            }
            Self::NotAGame => {
                f.write_str("only the stage `game` can be written in PGSolver's format")
            }
            Self::NotAnAcg => f.write_str("only the stage `acg` can be written as JSON"),
            Self::GameLogic => f.write_str("game logic has no automaton over game structures"),
            Self::Stopped(why) => why.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

/// Builds the stages up to `stage`, and writes that one.
pub fn dump(spec: &Spec, stage: Stage, format: Format, budget: &Budget) -> Result<String, Error> {
    if format == Format::PgSolver && stage != Stage::Game {
        return Err(Error::NotAGame);
    }
    spec.refuse_game_logic().map_err(|_| Error::GameLogic)?;
    let (spec, acg) = translate(spec, budget)?;
    if format == Format::Json {
        return if stage == Stage::Acg { Ok(acg.to_json(&spec)) } else { Err(Error::NotAnAcg) };
    }
    let effort = &mut Effort { steps_left: STEPS_TO_SHOW, budget };
    let printer = Printer { spec: &spec, acg: &acg };
    let listing = match stage {
        Stage::Acg => printer.acg(effort)?,
        Stage::EpsilonFree => printer.epsilon_free(effort)?,
        _ => {
            let universal = Universal::of(&acg, spec.turn_based, effort)?;
            if stage == Stage::Universal {
                printer.universal(&universal, effort)?
            } else {
                let automaton = Deterministic::of(&acg, &universal, effort)?;
                if stage == Stage::Deterministic {
                    printer.deterministic(&universal, &automaton, effort)?
                } else {
                    let game = EmptinessGame::of(&automaton, budget)?;
                    if format == Format::PgSolver {
                        return Ok(game.arena.to_pgsolver(|vertex| game.describe(vertex)));
                    }
                    printer.game(&game, effort)?
                }
            }
        }
    };
    Ok(if format == Format::Dot { listing.to_dot() } else { listing.to_text() })
}

/// The plain construction's verdict, if it takes at most `steps` steps.
#[doc(hidden)]
pub fn is_satisfiable(spec: &Spec, steps: usize, budget: &Budget) -> Result<bool, Error> {
    let (spec, acg) = translate(spec, budget)?;
    let effort = &mut Effort { steps_left: steps, budget };
    Ok(amc_emptiness::plain(&acg, spec.turn_based, effort)?.builder_wins())
}

/// The ACG, with a copy of the specification that knows the formulas of its states.
fn translate(spec: &Spec, budget: &Budget) -> Result<(Spec, Acg), Stop> {
    let mut spec = spec.in_full(budget)?.into_owned();
    let roots: Vec<_> = spec.requirements.iter().map(|requirement| requirement.formula).collect();
    let acg = amc_acg::translate(&mut spec.formulas, &roots, Shortcuts::Off, budget)?;
    Ok((spec, acg))
}
