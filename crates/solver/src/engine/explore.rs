//! Growing the arena: a first letter for each position, and directions for each letter.
//!
//! Losses that need no cycle are settled on the spot. A position without a letter yields a core,
//! the letters that lead to it die, and a clause keeps the SAT solver from proposing their like.

use std::ops::ControlFlow;
use std::sync::Arc;

use amc_acg::StateId;
use amc_limits::Stop;

use super::arena::{Direction, LabelId, LetterId, PositionId, Status};
use super::letters::Found;
use super::lost::{Conflict, CoreId};
use super::sat::Life;
use super::{Engine, flow};
use crate::switches::Switch;

/// A letter with more directions than this is sampled first.
const FEW_DIRECTIONS: u32 = 12;
/// The most directions in a sample.
const SAMPLE: usize = 128;
/// The factor by which the followed directions of a letter grow at each visit.
const DIRECTION_GROWTH: u32 = 8;

const SHORT_LEMMA: usize = 6;

#[derive(Clone, Copy, Debug)]
pub enum Task {
    Settle(PositionId),
    Widen(LetterId),
}

impl Engine {
    /// Works through the tasks, breadth first, until `ticks` is reached.
    pub(super) fn explore(&mut self, until: u64) -> Result<(), Stop> {
        while self.ticks() < until {
            self.budget.check()?;
            match self.tasks.pop_front() {
                Some(Task::Settle(position)) => self.settle(position, None)?,
                Some(Task::Widen(letter)) => self.widen(letter)?,
                None => break,
            }
            self.mend()?;
        }
        Ok(())
    }

    /// Finds new letters for the positions whose last one has died.
    pub(super) fn mend(&mut self) -> Result<(), Stop> {
        while let Some((position, dead)) = self.bereft.pop() {
            self.settle(position, dead)?;
        }
        Ok(())
    }

    /// Gives a position a letter, or decides it. `dead` is the letter that it had before.
    fn settle(&mut self, position: PositionId, dead: Option<LetterId>) -> Result<(), Stop> {
        let it = &self.arena[position];
        let wanted = || it.is_root || it.incoming.iter().rev().any(|&l| !self.arena[l].dead);
        if !it.is_open() || !it.choices.is_empty() || !wanted() {
            return Ok(());
        }
        if self.lost.within(self.arena.active(position)).is_some() {
            self.lose(position);
        } else if let Some(won) = self.won.above(&self.arena, position) {
            self.arena[position].status = Status::Within(won);
        } else {
            self.letters.begin(self.arena.active(position).iter().copied());
            if let Some(letter) = dead {
                self.flow.unpack(&self.automaton, self.arena.flow(letter));
                self.learn_conflict();
            }
            if let Some(mut core) = self.add_letter(position)? {
                if self.automaton.switches.is_on(Switch::Cores) {
                    self.letters.shrink(&mut core, &self.budget)?;
                } else {
                    core = self.arena.active(position).to_vec();
                }
                self.lost.insert(&self.automaton, &core);
                self.lose(position);
            }
        }
        Ok(())
    }

    /// Gives the position a letter of the current session that is not known to lose, or returns
    /// the core that has none.
    pub(super) fn add_letter(
        &mut self,
        position: PositionId,
    ) -> Result<Option<Vec<StateId>>, Stop> {
        loop {
            let mover = match self.letters.next(&self.budget)? {
                Found::Core(core) => return Ok(Some(core)),
                Found::Letter(mover) => mover,
            };
            let atoms = self.letters.closure.atoms.iter().copied();
            self.flow.demands.load(&self.automaton.acg, atoms, mover);
            if self.learn_conflict() {
                continue;
            }
            let closure = &mut self.letters.closure;
            let memory = (&self.successors.watches, self.arena.memory(position));
            flow::pack(&self.automaton, closure, mover, memory, &mut self.words);
            let letter = self.arena.letter(&self.words);
            closure.label.sort_unstable();
            let label = LabelId(self.arena.labels.intern(&closure.label).0);
            self.arena[position].choices.push((letter, label));
            self.arena[letter].owners.push(position);
            if self.arena[letter].arrivals.is_empty() {
                self.tasks.push_front(Task::Widen(letter));
            }
            return Ok(None);
        }
    }

