//! Drops unreachable states and merges those that no formula tells apart.
//!
//! States stay in one block while they have the same labels and the same moves into blocks. Only the
//! predecessors of states that changed block are looked at again, and the largest part of a split
//! block keeps its number, so a state changes block at most log n times.

use amc_base::{Budget, Stop};
use amc_cgs::{Model, Rule, State, twins};
use rustc_hash::FxHashMap;

use crate::moves;
use crate::table::{Mover, Table};
use crate::tuning::{MERGE_ROUNDS, TABLE_ALLOWANCE};

/// An equivalent model whose states are numbered breadth first. At a limit it is merged less.
/// A model with fairness constraints comes back as it is.
pub fn merge(mut model: Model, budget: &Budget) -> Model {
    let _phase = budget.phase("merge states");
    if model.fairness.is_empty() {
        // Every step leaves an equivalent model, so there is nothing to undo.
        let _ = merge_in_place(&mut model, budget);
    }
    model
}

fn merge_in_place(model: &mut Model, budget: &Budget) -> Result<(), Stop> {
    let mut allowance =
        TABLE_ALLOWANCE + model.states.iter().map(moves::weight).sum::<usize>() as u64 / 4;
    for round in 0..=MERGE_ROUNDS {
        for (at, twin) in twins(&model.states).into_iter().enumerate() {
            budget.check()?;
            let (earlier, later) = model.states.split_at_mut(at);
            let state = &mut later[0];
            if let Some(twin) = twin.map(|twin| &earlier[twin as usize]) {
                state.moves.clone_from(&twin.moves);
                state.rules.clone_from(&twin.rules);
            } else {
                moves::simplify(state);
                moves::rewrite(state, &mut allowance);
            }
        }
        drop_unreachable(model);
        if round == MERGE_ROUNDS {
            break;
        }
        let partition = Partition::coarsest(model, budget)?;
        if partition.members.len() == model.states.len() {
            break;
        }
        let firsts: Vec<Option<&u32>> = partition.members.iter().map(|m| m.iter().min()).collect();
        redirect(model, |state| {
            *firsts[partition.block[state as usize] as usize].unwrap_or(&state)
        });
        drop_unreachable(model);
    }
    Ok(())
}

/// Sends every way into a state to its replacement.
pub(crate) fn redirect(model: &mut Model, replacement: impl Fn(u32) -> u32) {
    model.initial = replacement(model.initial);
    let rules = model.states.iter_mut().flat_map(|state| &mut state.rules);
    rules.for_each(|rule| rule.to = replacement(rule.to));
}

pub(crate) fn drop_unreachable(model: &mut Model) {
    let mut numbers = vec![u32::MAX; model.states.len()];
    numbers[model.initial as usize] = 0;
    let mut states = Vec::with_capacity(model.states.len());
    states.push(std::mem::take(&mut model.states[model.initial as usize]));
    let mut at = 0;
    while at < states.len() {
        for rule in 0..states[at].rules.len() {
            let to = states[at].rules[rule].to as usize;
            if numbers[to] == u32::MAX {
                numbers[to] = states.len() as u32;
                states.push(std::mem::take(&mut model.states[to]));
            }
            states[at].rules[rule].to = numbers[to];
        }
        at += 1;
    }
    (model.states, model.initial) = (states, 0);
}

#[derive(Default)]
struct Partition {
    block: Vec<u32>,
    /// A state's place among the members of its block.
    place: Vec<u32>,
    members: Vec<Vec<u32>>,
}

impl Partition {
    fn coarsest(model: &Model, budget: &Budget) -> Result<Self, Stop> {
        let count = model.states.len();
        let mut partition =
            Self { block: vec![0; count], place: vec![0; count], members: Vec::new() };
        let mut changed: Vec<u32> = (0..count as u32).collect();
        for alike in group(&changed, |state| &model.states[state as usize].labels) {
            partition.open_block(alike);
        }
        if partition.members.len() == count {
            return Ok(partition);
        }
        let mut predecessors = vec![Vec::new(); count];
        for (from, state) in (0..).zip(&model.states) {
            for rule in &state.rules {
                if predecessors[rule.to as usize].last() != Some(&from) {
                    predecessors[rule.to as usize].push(from);
                }
            }
        }
        while !changed.is_empty() {
            let block = |state: u32| partition.block[state as usize] as usize;
            let touched =
                changed.drain(..).flat_map(|state| &predecessors[state as usize]).copied();
            let mut touched: Vec<u32> =
                touched.filter(|&state| partition.members[block(state)].len() > 1).collect();
            touched.sort_unstable_by_key(|&state| (block(state), state));
            touched.dedup();
            let mut splits = Vec::new();
            for states in touched.chunk_by(|&a, &b| block(a) == block(b)) {
                budget.check()?;
                splits.push((block(states[0]), partition.deviants(model, states)));
            }
            splits
                .into_iter()
                .for_each(|(block, parts)| partition.split(block, parts, &mut changed));
        }
        Ok(partition)
    }

