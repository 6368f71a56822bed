//! Random programs, against a listing of their states by plain evaluation.

use amc_base::Budget;
use amc_cgs::{Checker, Game, Halt, Model, Rule, State};
use amc_programs::{Engine, Method, Order, check_by, check_program};
use amc_programs::{Explorer, GuidedSearch, Program};
use fastrand::Rng;

use crate::random::{AGENTS, literal, names, spec};
use crate::{program, requirements};

const VARIABLES: [&str; 5] = ["g", "h", "a.v", "b.v", "c.v"];
const ACTIONS: [&str; 9] = ["a.m0", "a.m1", "a.m2", "b.m0", "b.m1", "b.m3", "c.m0", "c.m1", "c.m2"];

fn expression(rng: &mut Rng, depth: u32, atoms: &[&str]) -> String {
    const OPERATORS: [&str; 15] =
        ["+", "+", "-", "-", "*", "<", "<=", ">", ">=", "==", "!=", "&&", "||", "^", "->"];
    let kind = if depth == 0 { rng.u32(..5) } else { rng.u32(4..24) };
    let inner = |rng: &mut Rng| expression(rng, depth - 1, atoms);
    match kind {
        0 => rng.i32(-2..4).to_string(),
        1..=4 => atoms[rng.usize(..atoms.len())].into(),
        5 => format!("({}{})", ["!", "-"][rng.usize(..2)], inner(rng)),
        6 | 7 => format!("{}({}, {})", ["min", "max"][rng.usize(..2)], inner(rng), inner(rng)),
        8 | 9 => format!("({} ? {} : {})", inner(rng), inner(rng), inner(rng)),
        10 if rng.u32(..4) == 0 => format!("({} / {})", inner(rng), inner(rng)),
        10 => format!("({} / {})", inner(rng), [-2, 2, 3][rng.usize(..3)]),
        _ => format!("({} {} {})", inner(rng), OPERATORS[rng.usize(..15)], inner(rng)),
    }
}

/// A variable, and its update, which later ones may repeat. Now and then it is not clamped.
fn variable(rng: &mut Rng, name: &str, earlier: &mut Vec<String>) -> String {
    let low = rng.i32(-2..2);
    let high = low + [0, 1, 1, 2, 3, 4, 17][rng.usize(..7)];
    let atoms = VARIABLES.into_iter().chain(earlier.last().map(String::as_str));
    let (state, step) =
        (expression(rng, 1, &atoms.collect::<Vec<_>>()), expression(rng, 2, &ACTIONS));
    let mixed = expression(rng, 1, &[name, &state, &step]);
    let update = match rng.u32(..16) {
        0 => format!("({name} + {step})"),
        _ => format!("max({low}, min({high}, {mixed} - {}))", expression(rng, 1, &ACTIONS)),
    };
    earlier.push(update.clone());
    format!("{name} : [{low} .. {high}] init {}; {name}' = {update};\n", rng.i32(low..=high))
}

fn random_program(rng: &mut Rng) -> String {
    let mut earlier = Vec::new();
    let mut text = variable(rng, "g", &mut earlier) + &variable(rng, "h", &mut earlier);
    for label in ["p", "q", "r"] {
        text += &format!("label {label} = {};\n", expression(rng, 2, &VARIABLES));
    }
    let always_in = [2, 2, 8][rng.usize(..3)];
    for player in AGENTS {
        text += &format!("player {player} = t{player}; template t{player}\n");
        text += &variable(rng, "v", &mut earlier).replace("a.v", "v");
        earlier.clear();
        for action in 0..rng.u32(4..6) {
            let is_always = if action == 0 { rng.u32(..10) > 0 } else { rng.u32(..always_in) > 1 };
            let guard = if is_always { "1".into() } else { expression(rng, 1, &VARIABLES) };
            text += &format!("[m{action}] {guard};\n");
        }
        text += "endtemplate\n";
    }
    text
}

enum Listing {
    Whole(Model),
    /// With the number of states on a shortest way to a fault.
    Faulty(usize),
    TooLarge,
}

