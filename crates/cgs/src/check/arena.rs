//! The part of a game that has been explored, in the terms of one specification.

use std::rc::Rc;

use amc_base::Budget;
use amc_syntax::{CoalitionId, Formulas, PropId};
use fixedbitset::FixedBitSet;

use super::fairness::Constraints;
use super::table::Table;
use crate::game::{Choices, Game, Halt};
use crate::rules::{ANY, Chooser, Search};
use crate::twins;

/// Where the truth of a proposition comes from.
#[derive(Clone, Copy)]
enum Meaning {
    Absent,
    Label(u32),
    /// At most one agent has a choice.
    Turn,
}

pub(super) struct Arena<'a> {
    pub game: &'a mut dyn Game,
    pub budget: &'a Budget,
    pub fairness: Constraints,
    /// For each proposition, its truth in as many states as have been asked about.
    labels: Vec<(Meaning, FixedBitSet)>,
    /// By coalition: a flag for each of the game's agents, and its table.
    tables: Vec<Option<(Vec<bool>, Rc<Table>)>>,
    /// The state whose expansion first led to each state; for the first states, themselves.
    parents: Vec<u32>,
    /// How many times a state has been expanded for a coalition.
    pub expansions: u64,
    chooser: Chooser,
    /// Empty unless the game is listed, and has no fairness to tell its states apart.
    twins: Vec<Option<u32>>,
    scratch: (Choices, Vec<usize>),
}

impl<'a> Arena<'a> {
    pub fn new(
        game: &'a mut dyn Game,
        formulas: &Formulas,
        turn: Option<PropId>,
        budget: &'a Budget,
    ) -> Self {
        let mut labels = vec![(Meaning::Absent, FixedBitSet::new()); formulas.prop_count()];
        for (at, name) in game.propositions().iter().enumerate() {
            if let Some(p) = formulas.find_prop(name) {
                labels[p.index()].0 = Meaning::Label(at as u32);
            }
        }
        if let Some(p) = turn {
            labels[p.index()].0 = Meaning::Turn;
        }
        let (fairness, parents) = (Constraints::of(game), (0..game.state_count() as u32).collect());
        let (tables, chooser, scratch) = Default::default();
        let twins = game.listed().filter(|_| fairness.is_empty()).map(twins).unwrap_or_default();
        Self {
            game,
            budget,
            fairness,
            labels,
            tables,
            parents,
            expansions: 0,
            chooser,
            twins,
            scratch,
        }
    }

    /// How many states have been met.
    pub fn len(&self) -> usize {
        self.parents.len()
    }

    /// The states met so far in which a proposition holds.
    #[inline]
    pub fn labelled(&mut self, p: PropId) -> Result<&FixedBitSet, Halt> {
        if self.labels[p.index()].1.len() < self.len() {
            self.extend_labels(p)?;
        }
        Ok(&self.labels[p.index()].1)
    }

    fn extend_labels(&mut self, p: PropId) -> Result<(), Halt> {
        let (meaning, mut states) =
            (self.labels[p.index()].0, std::mem::take(&mut self.labels[p.index()].1));
        let done = states.len();
        states.grow(self.len());
        for state in done as u32..self.len() as u32 {
            self.budget.check()?;
            let holds = match meaning {
                Meaning::Absent => break,
                Meaning::Label(label) => self.game.label(state, label),
                Meaning::Turn => self.game.is_turn(state),
            };
            states.set(state as usize, holds.map_err(|halt| self.with_way(halt, state))?);
        }
        self.labels[p.index()].1 = states;
        Ok(())
    }

    /// For each of the game's agents, whether it is in the coalition.
    pub fn members(&self, formulas: &Formulas, who: CoalitionId) -> Vec<bool> {
        let is_member = |agent| formulas.members(who).binary_search(&agent).is_ok();
        self.game
            .agents()
            .iter()
            .map(|name| formulas.find_agent(name).is_some_and(is_member))
            .collect()
    }

