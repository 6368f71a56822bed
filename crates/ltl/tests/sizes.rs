//! Fairness conditions give the smallest automata, and nothing lists valuations.

use amc_base::Budget;
use amc_ltl::{buchi, deterministic};
use amc_syntax::{FormulaId, Formulas};

/// `G F name0`, `G F name1`, ...
fn recurring(formulas: &mut Formulas, name: &str, count: usize) -> Vec<FormulaId> {
    let goal = |at| {
        let p = formulas.prop(&format!("{name}{at}"));
        let p = formulas.literal(p, true);
        let sometime = formulas.eventually(p);
        formulas.always(sometime)
    };
    (0..count).map(goal).collect()
}

fn buchi_size(formulas: &mut Formulas, f: FormulaId) -> (usize, usize) {
    let automaton = buchi(formulas, f, &Budget::unlimited()).unwrap();
    (automaton.states.len(), automaton.states.iter().flatten().count())
}

#[test]
fn a_hundred_recurring_goals_take_a_state_each() {
    let mut formulas = Formulas::default();
    let goals = recurring(&mut formulas, "p", 100);
    let all = formulas.and(goals);
    // A letter can pass up to 16 goals at once.
    assert_eq!(buchi_size(&mut formulas, all), (100, 1700));
    assert_eq!(buchi_size(&mut formulas, !all), (101, 201));
    let automaton = deterministic(&mut formulas, all, &Budget::unlimited()).unwrap();
    assert_eq!(automaton.states.len(), 100);
}

#[test]
fn violations_of_strong_fairness_take_a_state_for_each_pair() {
    let mut formulas = Formulas::default();
    let [asks, gets] = ["r", "g"].map(|name| recurring(&mut formulas, name, 12));
    let pairs: Vec<_> = asks.iter().zip(&gets).map(|(&r, &g)| formulas.implies(r, g)).collect();
    let fair = formulas.and(pairs);
    assert_eq!(buchi_size(&mut formulas, !fair).0, 13);

    let [all_ask, all_get] = [asks, gets].map(|goals| formulas.and(goals));
    let nobody_starves = formulas.implies(all_ask, all_get);
    assert_eq!(buchi_size(&mut formulas, nobody_starves).0, 25);
}

#[test]
fn deep_formulas_do_not_overflow_the_stack() {
    let mut formulas = Formulas::default();
    let goal = recurring(&mut formulas, "p", 1)[0];
    let q = formulas.prop("q");
    let q = formulas.literal(q, true);
    let late = (0..20_000).fold(q, |f, _| formulas.next(f));
    let both = formulas.and([late, goal]);
    assert_eq!(buchi_size(&mut formulas, both).0, 20_002);
}