fn list(program: &Program) -> Listing {
    let (mut found, mut states) = (vec![(program.initial_values(), 1)], Vec::new());
    while let Some((values, distance)) = found.get(states.len()).cloned() {
        let true_ones = |results: Vec<i32>| {
            (0..).zip(results).filter(|it| it.1 != 0).map(|it| it.0).collect::<Vec<u32>>()
        };
        let guards = |at: usize| program.players[at].actions.iter().map(|action| action.guard);
        let [a, b, c] = [0, 1, 2].map(|at| true_ones(program.evaluate(guards(at), &values, &[])));
        let (counts, mut rules) = ([a.len(), b.len(), c.len()], Vec::new());
        if counts.contains(&0) {
            return Listing::Faulty(distance);
        }
        for at in 0..counts.iter().product() {
            let joint = [at % a.len(), at / a.len() % b.len(), at / a.len() / b.len()];
            let actions = [a[joint[0]], b[joint[1]], c[joint[2]]];
            let hazards = program.hazards.iter().map(|hazard| hazard.when);
            let next = program.successor(&values, &actions);
            let mut ranges = next.iter().zip(&program.variables);
            if ranges.any(|(value, v)| !(v.range.low..=v.range.high).contains(value))
                || program.evaluate(hazards, &values, &actions).contains(&1)
            {
                return Listing::Faulty(distance);
            }
            let to = found.iter().position(|(known, _)| *known == next).unwrap_or(found.len());
            found.extend((to == found.len()).then_some((next, distance + 1)));
            rules.push(Rule {
                when: (0..).zip(joint.map(|at| vec![at as u32])).collect(),
                to: to as u32,
            });
        }
        if found.len() > 120 {
            return Listing::TooLarge;
        }
        let labels = true_ones(program.evaluate(program.labels.iter().copied(), &values, &[]));
        let moves = counts.map(|count| (0..count).map(|at| at.to_string()).collect()).into();
        states.push(State { name: program.show_state(&values), labels, moves, rules });
    }
    Listing::Whole(Model::new(names(&AGENTS), names(&["p", "q", "r"]), states))
}

#[test]
fn every_method_finds_the_verdicts_or_a_shortest_way_to_a_fault() {
    let (mut rng, budget, mut sound, mut faulty) = (Rng::with_seed(1), Budget::unlimited(), 0, 0);
    while sound < 60 || faulty < 40 {
        let (text, (formulas, spec)) = (random_program(&mut rng), requirements(&mut rng));
        let program = program(&text);
        let expected = match list(&program) {
            Listing::Whole(model) => Ok(Checker::new(&spec).check(&mut &model, &budget).unwrap()),
            Listing::Faulty(distance) => Err(distance),
            Listing::TooLarge => continue,
        };
        *(if expected.is_ok() { &mut sound } else { &mut faulty }) += 1;
        let order = [Order::ByNeed, Order::ByEffect, Order::Sifted][(sound + faulty) % 3];
        let methods = Method::COMPLETE.into_iter().chain([Method::Forwards(order)]);
        let alone =
            methods.map(|method| (Some(method), check_by(&program, &spec, &[method], &budget)));
        for (method, outcome) in
            alone.chain([(None, check_program(&program, &spec, Engine::Auto, &budget))])
        {
            let is_symbolic = method.is_some_and(|method| method != Method::Explicit);
            let is_right = match (&outcome, &expected) {
                (Ok(report), Ok(verdicts)) => {
                    report.verdicts == *verdicts && report.faults_ruled_out
                }
                (Err(Halt::Fault(fault)), &Err(distance)) if is_symbolic => {
                    fault.way.len() == distance
                }
                (Err(Halt::Fault(fault)), &Err(distance)) => fault.way.len() >= distance,
                _ => false,
            };
            assert!(is_right, "{method:?}: {outcome:?}, not {expected:?}\n{text}\n{formulas}");
        }
    }
}

#[test]
fn a_guided_search_of_a_small_program_finds_a_play_exactly_if_there_is_one() {
    let (mut rng, budget, mut searched) = (Rng::with_seed(3), Budget::unlimited(), 0);
    while searched < 400 {
        let program = program(&random_program(&mut rng));
        let Listing::Whole(model) = list(&program) else { continue };
        for quantifier in ["E", "<<a, b, c>>", "<<a, b>>", "A"].repeat(5) {
            let [w, x, y, z] = [(); 4].map(|()| literal(&mut rng));
            let spec = spec(&format!("{quantifier} (({w} | {x}) U ({y} & {z}))"));
            if let Some(quest) =
                GuidedSearch::new(&program, &spec.formulas, spec.requirements[0].formula)
            {
                let expected = Checker::new(&spec).holds(&model, &budget).unwrap();
                assert_eq!(quest.search(|_| {}, &budget), Ok(expected));
                searched += 1;
            }
        }
    }
}

#[test]
fn a_state_is_described_with_the_successor_of_each_joint_move() {
    let (mut rng, budget, mut described) = (Rng::with_seed(2), Budget::unlimited(), 0);
    while described < 20 {
        let program = program(&random_program(&mut rng));
        let Listing::Whole(model) = list(&program) else { continue };
        let mut game = Explorer::new(&program);
        let state = game.describe(0, &budget).unwrap();
        assert_eq!(state.labels, model.states[0].labels);
        for rule in &model.states[0].rules {
            let joint: Vec<u32> = rule.when.iter().map(|(_, moves)| moves[0]).collect();
            assert_eq!(
                game.name(state.successor(&joint).unwrap()),
                model.states[rule.to as usize].name
            );
        }
        described += 1;
    }
}
