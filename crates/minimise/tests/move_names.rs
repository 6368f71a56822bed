//! The names of moves, held against the joint moves of the game, one by one.

use amc_cgs::{Model, Rule, State};
use amc_minimise::name_moves;
use fastrand::Rng;

fn strings(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.into()).collect()
}

/// The rules lead from state 0 to states with these labels, the first of which are its own.
fn game(
    agents: &[&str],
    props: &[&str],
    labels: &[&[u32]],
    moves: &[usize],
    rules: Vec<Rule>,
) -> Model {
    let state = |(at, labels): (u32, &&[u32])| State {
        labels: labels.to_vec(),
        rules: vec![Rule::otherwise(at)],
        ..State::default()
    };
    let mut states: Vec<State> = (0..).zip(labels).map(state).collect();
    states[0].moves = moves.iter().map(|&count| vec![String::new(); count]).collect();
    states[0].rules = rules;
    let mut model = Model::new(strings(agents), strings(props), states);
    name_moves(&mut model, |_, effect| effect);
    model
}

fn rule(when: &[(u32, u32)], to: u32) -> Rule {
    Rule { when: when.iter().map(|&(agent, at)| (agent, vec![at])).collect(), to }
}

#[test]
fn each_agent_is_credited_with_its_own_part_of_a_joint_step() {
    // The clock ticks whatever is played, and the deal needs both.
    let labels: [&[u32]; 5] = [&[], &[0, 1, 2, 3], &[0, 2], &[1, 2], &[2]];
    let rules =
        vec![rule(&[(0, 0), (1, 0)], 1), rule(&[(0, 0)], 2), rule(&[(1, 0)], 3), rule(&[], 4)];
    let model = game(&["a", "b"], &["a.sig", "b.sig", "tick", "deal"], &labels, &[2, 2], rules);
    assert_eq!(model.states[0].moves, [["+sig", "pass"], ["+sig", "pass"]]);
}

#[test]
fn a_move_that_another_can_overrule_only_allows_and_standing_back_is_no_deed() {
    let rules = vec![rule(&[(1, 0)], 2), rule(&[(0, 0)], 1), rule(&[], 0)];
    let model = game(&["a", "b"], &["a.quit", "b.quit"], &[&[], &[0], &[1]], &[2, 2], rules);
    assert_eq!(model.states[0].moves, [["allow quit", "pass"], ["+quit", "pass"]]);
}

#[test]
fn a_new_value_is_one_change_and_an_agents_name_stays_where_it_tells_labels_apart() {
    let props = ["x=u", "x=v", "x=w", "a.p", "p"];
    let rules = vec![rule(&[(0, 0)], 1), rule(&[(0, 1)], 2), rule(&[], 0)];
    let model = game(&["a"], &props, &[&[0], &[1, 3], &[2]], &[3], rules);
    assert_eq!(model.states[0].moves, [["+a.p x:=v", "x:=w", "stay"]]);
}

const PROPS: [&str; 3] = ["p", "q", "r"];

fn random_game(rng: &mut Rng, agents: u32, most_moves: usize) -> Model {
    let moves: Vec<usize> = (0..agents).map(|_| rng.usize(2..=most_moves)).collect();
    let labels: Vec<Vec<u32>> = (0..5).map(|_| (0..3).filter(|_| rng.bool()).collect()).collect();
    let mut rules = Vec::new();
    for _ in 0..rng.usize(1..6) {
        let asked: Vec<u32> = (0..agents).filter(|_| rng.u32(..agents + 1) < 2).collect();
        let when: Vec<_> =
            asked.iter().map(|&a| (a, rng.usize(..moves[a as usize]) as u32)).collect();
        rules.push(rule(&when, rng.u32(..5)));
    }
    rules.push(Rule::otherwise(rng.u32(..5)));
    let names: Vec<String> = (0..agents).map(|agent| format!("a{agent}")).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    game(&names, &PROPS, &labels.iter().map(Vec::as_slice).collect::<Vec<_>>(), &moves, rules)
}

fn joint_moves(state: &State) -> Vec<Vec<u32>> {
    state.moves.iter().fold(vec![Vec::new()], |joints, moves| {
        let longer = |joint: &Vec<u32>| {
            (0..moves.len() as u32).map(|m| [&joint[..], &[m]].concat()).collect::<Vec<_>>()
        };
        joints.iter().flat_map(longer).collect()
    })
}

/// Counts the changes that are claimed as brought about, and as allowed.
fn assert_names_are_true(model: &Model, lists_all: bool, counts: &mut [usize; 2]) {
    let state = &model.states[0];
    let joints = joint_moves(state);
    for (agent, names) in state.moves.iter().enumerate() {
        for (played, name) in (0..).zip(names) {
            assert!(!names[..played as usize].contains(name), "{model:?}");
            let own = || joints.iter().filter(|joint| joint[agent] == played);
            assert!(name != "stay" || own().all(|joint| state.successor(joint) == Some(0)));
            let (deeds, attempts) = name.split_once("allow ").unwrap_or((name, ""));
            for (p, prop) in (0..).zip(PROPS) {
                let was = state.labels.contains(&p);
                let changes = |joint: &[u32]| {
                    model.states[state.successor(joint).unwrap() as usize].labels.contains(&p)
                        != was
                };
                let could_prevent = |joint: &Vec<u32>| {
                    let mut other = joint.clone();
                    (0..names.len() as u32).any(|m| {
                        other[agent] = m;
                        !changes(&other)
                    })
                };
                let has_a_say = own().any(|joint| changes(joint) && could_prevent(joint));
                let ensures = has_a_say && own().all(|joint| changes(joint));
                let has = |words: &str, sign: &str| {
                    words.split(' ').any(|word| word == format!("{sign}{prop}"))
                };
                let [deed, attempt] = if was { ["-", "!"] } else { ["+", ""] };
                let [wrong_deed, wrong_attempt] = if was { ["+", ""] } else { ["-", "!"] };
                let case = || format!("`{name}` of agent {agent} and {prop} in {model:?}");
                assert!(!has(deeds, wrong_deed) && !has(attempts, wrong_attempt), "{}", case());
                assert!(has(deeds, deed) == ensures || ensures && !lists_all, "{}", case());
                assert!(!has(attempts, attempt) || has_a_say, "{}", case());
                counts[0] += usize::from(has(deeds, deed));
                counts[1] += usize::from(has(attempts, attempt));
            }
        }
    }
}

#[test]
fn a_name_has_just_the_changes_that_the_move_ensures_and_its_agent_could_prevent() {
    let (mut rng, mut counts) = (Rng::with_seed(1), [0; 2]);
    for round in 0..900 {
        assert_names_are_true(&random_game(&mut rng, 1 + round % 3, 3), true, &mut counts);
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

#[test]
fn names_claim_nothing_false_where_joint_moves_are_too_many_for_a_table() {
    let (mut rng, mut counts) = (Rng::with_seed(2), [0; 2]);
    for _ in 0..12 {
        assert_names_are_true(&random_game(&mut rng, 11, 2), false, &mut counts);
    }
    assert!(counts.iter().all(|&count| count > 0), "{counts:?}");
}