    fn open_block(&mut self, states: Vec<u32>) {
        self.members.push(Vec::new());
        self.fill(self.members.len() - 1, states);
    }

    fn fill(&mut self, block: usize, states: Vec<u32>) {
        for (place, &state) in (0..).zip(&states) {
            (self.block[state as usize], self.place[state as usize]) = (block as u32, place);
        }
        self.members[block] = states;
    }

    /// Those of a block's touched states, given in order, that now differ from its untouched ones,
    /// grouped by their signatures.
    fn deviants(&self, model: &Model, touched: &[u32]) -> Vec<Vec<u32>> {
        let members = &self.members[self.block[touched[0] as usize] as usize];
        let untouched = members.iter().find(|state| touched.binary_search(state).is_err());
        let states: Vec<u32> = untouched.into_iter().chain(touched).copied().collect();
        let mut groups = group(&states, |state| self.signature(&model.states[state as usize]));
        groups.split_off(usize::from(untouched.is_some()))
    }

    /// Splits a block into these parts and the rest of it.
    fn split(&mut self, block: usize, mut parts: Vec<Vec<u32>>, changed: &mut Vec<u32>) {
        for &state in parts.iter().flatten() {
            let place = self.place[state as usize];
            self.members[block].swap_remove(place as usize);
            if let Some(&moved) = self.members[block].get(place as usize) {
                self.place[moved as usize] = place;
            }
        }
        if let Some(largest) = parts.iter_mut().max_by_key(|part| part.len())
            && largest.len() > self.members[block].len()
        {
            let rest = std::mem::take(&mut self.members[block]);
            self.fill(block, std::mem::replace(largest, rest));
        }
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            changed.extend(&part);
            self.open_block(part);
        }
    }

    /// Equal for two states only if every coalition can force the same sets of blocks in both.
    fn signature(&self, state: &State) -> Signature {
        let block = |state: u32| self.block[state as usize];
        let mut blocks: Vec<u32> = state.rules.iter().map(|rule| block(rule.to)).collect();
        blocks.sort_unstable();
        blocks.dedup();
        let mut movers = moves::movers(state).filter(|_| blocks.len() > 1);
        if let (lone, None) = (movers.next(), movers.next()) {
            // Simplified, a lone mover has one rule for each move, and their order is no matter.
            let mover = |agent| Mover { agent: agent as u32, moves: blocks.len() };
            return Signature::Table(Table {
                movers: Vec::from_iter(lone.map(mover)),
                cells: blocks,
            });
        }
        if let Some(mut table) = Table::of(state) {
            table.cells.iter_mut().for_each(|to| *to = block(*to));
            return Signature::Table(table.without_repeats().sorted());
        }
        let blank = |moves: &Vec<String>| vec![String::new(); moves.len()];
        let rule = |rule: &Rule| Rule { when: rule.when.clone(), to: block(rule.to) };
        let mut quotient = State {
            moves: state.moves.iter().map(blank).collect(),
            rules: state.rules.iter().map(rule).collect(),
            ..State::default()
        };
        moves::simplify(&mut quotient);
        Signature::Rules(quotient)
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Signature {
    Table(Table),
    Rules(State),
}

/// The states with equal keys, in order of first appearance.
fn group<K: std::hash::Hash + Eq>(states: &[u32], key: impl Fn(u32) -> K) -> Vec<Vec<u32>> {
    let (mut numbers, mut groups) = (FxHashMap::default(), Vec::new());
    for &state in states {
        let number = *numbers.entry(key(state)).or_insert(groups.len());
        if number == groups.len() {
            groups.push(Vec::new());
        }
        groups[number].push(state);
    }
    groups
}
