//! The search over rules, against a list of all joint moves.

use std::collections::BTreeSet;

use amc_base::Budget;
use amc_cgs::{Checker, Choices, Model, Rule, State, holds, read_model};
use amc_syntax::Source;
use fastrand::Rng;

use crate::{direct, random};

#[test]
fn gaps_and_choices_are_those_of_the_joint_moves() {
    let (mut rng, mut gaps) = (Rng::with_seed(1), 0);
    for _ in 0..1500 {
        let mut state = random::state(&mut rng, 5, 3, 4);
        let joints = direct::joint_moves(&state, 5);
        let deciding: BTreeSet<_> =
            joints.iter().map(|j| state.rules.iter().position(|r| r.applies(j))).collect();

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
    assert!((200..1300).contains(&gaps), "{gaps} of the samples have a gap");
}

#[test]
fn the_rules_that_get_a_warning_are_those_that_decide_no_joint_move() {
    let (mut rng, mut warned) = (Rng::with_seed(4), [0; 2]);
    for round in 0..3000 {
        let agents = 1 + round % 5;
        let mut state = random::state(&mut rng, agents, 3, 1);
        // Lists of more than eight rules take another way through the search.
        for _ in 0..rng.usize(..4) {
            let mut more = random::state(&mut rng, agents, 3, 1).rules;
            let has = |(agent, moves): &(u32, Vec<u32>)| {
                let count = state.move_count(*agent as usize);
                count > 1 && moves.iter().all(|&at| (at as usize) < count)
            };
            more.retain(|rule| !rule.when.is_empty() && rule.when.iter().all(has));
            state.rules.splice(0..0, more);
        }
        state.rules.retain(|rule| rule.when.iter().all(|(_, moves)| !moves.is_empty()));
        state.rules.push(Rule::otherwise(0));
        let joints = direct::joint_moves(&state, agents);
        let first = |joint: &Vec<u32>| state.rules.iter().position(|rule| rule.applies(joint));
        let deciding: BTreeSet<usize> = joints.iter().filter_map(first).collect();
        let dead: Vec<usize> = (0..state.rules.len()).filter(|at| !deciding.contains(at)).collect();

        let names = random::names(&["a", "b", "c", "d", "e"][..agents]);
        let json = Model::new(names, random::names(&["p", "q", "r"]), vec![state]).to_json();
        let first_line = 1 + json.lines().position(|line| line.contains("\"to\"")).unwrap();
        let read = read_model(&Source::new("model", &json), &Budget::unlimited());
        let (_, warnings) = read.unwrap().unwrap();
        let found: Vec<usize> =
            warnings.iter().map(|it| it.position().unwrap().0 - first_line).collect();
        assert_eq!(found, dead[..dead.len().min(20)], "{json}");
        warned[usize::from(dead.is_empty())] += 1;
    }
    assert!(warned.iter().all(|&count| count > 200), "{warned:?}");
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

#[test]
fn long_lists_of_rules_give_every_coalition_its_own_choices() {
    const AGENTS: [&str; 7] = ["a", "b", "c", "d", "e", "f", "g"];
    let mut rng = Rng::with_seed(17);
    for _ in 0..6 {
        let moves = vec![random::names(&["m0", "m1", "m2"]); AGENTS.len()];
        let rule = |_| {
            let agents = rng.choose_multiple(0..AGENTS.len() as u32, 4);
            let when = agents.into_iter().map(|agent| (agent, vec![rng.u32(..3)])).collect();
            Rule { when, to: rng.u32(1..100) }
        };
        let rules = (0..200).map(rule).chain([Rule::otherwise(0)]).collect();
        let mut states = vec![State { moves, rules, ..State::default() }];
        let end = |at| State {
            labels: vec![at % 8],
            rules: vec![Rule::otherwise(at)],
            ..State::default()
        };
        states.extend((1..100).map(end));
        let labels: Vec<String> = (0..8).map(|at| format!("p{at}")).collect();
        let model = Model::new(random::names(&AGENTS), labels, states);

        let (mut text, mut expected) = (String::new(), Vec::new());
        for size in (0..=AGENTS.len()).cycle().take(24) {
            let members = rng.choose_multiple(AGENTS, size);
            let sets =
                direct::outcomes(&model.states[0], &AGENTS.map(|agent| members.contains(&agent)));
            for label in 1..8 {
                text += &format!("<<{0}>> X !p{label}; <<{0}>> X p{label};", members.join(","));
                let forces =
                    |truth| sets.iter().any(|set| set.iter().all(|at| (at % 8 == label) == truth));
                expected.extend([forces(false), forces(true)]);
            }
        }
        let verdicts = Checker::new(&random::spec(&text)).check(&mut &model, &Budget::unlimited());
        assert_eq!(verdicts, Ok(expected));
    }
}
