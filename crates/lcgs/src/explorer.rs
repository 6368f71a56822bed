//! A [`Program`] as a [`Game`] whose states are generated on demand.

use amc_cgs::{Choices, Game, Halt, Rule, State};
use amc_limits::Budget;
use rustc_hash::FxHashSet;

use crate::program::Program;
use crate::step::{Stepper, next_joint_move};

/// Above this many successors in a set, repeats are dropped while it is being gathered.
const LONG_SET: usize = 1 << 12;

/// The states of a program met so far. The initial one is number 0.
pub struct Explorer<'a> {
    stepper: Stepper<'a>,
    agents: Vec<String>,
    /// Whether all steps from a state have been taken without a fault; false where it ends.
    expanded: Vec<bool>,
}

impl<'a> Explorer<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self::metered(program, |_| {})
    }

    /// An explorer that tells `meter` of its work as it goes, in units of about a nanosecond.
    pub fn metered(program: &'a Program, meter: impl FnMut(u64) + Send + 'a) -> Self {
        let agents = program.players.iter().map(|player| player.name.clone()).collect();
        Self { stepper: Stepper::new(program, Box::new(meter)), agents, expanded: Vec::new() }
    }

    /// Visits the reachable states that are left, and fails at the first faulty one.
    pub fn explore_all(&mut self, budget: &Budget) -> Result<(), Halt> {
        let mut state = 0;
        while (state as usize) < self.state_count() {
            if self.expanded.get(state as usize) != Some(&true) {
                let outcome =
                    self.enter(state).and_then(|all| self.expand(state, &all, budget, |_| {}));
                if let Err(Halt::Fault(mut fault)) = outcome {
                    fault.way = self.way_to(state, budget)?;
                    return Err(Halt::Fault(fault));
                }
                outcome?;
            }
            state += 1;
        }
        Ok(())
    }

    fn way_to(&mut self, end: u32, budget: &Budget) -> Result<Vec<(String, String)>, Halt> {
        let mut way = Vec::new();
        for pair in self.stepper.states.way_to(end).windows(2) {
            let (order, mut before, mut is_found) = (self.enter(pair[0])?, 0u64, false);
            self.expand(pair[0], &order, budget, |to| {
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

    /// The players that have a choice in a state.
    fn enter(&mut self, state: u32) -> Result<Vec<usize>, Halt> {
        self.stepper.enter(state)?;
        Ok((0..self.agents.len()).filter(|&p| self.stepper.enabled[p].len() > 1).collect())
    }

    fn expand(
        &mut self,
        state: u32,
        order: &[usize],
        budget: &Budget,
        report: impl FnMut(u32),
    ) -> Result<(), Halt> {
        self.stepper.successors(state, order, budget, report)?;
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
        self.stepper.label(state, proposition as usize)
    }

    fn choices(
        &mut self,
        state: u32,
        coalition: &[bool],
        out: &mut Choices,
        budget: &Budget,
    ) -> Result<(), Halt> {
        // With the opponents changing fastest, the replies to one joint move come in a row.
        let mut order = self.enter(state)?;
        order.sort_by_key(|&player| coalition[player]);
        let opponents = order.iter().filter(|&&player| !coalition[player]);
        let counts = opponents.map(|&player| self.stepper.enabled[player].len() as u64);
        let replies = counts.fold(1, u64::saturating_mul);
        let (mut set, mut left, mut long) = (Vec::new(), replies, LONG_SET);
        let (mut seen, mut sets) = (FxHashSet::<Box<[u32]>>::default(), 0u64);
        self.expand(state, &order, budget, |to| {
            set.push(to);
            left -= 1;
            if left == 0 || set.len() >= long {
                set.sort_unstable();
                set.dedup();
                long = LONG_SET.max(2 * set.len());
            }
            if left == 0 {
                // Looking for repeats pays only where there are many sets.
                if sets < 16 || !seen.contains(&set[..]) && seen.insert(set[..].into()) {
                    out.add(set.iter().copied());
                }
                set.clear();
                (left, sets) = (replies, sets + 1);
            }
        })
    }

    fn name(&mut self, state: u32) -> String {
        self.stepper.program.show_state(&self.stepper.states.values(state))
    }

    fn describe(&mut self, state: u32, budget: &Budget) -> Result<State, Halt> {
        let (program, mut labels) = (self.stepper.program, Vec::new());
        for label in 0..program.labels.len() as u32 {
            labels.extend(self.label(state, label)?.then_some(label));
        }
        let order = self.enter(state)?;
        let enabled = self.stepper.enabled.clone();
        let (mut joint, mut rules) = (vec![0; enabled.len()], Vec::new());
        self.expand(state, &order, budget, |to| {
            let when = order.iter().map(|&p| (p as u32, vec![joint[p] as u32])).collect();
            rules.push(Rule { when, to });
            next_joint_move(&mut joint, &order, &enabled);
        })?;
        let moves = program.players.iter().zip(&enabled).map(|(player, enabled)| {
            enabled.iter().map(|&action| player.actions[action as usize].name.clone()).collect()
        });
        Ok(State { name: self.name(state), labels, moves: moves.collect(), rules })
    }

    fn is_turn(&mut self, state: u32) -> Result<bool, Halt> {
        Ok(self.enter(state)?.len() <= 1)
    }
}
