//! `.atl` formulas, JSON formulas and JSON games.

use amc_base::{Budget, Stop};
use amc_programs::{Names, Program, is_json_game, read_atl, read_json_formula, read_json_game};
use amc_syntax::Spec;

use crate::{assert_refused, program, source};

pub const MODEL: &str = "player p = t; player q = t; label a = 1; label U = 0;
    template t label b = 1; [go] 1; endtemplate";

pub const GAME: &str = r#"{"initial_state": 1, "player_count": 2, "labeling": [[], [7, 2]],
    "moves": [[2, 3], [1, 1]], "transitions": [[[0, 1, 0], 1], [[1]]], "comment": 0}"#;

fn shown(spec: &Spec) -> String {
    spec.show(spec.requirements[0].formula)
}

#[test]
fn both_formats_of_formula_mean_what_our_own_syntax_says() {
    let model = program(MODEL);
    let names = Names::from(&model);
    for (atl, json, ours) in [
        (
            "<<p>> F a && p.b",
            r#"{"enforce eventually": {"players": [0], "formula": {"and": [{"proposition": 0}, {"proposition": 2}]}}}"#,
            "<<p>> F (a & p.b)",
        ),
        (
            "![[p, q]] G a || q.b",
            r#"{"not": {"despite invariant": {"formula": {"or": [{"proposition": 0}, {"proposition": 3}]}, "players": [1, 0]}}}"#,
            "!([[p, q]] G (a | q.b))",
        ),
        (
            "<<>> (U U !a) && true",
            r#"{"and": [{"enforce until": {"players": [], "pre": {"proposition": 1}, "until": {"not": {"proposition": 0}}}}, "true"]}"#,
            "<<>> (\"U\" U !a)",
        ),
        (
            "false && q.b || [[q]] X a // a comment",
            r#"{"or": [{"false": null}, {"despite next": {"players": [1], "formula": {"proposition": 0}}}]}"#,
            "[[q]] X a",
        ),
    ] {
        let expected = shown(&format!("agents p, q; {ours}").parse().unwrap());
        assert_eq!(shown(&read_atl(&source(atl), &names).unwrap()), expected);
        assert_eq!(shown(&read_json_formula(&source(json), &names).unwrap()), expected);
    }
}

