//! The game between one coalition and the other agents, and its attractors.
//!
//! In each state the coalition picks a choice, then the others pick one of its successors. This is
//! all that any formula about the coalition depends on. Attractors count down the choices and
//! successors that are still open, so each takes time linear in the table.

use std::cell::OnceCell;
use std::ops::Range;

use amc_base::{Budget, Stop};
use amc_syntax::Quantifier;
use fixedbitset::FixedBitSet;

use crate::game::Choices;
use crate::tuning::SUBSET_COMPARISONS;
use amc_base::Rows;

/// The choices of a coalition in the states that have been expanded for it.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    /// The choices of each state; none until it is expanded.
    choices: Vec<Range<u32>>,
    /// The state of each choice.
    origin: Vec<u32>,
    successors: Rows,
    /// Under fairness, beside each successor, the set of constraints that the step takes.
    taken: Vec<u32>,
    /// For each state, the choices that may lead to it.
    sources: OnceCell<Rows>,
    /// Whether the coalition has two choices anywhere.
    pub chooses: bool,
    /// Whether the others have two answers anywhere.
    pub opposed: bool,
}

impl Table {
    /// Records the choices of a state. `arrows`, under fairness, turns their members into pairs of
    /// a successor and the constraints taken.
    pub fn insert(
        &mut self,
        state: u32,
        sets: &Choices,
        arrows: Option<&[(u32, u32)]>,
        order: &mut Vec<usize>,
    ) -> Result<(), Stop> {
        keep_minimal(sets, order);
        let first = self.origin.len() as u32;
        for set in order.iter().map(|&at| sets.set(at)) {
            match arrows {
                None => self.successors.items.extend(set),
                Some(arrows) => {
                    self.successors.items.extend(set.iter().map(|&at| arrows[at as usize].0));
                    self.taken.extend(set.iter().map(|&at| arrows[at as usize].1));
                }
            }
            u32::try_from(self.successors.items.len()).map_err(|_| Stop::Memory)?;
            self.successors.close();
            self.origin.push(state);
            self.opposed |= set.len() > 1;
        }
        self.chooses |= order.len() > 1;
        if self.choices.len() <= state as usize {
            self.choices.resize(state as usize + 1, 0..0);
        }
        self.choices[state as usize] = first..self.origin.len() as u32;
        self.sources.take();
        Ok(())
    }

    #[inline]
    pub fn choices(&self, state: u32) -> Range<u32> {
        self.choices.get(state as usize).cloned().unwrap_or(0..0)
    }

    #[inline]
    pub fn is_expanded(&self, state: u32) -> bool {
        !self.choices(state).is_empty()
    }

    pub fn choice_count(&self) -> usize {
        self.origin.len()
    }

    #[inline]
    pub fn successors(&self, choice: u32) -> &[u32] {
        self.successors.row(choice)
    }

    /// The successors of a choice, each with the set of fairness constraints taken on the way.
    pub fn arrows(&self, choice: u32) -> impl Iterator<Item = (u32, u32)> + Clone {
        let arrow = |at| (self.successors.items[at], self.taken.get(at).copied().unwrap_or(0));
        self.successors.span(choice).map(arrow)
    }

    /// The expanded states from which the quantifier's side gets into `goal` in one step.
    pub fn step(&self, side: Quantifier, goal: &FixedBitSet) -> FixedBitSet {
        let mut found = FixedBitSet::with_capacity(goal.len());
        let good = |&state: &u32| goal.contains(state as usize);
        for (state, choices) in self.choices.iter().enumerate().filter(|(_, c)| !c.is_empty()) {
            let mut sets = choices.clone().map(|choice| self.successors(choice).iter());
            let wins = match side {
                Quantifier::Can => sets.any(|mut set| set.all(good)),
                Quantifier::CannotAvoid => sets.all(|mut set| set.any(good)),
            };
            found.set(state, wins);
        }
        found
    }

    /// Adds to `goal` the states of `through` from which the quantifier's side can force the game
    /// into it. Returns the states added, nearest first.
    pub fn attract(
        &self,
        side: Quantifier,
        through: &FixedBitSet,
        goal: &mut FixedBitSet,
        budget: &Budget,
    ) -> Result<Vec<u32>, Stop> {
        if goal.is_clear() || through.is_subset(goal) {
            return Ok(Vec::new());
        }
        let sources = self.sources.get_or_init(|| self.successors.transposed(goal.len()));
        let can = side == Quantifier::Can;
        let size = |choice| if can { self.successors.span(choice).len() as u32 } else { 1 };
        let mut open_successors: Vec<u32> = (0..self.origin.len() as u32).map(size).collect();
        let mut open_choices: Vec<u32> =
            self.choices.iter().map(|choices| if can { 1 } else { choices.len() as u32 }).collect();
        let mut queue: Vec<u32> =
            goal.ones().take_while(|&s| s < sources.len()).map(|s| s as u32).collect();
        let (given, mut next) = (queue.len(), 0);
        while let Some(&reached) = queue.get(next) {
            budget.check()?;
            next += 1;
            for &choice in sources.row(reached) {
                if count_down(&mut open_successors[choice as usize]) {
                    let state = self.origin[choice as usize] as usize;
                    if count_down(&mut open_choices[state]) && through[state] && !goal.put(state) {
                        queue.extend((state < sources.len()).then_some(state as u32));
                    }
                }
            }
        }
        Ok(queue.split_off(given))
    }
}

/// Whether the counter reaches zero just now.
#[inline]
fn count_down(counter: &mut u32) -> bool {
    let last = *counter == 1;
    *counter = counter.saturating_sub(1);
    last
}

/// Lists the sets, each once, leaving out most of those that contain another: no coalition gains
/// by giving the others more to pick from.
fn keep_minimal(sets: &Choices, kept: &mut Vec<usize>) {
    kept.clear();
    kept.extend(0..sets.sets().len());
    kept.sort_unstable_by_key(|&at| (sets.set(at).len(), sets.set(at)));
    kept.dedup_by_key(|at| sets.set(*at));
    let mut count = 0;
    for at in 0..kept.len() {
        let set = sets.set(kept[at]);
        let smaller = kept[..count.min(SUBSET_COMPARISONS)].iter().map(|&other| sets.set(other));
        let mut smaller = smaller.take_while(|other| other.len() < set.len());
        if !smaller.any(|other| other.iter().all(|member| set.binary_search(member).is_ok())) {
            kept[count] = kept[at];
            count += 1;
        }
    }
    kept.truncate(count);
}
