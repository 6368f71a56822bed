//! The same game as a fixpoint over sets of positions, which are held as decision diagrams.
//!
//! It lists no position, letter or direction, so it is far ahead of the search where many parties
//! act independently, and far behind where its diagrams find no good order. It gives a verdict only:
//! no model and no proof.
//!
//! It applies where each rejecting component is one eventuality, as in ATL. Then the builder can
//! attend to them one at a time, and a set of active states is won if it lies in the greatest set Z
//! from which the builder can stay in Z, and can bring each active eventuality to its end within Z.

mod compatible;
mod encoding;
mod order;

use amc_acg::StateId;
use amc_base::{Budget, Stop};
use amc_boolean::bdd::{Bdd, Manager};

use crate::lazy::Automaton;
use encoding::{Encoding, Eventuality};

/// How an attempt ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Whether some model satisfies all the states.
    Decided(bool),
    OutOfSteps,
    /// The automaton needs a memory for its traces, or is too large.
    Unsuitable,
}

/// Decides whether `roots` have a model, within so many steps on diagrams.
pub fn solve(
    automaton: &Automaton,
    roots: &[StateId],
    steps: u64,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let manager = Manager::new(budget);
    let outcome = manager.attempt(steps, || match Encoding::new(automaton, roots, &manager)? {
        Some(encoding) => builder_wins(&encoding).map(Outcome::Decided),
        None => Ok(Outcome::Unsuitable),
    });
    budget.count("diagram steps", manager.work());
    Ok(outcome?.unwrap_or(Outcome::OutOfSteps))
}

fn builder_wins(game: &Encoding) -> Result<bool, Stop> {
    let mut won = game.manager.constant(true);
    let (mut turn, mut confirmed) = (0, 0);
    loop {
        // For each agent that may move, the letters whose directions all lead to won positions.
        let staying = game.letters_into(&won, None)?;
        let letters = game.manager.any(staying.iter().cloned());
        let mut kept = game.positions_with(&letters) & &won;
        let has_start = game.has_start(&letters);
        game.manager.check()?;
        if !has_start {
            return Ok(false);
        }
        // Staying is far cheaper to test than an eventuality, so it comes first.
        while kept == won {
            if confirmed == game.eventualities.len() {
                return game.manager.check().map(|()| true);
            }
            kept = without_endless(game, &game.eventualities[turn], &won, &staying)?;
            turn = (turn + 1) % game.eventualities.len();
            confirmed += 1;
        }
        won = kept;
        confirmed = 0;
    }
}

/// The won positions, apart from those where the refuter can keep the eventuality pending for ever.
fn without_endless(
    game: &Encoding,
    eventuality: &Eventuality,
    won: &Bdd,
    staying: &[Bdd],
) -> Result<Bdd, Stop> {
    let pending = won & &eventuality.is_active;
    let mut ending = game.manager.constant(false);
    loop {
        let larger = game.positions_with(&game.letters_towards(eventuality, &ending, staying)?);
        let is_done = larger == ending || pending.implies(&larger);
        game.manager.check()?;
        if is_done {
            return Ok(won & (larger | !&eventuality.is_active));
        }
        ending = larger;
    }
}