#[test]
fn a_bad_formula_is_shown_at_its_place_with_a_cure() {
    let model = program(MODEL);
    let names = Names::from(&model);
    for (text, words) in [
        ("a §-> a", "`!f || g`"),
        ("a §== 1", "no arithmetic"),
        ("a§;", "no `;`"),
        ("<<p>> (a§)", "expected `U`"),
        ("<<p>> §a", "`X f`"),
        ("<<§r>> X a", "no player `r`"),
        ("§F a", "put `<<players>>`"),
        ("§p.c", "no label `p.c`"),
        ("a &&§", "the text ends"),
    ] {
        assert_refused(text, words, |source| read_atl(source, &names));
    }
    for (text, words) in [
        (r#"{"proposition": 4§}"#, "no label 4"),
        (r#"{"enforce next": {"players": [2], "formula": "true"§}}"#, "no player 2"),
        (r#"{"enforce until": {"players": [], "until": "true"§}}"#, "`pre`"),
        (r#"{"and": ["true"§]}"#, "two formulas"),
        (r#"{"xor§": []}"#, "unknown operator"),
        (r#""true" §1"#, "trailing"),
    ] {
        assert_refused(text, words, |source| read_json_formula(source, &names));
    }
}

#[test]
fn deep_formulas_do_not_overflow_the_stack() {
    let (model, depth) = (program(MODEL), 20_000);
    let atl = "<<p>> X (".repeat(depth) + "a" + &")".repeat(depth);
    let json = r#"{"enforce next": {"players": [0], "formula": "#.repeat(depth)
        + r#"{"proposition": 0}"#
        + &"}}".repeat(depth);
    let names = Names::from(&model);
    for spec in [read_atl(&source(&atl), &names), read_json_formula(&source(&json), &names)] {
        let spec = spec.unwrap();
        assert_eq!(spec.formulas.subformulas([spec.requirements[0].formula]).len(), 2 * depth + 1);
    }
}

#[test]
fn an_atl_formula_has_the_nesting_limit() {
    let model = program(MODEL);
    let names = Names::from(&model);
    let nested = |unit: &str, extra| unit.repeat(amc_syntax::MAX_NESTING + extra) + "a";
    assert!(read_atl(&source(&nested("!", 0)), &names).is_ok());
    for unit in ["!", "(", "<<p>> F "] {
        let error = read_atl(&source(&nested(unit, 1)), &names).unwrap_err();
        assert!(error.message().contains("nested more than"), "{error}");
    }
}

#[test]
fn a_number_in_a_json_game_stands_for_every_choice_that_is_left() {
    let game = read_json_game(&source(GAME), &Budget::unlimited()).unwrap().unwrap();
    assert_eq!(game.initial, 1);
    assert_eq!(game.labels(1).collect::<Vec<_>>(), ["p2", "p7"]);
    let successors = [[0, 0], [0, 1], [0, 2], [1, 0], [1, 2]].map(|m| game.states[0].successor(&m));
    assert_eq!(successors, [0, 1, 0, 1, 1].map(Some));
    let formula = read_json_formula(&source(r#"{"proposition": 9}"#), &Names::from(&game));
    assert_eq!(shown(&formula.unwrap()), "p9");
}

#[test]
fn a_game_is_told_from_a_model_that_uses_its_words() {
    assert!(is_json_game(&source(GAME)) && is_json_game(&source(&GAME[..50])));
    assert!(!is_json_game(&source(r#"{"format": "amc-cgs", "agents": ["player_count"]}"#)));
}

#[test]
fn an_inconsistent_game_is_shown_at_its_place_with_a_cure() {
    for (moves, transitions, words) in [
        ("[[2]]", "[§[0]]", "should have 2 entries"),
        ("[[2]]", "[[0, §1]]", "not a state"),
        ("[[1]]", "[[§[0]]]", "not a state"),
        ("[§[0]]", "[0]", "no move"),
        ("[§[4000000000]]", "[0]", "too many moves"),
        ("[§[1, 1]]", "[0]", "each player"),
        ("§[]", "[0]", "each state"),
    ] {
        let text = format!(
            r#"{{"player_count": 1, "labeling": [[]], "moves": {moves}, "transitions": {transitions}}}"#
        );
        assert_refused(&text, words, |text| read_json_game(text, &Budget::unlimited()).unwrap());
    }
}

#[test]
fn programs_and_json_formulas_have_the_nesting_limit() {
    let limit = amc_syntax::MAX_NESTING;
    let read = |term: String| Program::read(&source(&format!("{MODEL} label deep = {term};")));
    assert!(read("(".repeat(limit) + "1" + &")".repeat(limit)).is_ok());
    for unit in ["(", "!", "-", "min(", "1 ? 1 : ", "1 ? ", "1 + ("] {
        let error = read(unit.repeat(limit + 1) + "1").unwrap_err();
        assert!(error.message().contains("nested more than"), "{unit}");
    }
    let model = program(MODEL);
    for unit in [r#"{"not": "#, r#"{"or": ["#, r#"{"enforce next": {"formula": "#] {
        let error = read_json_formula(&source(&unit.repeat(limit + 2)), &Names::from(&model));
        assert!(error.unwrap_err().message().contains("nested more than"), "{unit}");
    }
}

#[test]
fn reading_ends_with_the_budget() {
    let budget = Budget::unlimited();
    budget.cancel();
    assert_eq!(Program::read_within(&source(MODEL), &budget).err(), Some(Stop::Cancelled));
    assert_eq!(read_json_game(&source(GAME), &budget).err(), Some(Stop::Cancelled));
}

#[test]
fn a_second_entry_for_one_name_gets_a_warning() {
    let warnings = |entries| {
        program(&format!("player p = t [{entries}]; template t [go] a; endtemplate")).warnings
    };
    assert_eq!(warnings("a = 1, b = 0"), []);
    assert_eq!(warnings("a = 1, a = 0")[0].position(), Some((1, 22)));
}
