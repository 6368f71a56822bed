//! A [`Program`] as a [`Game`] whose states are generated on demand.

use std::ops::RangeInclusive;

use amc_base::{Budget, Stop};
use amc_cgs::{Choices, Game, Halt, Rule, State};

use crate::explicit::classes::Classes;
use crate::explicit::moves::{Grouper, Odometer, joint_moves};
use crate::explicit::step::Stepper;
use crate::program::Program;
use crate::symbolic::starts::for_each_start;

/// The states of a program met so far. The initial one is number 0.
pub struct Explorer<'a> {
    stepper: Stepper<'a>,
    agents: Vec<String>,
    /// Whether all steps from a state have been taken without a fault; false where it ends.
    expanded: Vec<bool>,
    /// How many initial states there are, once they are numbered from 1.
    starts: Option<u32>,
}

/// The name of the state in which one of several initial states is picked.
pub(crate) const BEFORE_START: &str = "before-start";

impl<'a> Explorer<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self::metered(program, |_| {})
    }

    /// An explorer that tells `meter` of its work as it goes, in units of about a nanosecond.
    pub fn metered(program: &'a Program, meter: impl FnMut(u64) + 'a) -> Self {
        let agents = program.players.iter().map(|player| player.name.clone()).collect();
        let stepper = Stepper::new(program, Box::new(meter));
        Self { stepper, agents, expanded: Vec::new(), starts: None }
    }

    fn is_before_start(&self, state: u32) -> bool {
        state == 0 && self.stepper.program.start.is_some()
    }

    /// The successors of the state before the start. Without an initial state, that is itself.
    fn starts(&mut self, budget: &Budget) -> Result<RangeInclusive<u32>, Stop> {
        if self.starts.is_none() {
            let Stepper { program, states, meter, .. } = &mut self.stepper;
            for_each_start(program, budget, meter, |values| states.add_initial(values).map(drop))?;
            self.starts = Some(self.state_count() as u32 - 1);
        }
        Ok(self.starts.map_or(0..=0, |count| count.min(1)..=count))
    }

    /// Whether no state is initial.
    pub(crate) fn cannot_start(&mut self, budget: &Budget) -> Result<bool, Stop> {
        Ok(self.is_before_start(0) && self.starts(budget)?.contains(&0))
    }

    /// Visits the reachable states that are left, and fails at the first faulty one.
    pub fn explore_all(&mut self, budget: &Budget) -> Result<(), Halt> {
        let mut state = 0;
        while (state as usize) < self.state_count() {
            if self.expanded.get(state as usize) != Some(&true) {
                self.visit(state, budget)?;
            }
            state += 1;
        }
        Ok(())
    }

    /// Numbers the successors of a state. A fault comes with the way to it.
    pub(crate) fn visit(&mut self, state: u32, budget: &Budget) -> Result<(), Halt> {
        if self.is_before_start(state) {
            return Ok(self.starts(budget).map(drop)?);
        }
        let outcome = self.enter(state).and_then(|all| {
            let classes = self.stepper.classes(&all, all.len(), budget)?;
            self.expand(state, (&all, classes.as_deref()), budget, |_| {})
        });
        self.with_way(outcome, state, budget)
    }

    /// The value of a label's expression. A fault comes with the way to it.
    pub(crate) fn value(&mut self, state: u32, label: usize, budget: &Budget) -> Result<i32, Halt> {
        let outcome = self.stepper.label(state, label);
        self.with_way(outcome, state, budget)
    }

    pub(super) fn with_way<T>(
        &mut self,
        mut outcome: Result<T, Halt>,
        state: u32,
        budget: &Budget,
    ) -> Result<T, Halt> {
        if let Err(Halt::Fault(fault)) = &mut outcome {
            fault.way = self.way_to(state, budget)?;
        }
        outcome
    }

    fn way_to(&mut self, end: u32, budget: &Budget) -> Result<Vec<(String, String)>, Halt> {
        let mut way = Vec::new();
        let first = usize::from(self.is_before_start(0));
        for pair in self.stepper.states.way_to(end)[first..].windows(2) {
            let (order, mut before, mut is_found) = (self.enter(pair[0])?, 0u64, false);
            self.expand(pair[0], (&order, None), budget, |to| {
                is_found |= to == pair[1];
                before += u64::from(!is_found);
            })?;
            let digit = |enabled: &Vec<u32>| {
                let action = enabled[(before % enabled.len() as u64) as usize];
                before /= enabled.len() as u64;
                action
            };
            let actions: Vec<u32> = self.stepper.enabled.iter().map(digit).collect();
            way.push((self.name(pair[0]), self.stepper.program.show_actions(&actions)));
        }
        way.push((self.name(end), String::new()));
        Ok(way)
    }

    /// How many joint moves a state has.
    pub(super) fn joint_move_count(&mut self, state: u32) -> Result<u64, Halt> {
        if self.is_before_start(state) {
            return Ok(1);
        }
        let players = self.enter(state)?;
        Ok(joint_moves(&self.stepper.enabled, &players))
    }

    /// The players that have a choice in a state.
    fn enter(&mut self, state: u32) -> Result<Vec<usize>, Halt> {
        self.stepper.enter(state)?;
        Ok((0..self.agents.len()).filter(|&p| self.stepper.enabled[p].len() > 1).collect())
    }

    fn expand(
        &mut self,
        state: u32,
        moves: (&[usize], Option<&Classes>),
        budget: &Budget,
        report: impl FnMut(u32),
    ) -> Result<(), Halt> {
        self.stepper.successors(state, moves, budget, report)?;
        self.expanded.resize(self.state_count(), false);
        self.expanded[state as usize] = true;
        Ok(())
    }
}

