//! The search over rules, against a list of all joint moves.

use std::collections::BTreeSet;

use amc_cgs::{Choices, Model, Rule, State, holds};
use amc_limits::Budget;
use amc_syntax::Source;
use fastrand::Rng;

use crate::{direct, random};

#[test]
fn live_rules_gaps_and_choices_are_those_of_the_joint_moves() {
    let (mut rng, mut gaps) = (Rng::with_seed(1), 0);
    for _ in 0..1500 {
        let mut state = random::state(&mut rng, 5, 3, 4);
        let joints = direct::joint_moves(&state, 5);
        let deciding: BTreeSet<_> =
            joints.iter().map(|j| state.rules.iter().position(|r| r.applies(j))).collect();
        let live: Vec<bool> =
            (0..state.rules.len()).map(|at| deciding.contains(&Some(at))).collect();
        assert_eq!(state.live_rules(), live, "{state:?}");

        let states = (0..4).map(|at| State { name: at.to_string(), ..state.clone() }).collect();
        let model = Model::new(
            random::names(&["a", "b", "c", "d", "e"]),
            random::names(&["p", "q", "r"]),
            states,
        );
        let read = Model::from_json(&Source::new("model", model.to_json()));
        assert_eq!(read.is_err(), deciding.contains(&None), "{state:?}");
        gaps += usize::from(read.is_err());

        state.rules.push(Rule::otherwise(0));
        let (coalition, mut choices) = ([(); 5].map(|()| rng.bool()), Choices::default());
        state.choices(&coalition, &mut choices, &Budget::unlimited()).unwrap();
        let found: BTreeSet<_> = choices.sets().map(|set| set.iter().copied().collect()).collect();
        assert_eq!(found, direct::outcomes(&state, &coalition), "{state:?} {coalition:?}");
    }
    assert!((300..1200).contains(&gaps), "{gaps} of the samples have a gap");
}

#[test]
fn many_agents_need_no_list_of_joint_moves() {
    const PAIRS: u32 = 128;
    let agents: Vec<String> = (0..2 * PAIRS).map(|at| format!("a{at}")).collect();
    let both = |at: u32| Rule { when: vec![(at, vec![1]), (at + PAIRS, vec![1])], to: 1 };
    let mut rules: Vec<Rule> = (0..PAIRS).map(both).collect();
    rules.extend([0, PAIRS].map(|agent| Rule { when: vec![(agent, vec![0])], to: 0 }));
    let moves = vec![random::names(&["no", "yes"]); agents.len()];
    let start = State { name: "start".into(), labels: vec![], moves, rules };
    let end = State {
        name: "end".into(),
        labels: vec![0],
        moves: vec![],
        rules: vec![Rule::otherwise(1)],
    };
    let json = Model::new(agents, random::names(&["deal"]), vec![start, end]).to_json();
    let model = Model::from_json(&Source::new("pairs", json)).unwrap();
    let spec = random::spec("<<a7,a135>> X deal; !<<a7,a8,a9>> F deal; EG !deal");
    assert_eq!(holds(&model, &spec, &Budget::unlimited()), Ok(true));
}
