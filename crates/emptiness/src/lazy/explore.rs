//! Growing the arena: a first letter for each position, and directions for each letter.
//!
//! Losses that need no cycle are settled on the spot. A position without a letter yields a core,
//! the letters that lead to it die, and a clause keeps the SAT solver from proposing their like.

use std::collections::VecDeque;
use std::sync::Arc;

use amc_acg::StateId;
use amc_base::{Budget, Stop};
use amc_boolean::cdcl::Life;

use super::Automaton;
use super::arena::{Arena, LetterId, PositionId, Status};
use super::cores::{Conflict, Cores};
use super::flow::{self, Flow};
use super::journal::{Derivation, Reason};
use super::letters::{Found, Letters};
use super::successor::Successors;
use super::won::WonSets;
use crate::Switch;
use crate::tuning::SHORT_LEMMA;

#[derive(Clone, Copy, Debug)]
pub enum Task {
    /// Find the position a letter, or decide it.
    Expand(PositionId),
    /// Follow more of the letter's directions.
    Widen(LetterId),
}

/// The arena, with the stages that make it grow and the sets that are known to be lost and won.
pub struct Explorer {
    pub automaton: Arc<Automaton>,
    pub arena: Arena,
    pub letters: Letters,
    pub successors: Successors,
    pub cores: Cores,
    pub won: WonSets,
    pub tasks: VecDeque<Task>,
    /// The letter in hand, unpacked and packed.
    pub flow: Flow,
    packed: Vec<u32>,
}

impl Explorer {
    pub fn new(automaton: Arc<Automaton>, keeps_logs: bool) -> Self {
        Self {
            letters: Letters::new(Arc::clone(&automaton), keeps_logs),
            automaton,
            arena: Arena::default(),
            successors: Successors::default(),
            cores: Cores::default(),
            won: WonSets::default(),
            tasks: VecDeque::new(),
            flow: Flow::default(),
            packed: Vec::new(),
        }
    }

    pub fn root(&mut self, states: &[StateId]) -> PositionId {
        let root = self.successors.start(&self.automaton, &mut self.arena, states);
        self.arena[root].is_root = true;
        root
    }

    pub fn ticks(&self) -> u64 {
        self.letters.ticks() + self.successors.ticks
    }

    /// Works through the tasks, breadth first, for `effort` ticks.
    pub fn explore(&mut self, effort: u64, budget: &Budget) -> Result<(), Stop> {
        let until = self.ticks() + effort;
        while self.ticks() < until {
            budget.check()?;
            match self.tasks.pop_front() {
                Some(Task::Expand(position)) => self.expand(position, None, budget)?,
                Some(Task::Widen(letter)) => self.widen(letter, budget)?,
                None => break,
            }
            self.replace_dead_letters(budget)?;
        }
        Ok(())
    }

    /// Finds new letters for the positions whose last one has died.
    pub fn replace_dead_letters(&mut self, budget: &Budget) -> Result<(), Stop> {
        while let Some((position, dead)) = self.arena.without_letter.pop() {
            self.expand(position, dead, budget)?;
        }
        Ok(())
    }

    pub fn lose_if_core_within(&mut self, position: PositionId) {
        if self.arena[position].is_open()
            && self.cores.within(self.arena.active(position)).is_some()
        {
            self.arena.lose(position);
        }
    }

    /// Gives a position a letter, or decides it. `dead` is the letter that it had before.
    fn expand(
        &mut self,
        position: PositionId,
        dead: Option<LetterId>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        if !self.arena[position].needs_letter() || !self.arena.is_wanted(position) {
            return Ok(());
        }
        if self.cores.within(self.arena.active(position)).is_some() {
            self.arena.lose(position);
            return Ok(());
        }
        if let Some(won) = self.won.above(&self.arena, position) {
            self.arena[position].status = Status::Within(won);
            return Ok(());
        }
        self.letters.begin(self.arena.active(position).iter().copied());
        if let Some(letter) = dead {
            self.flow.unpack(&self.automaton, self.arena.flow(letter));
            self.learn_conflict(budget)?;
        }
        if let Some(mut core) = self.add_letter(position, budget)? {
            if self.automaton.switches.is_on(Switch::Cores) {
                self.letters.shrink(&mut core, budget)?;
            } else {
                core = self.arena.active(position).to_vec();
            }
            let derivation =
                self.letters.logs().map(|(log, _)| Derivation::Query(log.refutation()));
            self.add_core(&core, derivation);
            self.arena.lose(position);
        }
        Ok(())
    }

    /// `derivation` is needed if there is a journal.
    pub fn add_core(&mut self, states: &[StateId], derivation: Option<Derivation>) {
        self.cores.insert(&self.automaton, states);
        if let Some(journal) = &mut self.letters.journal {
            journal.derivations.extend(derivation);
        }
    }

    /// Gives the position a letter of the current session that is not known to lose, or returns
    /// the core that has none.
    pub fn add_letter(
        &mut self,
        position: PositionId,
        budget: &Budget,
    ) -> Result<Option<Vec<StateId>>, Stop> {
        loop {
            let mover = match self.letters.next(budget)? {
                Found::Core(core) => return Ok(Some(core)),
                Found::Letter(mover) => mover,
            };
            let atoms = self.letters.closure.atoms.iter().copied();
            self.flow.demands.load(&self.automaton.acg, atoms, mover);
            if self.learn_conflict(budget)? {
                continue;
            }
            let closure = &mut self.letters.closure;
            let memory = (&self.successors.trackers, self.arena.memory(position));
            flow::pack(&self.automaton, closure, mover, memory, &mut self.packed);
            closure.label.sort_unstable();
            let letter = self.arena.add_choice(position, &self.packed, &closure.label);
            if self.arena[letter].edges.is_empty() {
                self.tasks.push_front(Task::Widen(letter));
            }
            return Ok(None);
        }
    }

    /// If a direction of the letter in hand leads to a core, forbids the atoms that are to blame.
    fn learn_conflict(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let conflict = self.cores.conflict(&self.automaton, &self.flow.demands, budget)?;
        let Some(Conflict { atoms, core }) = conflict else { return Ok(false) };
        let passing = atoms.len() > SHORT_LEMMA && self.cores.is_first_use(core);
        let life = if passing { Life::Session } else { Life::Lemma };
        self.letters.forbid(&[], &atoms, life, Some(Reason::Successor(core)));
        Ok(true)
    }

    /// Follows more of a letter's directions.
    fn widen(&mut self, letter: LetterId, budget: &Budget) -> Result<(), Stop> {
        if self.arena[letter].dead || self.arena[letter].complete {
            return Ok(());
        }
        let known = self.arena[letter].edges.len();
        self.flow.unpack(&self.automaton, self.arena.flow(letter));
        // A new letter has just been held against the cores; an old one may have missed some.
        if known > 0 && self.learn_conflict(budget)? {
            self.arena.kill(letter);
            return Ok(());
        }
        self.successors.follow_more(&self.automaton, &mut self.arena, &self.flow, letter, budget);
        let mut loses = false;
        for at in known..self.arena[letter].edges.len() {
            let target = self.arena.target(self.arena[letter].edges[at].0);
            let position = &mut self.arena[target];
            position.incoming.push(letter);
            loses |= matches!(position.status, Status::Lost);
            if position.needs_letter() {
                self.tasks.push_back(Task::Expand(target));
            }
        }
        if loses {
            self.arena.kill(letter);
        } else if !self.arena[letter].complete {
            self.tasks.push_back(Task::Widen(letter));
        }
        budget.check()
    }
}
