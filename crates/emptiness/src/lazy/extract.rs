//! Lemma 4: the builder's winning strategy is a finite model.
//!
//! A state is a label and a letter, with the strategy's memory.

use std::ops::ControlFlow;

use amc_acg::bounding::{self, Transitions};
use amc_base::{Budget, Rows, SliceTable, Stop};
use amc_cgs::{Rule, State};
use amc_parity::conjunction::{Memory, Priority};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::arena::{Arena, LabelId, LetterId, PositionId, Status};
use super::explore::Explorer;
use crate::tuning::MOST_REFINEMENTS;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    letter: LetterId,
    label: LabelId,
    round: u64,
    memory: Memory,
}

type Keys = IndexSet<Key, FxBuildHasher>;

/// The states that the strategy reaches from a won position, which is the first.
pub fn states(
    explorer: &mut Explorer,
    root: PositionId,
    budget: &Budget,
) -> Result<Vec<State>, Stop> {
    let Explorer { automaton, arena, flow, successors, .. } = explorer;
    let (keys, next) = unfold(arena, root, budget)?;
    let classes = classes(&keys, &next, budget)?;
    let mut states: Vec<State> = Vec::new();
    let (mut class_after, mut first_with) = (FxHashMap::default(), FxHashMap::default());
    for (at, key) in (0..).zip(&keys) {
        if classes[at as usize] as usize != states.len() {
            continue;
        }
        let labels = arena.label(key.label).iter().map(|p| p.0).collect();
        // States that differ only in their labels have the same moves.
        let after = Vec::from_iter(next.row(at).iter().map(|&to| classes[to as usize]));
        let twin = *first_with.entry((key.letter, after)).or_insert(states.len());
        if let Some(twin) = states.get(twin) {
            states.push(State { name: format!("q{}", states.len()), labels, ..twin.clone() });
            continue;
        }
        class_after.clear();
        let edges = arena[key.letter].edges.iter().zip(next.row(at));
        class_after.extend(edges.map(|(&(edge, _), &to)| (edge, classes[to as usize])));
        flow.unpack(automaton, arena.flow(key.letter));
        successors.prepare(automaton, flow);
        let mut directions = Vec::new();
        _ = flow.demands.for_each_direction(&automaton.acg, |demands| {
            let edge = successors.follow(automaton, arena, flow, demands);
            directions.push((demands.to_vec(), class_after[&edge]));
            if budget.check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        budget.check()?;
        let transitions = bounding::realise(&automaton.acg, &flow.demands, &directions, budget)?;
        states.push(state(states.len(), labels, transitions));
    }
    Ok(states)
}

/// What the strategy reaches, and for each the successors along the edges of its letter.
fn unfold(arena: &Arena, root: PositionId, budget: &Budget) -> Result<(Keys, Rows), Stop> {
    let (mut keys, mut next) = (Keys::from_iter([enter(arena, root, &[], None)]), Rows::default());
    while let Some(key) = keys.get_index(next.len()).cloned() {
        budget.check()?;
        for &(edge, _) in &arena[key.letter].edges {
            let entered = enter(arena, arena.target(edge), arena.priorities_of(edge), Some(&key));
            next.items.push(keys.insert_full(entered).0 as u32);
        }
        next.close();
    }
    Ok((keys, next))
}

/// Numbers the keys, in the order of first appearance, so that those share a number whose memories
/// never make a difference. Rules are far more costly to merge than edges.
fn classes(keys: &Keys, next: &Rows, budget: &Budget) -> Result<Vec<u32>, Stop> {
    let mut played = SliceTable::default();
    let class = |key: &Key| played.intern(&[key.letter.0, key.label.0]).0;
    let mut classes: Vec<u32> = keys.iter().map(class).collect();
    for _ in 0..MOST_REFINEMENTS {
        budget.check()?;
        let (mut signatures, mut signature) = (SliceTable::default(), Vec::new());
        let class = |at: u32| {
            signature.clear();
            signature.extend([&at].into_iter().chain(next.row(at)).map(|&it| classes[it as usize]));
            signatures.intern(&signature).0
        };
        let refined: Vec<u32> = (0..keys.len() as u32).map(class).collect();
        if refined == classes {
            return Ok(classes);
        }
        classes = refined;
    }
    Ok((0..keys.len() as u32).collect())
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
