//! Can a state still meet an eventuality? This is property-directed reachability over sets of
//! obligations: lemmas say which sets cannot meet it within so many steps, and they steer the search
//! for a path. When one level has no lemma of its own, those above it keep one another true for
//! ever, so their cores put the eventuality off for ever and are dead.

use amc_base::Stop;
use amc_syntax::FormulaId;
use rustc_hash::FxHashSet;

use super::circuit::Step;
use super::lemmas::{Claim, Deadline};
use super::set::Obligations;
use super::stepper::Stepper;
use crate::tuning::DEEP_LEVEL;

/// The steps from `start` to a state that can meet `until` at once, or `None` if `start` is dead.
pub(super) fn approach(
    stepper: &mut Stepper,
    start: &Obligations,
    until: FormulaId,
) -> Result<Option<Vec<Step>>, Stop> {
    let mut run = BlindRun::default();
    while !stepper.lemmas.is_dead(start) {
        let calls = stepper.calls;
        let level = stepper.lemmas.first_open_level(start, Deadline { until, level: 0 });
        if let Some(steps) = search(stepper, start, Deadline { until, level })? {
            return Ok(Some(steps));
        }
        raise_lemmas(stepper, Deadline { until, level })?;
        if level >= DEEP_LEVEL && run.extend(stepper, start, until, (stepper.calls - calls) / 2)? {
            return Ok(Some(run.steps));
        }
    }
    Ok(None)
}

/// Finds a path, or learns that `start` misses the deadline.
fn search(
    stepper: &mut Stepper,
    start: &Obligations,
    deadline: Deadline,
) -> Result<Option<Vec<Step>>, Stop> {
    let until = deadline.until;
    let (mut steps, mut levels) = (Vec::<Step>::new(), vec![deadline.level]);
    while let Some(&level) = levels.last() {
        let state = steps.last().map_or(start, |step| &step.next);
        let deadline = Deadline { until, level };
        let open = stepper.lemmas.first_open_level(state, deadline);
        if open > level || stepper.lemmas.is_dead(state) {
            levels.pop();
            // Giving the state more time finds long paths long before the levels reach that far.
            if open > level && !levels.is_empty() && open < levels[0] {
                levels.push(open);
                continue;
            }
            steps.pop();
            continue;
        }
        match stepper.step_towards(state, deadline)? {
            Ok(step) if step.postponed.has(until) => {
                steps.push(step);
                levels.push(level - 1);
            }
            Ok(_) => return Ok(Some(steps)),
            Err((core, claim)) => stepper.generalise(core, claim)?,
        }
    }
    Ok(None)
}

/// Moves each lemma up to the deadline a level higher if it holds there, and declares dead those
/// above a level that is left empty.
fn raise_lemmas(stepper: &mut Stepper, deadline: Deadline) -> Result<(), Stop> {
    let until = deadline.until;
    for level in 0..=deadline.level {
        let (here, above) = (Deadline { until, level }, Deadline { until, level: level + 1 });
        let Some(frame) = stepper.lemmas.frames(until).get(level) else { break };
        for id in frame.clone() {
            let (lemmas, lemma) = (&stepper.lemmas, &stepper.lemmas[id]);
            let stands =
                |next| lemmas.first_open_level(next, here) == level && !lemmas.is_dead(next);
            if lemma.claim == Claim::Retired || lemma.obstacle.as_ref().is_some_and(stands) {
                continue;
            }
            match stepper.step_towards(&lemma.core.clone(), above)? {
                Ok(step) => stepper.lemmas.set_obstacle(id, step.next),
                Err((core, claim)) => {
                    if claim == Claim::Dead {
                        stepper.lemmas.retire(id);
                    }
                    stepper.learn(core, claim);
                }
            }
        }
        if stepper.lemmas.frames(until)[level].is_empty() {
            for core in stepper.lemmas.take_from(here) {
                stepper.learn(core, Claim::Dead);
            }
            break;
        }
    }
    Ok(())
}

/// A path that takes whatever step comes. Where steps are forced, as in a counter, it reaches a
/// far goal in linear time, while levels would take at least quadratic time.
#[derive(Default)]
struct BlindRun {
    steps: Vec<Step>,
    seen: FxHashSet<Obligations>,
    stuck: bool,
}

impl BlindRun {
    /// Whether it reaches a state that can meet `until`, within about that many calls.
    fn extend(
        &mut self,
        stepper: &mut Stepper,
        start: &Obligations,
        until: FormulaId,
        calls: u64,
    ) -> Result<bool, Stop> {
        let end = stepper.calls + calls;
        while !self.stuck && stepper.calls < end {
            let state = self.steps.last().map_or(start, |step| &step.next);
            if stepper.step_towards(state, Deadline { until, level: 0 })?.is_ok() {
                return Ok(true);
            }
            if stepper.solve(&[])? {
                let step = stepper.circuit.read_step(state);
                self.stuck = !self.seen.insert(step.next.clone());
                self.steps.push(step);
            } else {
                stepper.generalise(stepper.core(state), Claim::Dead)?;
                self.stuck = self.steps.pop().is_none();
            }
        }
        Ok(false)
    }
}
