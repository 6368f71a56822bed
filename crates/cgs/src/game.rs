//! What the explicit checker needs to know of a game, whether it is listed or generated.
//!
//! The checker never asks for joint moves. It asks what a coalition can narrow the next state down
//! to, which a game can often tell without listing them.

use std::fmt;

use amc_base::{Budget, Stop};
use amc_syntax::Diagnostic;

use crate::model::{Fairness, Observer, State};

/// A game structure whose states are numbered from 0, without gaps, as they are met.
pub trait Game {
    /// The names of the agents.
    fn agents(&self) -> &[String];

    /// The names of the propositions. Any other name is false everywhere.
    fn propositions(&self) -> &[String];

    /// The state in which the game starts.
    fn initial(&self) -> u32;

    /// How many states have a number so far.
    fn state_count(&self) -> usize;

    /// All states, if the game has a list of them. Exploring by degrees then gains nothing.
    fn listed(&self) -> Option<&[State]> {
        None
    }

    /// Whether a proposition, given by its place in [`Game::propositions`], holds in a state.
    fn label(&mut self, state: u32, proposition: u32) -> Result<bool, Halt>;

    /// Reports, for each joint move of the coalition, the successors that the others can pick.
    /// `coalition` has a flag for each agent. Repeats are allowed, and a set that contains another
    /// may be left out.
    fn choices(
        &mut self,
        state: u32,
        coalition: &[bool],
        out: &mut Choices,
        budget: &Budget,
    ) -> Result<(), Halt>;

    /// The name of a state, which must not fail even if the state is faulty.
    fn name(&mut self, state: u32) -> String;

    /// If a state is a valuation of variables, that as labels: `x=3`, and for a variable that is 0
    /// or 1 its name where it is 1.
    fn valuation(&mut self, _state: u32) -> Option<Vec<String>> {
        None
    }

    /// The state in full, with named moves. Only strategies and ways to a fault need it.
    fn describe(&mut self, state: u32, budget: &Budget) -> Result<State, Halt>;

    /// Whether at most one agent has more than one move in a state.
    fn is_turn(&mut self, state: u32) -> Result<bool, Halt>;

    /// The fairness constraints. Only a listed game may have any.
    fn fairness(&self) -> &[Fairness] {
        &[]
    }

    /// The agents that do not see the state. Only a listed game may have any.
    fn observers(&self) -> &[Observer] {
        &[]
    }
}

/// The sets of successors among which a coalition chooses in one state.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    members: Vec<u32>,
    ends: Vec<usize>,
}

impl Choices {
    /// Adds the set of successors that one joint move of the coalition leaves open.
    pub fn add(&mut self, successors: impl IntoIterator<Item = u32>) {
        let start = self.members.len();
        self.members.extend(successors);
        self.members[start..].sort_unstable();
        let mut end = start;
        for at in start..self.members.len() {
            if at == start || self.members[at] != self.members[end - 1] {
                self.members[end] = self.members[at];
                end += 1;
            }
        }
        self.members.truncate(end);
        self.ends.push(end);
    }

    /// Forgets every set.
    pub fn clear(&mut self) {
        self.members.clear();
        self.ends.clear();
    }

    /// The sets so far, each in ascending order.
    pub fn sets(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.ends.len()).map(|at| self.set(at))
    }

    pub(crate) fn set(&self, at: usize) -> &[u32] {
        &self.members[at.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[at]]
    }
}

/// Why a check ended without a verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// A limit was reached.
    Stop(Stop),
    /// The game is not defined in a reachable state.
    Fault(Box<Fault>),
    /// The checker failed a check of its own.
    Bug(amc_base::Fault),
}

/// A reachable state in which a game is not defined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// What is wrong, and where in the game's source.
    pub message: String,
    /// The names of the states from the initial to the faulty one, each with the moves made there.
    pub way: Vec<(String, String)>,
    /// The message with its parts, if it has them.
    pub diagnostic: Option<Diagnostic>,
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { message: diagnostic.to_string(), way: Vec::new(), diagnostic: Some(diagnostic) }
    }
}

impl Halt {
    /// Two computations that must agree do not.
    pub fn bug(what: &str) -> Self {
        Self::Bug(amc_base::Fault(what.to_owned()))
    }

    /// A fault in the state that the game was asked about. The checker adds the way to it.
    pub fn fault(message: impl fmt::Display) -> Self {
        Self::Fault(Box::new(Fault {
            message: message.to_string(),
            way: Vec::new(),
            diagnostic: None,
        }))
    }
}

impl From<Stop> for Halt {
    fn from(why: Stop) -> Self {
        Self::Stop(why)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\nThe way to the faulty state:", self.message.trim_end())?;
        for (step, (state, moves)) in self.way.iter().enumerate() {
            write!(f, "\n{step:>4}  {state}")?;
            if !moves.is_empty() {
                write!(f, "\n        {moves}")?;
            }
        }
        Ok(())
    }
}
