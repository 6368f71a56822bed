//! A model with the fewest states.
//!
//! Two searches take turns: the quick one for any smaller model, and an exhaustive one for a model
//! with one state fewer, whose failure is the proof. Where agents move at once, fewer states can
//! sometimes be bought with more moves, so the proof holds under a bound on each agent's moves.

use amc_base::{Budget, Stop};
use amc_cgs::Model;
use amc_syntax::Spec;

use crate::bounded::{Attempt, Outcome, Play, Problem, Shape};
use crate::merge::merge;
use crate::prune::Pruner;
use crate::search::Shapes;
use crate::tidy::{polish, tidy};
use crate::tuning::{FIRST_SLICE, LAST_SLICE, MAX_JOINT_MOVES, MAX_MOVES};

/// The outcome of [`smallest`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Smallest {
    pub model: Model,
    /// Whether it is proved that no model within `move_bound` has fewer states.
    pub minimal: bool,
    /// How many moves an agent may have in one state of the models that were ruled out. Where
    /// agents take turns, it is one for each state, which is no restriction.
    pub move_bound: usize,
}

/// A model of `spec` with the fewest states, given any model; at a limit, the best so far.
pub fn smallest(model: Model, spec: &Spec, budget: &Budget) -> Smallest {
    let mut pruner = Pruner::new(tidy(model, spec, budget), spec, budget);
    let _phase = budget.phase("smallest");
    let minimal =
        pruner.model.fairness.is_empty() && descend(&mut pruner, spec, budget) == Ok(true);
    let move_bound = match widest_play(spec) {
        Play::InTurns => pruner.model.states.len(),
        Play::AtOnce { moves, .. } => moves,
    };
    let model = if pruner.model.fairness.is_empty() { polish(pruner) } else { pruner.model };
    Smallest { model, minimal, move_bound }
}

fn widest_play(spec: &Spec) -> Play {
    let movers = spec.formulas.agent_count();
    if spec.turn_based || movers == 1 {
        return Play::InTurns;
    }
    let fits = |moves: &usize| moves.saturating_pow(movers as u32) <= MAX_JOINT_MOVES;
    Play::AtOnce { movers, moves: (2..=MAX_MOVES).rev().find(fits).unwrap_or(2) }
}

/// Whether the model that it ends with is proved to be the smallest.
fn descend(pruner: &mut Pruner, spec: &Spec, budget: &Budget) -> Result<bool, Stop> {
    if pruner.model.states.len() == 1 {
        return Ok(true);
    }
    let problem = Problem::exact(spec, budget)?;
    let mut shapes = Shapes::new(spec, 0, budget)?;
    loop {
        let states = pruner.model.states.len() - 1;
        if states == 0 {
            return Ok(true);
        }
        let moves_matter = states > 1 && problem.has_choices();
        let play = if moves_matter { widest_play(spec) } else { Play::InTurns };
        let shape = Shape { states, play, exhaustive: true };
        let fits = problem.has_room_for([shape]);
        let mut proof = fits.then(|| Attempt::new(&problem, shape, budget)).transpose()?;
        shapes.stay_within(states);
        let mut slice = FIRST_SLICE;
        let found = loop {
            shapes.grant(slice);
            if let Some(found) = shapes.next_candidate(budget)? {
                break found;
            }
            match proof
                .as_mut()
                .map(|proof| proof.resume(&problem, 2 * slice, budget))
                .transpose()?
            {
                Some(Outcome::Found(found)) => break found,
                Some(Outcome::Refuted) => return Ok(true),
                None if slice == LAST_SLICE || shapes.is_exhausted() => return Ok(false),
                _ => slice = LAST_SLICE.min(2 * slice),
            }
        };
        if !pruner.offer(merge(found, budget))? {
            return Ok(false);
        }
    }
}