    /// The coalition's table: complete for a listed game, else as far as it has been expanded.
    pub fn table(&mut self, formulas: &Formulas, who: CoalitionId) -> Result<Rc<Table>, Halt> {
        if self.tables.len() <= who.index() {
            self.tables.resize(who.index() + 1, None);
        }
        if self.tables[who.index()].is_none() {
            self.tables[who.index()] = Some((self.members(formulas, who), Rc::default()));
            if self.game.listed().is_some() {
                (0..self.len() as u32).try_for_each(|state| self.expand(who, state))?;
            }
        }
        Ok(Rc::clone(&self.side(who).1))
    }

    /// The members and the table of a coalition for which [`Arena::table`] has been called.
    #[inline]
    pub fn side(&self, who: CoalitionId) -> &(Vec<bool>, Rc<Table>) {
        self.tables[who.index()].as_ref().expect("the table has been asked for")
    }

    /// Adds a state to the table of a coalition for which [`Arena::table`] has been called.
    pub fn expand(&mut self, who: CoalitionId, state: u32) -> Result<(), Halt> {
        self.budget.check()?;
        self.expansions += 1;
        let (flags, table) =
            self.tables[who.index()].as_mut().expect("the table has been asked for");
        let (sets, order) = &mut self.scratch;
        sets.clear();
        let mut arrows = None;
        let twin = self.twins.get(state as usize).copied().flatten();
        match self.game.listed().map(|states| &states[state as usize]) {
            _ if let Some(twin) = twin.filter(|&twin| table.is_expanded(twin)) => {
                table.choices(twin).for_each(|it| sets.add(table.successors(it).iter().copied()));
            }
            Some(own) if self.fairness.is_empty() => {
                self.chooser.choices((state, own), flags, sets, self.budget)?
            }
            Some(own) => {
                let (split, list) = self.fairness.split(state, own.clone(), self.budget)?;
                self.chooser.choices((state, &split), flags, sets, self.budget)?;
                arrows = Some(list);
            }
            None => {
                let outcome = self.game.choices(state, flags, sets, self.budget);
                self.parents.resize(self.game.state_count(), state);
                if let Err(halt) = outcome {
                    return Err(self.with_way(halt, state));
                }
            }
        }
        Ok(Rc::make_mut(table).insert(state, sets, arrows.as_deref(), order)?)
    }

    /// Adds to a fault the way from the initial state to the state that has it.
    fn with_way(&mut self, halt: Halt, faulty: u32) -> Halt {
        let Halt::Fault(mut fault) = halt else { return halt };
        fault.way = vec![(self.game.name(faulty), String::new())];
        let mut state = faulty;
        while let Some(&parent) =
            self.parents.get(state as usize).filter(|&&parent| parent != state)
        {
            let moves = self.moves_between(parent, state).unwrap_or_default();
            fault.way.push((self.game.name(parent), moves));
            state = parent;
        }
        fault.way.reverse();
        Halt::Fault(fault)
    }

    /// A joint move from one state to another, in words; nothing if a limit is reached first.
    fn moves_between(&mut self, from: u32, to: u32) -> Option<String> {
        let state = self.game.describe(from, self.budget).ok()?;
        let (agents, mut joint) = (self.game.agents(), Vec::new());
        let nobody = vec![false; agents.len()];
        let search = Search::new(&state, self.budget).cubes(&nobody, &mut |_, outcomes| {
            let found = outcomes.iter().find(|(target, _)| *target == to);
            joint = found.map(|(_, joint)| joint.clone()).unwrap_or_default();
            true
        });
        search.ok()?;
        let named = |(agent, name): (usize, &String)| {
            let at = joint.get(agent).filter(|&&at| at != ANY).map_or(0, |&at| at as usize);
            Some(format!("{name}: {}", state.moves.get(agent)?.get(at)?))
        };
        Some(agents.iter().enumerate().filter_map(named).collect::<Vec<_>>().join(", "))
    }
}
