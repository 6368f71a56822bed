//! Lemma 4: the builder's winning strategy is a finite model.
//!
//! A state is a label and a letter, with the progress of the strategy's rotations.

use std::ops::ControlFlow;

use amc_acg::bounding;
use amc_cgs::{Model, Rule, State};
use amc_limits::Stop;
use amc_syntax::Formulas;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Engine;
use super::arena::{Arena, LabelId, LetterId, PositionId, Priority, Status};
use super::strategy::Progress;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    letter: LetterId,
    label: LabelId,
    round: u64,
    progress: Progress,
}

impl Engine {
    /// A model of the states that are active at a won position.
    pub fn model(&mut self, root: PositionId, formulas: &Formulas) -> Result<Model, Stop> {
        let Self { automaton, arena, flow, successors, budget, .. } = self;
        let mut keys: IndexSet<Key, FxBuildHasher> = IndexSet::default();
        keys.insert(enter(arena, root, &[], None));
        let mut states = Vec::new();
        while let Some(key) = keys.get_index(states.len()).cloned() {
            flow.unpack(automaton, arena.flow(key.letter));
            successors.prepare(automaton, flow);
            let mut directions = Vec::new();
            let stopped = flow.demands.for_each_direction(&automaton.acg, |demands| {
                let arrival = successors.follow(automaton, arena, flow, demands);
                let next =
                    enter(arena, arena.target(arrival), arena.priorities_of(arrival), Some(&key));
                directions.push((demands.to_vec(), keys.insert_full(next).0 as u32));
                budget.check().err().map_or(ControlFlow::Continue(()), ControlFlow::Break)
            });
            stopped.break_value().map_or(Ok(()), Err)?;
            let transitions =
                bounding::realise(&automaton.acg, &flow.demands, &directions, budget)?;
            let names =
                |count: u32| (0..count).filter(|_| count > 1).map(|m| format!("m{m}")).collect();
            let rule = |rule: bounding::Rule| {
                let real =
                    rule.when.into_iter().filter(|(agent, _)| transitions.moves[agent.index()] > 1);
                Rule { when: real.map(|(agent, moves)| (agent.0, moves)).collect(), to: rule.to }
            };
            states.push(State {
                name: format!("q{}", states.len()),
                labels: arena.labels.get(key.label.0).iter().map(|p| p.0).collect(),
                moves: transitions.moves.iter().copied().map(names).collect(),
                rules: transitions.rules.into_iter().map(rule).collect(),
            });
        }
        Ok(crate::verify::model_of(formulas, states))
    }
}

fn enter(arena: &Arena, position: PositionId, priorities: &[Priority], from: Option<&Key>) -> Key {
    match arena[position].status {
        // The play stays with the other position's strategy from here on.
        Status::Within(larger) => enter(arena, larger, &[], None),
        Status::Won { round, ref plan } => {
            let (none, same_round) = (Progress::new(), from.filter(|key| key.round == round));
            let (letter, progress) =
                plan.play(position, priorities, same_round.map_or(&none, |key| &key.progress));
            let choice = arena[position].choices.iter().find(|(other, _)| *other == letter);
            Key { letter, label: choice.expect("a plan plays a known letter").1, round, progress }
        }
        Status::Open | Status::Lost => unreachable!("a won position leads only to won ones"),
    }
}
