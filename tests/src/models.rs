//! Small random game structures. A specification that holds in one is satisfiable, by an argument
//! that owes nothing to automata.

use amc_cgs::{Model, Rule, State};
use fastrand::Rng;

use crate::draft::{AGENTS, Draft, PROPS};

/// A model with the draft's agents, turn-based if the draft is.
pub fn random_model(rng: &mut Rng, draft: &Draft) -> Model {
    let size = rng.u32(1..=5);
    let state = |number| {
        let mover = rng.usize(..draft.agents);
        let counts: Vec<u32> = (0..draft.agents)
            .map(|agent| if draft.turn_based && agent != mover { 1 } else { rng.u32(1..=2) })
            .collect();
        let rule = |mut joint: u32| {
            let played = |(agent, count): (u32, &u32)| {
                let choice = joint % count;
                joint /= count;
                (*count > 1).then(|| (agent, vec![choice]))
            };
            Rule { when: (0..).zip(&counts).filter_map(played).collect(), to: rng.u32(..size) }
        };
        State {
            name: format!("s{number}"),
            rules: (0..counts.iter().product()).map(rule).collect(),
            moves: counts
                .iter()
                .map(|&count| (0..count).map(|m| format!("m{m}")).collect())
                .collect(),
            labels: (0..PROPS.len() as u32).filter(|_| rng.bool()).collect(),
        }
    };
    let names = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
    Model::new(names(&AGENTS[..draft.agents]), names(&PROPS), (0..size).map(state).collect())
}