impl Game for Explorer<'_> {
    fn agents(&self) -> &[String] {
        &self.agents
    }

    fn propositions(&self) -> &[String] {
        &self.stepper.program.label_names
    }

    fn initial(&self) -> u32 {
        0
    }

    fn state_count(&self) -> usize {
        self.stepper.states.len()
    }

    fn label(&mut self, state: u32, proposition: u32) -> Result<bool, Halt> {
        Ok(!self.is_before_start(state) && self.stepper.label(state, proposition as usize)? != 0)
    }

    fn choices(
        &mut self,
        state: u32,
        coalition: &[bool],
        out: &mut Choices,
        budget: &Budget,
    ) -> Result<(), Halt> {
        if self.is_before_start(state) {
            out.add(self.starts(budget)?);
            return Ok(());
        }
        // With the opponents changing fastest, the replies to one joint move come in a row.
        let mut order = self.enter(state)?;
        order.sort_by_key(|&player| coalition[player]);
        let opponents = order.partition_point(|&player| !coalition[player]);
        let Some(classes) = self.stepper.classes(&order, opponents, budget)? else {
            let mut grouper = Grouper::new(joint_moves(&self.stepper.enabled, &order[..opponents]));
            let report = |to| grouper.push(to, |set| out.add(set.iter().copied()));
            return self.expand(state, (&order, None), budget, report);
        };
        let mut successors = Vec::new();
        self.expand(state, (&order, Some(&classes)), budget, |to| successors.push(to))?;
        for set in &classes.sets {
            out.add(set.iter().map(|&class| successors[class as usize]));
        }
        Ok(())
    }

    fn name(&mut self, state: u32) -> String {
        match self.is_before_start(state) {
            true => BEFORE_START.to_owned(),
            false => self.stepper.program.show_state(&self.stepper.states.values(state)),
        }
    }

    fn valuation(&mut self, state: u32) -> Option<Vec<String>> {
        if self.is_before_start(state) {
            return Some(vec![BEFORE_START.to_owned()]);
        }
        let values = self.stepper.states.values(state);
        let pairs = self.stepper.program.shown(&values);
        Some(pairs.filter_map(|(variable, value)| variable.label(value)).collect())
    }

    fn describe(&mut self, state: u32, budget: &Budget) -> Result<State, Halt> {
        let (program, mut labels) = (self.stepper.program, Vec::new());
        if self.is_before_start(state) {
            let (starts, picker) = (self.starts(budget)?, program.players.len() - 1);
            let mut moves = vec![Vec::new(); picker];
            moves.push(starts.clone().map(|start| start.to_string()).collect());
            let rule = |(at, to)| Rule { when: vec![(picker as u32, vec![at])], to };
            let rules = (0..).zip(starts).map(rule).collect();
            return Ok(State { name: self.name(state), labels, moves, rules });
        }
        for label in 0..program.labels.len() as u32 {
            labels.extend(self.label(state, label)?.then_some(label));
        }
        let order = self.enter(state)?;
        let enabled = self.stepper.enabled.clone();
        let (mut joint, mut rules) = (Odometer::new(&enabled, &order), Vec::new());
        self.expand(state, (&order, None), budget, |to| {
            let mut when = Vec::new();
            joint.next(|player, action| {
                let place = enabled[player].partition_point(|&other| other < action);
                when.push((player as u32, vec![place as u32]));
            });
            rules.push(Rule { when, to });
        })?;
        let moves = program.players.iter().zip(&enabled).map(|(player, enabled)| {
            enabled.iter().map(|&action| player.actions[action as usize].name.clone()).collect()
        });
        Ok(State { name: self.name(state), labels, moves: moves.collect(), rules })
    }

    fn is_turn(&mut self, state: u32) -> Result<bool, Halt> {
        Ok(self.is_before_start(state) || self.enter(state)?.len() <= 1)
    }
}
