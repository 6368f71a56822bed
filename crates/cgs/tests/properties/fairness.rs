//! Fair checking, against the same question in ATL* on a model that remembers the last moves.

use amc_cgs::{Model, Rule, State};
use fastrand::Rng;

use crate::{direct, random, truth};

/// A model without fairness in which `on<i>` and `took<i>` tell whether constraint i is enabled and
/// was just taken. Its first states are those of the given model.
pub fn remembering(model: &Model) -> Model {
    let (count, constraints) = (model.states.len() as u32, &model.fairness);
    let mut propositions = model.propositions.clone();
    propositions
        .extend((0..constraints.len()).flat_map(|at| [format!("on{at}"), format!("took{at}")]));
    let copy = |at: u32| {
        let (number, taken) = (at % count, at / count);
        let mut state = State { name: at.to_string(), ..model.states[number as usize].clone() };
        let takers =
            |i: usize| constraints[i].moves.iter().find(|(s, _)| *s == number).map(|(_, m)| m);
        for i in 0..constraints.len() {
            let label = (model.propositions.len() + 2 * i) as u32;
            state.labels.extend(takers(i).map(|_| label));
            state.labels.extend((taken >> i & 1 == 1).then_some(label + 1));
        }
        let rule = |joint: Vec<u32>| {
            let takes = |&i: &usize| {
                takers(i).is_some_and(|m| m.contains(&joint[constraints[i].agent as usize]))
            };
            let taken: u32 = (0..constraints.len()).filter(takes).map(|i| 1 << i).sum();
            let to = taken * count + state.successor(&joint).unwrap();
            Rule { when: (0..).zip(joint.iter().map(|&m| vec![m])).collect(), to }
        };
        state.rules =
            direct::joint_moves(&state, model.agents.len()).into_iter().map(rule).collect();
        state
    };
    Model::new(
        model.agents.clone(),
        propositions,
        (0..count << constraints.len()).map(copy).collect(),
    )
}

/// That the constraints of the coalition, or those of the others, are kept.
pub fn kept(model: &Model, coalition: &[&str], own: bool) -> String {
    let constraints = model.fairness.iter().enumerate();
    constraints
        .filter(|(_, each)| coalition.contains(&random::AGENTS[each.agent as usize]) == own)
        .map(|(at, each)| {
            format!("({} on{at} -> G F took{at}) & ", if each.strong { "G F" } else { "F G" })
        })
        .chain(["true".to_owned()])
        .collect()
}

#[test]
fn fair_checking_agrees_with_the_same_question_in_atl_star() {
    let (mut rng, mut changed) = (Rng::with_seed(9), 0);
    for _ in 0..900 {
        let (mut model, coalition) = (random::fair_model(&mut rng, 4), random::coalition(&mut rng));
        let members = coalition.join(",");
        let path = match rng.u32(..4) {
            0 => random::path(&mut rng, 2, false),
            _ => random::liveness(&mut rng),
        };
        let (own, others) = (kept(&model, &coalition, true), kept(&model, &coalition, false));
        let spelled = format!("<<{members}>> ({own} & ({others} -> {path}))");
        let mut expected = truth(&remembering(&model), &spelled);
        expected.truncate(model.state_count());
        let text = format!("<<{members}>> {path}");
        assert_eq!(truth(&model, &text), expected, "{text} on {}", model.to_json());
        let negation: Vec<bool> = expected.iter().map(|holds| !holds).collect();
        assert_eq!(truth(&model, &format!("!{text}")), negation, "!{text} on {}", model.to_json());
        model.fairness.clear();
        changed += usize::from(truth(&model, &text) != expected);
    }
    assert!(changed > 20, "fairness mattered in only {changed} samples");
}
