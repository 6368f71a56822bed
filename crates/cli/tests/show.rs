//! `amc show`, for each kind of model that `check` reads.

mod common;

use common::{Scratch, amc, amc_with_input};

const GATE: &str = "examples/train_gate.json";

const DIAL: &str = "
    player user = hand;
    level : [0 .. 2] init 0;  level' = min(2, level + user.turn);
    lit : [0 .. 1] init 0;  lit' = user.turn;
    label full = level == 2;
    template hand [rest] 1; [turn] level < 2; endtemplate";

#[test]
fn a_stored_model_keeps_the_names_of_its_moves_in_every_format() {
    let scratch = Scratch::new();
    assert!(amc(&["show", GATE]).stdout.contains("ctr: reject"));
    for file in ["m.txt", "m.dot", "m.svg", "m.html"] {
        assert_eq!(amc(&["show", GATE, "-o", &scratch.path(file)]).status, 0);
        assert!(scratch.read(file).contains("ctr: reject"), "{file}");
    }
    assert_eq!(amc(&["show", GATE, "--json"]).json()["model"]["initial"], "away");
}

#[test]
fn a_program_has_its_variables_among_the_labels() {
    let expected = "\
5 states; agent user; starts in s0
state  labels              moves       next
s0     level=0             user: rest  -> s0
                           user: turn  -> s1
s1     lit, level=1        user: rest  -> s2
                           user: turn  -> s3
s2     level=1             user: rest  -> s2
                           user: turn  -> s3
s3     full, lit, level=2  any         -> s4
s4     full, level=2       any         -> s4
";
    assert_eq!(amc_with_input(&["show", "-"], DIAL.as_bytes()).stdout, expected);
}

#[test]
fn the_json_that_is_written_meets_the_same_requirements_as_the_model() {
    let scratch = Scratch::new();
    let copy = scratch.path("copy.json");
    for (model, spec) in [
        (
            "examples/tank.lcgs",
            "<<control>> G safe; <<weather>> F !steady; AG safe; <<control>> X steady",
        ),
        ("examples/train_gate_async.json", "AG (request -> AF !request); <<train>> F in_gate"),
    ] {
        let shown = amc(&["show", model, "-e", spec, "-o", &copy, "--json"]).json();
        let results =
            |model| amc(&["check", model, "-e", spec, "--json"]).json()["requirements"].clone();
        assert_eq!([&results(&copy), &shown["requirements"]], [&results(model); 2], "{model}");
        assert!(
            ["holds", "fails"].iter().all(|word| shown["requirements"].to_string().contains(word))
        );
    }
}

#[test]
fn the_numbered_moves_of_a_cgaal_game_are_shown_with_what_they_change() {
    let game = br#"{"player_count": 1, "labeling": [[], [0]], "moves": [[2], [1]], "transitions": [[0, 1], [1]]}"#;
    let table = amc_with_input(&["show", "-"], game).stdout;
    assert!(table.contains("0: 0 (stay)") && table.contains("0: 1 (+"), "{table}");
    let json = amc_with_input(&["show", "-", "--json"], game).json();
    assert_eq!(json["model"]["states"][0]["moves"]["0"], serde_json::json!(["0", "1"]));
}

#[test]
fn a_program_that_is_too_large_or_faulty_is_refused() {
    let players: String = (0..40).map(|at| format!("player p{at} = coin;\n")).collect();
    let wide = players + "template coin [heads] 1; [tails] 1; endtemplate";
    amc_with_input(&["show", "-"], wide.as_bytes()).assert_refused("over 1000000 joint moves");
    let long = "player p = idle; x : [0 .. 200000] init 0; x' = min(x + 1, 200000); template idle [wait] 1; endtemplate";
    amc_with_input(&["show", "-"], long.as_bytes()).assert_refused("over 100000 reachable states");
    amc(&["show", "examples/overflow.lcgs"]).assert_refused("The way to the faulty state");
}

#[test]
fn mistakes_are_refused_and_no_input_is_overwritten() {
    let scratch = Scratch::new();
    let model = scratch.write("dial.txt", DIAL);
    assert_eq!(amc(&["show", &model, "-o", &model]).status, 2);
    assert_eq!(scratch.read("dial.txt"), DIAL);
    amc(&["show", GATE, "-o", &scratch.path("m.png")]).assert_refused("`.svg`");
    amc(&["show", GATE, "-e", "EF in_gat"]).assert_refused("did you mean `in_gate`?");
    amc(&["show", "examples/train_gate.amc"]).assert_refused("not a model");
}
