//! Growing the arena: a first letter for each position, and directions for each letter.
//!
//! Losses that need no cycle are settled on the spot. A position without a letter yields a core,
//! the letters that lead to it die, and a clause keeps the SAT solver from proposing their like.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::sync::Arc;

use amc_acg::StateId;
use amc_acg::universal::ComponentId;
use amc_base::{Budget, Marks, Stop};
use amc_boolean::cdcl::Life;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Automaton;
use super::arena::{Arena, LetterId, PositionId, Status};
use super::cores::{Conflict, Cores};
use super::flow::{self, Flow};
use super::journal::{Derivation, Reason};
use super::letters::{Attempt, Found, Letters};
use super::needless;
use super::reuse::KnownLetters;
use super::successor::Successors;
use super::won::WonSets;
use crate::Switch;
use crate::tuning::{DIVE_SHARE, FIRST_DIVE, FIRST_SHRINK_CREDIT, SHORT_LEMMA};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// Find the position a letter, or decide it.
    Expand(PositionId),
    /// Follow more of the letter's directions.
    Widen(LetterId),
}

#[derive(Default)]
struct Dive {
    next: Option<PositionId>,
    ticks: u64,
}

/// The arena, with the stages that make it grow and the sets that are known to be lost and won.
pub struct Explorer {
    pub automaton: Arc<Automaton>,
    pub arena: Arena,
    pub letters: Letters,
    pub successors: Successors,
    pub cores: Cores,
    pub won: WonSets,
    known: KnownLetters,
    dive: Dive,
    /// See [`SHRINK_REWARD`](crate::tuning::SHRINK_REWARD).
    pub cycle_shrink_credit: i64,
    pub tasks: VecDeque<Task>,
    /// The letter in hand, unpacked and packed.
    pub flow: Flow,
    packed: Vec<u32>,
    scratch: Marks,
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
            known: KnownLetters::default(),
            dive: Dive::default(),
            cycle_shrink_credit: FIRST_SHRINK_CREDIT,
            tasks: VecDeque::new(),
            flow: Flow::default(),
            packed: Vec::new(),
            scratch: Marks::default(),
        }
    }

    pub fn root(&mut self, states: &[StateId]) -> PositionId {
        let root = self.successors.start(&self.automaton, &mut self.arena, states);
        self.arena[root].is_root = true;
        root
    }

    pub fn ticks(&self) -> u64 {
        self.letters.ticks() + self.successors.ticks + self.known.ticks
    }

    /// Works through the tasks, breadth first, for `effort` ticks.
    pub fn explore(&mut self, effort: u64, budget: &Budget) -> Result<(), Stop> {
        let until = self.ticks() + effort;
        while self.ticks() < until {
            budget.check()?;
            if self.dive(budget)? {
                continue;
            }
            match self.tasks.pop_front() {
                Some(Task::Expand(position)) => self.expand(position, None, budget)?,
                Some(Task::Widen(letter)) => self.widen(letter, budget)?,
                None => break,
            }
            self.replace_dead_letters(budget)?;
        }
        Ok(())
    }

    /// Takes a step along a single random path, if such dives have had less than their share. Where
    /// many paths end in a contradiction, that finds one long before the last layer is reached.
    fn dive(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let before = self.ticks();
        if !self.automaton.switches.is_on(Switch::Dives)
            || self.dive.ticks * DIVE_SHARE + FIRST_DIVE > before
        {
            return Ok(false);
        }
        let start = || match self.tasks.front() {
            Some(&Task::Expand(position)) => Some(position),
            _ => None,
        };
        let Some(position) = self.dive.next.take().or_else(start) else { return Ok(false) };
        self.expand(position, None, budget)?;
        if let Some(&(letter, _)) = self.arena[position].choices.first() {
            if let Some(Task::Widen(_)) =
                self.tasks.pop_front_if(|task| *task == Task::Widen(letter))
            {
                self.widen(letter, budget)?;
            }
            let targets = self.arena[letter].edges.iter().map(|&(edge, _)| self.arena.target(edge));
            let fresh = targets.filter(|&target| self.arena[target].needs_letter());
            self.dive.next = fresh.min_by_key(|target| FxBuildHasher.hash_one(target));
        }
        self.tasks.pop_front_if(|task| *task == Task::Expand(position));
        self.replace_dead_letters(budget)?;
        self.dive.ticks += self.ticks() - before;
        Ok(true)
    }

    /// Finds new letters for the positions whose last one has died.
    pub fn replace_dead_letters(&mut self, budget: &Budget) -> Result<(), Stop> {
        while let Some((position, dead)) = self.arena.without_letter.pop() {
            self.expand(position, dead, budget)?;
        }
        Ok(())
    }

    /// Loses those of the positions that hold a core from number `first` on.
    pub fn lose_to_new_cores(&mut self, positions: impl Iterator<Item = PositionId>, first: u32) {
        for position in positions {
            if self.arena[position].is_open()
                && self.cores.any_within(first, self.arena.active(position))
            {
                self.arena.lose(position);
            }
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
        if dead.is_none() && self.reuse_letter(position, &FxHashSet::default()) {
            return Ok(());
        }
        let attempt = if dead.is_none() { Attempt::First } else { Attempt::Later };
        self.letters.begin(self.arena.active(position).iter().copied(), attempt);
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

    fn reuses(&self) -> bool {
        self.automaton.switches.is_on(Switch::Reuse) && self.known.is_worthwhile(self.ticks())
    }

    /// Gives the position a new letter that another has found, if there is one that carries on no
    /// trace in the `avoided` components.
    pub fn reuse_letter(&mut self, position: PositionId, avoided: &FxHashSet<ComponentId>) -> bool {
        if !self.reuses() {
            return false;
        }
        let suits = |letter| {
            self.arena[position].choices.iter().all(|&(known, _)| known != letter)
                && (avoided.is_empty()
                    || flow::components(self.arena.flow(letter)).all(|it| !avoided.contains(&it)))
        };
        let Some((letter, label)) = self.known.find(&self.automaton, &self.arena, position, suits)
        else {
            return false;
        };
        self.arena.add_choice(position, letter, &label);
        if self.arena[letter].edges.is_empty() {
            self.tasks.push_front(Task::Widen(letter));
        }
        true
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
        let mover = match self.find_letter(budget)? {
            Found::Core(core) => return Ok(Some(core)),
            Found::Letter(mover) => mover,
        };
        let closure = &mut self.letters.closure;
        if self.automaton.switches.is_on(Switch::ImpliedStates) {
            needless::drop_atoms(&self.automaton, &mut closure.atoms, &mut self.scratch);
        }
        let memory = (&self.successors.trackers, self.arena.memory(position));
        flow::pack(&self.automaton, closure, mover, memory, &mut self.packed);
        closure.label.sort_unstable();
        let letter = self.arena.letter(&self.packed);
        let label = self.arena.add_choice(position, letter, &closure.label);
        if self.reuses() {
            let memory = self.arena.memory(position);
            self.known.insert(&self.automaton, &self.letters.closure, (letter, label), memory);
        }
        if self.arena[letter].edges.is_empty() {
            self.tasks.push_front(Task::Widen(letter));
        }
        Ok(None)
    }

    /// A letter of the current session that leads to no core.
    pub fn find_letter(&mut self, budget: &Budget) -> Result<Found, Stop> {
        loop {
            let found = self.letters.next(budget)?;
            let Found::Letter(mover) = found else { return Ok(found) };
            let atoms = self.letters.closure.atoms.iter().copied();
            self.flow.demands.load(&self.automaton.acg, atoms, mover);
            if !self.learn_conflict(budget)? {
                return Ok(found);
            }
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

    /// Asks for letters at the successors of one letter. Those that demand the most come first, so
    /// that the others can reuse theirs.
    pub fn schedule(&mut self, mut positions: Vec<PositionId>) {
        positions.sort_by_key(|&position| std::cmp::Reverse(self.arena.active(position).len()));
        self.tasks.extend(positions.into_iter().map(Task::Expand));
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
        let mut fresh = Vec::new();
        for at in known..self.arena[letter].edges.len() {
            let target = self.arena.target(self.arena[letter].edges[at].0);
            let position = &mut self.arena[target];
            position.incoming.push(letter);
            loses |= matches!(position.status, Status::Lost);
            if position.needs_letter() {
                fresh.push(target);
            }
        }
        self.schedule(fresh);
        if loses {
            self.arena.kill(letter);
        } else if !self.arena[letter].complete {
            self.tasks.push_back(Task::Widen(letter));
        }
        budget.check()
    }
}
