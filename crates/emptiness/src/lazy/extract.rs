//! Lemma 4: the builder's winning strategy is a finite model.
//!
//! A state is a label and a letter, with the strategy's memory.

use std::ops::ControlFlow;

use amc_acg::bounding::{self, Transitions};
use amc_base::{Budget, Stop};
use amc_cgs::{Rule, State};
use amc_parity::conjunction::{Memory, Priority};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::arena::{Arena, LabelId, LetterId, PositionId, Status};
use super::explore::Explorer;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    letter: LetterId,
    label: LabelId,
    round: u64,
    memory: Memory,
}

/// The states that the strategy reaches from a won position, which is the first.
pub fn states(
    explorer: &mut Explorer,
    root: PositionId,
    budget: &Budget,
) -> Result<Vec<State>, Stop> {
    let Explorer { automaton, arena, flow, successors, .. } = explorer;
    let mut keys: IndexSet<Key, FxBuildHasher> = IndexSet::default();
    keys.insert(enter(arena, root, &[], None));
    let mut states = Vec::new();
    while let Some(key) = keys.get_index(states.len()).cloned() {
        flow.unpack(automaton, arena.flow(key.letter));
        successors.prepare(automaton, flow);
        let mut directions = Vec::new();
        _ = flow.demands.for_each_direction(&automaton.acg, |demands| {
            let edge = successors.follow(automaton, arena, flow, demands);
            let next = enter(arena, arena.target(edge), arena.priorities_of(edge), Some(&key));
            directions.push((demands.to_vec(), keys.insert_full(next).0 as u32));
            if budget.check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        budget.check()?;
        let transitions = bounding::realise(&automaton.acg, &flow.demands, &directions, budget)?;
        let labels = arena.label(key.label).iter().map(|p| p.0).collect();
        states.push(state(states.len(), labels, transitions));
    }
    Ok(states)
}

fn state(number: usize, labels: Vec<u32>, Transitions { moves, rules }: Transitions) -> State {
    let names = |&count: &u32| (0..count).filter(|_| count > 1).map(|m| format!("m{m}")).collect();
    let rule = |rule: bounding::Rule| {
        let choosing = rule.when.into_iter().filter(|(agent, _)| moves[agent.index()] > 1);
        Rule { when: choosing.map(|(agent, moves)| (agent.0, moves)).collect(), to: rule.to }
    };
    let rules = rules.into_iter().map(rule).collect();
    State { name: format!("q{number}"), labels, moves: moves.iter().map(names).collect(), rules }
}

fn enter(arena: &Arena, position: PositionId, priorities: &[Priority], from: Option<&Key>) -> Key {
    match arena[position].status {
        // The play stays with the other position's strategy from here on.
        Status::Within(larger) => enter(arena, larger, &[], None),
        Status::Won { round, ref strategy } => {
            let before = match from {
                Some(key) if key.round == round => &key.memory,
                _ => &Memory::new(),
            };
            let (letter, memory) = strategy.play(position, priorities, before);
            let choice = arena[position].choices.iter().find(|(other, _)| *other == letter);
            Key { letter, label: choice.expect("a strategy plays a known letter").1, round, memory }
        }
        Status::Open | Status::Lost => unreachable!("a won position leads only to won ones"),
    }
}
