//! Which changes of labels an agent's move is the cause of.
//!
//! With several agents moving at once, a change that follows a move need not be its doing. A move
//! *brings about* a change if the change follows whatever the others play, and could have failed to
//! come under another move of the agent (the deliberative sense of "sees to it that"). It *allows* a change
//! that it does not ensure if, for some moves of the others, the change follows this move and not
//! another. A change that comes whatever the agent plays belongs to none of its moves.

use std::cell::OnceCell;

use amc_cgs::{Model, State};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::moves::{movers, weight};
use crate::table::Table;
use crate::tuning::SAMPLING_EFFORT;

/// What one move does. The changes are the propositions whose truth it turns round, ascending.
pub(crate) struct Effect {
    pub brings_about: Vec<u32>,
    /// Where joint moves are too many to list, some may be missing from both.
    pub allows: Vec<u32>,
    /// The state that it leads to whatever the others play.
    pub destination: Option<u32>,
}

/// The effect of each move, for each agent that has a choice in a state.
/// `table` keeps the state's table for its twins.
pub(crate) fn effects(
    model: &Model,
    state: &State,
    table: &OnceCell<Option<Table>>,
) -> Vec<(usize, Vec<Effect>)> {
    let is_turn = movers(state).nth(1).is_none();
    let table = table.get_or_init(|| if is_turn { None } else { Table::of(state) });
    let changes = Changes::new(model, state);
    let of_agent = |(place, agent)| {
        let rows: Vec<Vec<u32>> = match table {
            Some(table) => {
                (0..state.move_count(agent) as u32).map(|m| table.slice(place, m)).collect()
            }
            None if is_turn => possible_outcomes(state, agent),
            None => {
                let outcomes = possible_outcomes(state, agent);
                let samples = sampled_outcomes(state, agent, model.agents.len());
                return (agent, changes.effects(&outcomes, &samples));
            }
        };
        (agent, changes.effects(&rows, &rows))
    };
    movers(state).enumerate().map(of_agent).collect()
}

/// What differs between a state and each of its successors.
struct Changes {
    /// The propositions that change on the way to some successor, ascending.
    changing: Vec<u32>,
    /// By successor, the places in `changing` of those that do.
    by_successor: FxHashMap<u32, FixedBitSet>,
}

impl Changes {
    fn new(model: &Model, state: &State) -> Self {
        let mut differences = FxHashMap::<u32, Vec<u32>>::default();
        for rule in &state.rules {
            differences.entry(rule.to).or_insert_with(|| {
                let (here, there) = (&state.labels, &model.states[rule.to as usize].labels);
                let lost = here.iter().filter(|p| there.binary_search(p).is_err());
                lost.chain(there.iter().filter(|p| here.binary_search(p).is_err()))
                    .copied()
                    .collect()
            });
        }
        let mut changing: Vec<u32> = differences.values().flatten().copied().collect();
        changing.sort_unstable();
        changing.dedup();
        let places = |(to, props): (u32, Vec<u32>)| {
            let mut set = FixedBitSet::with_capacity(changing.len());
            set.extend(props.iter().map(|p| changing.partition_point(|other| other < p)));
            (to, set)
        };
        Self { by_successor: differences.into_iter().map(places).collect(), changing }
    }

    /// The changes that all of these successors have.
    fn common(&self, successors: impl Iterator<Item = u32>) -> FixedBitSet {
        let mut common = FixedBitSet::with_capacity(self.changing.len());
        common.insert_range(..);
        successors.for_each(|to| common &= &self.by_successor[&to]);
        common
    }

    /// For each move, `outcomes` has at least all of its successors, and `rows` has its successor
    /// against each of some joint moves of the others.
    fn effects(&self, outcomes: &[Vec<u32>], rows: &[Vec<u32>]) -> Vec<Effect> {
        let mut pivotal = vec![FixedBitSet::with_capacity(self.changing.len()); rows.len()];
        for column in 0..rows[0].len() {
            let anyway = self.common(rows.iter().map(|row| row[column]));
            for (pivotal, row) in pivotal.iter_mut().zip(rows) {
                pivotal.extend(self.by_successor[&row[column]].difference(&anyway));
            }
        }
        let effect = |(pivotal, outcomes): (&FixedBitSet, &Vec<u32>)| {
            let ensured = self.common(outcomes.iter().copied());
            Effect {
                brings_about: pivotal.intersection(&ensured).map(|at| self.changing[at]).collect(),
                allows: pivotal.difference(&ensured).map(|at| self.changing[at]).collect(),
                destination: outcomes
                    .first()
                    .copied()
                    .filter(|to| outcomes.iter().all(|it| it == to)),
            }
        };
        pivotal.iter().zip(outcomes).map(effect).collect()
    }
}

/// For each of an agent's moves, its successors, and perhaps some more whose rules are shadowed.
/// Where the agent alone has a choice, there is exactly one.
fn possible_outcomes(state: &State, agent: usize) -> Vec<Vec<u32>> {
    let mut outcomes = vec![Vec::new(); state.move_count(agent)];
    let mut open: Vec<bool> = vec![true; outcomes.len()];
    for rule in state.rules.iter().filter(|rule| rule.when.iter().all(|it| !it.1.is_empty())) {
        let own = rule.when.iter().find(|&&(who, _)| who as usize == agent);
        let is_idle = |who: u32| who as usize == agent || state.move_count(who as usize) == 1;
        let decisive = rule.when.iter().all(|&(who, _)| is_idle(who));
        let mut note = |played: usize| {
            if open[played] {
                outcomes[played].push(rule.to);
                open[played] = !decisive;
            }
        };
        match own {
            Some((_, moves)) => moves.iter().for_each(|&played| note(played as usize)),
            None => (0..state.move_count(agent)).for_each(note),
        }
    }
    outcomes
}

/// For each of an agent's moves, its successor against a few joint moves of the others: those that
/// fit one of the rules, with the first or the last move of each agent that the rule leaves out.
fn sampled_outcomes(state: &State, agent: usize, agents: usize) -> Vec<Vec<u32>> {
    let mut rows = vec![Vec::new(); state.move_count(agent)];
    let cost = movers(state).count() * rows.len() * weight(state);
    let samples = state.rules.iter().flat_map(|rule| [(rule, false), (rule, true)]);
    for (rule, last) in samples.take((SAMPLING_EFFORT / cost).max(1)) {
        let default = |other| if last { state.move_count(other) as u32 - 1 } else { 0 };
        let mut joint: Vec<u32> = (0..agents).map(default).collect();
        for (other, moves) in &rule.when {
            joint[*other as usize] = moves.first().copied().unwrap_or(0);
        }
        for (played, row) in (0..).zip(&mut rows) {
            joint[agent] = played;
            row.push(state.successor(&joint).expect("every joint move meets a rule"));
        }
    }
    rows
}
