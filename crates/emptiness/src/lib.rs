//! Is there a game structure that an ACG accepts? Lemmas 3 and 4 of Schewe and Finkbeiner, twice.
//!
//! | stage | in the paper | [`plain`](mod@plain) lists everything | [`lazy`](mod@lazy) builds what it needs |
//! |---|---|---|---|
//! | ε-elimination | Lemma 1 | `letters`: every label and choice | `letters`: one at a time, from a SAT solver |
//! | bounded | Theorem 2 | `directions`: every maximal set | `needless` atoms go; `successor`: a sample first |
//! | universal | Lemma 2 | `universal`: all sets of active states | `flow`: the traces of one letter |
//! | Safra | Lemma 3 | `deterministic`: one tree for all traces | `trackers`: the cheapest memory for each component |
//! | parity game | Lemma 4 | `game`: built, then solved | `partial`: solved as it grows; `confirm`, `refute` |
//! | model | Lemma 4, Theorem 2 | | `extract` |
//!
//! [`symbolic`] solves the same game on decision diagrams, where its traces need no memory.
//!
//! A lazy search that keeps its logs gives a [`refutation`], which [`certificate`] writes as a proof,
//! and [`explain`] in words.
//!
//! The plain pipeline is there to be read and printed, and the lazy one to be run. They share the
//! ACG and Safra's step, and no other code, so that each tests the other.
//!
//! This crate is internal to `amc`: use `amc-solver`.

pub mod certificate;
mod explain;
pub mod lazy;
pub mod plain;
pub mod refutation;
mod switches;
pub mod symbolic;
mod tuning;

use std::sync::Arc;

use amc_acg::Acg;
use amc_base::{Budget, Stop};

pub use explain::explain;
use lazy::{Automaton, Search};
use plain::{Deterministic, Effort, EmptinessGame, GaveUp, Universal};
pub use switches::{Switch, Switches};

/// The construction as it is printed: each stage in full, from the one before.
pub fn plain(acg: &Acg, turn_based: bool, effort: &mut Effort) -> Result<EmptinessGame, GaveUp> {
    let universal = Universal::of(acg, turn_based, effort)?;
    let deterministic = Deterministic::of(acg, &universal, effort)?;
    Ok(EmptinessGame::of(&deterministic, effort.budget)?)
}

/// The same stages, each on demand: [`Search::advance`] runs them for one position after another.
pub fn lazy(
    acg: Acg,
    turn_based: bool,
    switches: Switches,
    keeps_logs: bool,
    budget: &Budget,
) -> Result<Search, Stop> {
    let automaton = Automaton::new(acg, turn_based, switches, budget)?;
    Ok(Search::new(Arc::new(automaton), keeps_logs))
}
