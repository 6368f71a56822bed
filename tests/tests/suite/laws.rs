//! What must hold of the verdicts on any formula. Models vouch for "satisfiable"; these vouch for
//! "unsatisfiable".

use amc_solver::Budget;
use amc_tests::draft::Draft;
use amc_tests::fuzz::{Case, Outcome};
use amc_tests::game::Game;
use amc_tests::generate::{Generator, Logic};
use amc_tests::oracle::{Setup, holds, is_satisfiable, verdict};
use amc_tests::semantics::satisfies;
use fastrand::Rng;

/// Runs a law on a hundred seeds in each logic.
pub fn for_each_seed(mut law: impl FnMut(&mut Rng, Logic)) {
    for (seed, logic) in (0..500).zip(Logic::ALL.into_iter().cycle()) {
        law(&mut Rng::with_seed(seed), logic);
    }
}

#[test]
fn the_true_formulas_of_a_random_model_are_satisfiable_together() {
    for_each_seed(|rng, logic| {
        let mut generator = Generator::new(rng, logic);
        let (frame, formulas) = (generator.draft(1), [(); 4].map(|()| generator.state_formula(6)));
        let game = Game::random(rng, frame.agents, frame.turn_based);
        let truth =
            |f| Some(if satisfies(&game, &frame.with([Clone::clone(&f)]))? { f } else { !f });
        let draft = frame.with(formulas.into_iter().filter_map(truth));
        assert!(holds(&game.to_model(), &draft.spec()), "{draft}");
        let setup = Setup::random(rng);
        let answer = setup.solver(Budget::unlimited()).sat(&draft.spec()).unwrap();
        assert_eq!(verdict(&answer), Some(true), "{draft}\n{setup}");
    });
}

#[test]
fn a_formula_or_its_negation_is_satisfiable_and_never_both_at_once() {
    for_each_seed(|rng, logic| {
        let mut generator = Generator::new(rng, logic);
        let (frame, f) = (generator.draft(1), generator.state_formula(7));
        let satisfiable = |draft: Draft| is_satisfiable(&draft.spec());
        assert!(
            satisfiable(frame.with([f.clone()])) || satisfiable(frame.with([!f.clone()])),
            "{f}"
        );
        let both = frame.with([f.clone(), !f]);
        assert!(!is_satisfiable(&both.spec()), "{both}");
        // Without the shortcut, the search has to play the one against the other.
        let playing = Setup { off: vec!["complements"], threads: 1 };
        let answer = playing.solver(Budget::unlimited()).sat(&both.spec()).unwrap();
        assert_eq!(verdict(&answer), Some(false), "{both}");
    });
}

#[test]
fn renaming_and_reordering_leave_the_verdict_alone() {
    for_each_seed(|rng, logic| {
        let draft = Generator::new(rng, logic).draft(7);
        let other = draft.scrambled(rng);
        assert_eq!(
            is_satisfiable(&draft.spec()),
            is_satisfiable(&other.spec()),
            "{draft}\n{other}"
        );
    });
}

#[test]
fn one_thread_gives_the_same_model_every_time() {
    for_each_seed(|rng, logic| {
        let draft = Generator::new(rng, logic).draft(5);
        let model =
            || Setup::default().solver(Budget::unlimited()).synth(&draft.spec()).unwrap().model;
        assert_eq!(model(), model(), "{draft}");
    });
}

#[test]
fn a_quick_run_of_the_fuzzer_finds_nothing() {
    let check = |seed| {
        Case::new(seed, 7).check().unwrap_or_else(|bad| panic!("seed {seed}: {}", bad.shrunk()))
    };
    let outcomes: Vec<_> = (0..600).map(check).collect();
    let count = |test: fn(&Outcome) -> bool| outcomes.iter().filter(|o| test(o)).count();
    assert!(count(|o| o.confirmed && o.satisfiable == Some(true)) > 200);
    assert!(count(|o| o.confirmed && o.satisfiable == Some(false)) > 75);
    assert!(count(|o| o.compared) > 200);
    assert!(count(|o| o.on_diagrams) > 200);
    assert!(count(|o| o.built_forests) > 20);
    assert!(count(|o| o.raced) > 5);
}

#[test]
fn fixpoints_inside_paths_get_the_verdict_of_the_definitions() {
    for seed in 0..1000 {
        let case = Case::pinned(&mut Rng::with_seed(seed), Logic::Mixed, 6);
        case.check().unwrap_or_else(|bad| panic!("seed {seed}: {}", bad.shrunk()));
    }
}

#[test]
fn the_fuzzer_shrinks_a_failure_to_its_cause() {
    let mut case = Case::new(1, 10);
    case.pinned = None;
    case.setup = Setup { off: vec!["cores", "no such switch", "parts"], threads: 2 };
    let Case { draft, setup, .. } = *case.check().unwrap_err().shrunk().case;
    assert_eq!(draft.to_string(), "agents a; true;");
    assert_eq!(setup, Setup { off: vec!["no such switch"], threads: 1 });
}
