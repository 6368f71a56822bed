//! The lazy pipeline: the emptiness game, built and solved on demand.
//!
//! Each round explores a little, solves the game as far as it is known, and gives the loser more
//! moves where the winner's strategy leads. Exploration grows with the cost of solving, so that
//! solving again and again costs only a constant factor. One search answers any number of
//! questions about the same automaton, and what it learns from one serves the others.

mod arena;
mod automaton;
mod confirm;
mod cores;
mod cycle;
mod empty;
mod explore;
mod extract;
mod flow;
mod journal;
mod letters;
mod needless;
mod partial;
mod refute;
mod reuse;
mod successor;
mod trackers;
mod trim;
mod won;

use std::sync::Arc;

use amc_acg::StateId;
use amc_base::{Budget, Stop};
use amc_boolean::cdcl::Life;
use amc_cgs::Model;
use amc_syntax::Formulas;
use rustc_hash::FxHashSet;

pub use arena::PositionId;
use arena::Status;
pub use automaton::Automaton;
use cores::CoreId;
use explore::Explorer;
use partial::PartialGame;
use refute::Unfulfilled;

use crate::Switch;
use crate::refutation::Refutation;
use crate::tuning::{
    EMPTY_STATES_START, ESCAPES_AFTER_LOSS, EXPLORATION_AFTER_LOSS, EXPLORATION_AFTER_WIN,
    LEAST_EXPLORATION,
};

/// A search for the winner of the emptiness game.
pub struct Search {
    explorer: Explorer,
    game: PartialGame,
    unfulfilled: Unfulfilled,
    /// The ticks for the next exploration.
    allowance: u64,
    rounds: u64,
    solving_ticks: u64,
    /// How many cores there were when the partial game was last searched for their supersets.
    swept: u32,
    /// The ticks after which the empty states become cores, until they have.
    empty_states_due: Option<u64>,
    reported: [u64; 6],
}

impl Search {
    /// With `keeps_logs` it can give a [`Refutation`] of what it finds lost.
    pub fn new(automaton: Arc<Automaton>, keeps_logs: bool) -> Self {
        let is_on = |switch| automaton.switches.is_on(switch);
        let wait = if is_on(Switch::HeadStart) { EMPTY_STATES_START } else { 0 };
        Self {
            // The checker of proofs has no rule for them.
            empty_states_due: (is_on(Switch::EmptyStates) && !keeps_logs)
                .then_some(wait * automaton.acg.states.len() as u64),
            explorer: Explorer::new(automaton, keeps_logs),
            game: PartialGame::default(),
            unfulfilled: Unfulfilled::default(),
            allowance: 0,
            rounds: 0,
            solving_ticks: 0,
            swept: 0,
            reported: [0; 6],
        }
    }

    pub fn automaton(&self) -> &Arc<Automaton> {
        &self.explorer.automaton
    }

    /// The position that asks whether some model satisfies all of `states`.
    pub fn root(&mut self, states: &[StateId]) -> PositionId {
        self.explorer.root(states)
    }

    /// Works on a root for at least `effort` ticks, or until it is known whether it is won.
    pub fn advance(
        &mut self,
        root: PositionId,
        effort: u64,
        budget: &Budget,
    ) -> Result<Option<bool>, Stop> {
        let until = self.ticks().saturating_add(effort);
        if !self.game.starts_at(root) {
            self.explorer.tasks.clear();
            self.allowance = 0;
        }
        loop {
            self.explorer.arena.without_letter.push((root, None));
            self.explorer.replace_dead_letters(budget)?;
            match self.explorer.arena[root].status {
                Status::Lost => return Ok(Some(false)),
                Status::Won { .. } | Status::Within(_) => return Ok(Some(true)),
                Status::Open if self.ticks() >= until => return Ok(None),
                Status::Open => self.round(root, budget)?,
            }
        }
    }

