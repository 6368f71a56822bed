//! The checker against the definitions, and against itself by other routes.

use amc_base::Budget;
use amc_cgs::{Checker, Model, Rule, State, holds};
use fastrand::Rng;

use crate::{direct, random, truth};

#[test]
fn fixpoints_and_atl_agree_with_direct_evaluation() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..2500 {
        let (model, text) = (random::model(&mut rng, 6), random::amc(&mut rng, 5, 0));
        let expected = direct::truth(&model, &random::spec(&text));
        assert_eq!(truth(&model, &text), expected, "{text} on {}", model.to_json());
    }
}

#[test]
fn one_checker_serves_many_models_and_starts_where_each_says() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let spec = random::spec(&random::amc(&mut rng, 4, 0));
        let mut checker = Checker::new(&spec);
        for model in (0..5).map(|_| random::model(&mut rng, 5)) {
            let expected = direct::truth(&model, &spec)[model.initial_state()];
            assert_eq!(checker.holds(&model, &Budget::unlimited()), Ok(expected));
        }
    }
}

#[test]
fn exactly_one_of_a_formula_and_its_negation_holds_in_either_order_of_operands() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..500 {
        let model = random::model(&mut rng, 5);
        let (f, g) = (random::atl_star(&mut rng, 3), random::amc(&mut rng, 3, 0));
        let (holds, fails) =
            (truth(&model, &format!("({f}) & {g}")), truth(&model, &format!("!({g} & ({f}))")));
        assert!(holds.iter().zip(fails).all(|(&a, b)| a != b), "{f} & {g} on {}", model.to_json());
    }
}

/// Adds a state that no other leads to, in which every agent has a say. Both sides of each
/// quantifier then have decisions, which rules out the short cuts for a side that has none.
fn contested(mut model: Model) -> Model {
    let own = model.states.len() as u32;
    let moves = vec![random::names(&["even", "odd"]); 3];
    let odd = [[0, 0, 1], [0, 1, 0], [1, 0, 0], [1, 1, 1]];
    let rule = |joint: [u32; 3]| Rule { when: (0..).zip(joint.map(|m| vec![m])).collect(), to: 0 };
    let rules = odd.map(rule).into_iter().chain([Rule::otherwise(own)]).collect();
    model.states.push(State { name: "contest".into(), labels: vec![], moves, rules });
    model
}

#[test]
fn every_route_for_path_formulas_agrees_with_direct_evaluation_on_single_paths() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..1200 {
        let mut model = random::model(&mut rng, 6);
        model.states.iter_mut().for_each(|state| drop(state.rules.drain(..state.rules.len() - 1)));
        let text = random::atl_star(&mut rng, 4);
        let expected = direct::truth(&model, &random::spec(&text));
        assert_eq!(truth(&model, &text), expected, "{text} on {}", model.to_json());
        let forced = truth(&contested(model.clone()), &text);
        assert_eq!(forced[..expected.len()], expected, "{text} on {}", model.to_json());
    }
}

#[test]
fn guessing_and_determinising_agree_where_one_side_decides_everything() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..600 {
        let mut model =
            if rng.bool() { random::model(&mut rng, 5) } else { random::fair_model(&mut rng, 4) };
        // `c` stays out of the rules, so it matters only in the state that is added.
        let rules = model.states.iter_mut().flat_map(|state| &mut state.rules);
        rules.for_each(|rule| rule.when.retain(|&(agent, _)| agent != 2));
        model.fairness.retain(|constraint| constraint.agent != 2);
        let quantifier = ["<<c>>", "[[c]]", "<<a,b>>", "[[a,b]]"][rng.usize(..4)];
        let text = format!("{quantifier} {}", random::path(&mut rng, 3, false));
        let alone = truth(&model, &text);
        let forced = truth(&contested(model.clone()), &text);
        assert_eq!(forced[..alone.len()], alone, "{text} on {}", model.to_json());
    }
}

#[test]
fn path_formulas_agree_with_the_fixpoints_that_say_the_same() {
    let pairs = [
        ("Q G F p", "nu x. mu y. (p & Q X x) | Q X y"),
        ("Q F G p", "mu y. nu x. (p & Q X x) | Q X y"),
        ("Q (G F p & G F q)", "nu x. (mu y. (p & Q X x) | Q X y) & (mu z. (q & Q X x) | Q X z)"),
        ("Q (G F p -> G F q)", "nu x. mu y. nu z. (q & Q X x) | Q X y | (!p & Q X z)"),
        ("Q (G r & F p)", "Q (r U (p & Q G r))"),
        ("Q (F p & F q)", "Q F ((p & Q F q) | (q & Q F p))"),
        ("Q G (p -> F q)", "nu x. ((!p | q) & Q X x) | Q X (mu y. (q & Q X x) | Q X y)"),
    ];
    let mut rng = Rng::with_seed(7);
    for (path, fixpoint) in pairs.iter().cycle().take(1400) {
        let (model, quantifier) = (random::model(&mut rng, 7), random::quantifier(&mut rng));
        let (path, fixpoint) = (path.replace('Q', &quantifier), fixpoint.replace('Q', &quantifier));
        let expected = direct::truth(&model, &random::spec(&fixpoint));
        assert_eq!(truth(&model, &path), expected, "{path} on {}", model.to_json());
    }
}

#[test]
fn turn_based_is_asked_of_reachable_states_only() {
    let single =
        State { name: "alone".into(), rules: vec![Rule::otherwise(0)], ..State::default() };
    let mut model = contested(Model::new(random::names(&random::AGENTS), vec![], vec![single]));
    let spec = random::spec("turn_based; true");
    assert_eq!(holds(&model, &spec, &Budget::unlimited()), Ok(true));
    model.initial = 1;
    assert_eq!(holds(&model, &spec, &Budget::unlimited()), Ok(false));
}

#[test]
fn deep_formulas_do_not_overflow_the_stack() {
    let model = random::model(&mut Rng::with_seed(8), 3);
    let steps = "<<a>> X ".repeat(20_000);
    for text in [
        format!("{steps} (p | !p)"),
        format!("nu x. {steps} x"),
        format!("<<a>> {} (p | q | !q)", "X ".repeat(20_000)),
    ] {
        assert!(truth(&model, &text).into_iter().all(|holds| holds));
    }
    assert_eq!(truth(&model, &format!("{steps} absent")), vec![false; model.state_count()]);
}
