//! `amc dump`, as users run it.

mod common;

use common::{Scratch, amc, amc_with_input};

const STAGES: [&str; 5] = ["acg", "epsilon-free", "universal", "deterministic", "game"];

fn dump(arguments: &[&str]) -> String {
    let run = amc(&[&["dump"], arguments].concat());
    assert_eq!(run.status, 0, "{run:#?}");
    run.stdout
}

#[test]
fn every_stage_of_the_papers_example_comes_as_text_and_as_dot() {
    let scratch = Scratch::new();
    for stage in STAGES {
        assert!(dump(&[stage, "examples/paper.amc"]).contains("\nstart: "), "{stage}");
        assert_eq!(dump(&[stage, "examples/paper.amc", "-o", &scratch.path("stage.dot")]), "");
        let dot = scratch.read("stage.dot");
        assert!(dot.starts_with("digraph") && dot.contains("->"), "{dot}");
        assert_eq!(dump(&[stage, "examples/paper.amc", "--format", "dot"]), dot);
    }
}

#[test]
fn an_odd_epsilon_cycle_is_no_letter_and_an_even_one_is() {
    assert!(dump(&["epsilon-free", "-e", "mu x. x & p"]).contains("no legal letter"));
    assert!(dump(&["epsilon-free", "-e", "nu x. x & p"]).contains("letter 1: {p}"));
}

#[test]
fn only_disjoint_coalitions_share_a_direction() {
    let directions = |text| {
        dump(&["universal", "-e", text]).split("\ns1").next().unwrap().matches("    -> ").count()
    };
    assert_eq!(directions("agents a, b, c; <<a>> X p; <<b>> X q"), 1);
    assert_eq!(directions("agents a, b, c; <<a>> X p; <<a,b>> X q"), 2);
}

#[test]
fn the_game_in_pgsolver_format_is_won_by_even_exactly_if_there_is_a_model() {
    for (text, winner) in [("AG EF p", "even"), ("AF p & AG !p", "odd"), ("p & AG !p", "odd")] {
        let game = dump(&["game", "-e", text, "--format", "pgsolver"]);
        assert_eq!(amc_with_input(&["parity", "-"], game.as_bytes()).verdict(), winner, "{game}");
    }
}

#[test]
fn what_cannot_be_shown_is_refused() {
    let wide: String = (0..40).map(|i| format!("AG (p{i} | AX q{i});")).collect();
    amc(&["dump", "game", "-e", &wide]).assert_refused("too large");
    amc(&["dump", "acg", "-e", "p", "--format", "pgsolver"])
        .assert_refused("only the stage `game`");
    amc(&["dump", "acg", "-e", "p", "-o", "stage.png"]).assert_refused("`.dot`");
    amc(&["dump", "acg", "examples/paper.amc", "examples/arbiter.amc"])
        .assert_refused("one specification");
}
