//! A concurrent game structure, with its transitions as ordered rules.
//!
//! Rules keep a model small where a table of joint moves would not be: 64 agents with two moves
//! each need a handful of rules, not 2^64 rows. States, agents, moves and propositions are referred
//! to by their place in the lists that name them.

use std::borrow::Cow;

use amc_syntax::json::normalised;

/// A concurrent game structure: agents, labelled states, and the moves that lead between them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    #[doc(hidden)]
    pub agents: Vec<String>,
    /// The names that `State::labels` refer to.
    #[doc(hidden)]
    pub propositions: Vec<String>,
    /// Whether `propositions` is complete, so that a formula with another name is an error.
    #[doc(hidden)]
    pub propositions_declared: bool,
    #[doc(hidden)]
    pub initial: u32,
    #[doc(hidden)]
    pub states: Vec<State>,
    #[doc(hidden)]
    pub fairness: Vec<Fairness>,
    /// The agents that do not see the state, in ascending order.
    #[doc(hidden)]
    pub observers: Vec<Observer>,
    /// Whether the last agent is a scheduler, whose moves name the agent that moves.
    #[doc(hidden)]
    pub asynchronous: bool,
}

/// One state of a [`Model`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    pub name: String,
    /// The propositions that hold, in ascending order.
    pub labels: Vec<u32>,
    /// The names of each agent's moves. An empty or missing list stands for a single move.
    pub moves: Vec<Vec<String>>,
    /// The first rule that applies decides, and every joint move meets one.
    pub rules: Vec<Rule>,
}

/// Where the game goes when each listed agent plays one of its listed moves.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rule {
    /// Pairs of an agent and its moves; an agent occurs at most once.
    pub when: Vec<(u32, Vec<u32>)>,
    pub to: u32,
}

/// A demand that an agent does not neglect some of its moves for ever.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fairness {
    pub agent: u32,
    /// Strong: taken again and again if enabled again and again. Weak: only if enabled for good.
    pub strong: bool,
    /// The states in which it is enabled, in ascending order, each with the moves that take it.
    pub moves: Vec<(u32, Vec<u32>)>,
}

/// An agent that sees only some labels. States that agree on these offer it the same moves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observer {
    pub agent: u32,
    /// In ascending order.
    pub propositions: Vec<u32>,
}

impl Observer {
    /// The labels that it sees in a state.
    pub(crate) fn view(&self, state: &State) -> Vec<u32> {
        state
            .labels
            .iter()
            .copied()
            .filter(|it| self.propositions.binary_search(it).is_ok())
            .collect()
    }
}

impl State {
    /// An agent's moves in the order of their names, each with its place.
    pub(crate) fn moves_by_name(&self, agent: u32) -> Vec<(Cow<'_, str>, u32)> {
        let names = self.moves.get(agent as usize).into_iter().flatten();
        let normal = |name: &'_ String| {
            if name.is_ascii() { None } else { Some(normalised(name.clone().into()).into_owned()) }
        };
        let mut moves = Vec::from_iter(
            names.map(|name| normal(name).map_or(Cow::Borrowed(&**name), Cow::Owned)).zip(0..),
        );
        moves.sort_unstable();
        moves
    }

    /// How many moves the agent has here: at least one.
    pub fn move_count(&self, agent: usize) -> usize {
        self.moves.get(agent).map_or(1, |moves| moves.len().max(1))
    }

    /// The successor under a joint move, which holds one move for each agent.
    pub fn successor(&self, joint: &[u32]) -> Option<u32> {
        self.rules.iter().find(|rule| rule.applies(joint)).map(|rule| rule.to)
    }
}

impl Rule {
    /// The rule that always applies.
    pub fn otherwise(to: u32) -> Self {
        Self { when: Vec::new(), to }
    }

    /// Whether it applies to a joint move, which holds one move for each agent.
    pub fn applies(&self, joint: &[u32]) -> bool {
        self.when.iter().all(|(agent, moves)| moves.contains(&joint[*agent as usize]))
    }
}

impl Model {
    /// A model without fairness that starts in state 0 and has exactly these propositions.
    #[doc(hidden)]
    pub fn new(agents: Vec<String>, propositions: Vec<String>, states: Vec<State>) -> Self {
        Self { agents, propositions, propositions_declared: true, states, ..Self::default() }
    }

    /// The same, with the agents and propositions of a store of formulas.
    #[doc(hidden)]
    pub fn with_names_of(formulas: &amc_syntax::Formulas, states: Vec<State>) -> Self {
        let agents = formulas.agents().map(|agent| formulas.agent_name(agent).to_owned());
        let props = formulas.props().map(|p| formulas.prop_name(p).to_owned());
        Self::new(agents.collect(), props.collect(), states)
    }

    /// The names of the agents. In an asynchronous model the last one is `scheduler`.
    pub fn agents(&self) -> impl ExactSizeIterator<Item = &str> {
        self.agents.iter().map(String::as_str)
    }

    /// How many states there are. They are numbered from 0.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The number of the state in which the game starts.
    pub fn initial_state(&self) -> usize {
        self.initial as usize
    }

    /// The name of a state, if there is one with this number.
    pub fn state_name(&self, state: usize) -> Option<&str> {
        self.states.get(state).map(|state| state.name.as_str())
    }

    /// The propositions that hold in a state; none if there is no state with this number.
    pub fn labels(&self, state: usize) -> impl Iterator<Item = &str> {
        let labels = self.states.get(state).into_iter().flat_map(|state| &state.labels);
        labels.map(|&label| self.propositions[label as usize].as_str())
    }
}