    fn round(&mut self, root: PositionId, budget: &Budget) -> Result<(), Stop> {
        // Lemmas 1 to 3: letters for new positions, and successors for new letters.
        self.explorer.explore(self.allowance.max(LEAST_EXPLORATION), budget)?;
        if !self.explorer.arena[root].is_open() {
            return Ok(());
        }
        // Lemma 4: solve the game with the moves found so far.
        self.rounds += 1;
        self.explorer.tasks.clear();
        self.game.rebuild(&self.explorer.arena, root);
        let mut solution = self.game.solve(&self.explorer.arena, budget)?;
        let cost = solution.ticks + 2 * self.game.size() as u64;
        self.solving_ticks += cost;
        // The result stands where the loser has no further move; elsewhere the loser gets some.
        let strategies = std::mem::take(&mut solution.strategies);
        if confirm::confirm(&mut self.explorer, &self.game, strategies, self.rounds) {
            self.allowance = EXPLORATION_AFTER_WIN * cost;
        } else {
            self.allowance = EXPLORATION_AFTER_LOSS * cost;
            refute::refute(
                &mut self.explorer,
                &self.game,
                &solution,
                &mut self.unfulfilled,
                ESCAPES_AFTER_LOSS * cost,
                budget,
            )?;
        }
        let ticks = self.ticks();
        if self.empty_states_due.take_if(|due| *due <= ticks).is_some() {
            for q in empty::states(&self.automaton().acg, budget)? {
                self.explorer.add_core(&[q], None);
                self.explorer.letters.forbid(&[q], &[], Life::Permanent, None);
            }
        }
        if self.swept < self.explorer.cores.count() {
            self.explorer.lose_to_new_cores(self.game.positions(), self.swept);
            self.swept = self.explorer.cores.count();
        }
        self.explorer.replace_dead_letters(budget)
    }

    /// A model of the states that are active at a won position.
    pub fn model(
        &mut self,
        root: PositionId,
        formulas: &Formulas,
        budget: &Budget,
    ) -> Result<Model, Stop> {
        Ok(Model::with_names_of(formulas, extract::states(&mut self.explorer, root, budget)?))
    }

    /// The core of a lost set of states.
    fn core_of(&mut self, states: &[StateId]) -> CoreId {
        let root = self.root(states);
        let Explorer { cores, arena, .. } = &mut self.explorer;
        cores.within(arena.active(root)).expect("a lost position has a core")
    }

    /// For each of `states`, whether the loss of their root rests on it.
    pub fn blamed(&mut self, states: &[StateId]) -> Vec<bool> {
        let core = self.core_of(states);
        let mut open: FxHashSet<StateId> =
            self.explorer.cores.states(core).iter().copied().collect();
        let is_blamed = |&q: &StateId| {
            self.automaton().parts(q).iter().filter(|part| open.remove(part)).count() > 0
        };
        states.iter().map(is_blamed).collect()
    }

    pub fn keeps_logs(&self) -> bool {
        self.explorer.letters.journal.is_some()
    }

    /// Why the root of these states is lost. The search must have kept its logs.
    pub fn refutation(&mut self, states: &[StateId], budget: &Budget) -> Result<Refutation, Stop> {
        let core = self.core_of(states);
        trim::refutation(&self.explorer, states, core, budget)
    }

    /// The effort so far. It does not depend on the machine.
    pub fn ticks(&self) -> u64 {
        self.explorer.ticks() + self.solving_ticks
    }

    /// Adds to the statistics what has grown since the last call.
    pub fn report(&mut self, budget: &Budget) {
        let Explorer { arena, successors, cores, letters, .. } = &self.explorer;
        let sizes = [
            ("positions", arena.positions.len() as u64),
            ("letters", arena.letters.len() as u64),
            ("Safra forests", successors.trackers.forest_count() as u64),
            ("cores", u64::from(cores.count())),
            ("SAT queries", letters.queries),
            ("rounds", self.rounds),
        ];
        for ((name, size), reported) in sizes.into_iter().zip(&mut self.reported) {
            budget.count(name, size - *reported);
            *reported = size;
        }
    }
}