    /// If a direction of the loaded letter leads to a core, forbids the atoms that are to blame.
    fn learn_conflict(&mut self) -> bool {
        let conflict = self.lost.conflict(&self.automaton, &self.flow.demands, CoreId(u32::MAX));
        let Some(Conflict { atoms, core }) = conflict else { return false };
        // A long clause slows every query, and most serve once.
        let passing = atoms.len() > SHORT_LEMMA && self.lost.is_first_use(core);
        self.letters.forbid(&[], &atoms, if passing { Life::Session } else { Life::Lemma });
        true
    }

    /// Follows more of a letter's directions.
    fn widen(&mut self, letter: LetterId) -> Result<(), Stop> {
        let (automaton, it) = (&*Arc::clone(&self.automaton), &self.arena[letter]);
        if it.dead || it.complete {
            return Ok(());
        }
        let (fresh, listed) = (it.arrivals.is_empty(), it.listed);
        self.flow.unpack(automaton, self.arena.flow(letter));
        if !fresh && self.learn_conflict() {
            self.kill(letter);
            return Ok(());
        }
        let mut arrivals = std::mem::take(&mut self.arena[letter].arrivals);
        let known = arrivals.len();
        self.seen.clear();
        arrivals.iter().for_each(|(arrival, _)| _ = self.seen.insert(arrival.0 as usize));
        let Self { arena, flow, successors, seen, budget, .. } = self;
        successors.prepare(automaton, flow);
        let mut follow = |demands: &[usize], direction| {
            let arrival = successors.follow(automaton, arena, flow, demands);
            arrivals.extend(seen.insert(arrival.0 as usize).then_some((arrival, direction)));
        };
        let limit = match automaton.switches.is_on(Switch::LazyDirections) {
            true => FEW_DIRECTIONS.max(listed.saturating_mul(DIRECTION_GROWTH)),
            false => u32::MAX,
        };
        let mut count = 0;
        let outcome = flow.demands.for_each_direction(&automaton.acg, |demands| {
            if count == limit || budget.check().is_err() {
                return ControlFlow::Break(());
            }
            if count >= listed {
                follow(demands, Direction::Nth(count));
            }
            count += 1;
            ControlFlow::Continue(())
        });
        if fresh && outcome.is_break() {
            let mut demands = Vec::new();
            for demand in 0..flow.demands.demands.len().min(SAMPLE) {
                flow.demands.direction_with(&automaton.acg, demand, &mut demands);
                follow(&demands, Direction::With(demand as u32));
            }
        }
        let mut doomed = false;
        for &(arrival, _) in &arrivals[known..] {
            let target = self.arena.target(arrival);
            let position = &mut self.arena[target];
            position.incoming.push(letter);
            doomed |= matches!(position.status, Status::Lost);
            if position.is_open() && position.choices.is_empty() {
                self.tasks.push_back(Task::Settle(target));
            }
        }
        let it = &mut self.arena[letter];
        (it.arrivals, it.listed, it.complete) = (arrivals, count, outcome.is_continue());
        if doomed {
            self.kill(letter);
        } else if outcome.is_break() {
            self.tasks.push_back(Task::Widen(letter));
        }
        self.budget.check()
    }

    /// Records the loss of a position, whose core must be known.
    pub(super) fn lose(&mut self, position: PositionId) {
        let it = &mut self.arena[position];
        (it.status, it.choices) = (Status::Lost, Vec::new());
        for letter in std::mem::take(&mut it.incoming) {
            self.kill(letter);
        }
    }

    fn kill(&mut self, letter: LetterId) {
        let it = &mut self.arena[letter];
        (it.dead, it.arrivals) = (true, Vec::new());
        for owner in std::mem::take(&mut it.owners) {
            let choices = &mut self.arena[owner].choices;
            choices.retain(|&(other, _)| other != letter);
            self.bereft.extend(choices.is_empty().then_some((owner, Some(letter))));
        }
    }
}
