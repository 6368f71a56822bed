//! A resumable search for any small model, over ever larger shapes.
//!
//! Refuting a shape that is just too small can take far longer than finding a model of a larger
//! one. So a few shapes are under way at once and share the effort evenly. A shape is encoded only
//! once its cost has been saved up, which keeps a short call short.

use amc_acg::Shortcuts;
use amc_base::{Abort, Budget, Stop};
use amc_cgs::{Checker, Model};
use amc_syntax::Spec;

use crate::bounded::{Attempt, Outcome, Play, Problem, Shape};
use crate::tuning::{HEAD_START, MAX_ATTEMPTS, MIN_SLICE, SIZES, WIDTHS};

/// A search for a small model of a specification. It can never show that there is none.
pub struct Search {
    spec: Spec,
    /// Set up by the first call that can afford it.
    shapes: Option<Shapes>,
    saved: u64,
}

impl Search {
    pub fn new(spec: &Spec) -> Self {
        Self { spec: spec.clone(), shapes: None, saved: 0 }
    }

    /// Goes on for about `effort` microseconds. A model that it returns has passed the checker;
    /// later calls look for a smaller one.
    pub fn advance(&mut self, effort: u64, budget: &Budget) -> Result<Option<Model>, Abort> {
        let (shapes, effort) = match &mut self.shapes {
            Some(shapes) => (shapes, effort),
            unset => {
                self.saved = self.saved.saturating_add(effort);
                let Some(rest) = self.saved.checked_sub(setup_cost(&self.spec)) else {
                    return Ok(None);
                };
                (unset.insert(Shapes::new(&self.spec, usize::MAX, budget)?), rest)
            }
        };
        shapes.grant(effort);
        let Some(model) = shapes.next_candidate(budget)? else { return Ok(None) };
        if !Checker::new(&self.spec).holds(&model, budget)? {
            return Err(Abort::fault("the small model that was found fails the model checker"));
        }
        shapes.stay_within(model.states.len() - 1);
        Ok(Some(model))
    }

    /// Whether every shape that fits in memory has been refuted, so that no call can find more.
    pub fn is_exhausted(&self) -> bool {
        self.shapes.as_ref().is_some_and(Shapes::is_exhausted)
    }
}

/// About the effort that [`Shapes::new`] takes.
pub(crate) fn setup_cost(spec: &Spec) -> u64 {
    spec.formulas.id_bound() as u64 / 2
}

/// The shapes still to be tried, and those under way.
pub(crate) struct Shapes {
    problem: Problem,
    /// The cheapest comes last.
    waiting: Vec<Shape>,
    attempts: Vec<Attempt>,
    done: Vec<Shape>,
    /// Effort granted and not yet spent; a slice that runs over leaves a debt.
    credit: i64,
}

impl Shapes {
    pub fn new(spec: &Spec, most_states: usize, budget: &Budget) -> Result<Self, Stop> {
        let problem = Problem::new(spec, Shortcuts::On, budget)?;
        let mut shapes = Self {
            problem,
            waiting: Vec::new(),
            attempts: Vec::new(),
            done: Vec::new(),
            credit: 0,
        };
        shapes.stay_within(most_states);
        Ok(shapes)
    }

    pub fn grant(&mut self, effort: u64) {
        self.credit = self.credit.saturating_add_unsigned(effort);
    }

    pub fn is_exhausted(&self) -> bool {
        self.waiting.is_empty() && self.attempts.is_empty()
    }

    /// Looks only at shapes of at most so many states from now on.
    pub fn stay_within(&mut self, most_states: usize) {
        let problem = &self.problem;
        self.attempts.retain(|attempt| attempt.shape.states <= most_states);
        let simultaneous = !problem.in_turns && problem.has_choices();
        let widths = WIDTHS.iter().filter(|width| simultaneous && width.0 <= problem.agent_count());
        let at_once = widths.map(|&(movers, moves)| Play::AtOnce { movers, moves });
        let sizes = SIZES.into_iter().filter(|&size| size < most_states);
        let last = Some(most_states).filter(|size| (1..=SIZES[SIZES.len() - 1]).contains(size));
        self.waiting.clear();
        for states in sizes.chain(last) {
            let plays = [Play::InTurns].into_iter().chain(at_once.clone().filter(|_| states > 1));
            self.waiting.extend(plays.map(|play| Shape { states, play, exhaustive: false }));
        }
        self.waiting.retain(|&shape| {
            let begun = self.attempts.iter().any(|attempt| attempt.shape == shape);
            !begun && !self.done.contains(&shape) && problem.has_room_for([shape])
        });
        self.waiting.sort_by_key(|&shape| problem.size(shape));
        self.waiting.reverse();
    }

    /// Works until it finds a structure, which has yet to be checked, or the effort is spent.
    pub fn next_candidate(&mut self, budget: &Budget) -> Result<Option<Model>, Stop> {
        while self.credit > 0 {
            let behind = (0..self.attempts.len()).min_by_key(|&at| self.attempts[at].spent());
            let least = behind.map_or(u64::MAX, |at| self.attempts[at].spent());
            let next = self.waiting.last().map(|&shape| (shape, self.problem.cost(shape)));
            if let Some((shape, cost)) = next
                && least >= HEAD_START * cost
            {
                if self.credit.unsigned_abs() < cost {
                    break;
                }
                self.begin(shape, budget)?;
                continue;
            }
            let Some(at) = behind else { break };
            let slice = (least / 2).max(MIN_SLICE).min(self.credit.unsigned_abs());
            let attempt = &mut self.attempts[at];
            let outcome = attempt.resume(&self.problem, slice, budget)?;
            self.credit = self.credit.saturating_sub_unsigned(attempt.spent() - least + 1);
            if matches!(outcome, Outcome::Open) {
                continue;
            }
            self.done.push(self.attempts.remove(at).shape);
            if let Outcome::Found(mut model) = outcome {
                crate::merge::drop_unreachable(&mut model);
                model
                    .states
                    .iter_mut()
                    .enumerate()
                    .for_each(|(at, state)| state.name = format!("s{at}"));
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    fn begin(&mut self, shape: Shape, budget: &Budget) -> Result<(), Stop> {
        while self.attempts.len() >= MAX_ATTEMPTS
            || !self.problem.has_room_for(self.attempts.iter().map(|a| a.shape).chain([shape]))
        {
            self.done.push(self.attempts.remove(0).shape);
        }
        let attempt = Attempt::new(&self.problem, shape, budget)?;
        budget.count("model shapes tried", 1);
        self.waiting.pop();
        self.credit = self.credit.saturating_sub_unsigned(attempt.spent());
        self.attempts.push(attempt);
        Ok(())
    }
}
