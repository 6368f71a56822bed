//! The search for a lasso: a path that always serves the eventuality that has waited longest, and
//! backs out of states that turn out to be dead.
//!
//! It is complete. Every retreat follows a new dead core, and there are finitely many. Between
//! retreats no eventuality waits for ever, so some state recurs with none put off all the way
//! round, and that closes the loop.

use std::hash::BuildHasher;

use amc_base::{Budget, Stop};
use amc_boolean::sat::Lit;
use amc_syntax::{FormulaId, Formulas, Node, PropId};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::Step;
use super::guess::Guesser;
use super::lemmas::Claim;
use super::reach::approach;
use super::set::Obligations;
use super::stepper::Stepper;
use super::word::Lasso;
use crate::tuning::{CAREFUL_TRIES, LOOK_BACK};

/// A word that satisfies all the conjuncts.
pub(super) fn walk(
    formulas: &Formulas,
    conjuncts: &[FormulaId],
    budget: &Budget,
) -> Result<Option<Lasso>, Stop> {
    let (mut always, mut start) = (Vec::new(), Vec::new());
    for &f in conjuncts {
        match formulas[f] {
            Node::Release(FormulaId::FALSE, invariant) => always.push(invariant),
            _ => start.push(f),
        }
    }
    let invariants = formulas.conjuncts(always).into_iter().collect();
    let mut stepper = Stepper::new(formulas, &invariants, budget);
    let mut path = Path::default();
    path.push(Step { next: start.into_iter().collect(), ..Step::default() });
    let answer = path.extend_to_lasso(&mut stepper, Guesser::new(formulas, conjuncts));
    budget.count("lasso SAT calls", stepper.calls);
    budget.count("lasso lemmas", stepper.lemmas.count() as u64);
    answer
}

/// A position of the path.
struct Place {
    /// The label of the position before.
    label_before: Vec<PropId>,
    state: Obligations,
    /// The eventualities put off, each with the position since which it has been, oldest first.
    waiting: Vec<(usize, FormulaId)>,
}

#[derive(Default)]
struct Path {
    places: Vec<Place>,
    /// The positions with each hash of a state, in order.
    by_hash: FxHashMap<u64, Vec<usize>>,
}

impl Path {
    fn extend_to_lasso(
        mut self,
        stepper: &mut Stepper,
        mut guesser: Guesser,
    ) -> Result<Option<Lasso>, Stop> {
        while let Some(place) = self.places.last() {
            if let Some(word) = guesser.catch_up(stepper.effort, stepper.budget)? {
                return Ok(Some(word));
            }
            let Some(steps) = advance(stepper, place)? else {
                while self.places.last().is_some_and(|place| stepper.lemmas.is_dead(&place.state)) {
                    self.pop();
                }
                continue;
            };
            for step in steps {
                self.push(step);
                if let Some(loop_start) = self.loop_start() {
                    let labels = self.places.into_iter().skip(1).map(|place| place.label_before);
                    return Ok(Some(Lasso { labels: labels.collect(), loop_start }));
                }
            }
        }
        Ok(None)
    }

    fn push(&mut self, step: Step) {
        let mut waiting = Vec::new();
        if let Some(last) = self.places.last() {
            waiting.extend(last.waiting.iter().filter(|&&(_, until)| step.postponed.has(until)));
            let older: Obligations = waiting.iter().map(|&(_, until)| until).collect();
            let newer = step.postponed.iter().filter(|&&until| !older.has(until));
            waiting.extend(newer.map(|&until| (self.places.len() - 1, until)));
        }
        self.by_hash.entry(FxBuildHasher.hash_one(&step.next)).or_default().push(self.places.len());
        self.places.push(Place { label_before: step.label, state: step.next, waiting });
    }

    fn pop(&mut self) {
        if let Some(place) = self.places.pop() {
            self.by_hash.entry(FxBuildHasher.hash_one(&place.state)).or_default().pop();
        }
    }

    /// An earlier position that meets all the last one's obligations, such that no eventuality
    /// has been put off ever since.
    fn loop_start(&self) -> Option<usize> {
        let last = self.places.last()?;
        let end = last.waiting.first().map_or(self.places.len() - 1, |&(since, _)| since);
        let equal = self.by_hash[&FxBuildHasher.hash_one(&last.state)].iter().copied();
        let recent = (end.saturating_sub(LOOK_BACK)..end).rev();
        let mut candidates = recent.chain(equal.take_while(|&at| at < end));
        candidates.find(|&at| last.state.within(&self.places[at].state))
    }
}

/// One step that meets the oldest eventuality and as many others as it easily can, or steps towards
/// a state that has one. `None` if the state has been learnt to be dead.
fn advance(stepper: &mut Stepper, place: &Place) -> Result<Option<Vec<Step>>, Stop> {
    let state = &place.state;
    stepper.enter(state);
    let put_off = |&(_, until): &(usize, FormulaId)| stepper.circuit.postponed_lit(until);
    let mut wishes: Vec<Lit> = place.waiting.iter().filter_map(put_off).map(|lit| !lit).collect();
    wishes.push(stepper.circuit.promptly);
    for tries in 0.. {
        if stepper.solve(&wishes)? {
            break;
        }
        match wishes.iter().rposition(|&wish| stepper.circuit.sat.blames(wish)) {
            None => {
                stepper.generalise(stepper.core(state), Claim::Dead)?;
                return Ok(None);
            }
            Some(0) if !place.waiting.is_empty() => {
                return approach(stepper, state, place.waiting[0].1);
            }
            Some(at) if tries < CAREFUL_TRIES => drop(wishes.remove(at)),
            Some(at) => wishes.truncate(at.max(wishes.len() / 2).min(wishes.len() - 1)),
        }
    }
    Ok(Some(vec![stepper.circuit.read_step(state)]))
}
