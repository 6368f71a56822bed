//! A model with the fewest states.
//!
//! Three searches take turns: the quick one for any smaller model, an exhaustive one for a model
//! with one state fewer, whose failure is the proof, and an exhaustive one that works upwards from
//! one state, so that there is a lower bound to report if a limit comes first. Where agents move at once, fewer states can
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
    /// No model within `move_bound` has fewer states than this.
    pub lower_bound: usize,
    /// How many moves an agent may have in one state of the models that were ruled out. Where
    /// agents take turns, it is one for each state, which is no restriction.
    pub move_bound: usize,
}

/// A model of `spec` with the fewest states, given any model; at a limit, the best so far.
pub fn smallest(model: Model, spec: &Spec, budget: &Budget) -> Smallest {
    let mut pruner = Pruner::new(tidy(model, spec, budget), spec, budget);
    let _phase = budget.phase("smallest");
    let mut floor = Floor { states: 1, attempt: None };
    if pruner.model.fairness.is_empty() {
        // At a limit, both bounds stand as they are.
        _ = descend(&mut pruner, &mut floor, spec, budget);
    }
    let move_bound = match widest_play(spec) {
        Play::InTurns => pruner.model.states.len(),
        Play::AtOnce { moves, .. } => moves,
    };
    let model = if pruner.model.fairness.is_empty() { polish(pruner) } else { pruner.model };
    let lower_bound = floor.states.min(model.states.len());
    Smallest { minimal: lower_bound == model.states.len(), model, lower_bound, move_bound }
}

fn widest_play(spec: &Spec) -> Play {
    let movers = spec.formulas.agent_count();
    if spec.turn_based || movers == 1 {
        return Play::InTurns;
    }
    let fits = |moves: &usize| moves.saturating_pow(movers as u32) <= MAX_JOINT_MOVES;
    Play::AtOnce { movers, moves: (2..=MAX_MOVES).rev().find(fits).unwrap_or(2) }
}

/// The shape that misses no model of so many states or fewer.
fn exhaustive(states: usize, problem: &Problem, spec: &Spec) -> Shape {
    let moves_matter = states > 1 && problem.has_choices();
    let play = if moves_matter { widest_play(spec) } else { Play::InTurns };
    Shape { states, play, exhaustive: true }
}

/// The lower bound, and the attempt to raise it.
struct Floor {
    /// No model has fewer states.
    states: usize,
    /// The search for a model of just that many.
    attempt: Option<Attempt>,
}

impl Floor {
    /// The next shape to rule out, if it is smaller than `top` and fits in memory beside `proof`.
    fn next_shape(
        &self,
        top: Shape,
        proof: Option<&Attempt>,
        problem: &Problem,
        spec: &Spec,
    ) -> Option<Shape> {
        let shape = exhaustive(self.states, problem, spec);
        let held = proof.map(|proof| proof.shape).into_iter().chain([shape]);
        (shape.states < top.states && problem.has_room_for(held)).then_some(shape)
    }

    /// Works on the next shape, and takes the effort spent from `effort`. A model that it finds is
    /// a smallest one.
    fn raise(
        &mut self,
        shape: Shape,
        problem: &Problem,
        effort: &mut u64,
        budget: &Budget,
    ) -> Result<Option<Model>, Stop> {
        let before = self.attempt.as_ref().map_or(0, Attempt::spent);
        let mut attempt =
            self.attempt.take().map_or_else(|| Attempt::new(problem, shape, budget), Ok)?;
        let outcome = attempt.resume(problem, *effort, budget)?;
        *effort = effort.saturating_sub(attempt.spent() - before);
        match outcome {
            Outcome::Found(model) => return Ok(Some(model)),
            Outcome::Refuted => self.states += 1,
            Outcome::Open => (self.attempt, *effort) = (Some(attempt), 0),
        }
        Ok(None)
    }
}

/// Lowers the model and raises the floor until they meet, or until no search can go on.
fn descend(
    pruner: &mut Pruner,
    floor: &mut Floor,
    spec: &Spec,
    budget: &Budget,
) -> Result<(), Stop> {
    if pruner.model.states.len() == 1 {
        return Ok(());
    }
    let problem = Problem::exact(spec, budget)?;
    let mut shapes = Shapes::new(spec, 0, budget)?;
    while floor.states < pruner.model.states.len() {
        let top = exhaustive(pruner.model.states.len() - 1, &problem, spec);
        let fits = problem.has_room_for([top]);
        let mut proof = fits.then(|| Attempt::new(&problem, top, budget)).transpose()?;
        shapes.stay_within(top.states);
        let mut slice = FIRST_SLICE;
        let found = 'search: loop {
            shapes.grant(slice);
            if let Some(found) = shapes.next_candidate(budget)? {
                break found;
            }
            if let Some(proof) = &mut proof {
                match proof.resume(&problem, 2 * slice, budget)? {
                    Outcome::Found(found) => break found,
                    Outcome::Refuted => {
                        floor.states = top.states + 1;
                        return Ok(());
                    }
                    Outcome::Open => {}
                }
            }
            let mut effort = slice;
            while effort > 0
                && let Some(shape) = floor.next_shape(top, proof.as_ref(), &problem, spec)
            {
                if let Some(found) = floor.raise(shape, &problem, &mut effort, budget)? {
                    break 'search found;
                }
            }
            let has_work = !shapes.is_exhausted() || effort == 0;
            if proof.is_none() && (slice == LAST_SLICE || !has_work) {
                return Ok(());
            }
            slice = LAST_SLICE.min(2 * slice);
        };
        if !pruner.offer(merge(found, budget))? {
            return Ok(());
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_floor_rises_to_the_fewest_states_and_no_further() {
        let text = "agents a, b; <<a>> F (p & q); <<b>> F (p & !q); EF (!p & q); !p & !q";
        let (spec, budget): (Spec, _) = (text.parse().unwrap(), Budget::unlimited());
        let problem = Problem::exact(&spec, &budget).unwrap();
        let (top, mut floor) = (exhaustive(9, &problem, &spec), Floor { states: 1, attempt: None });
        let found = loop {
            let shape = floor.next_shape(top, None, &problem, &spec).unwrap();
            if let Some(found) = floor.raise(shape, &problem, &mut 100, &budget).unwrap() {
                break found;
            }
        };
        assert_eq!((floor.states, found.states.len()), (4, 4));
    }
}
