//! The emptiness game, built and solved on demand.
//!
//! Each round explores a little, solves the game as far as it is known, and gives the loser more
//! moves where the winner's strategy leads. Exploration grows with the cost of solving, so that
//! solving again and again costs only a constant factor. One engine answers any number of
//! questions about the same automaton, and what it learns from one serves the others.

mod arena;
mod automaton;
mod confirm;

mod explore;
mod extract;
mod flow;
mod letters;
mod lost;
pub mod proof;
mod refute;
mod sat;
mod strategy;
mod successor;
mod table;
mod view;
mod watches;
mod won;
mod zielonka;

use std::collections::VecDeque;
use std::sync::Arc;

use amc_acg::{Marks, StateId};
use amc_limits::{Budget, Stop};
use rustc_hash::{FxHashMap, FxHashSet};

pub use arena::PositionId;
use arena::{Arena, LetterId, Status};
pub use automaton::Automaton;

use explore::Task;
pub use lost::CoreId;
use view::Item;

/// The least effort between two solutions of the view, in ticks of roughly ten nanoseconds.
const LEAST_EXPLORATION: u64 = 2_000;
/// Exploration as a multiple of the cost of solving, after the builder has won the view.
const EXPLORATION_AFTER_WIN: u64 = 8;
/// The same after she has lost it: her new letters may not last.
const EXPLORATION_AFTER_LOSS: u64 = 1;

pub struct Engine {
    pub automaton: Arc<Automaton>,
    pub budget: Budget,
    arena: Arena,
    letters: letters::Letters,
    successors: successor::Successors,
    lost: lost::LostSets,
    won: won::WonSets,
    /// The proofs of the cores that rest on cycles, if they are wanted.
    cycles: Option<FxHashMap<CoreId, refute::Cycle>>,
    view: view::View,
    tasks: VecDeque<Task>,
    /// The positions that have lost their last letter, and that letter.
    bereft: Vec<(PositionId, Option<LetterId>)>,
    /// The effort for the next exploration.
    allowance: u64,
    rounds: u64,
    solving_ticks: u64,
    /// How many cores there were when the view was last searched for their supersets.
    swept: u32,
    reported: [u64; 6],
    flow: flow::Flow,
    words: Vec<u32>,
    seen: Marks,
}

impl Engine {
    pub fn new(automaton: Arc<Automaton>, budget: Budget) -> Self {
        Self {
            letters: letters::Letters::new(Arc::clone(&automaton)),
            automaton,
            budget,
            arena: Arena::default(),
            successors: successor::Successors::default(),
            lost: lost::LostSets::default(),
            won: won::WonSets::default(),
            cycles: None,
            view: view::View::default(),
            tasks: VecDeque::new(),
            bereft: Vec::new(),
            allowance: 0,
            rounds: 0,
            solving_ticks: 0,
            swept: 0,
            reported: [0; 6],
            flow: flow::Flow::default(),
            words: Vec::new(),
            seen: Marks::default(),
        }
    }

    /// The position that asks whether some model satisfies all of `states`.
    pub fn root(&mut self, states: &[StateId]) -> PositionId {
        let root = self.successors.start(&self.automaton, &mut self.arena, states);
        self.arena[root].is_root = true;
        root
    }

    /// Those of `states` that the loss of their root rests on.
    pub fn culprits(&mut self, states: &[StateId]) -> Vec<bool> {
        let core = self.core_of(states);
        let mut open: FxHashSet<StateId> = self.lost.states(core).iter().copied().collect();
        let blamed = |&q: &StateId| {
            self.automaton.parts(q).iter().filter(|part| open.remove(part)).count() > 0
        };
        states.iter().map(blamed).collect()
    }

    /// The effort so far. It does not depend on the machine.
    pub fn ticks(&self) -> u64 {
        self.letters.ticks() + self.successors.ticks + self.solving_ticks
    }

    /// Works on a root for at least `effort` ticks, or until it is known whether it is won.
    pub fn advance(&mut self, root: PositionId, effort: u64) -> Result<Option<bool>, Stop> {
        let until = self.ticks().saturating_add(effort);
        if self.view.items.first() != Some(&Item::Position(root)) {
            self.tasks.clear();
            self.allowance = 0;
        }
        loop {
            self.bereft.push((root, None));
            self.mend()?;
            match self.arena[root].status {
                Status::Lost => return Ok(Some(false)),
                Status::Won { .. } | Status::Within(_) => return Ok(Some(true)),
                Status::Open if self.ticks() >= until => return Ok(None),
                Status::Open => self.round(root)?,
            }
        }
    }

    fn round(&mut self, root: PositionId) -> Result<(), Stop> {
        self.explore(self.ticks() + self.allowance.max(LEAST_EXPLORATION))?;
        if !self.arena[root].is_open() {
            return Ok(());
        }
        self.rounds += 1;
        self.tasks.clear();
        self.view.rebuild(&self.arena, root);
        let mut solution = zielonka::solve(&self.arena, &self.view, &self.budget)?;
        let cost = solution.ticks + 2 * self.view.size() as u64;
        self.solving_ticks += cost;
        if self.confirm(std::mem::take(&mut solution.regions.plans)) {
            self.allowance = EXPLORATION_AFTER_WIN * cost;
        } else {
            self.allowance = EXPLORATION_AFTER_LOSS * cost;
            self.refute(&solution)?;
        }
        self.sweep()
    }

    /// Loses the positions of the view that hold a core found since the last time.
    fn sweep(&mut self) -> Result<(), Stop> {
        if std::mem::replace(&mut self.swept, self.lost.count()) < self.lost.count() {
            for at in 0..self.view.items.len() {
                if let Item::Position(position) = self.view.items[at]
                    && self.arena[position].is_open()
                    && self.lost.within(self.arena.active(position)).is_some()
                {
                    self.lose(position);
                }
            }
        }
        self.mend()
    }

    /// Adds to the statistics what has grown since the last call.
    pub fn report(&mut self) {
        let sizes = [
            ("positions", self.arena.positions.len() as u64),
            ("letters", self.arena.letters.len() as u64),
            ("Safra forests", self.successors.watches.forest_count() as u64),
            ("cores", u64::from(self.lost.count())),
            ("SAT queries", self.letters.queries),
            ("rounds", self.rounds),
        ];
        for ((name, size), reported) in sizes.into_iter().zip(&mut self.reported) {
            self.budget.count(name, size - std::mem::replace(reported, size));
        }
    }
}
