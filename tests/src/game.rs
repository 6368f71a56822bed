//! Small game structures as tables of joint moves, and formulas that pin one down.

use std::fmt;

use amc_cgs::{Model, Rule, State};
use fastrand::Rng;

use crate::draft::{AGENTS, PROPS, Set, names};

/// A set of states, one bit for each.
pub type States = u64;

/// A model with more joint moves in one state is not turned into a table.
const MOST_JOINT_MOVES: usize = 4096;

/// A game whose initial state is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Game {
    pub states: Vec<GameState>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GameState {
    pub label: Set,
    /// How many moves each agent has.
    moves: Vec<usize>,
    /// The successor under each joint move. The first agent's move varies fastest.
    successors: Vec<usize>,
}

impl GameState {
    fn joint_moves(moves: &[usize]) -> impl Iterator<Item = Vec<usize>> {
        (0..moves.iter().product()).map(move |mut number: usize| {
            let digit = |&count: &usize| {
                let own = number % count;
                number /= count;
                own
            };
            moves.iter().map(digit).collect()
        })
    }

    /// For each move of the coalition, the successors that the others can bring about.
    pub fn outcomes(&self, coalition: Set) -> Vec<States> {
        let mut outcomes = std::collections::BTreeMap::new();
        for (mut joint, &next) in Self::joint_moves(&self.moves).zip(&self.successors) {
            for (agent, own) in joint.iter_mut().enumerate() {
                *own *= usize::from(coalition >> agent & 1);
            }
            *outcomes.entry(joint).or_insert(0) |= 1 << next;
        }
        outcomes.into_values().collect()
    }
}

impl Game {
    /// A quarter of them are single paths, which can be longer.
    pub fn random(rng: &mut Rng, agents: usize, turn_based: bool) -> Self {
        let single_path = rng.u8(..4) == 0;
        let size = rng.usize(1..=if single_path { 8 } else { 5 });
        let state = |number: usize| {
            let mover = rng.usize(..agents);
            let may_choose = |agent| !single_path && (!turn_based || agent == mover);
            let moves: Vec<usize> = (0..agents)
                .map(|agent| if may_choose(agent) && rng.u8(..5) > 0 { 2 } else { 1 })
                .collect();
            let successor = |_| {
                let onwards = number + 1 < size && (single_path || rng.u8(..3) == 0);
                if onwards { number + 1 } else { rng.usize(..size) }
            };
            let successors = (0..moves.iter().product::<usize>()).map(successor).collect();
            GameState { label: rng.u8(..1 << PROPS.len()), moves, successors }
        };
        Self { states: (0..size).map(state).collect() }
    }

    /// The table of a model whose agents and propositions are a draft's, unless it is too large.
    pub fn of(model: &Model) -> Option<Self> {
        assert_eq!(model.initial, 0);
        assert!(model.agents.iter().eq(&AGENTS[..model.agents.len()]));
        let table = |state: &State| {
            let count =
                |agent| state.moves.get(agent).map_or(1, |moves: &Vec<_>| moves.len().max(1));
            let moves: Vec<usize> = (0..model.agents.len()).map(count).collect();
            if moves.iter().product::<usize>() > MOST_JOINT_MOVES {
                return None;
            }
            let successor = |joint: Vec<usize>| {
                let allows = |(agent, moves): &(u32, Vec<u32>)| {
                    moves.contains(&(joint[*agent as usize] as u32))
                };
                let rule = state.rules.iter().find(|rule| rule.when.iter().all(allows));
                rule.expect("every joint move meets a rule").to as usize
            };
            let holds = |name| state.labels.iter().any(|&p| model.propositions[p as usize] == name);
            let label = (0..).zip(PROPS).map(|(at, name)| Set::from(holds(name)) << at).sum();
            let successors = GameState::joint_moves(&moves).map(successor).collect();
            Some(GameState { label, moves, successors })
        };
        let fits = model.states.len() <= States::BITS as usize;
        fits.then(|| Some(Self { states: model.states.iter().map(table).collect::<Option<_>>()? }))?
    }

    pub fn to_model(&self) -> Model {
        let state = |(number, state): (usize, &GameState)| {
            let rule = |(joint, &to): (Vec<usize>, &usize)| Rule {
                when: (0..).zip(joint).map(|(agent, own)| (agent, vec![own as u32])).collect(),
                to: to as u32,
            };
            let named = |&count: &usize| (0..count).map(|own| format!("m{own}")).collect();
            State {
                name: format!("s{number}"),
                labels: (0..PROPS.len() as u32).filter(|p| state.label >> p & 1 == 1).collect(),
                moves: state.moves.iter().map(named).collect(),
                rules: GameState::joint_moves(&state.moves)
                    .zip(&state.successors)
                    .map(rule)
                    .collect(),
            }
        };
        let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        let states = self.states.iter().enumerate().map(state).collect();
        Model::new(owned(&AGENTS[..self.agent_count()]), owned(&PROPS), states)
    }

    pub fn agent_count(&self) -> usize {
        self.states[0].moves.len()
    }

    pub fn everywhere(&self) -> States {
        States::MAX >> (States::BITS as usize - self.states.len())
    }

    pub fn select(&self, mut test: impl FnMut(&GameState) -> bool) -> States {
        self.states.iter().enumerate().map(|(at, state)| States::from(test(state)) << at).sum()
    }
}

/// Statements that say, of each state, all that each coalition can force and cannot avoid. Every
/// model of them gives each formula over the game's labels the truth that it has in the game.
pub struct Pins<'a>(pub &'a Game);

impl fmt::Display for Pins<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let game = self.0;
        let among = |set: States| {
            let members = (0..game.states.len()).filter(|at| set >> at & 1 == 1);
            Vec::from_iter(members.map(|at| format!("s{at}"))).join(" | ")
        };
        f.write_str(" s0;")?;
        for (number, state) in game.states.iter().enumerate() {
            let sign = |at: usize| if state.label >> at & 1 == 1 { "" } else { "!" };
            let mut facts =
                Vec::from_iter((0..).zip(PROPS).map(|(at, p)| format!("{}{p}", sign(at))));
            facts.extend(
                (0..game.states.len()).filter(|&at| at != number).map(|at| format!("!s{at}")),
            );
            for coalition in 0..1 << game.agent_count() {
                let who = names(AGENTS, coalition);
                let forced = least(state.outcomes(coalition));
                let meets_all = |set: &States| forced.iter().all(|outcome| outcome & set != 0);
                let unavoidable = least((1..=game.everywhere()).filter(meets_all).collect());
                facts.extend(forced.iter().map(|&set| format!("<<{who}>> X ({})", among(set))));
                facts
                    .extend(unavoidable.iter().map(|&set| format!("[[{who}]] X ({})", among(set))));
            }
            write!(f, " AG (s{number} -> {});", facts.join(" & "))?;
        }
        Ok(())
    }
}

/// The sets that hold no other.
fn least(mut sets: Vec<States>) -> Vec<States> {
    sets.sort_unstable();
    sets.dedup();
    let is_least = |&set: &States| !sets.iter().any(|&other| other != set && other & !set == 0);
    sets.iter().copied().filter(is_least).collect()
}
