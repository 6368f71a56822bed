//! Alternating transition systems against intersecting their sets.

use fastrand::Rng;
use serde_json::{Map, Value, json};

use crate::games::{COALITIONS, holds, system};

const STATES: usize = 5;

/// The two choices of each of two agents, as bit sets. Mostly they are the rows and the columns of
/// a table, with a few states added or taken away.
fn random_choices(rng: &mut Rng) -> [[u32; 2]; 2] {
    let mut states = Vec::from_iter((0..STATES).map(|state| 1 << state));
    rng.shuffle(&mut states);
    let [w, x, y, z, _] = states[..] else { unreachable!() };
    let mut noise = |set: u32| if rng.u32(..4) == 0 { set ^ 1 << rng.usize(..STATES) } else { set };
    [[w | x, y | z], [w | y, x | z]].map(|sets| sets.map(&mut noise))
}

fn model(choices: [[u32; 2]; 2], goal: u32) -> Value {
    let members = |set: u32| (0..STATES).filter(move |state| set >> state & 1 == 1);
    let offer = |sets: [u32; 2]| -> Map<_, _> {
        let names = |set| members(set).map(|state| format!("s{state}")).collect();
        (0..).zip(sets).map(|(at, set)| (format!("c{at}"), names(set))).collect()
    };
    let state = |at: usize| {
        let name = format!("s{at}");
        let choices = match at {
            0 => json!({"a": offer(choices[0]), "b": offer(choices[1])}),
            _ => json!({"b": {"stay": [name]}}),
        };
        let labels = if goal >> at & 1 == 1 { json!(["p"]) } else { json!([]) };
        json!({"name": name, "labels": labels, "choices": choices})
    };
    json!({"format": "amc-cgs", "version": 3, "agents": ["a", "b"], "propositions": ["p"],
           "initial": "s0", "states": Vec::from_iter((0..STATES).map(state))})
}

#[test]
fn the_next_state_is_the_one_in_all_chosen_sets() {
    let (mut rng, mut accepted, mut overlapping) = (Rng::with_seed(141), 0, 0);
    for _ in 0..400 {
        let (choices, goal) = (random_choices(&mut rng), rng.u32(..1 << STATES));
        let (model, meet) =
            (model(choices, goal), |joint: usize| choices[0][joint & 1] & choices[1][joint >> 1]);
        let sizes = Vec::from_iter((0..4).map(|joint| meet(joint).count_ones()));
        let read = match system(&model) {
            Ok(read) => read,
            Err(error) => {
                let overlaps = sizes.iter().any(|&size| size > 1);
                let reason = if overlaps { "are left when" } else { "no state is left" };
                assert!(sizes != [1; 4] && error.to_string().contains(reason), "{error}");
                overlapping += usize::from(overlaps);
                continue;
            }
        };
        assert_eq!(sizes, [1; 4], "{model}");
        accepted += 1;
        let written = read.to_model(&Default::default()).unwrap().to_json();
        let written: Value = serde_json::from_str(&written).unwrap();
        assert_eq!(written["version"], 1);
        for (coalition, names) in COALITIONS.iter().enumerate() {
            let wins = |own: usize| {
                (0..4)
                    .filter(|joint| joint & coalition == own & coalition)
                    .all(|it| meet(it) & goal > 0)
            };
            for model in [&model, &written] {
                assert_eq!(holds(model, &format!("<<{names}>> X p")), (0..4).any(wins), "{model}");
            }
        }
    }
    assert!(accepted > 100 && overlapping > 30, "{accepted} accepted, {overlapping} overlapping");
}
