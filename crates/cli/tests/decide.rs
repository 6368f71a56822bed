//! `sat`, `synth` and `valid`, as a user runs them.

mod common;

use common::{Scratch, amc, amc_with_input, root};
use serde_json::json;

const IN_TURNS: &str = "examples/contract_in_turns.amc";
const TRAIN: &str = "examples/train_gate.amc";

#[test]
fn a_specification_comes_from_a_file_from_standard_input_or_from_the_command_line() {
    assert_eq!(amc(&["sat", TRAIN]).verdict(), "satisfiable");
    let text = std::fs::read(root().join(IN_TURNS)).unwrap();
    assert_eq!(amc_with_input(&["sat", "-"], &text).verdict(), "unsatisfiable");
    assert_eq!(amc(&["sat", "-e", "G F p & F G !p"]).verdict(), "unsatisfiable");
}

#[test]
fn options_set_the_agents_and_the_turns_and_assumed_agents_are_named() {
    let undecided = "!<<a>> X p & !<<a>> X !p";
    let alone = amc(&["sat", "-e", undecided]);
    assert_eq!(alone.verdict(), "unsatisfiable");
    assert!(alone.stdout.contains("agents a;"));
    assert_eq!(amc(&["sat", "--agents", "a,b", "-e", undecided]).stdout, "satisfiable\n");
    let pennies = "!<<a>> X p & !<<b>> X !p";
    assert_eq!(amc(&["sat", "-e", pennies]).verdict(), "satisfiable");
    assert_eq!(amc(&["sat", "--turn-based", "-e", pennies]).verdict(), "unsatisfiable");
}

#[test]
fn other_tools_formulas_are_decided_under_their_conventions() {
    for (syntax, text, verdict) in [
        ("mlsolver", "[]ff", "satisfiable"),
        ("mlsolver", "<>p & mu X.[]X", "satisfiable"),
        ("mlsolver", "(nu Z.<>tt & []Z) & mu X.[]X", "unsatisfiable"),
        ("mlsolver", "<>tt & []ff", "unsatisfiable"),
        ("mlsolver", "A X ff", "unsatisfiable"),
        ("tatl", r"~r /\ <<1>>(p R r)", "unsatisfiable"),
        ("tatl", r"<<1>> p U q /\ ~q", "unsatisfiable"),
        ("tatl", r"[[]]Xp /\ [[]]X~p", "unsatisfiable"),
        ("tatl", r"<<1>>Xp /\ <<1>>X~p", "satisfiable"),
    ] {
        assert_eq!(amc(&["sat", "--syntax", syntax, "-e", text]).verdict(), verdict, "{text}");
    }
    let valid = |text| amc(&["valid", "--syntax", "mlsolver", "-e", text]).verdict().to_owned();
    assert_eq!([valid("<>tt"), valid("[]p & <>q ==> <>(p & q)")], ["invalid", "valid"]);
}

#[test]
fn a_core_shows_its_source_lines_and_the_part_of_turn_based() {
    let run = amc(&["sat", "--core", IN_TURNS]);
    assert!(run.stdout.contains("line 9: fair: AG (alice_can <-> bob_can);"), "{run:#?}");
    assert!(run.stdout.contains("satisfiable with simultaneous moves"));
    assert!(!run.stdout.contains("kept"));
    let answer = amc(&["sat", "--explain", "--json", IN_TURNS]).json();
    assert_eq!(answer["core"], json!(["start", "viable", "fair"]));
    assert!(answer["explanation"].as_str().unwrap().contains("alice_can"));
    let unnamed = amc(&["sat", "--core", "--json", "-e", "q; controls a: p; AG p"]).json();
    assert_eq!(
        (&unnamed["core"], &unnamed["minimal"]),
        (&json!(["controls a", "#3"]), &json!(true))
    );
}

#[test]
fn json_has_the_promised_members() {
    let answer = amc(&["synth", "--json", "--smallest", TRAIN]).json();
    assert_eq!(answer["verdict"], "satisfiable");
    assert_eq!(answer["agents"], json!(["train", "ctr"]));
    assert_eq!((&answer["model_states"], &answer["minimal"]), (&json!(2), &json!(true)));
    assert_eq!(answer["model"]["states"].as_array().unwrap().len(), 2);
    assert!(answer["seconds"].is_number() && answer["stats"]["times"]["read"].is_number());
}

#[test]
fn a_model_is_written_in_the_format_that_its_name_asks_for() {
    let scratch = Scratch::new();
    for (name, mark) in
        [("m.json", "amc-cgs"), ("m.dot", "digraph"), ("m.SVG", "<svg"), ("m.html", "<script")]
    {
        assert_eq!(amc(&["synth", TRAIN, "-o", &scratch.path(name)]).verdict(), "satisfiable");
        assert!(scratch.read(name).contains(mark), "{name}");
    }
    assert_eq!(amc(&["check", &scratch.path("m.json"), TRAIN]).verdict(), "holds");
    amc(&["synth", TRAIN, "-o", &scratch.path("m.png")]).assert_refused("`.json`, `.dot`");
    amc(&["synth", TRAIN, "-o", &scratch.path("no/m.json")]).assert_refused("does not exist");
    amc(&["synth", TRAIN, TRAIN, "-o", &scratch.path("m.json")]).assert_refused("several inputs");
}

#[test]
fn without_a_model_the_output_file_is_left_alone() {
    let scratch = Scratch::new();
    let old = scratch.write("m.json", "old");
    assert_eq!(amc(&["synth", IN_TURNS, "-o", &old]).verdict(), "unsatisfiable");
    assert_eq!(amc(&["valid", "-e", "p | !p", "-o", &old]).verdict(), "valid");
    assert_eq!(scratch.read("m.json"), "old");
}

#[test]
fn one_thread_always_gives_the_same_model() {
    let model = || amc(&["synth", "--threads", "1", "examples/contract_trusted_party.amc"]).stdout;
    assert_eq!(model(), model());
}

#[test]
fn validity_holds_on_all_paths_and_under_the_assumptions() {
    for (claim, verdict) in [
        ("G p -> F p", "valid"),
        ("F p | G !p", "valid"),
        ("A F p | A G !p", "invalid"),
        ("controls a: p; EF p", "valid"),
        ("<<a>> X p | <<b>> X !p", "invalid"),
        ("turn_based; <<a>> X p | <<b>> X !p", "valid"),
    ] {
        assert_eq!(amc(&["valid", "-e", claim]).verdict(), verdict, "{claim}");
    }
    assert_eq!(amc(&["valid", "-e", "EF in_gate", "--assume", TRAIN]).verdict(), "valid");
    amc(&["valid", "-e", "agents train; p", "--assume", TRAIN])
        .assert_refused("does not declare `ctr`");
}

#[test]
fn a_countermodel_meets_the_assumptions_and_breaks_the_claim() {
    let scratch = Scratch::new();
    let (claim, model) = (scratch.write("claim.amc", "AF in_gate"), scratch.path("m.json"));
    assert_eq!(amc(&["valid", &claim, "--assume", TRAIN, "-o", &model]).verdict(), "invalid");
    assert_eq!(amc(&["check", &model, TRAIN]).verdict(), "holds");
    assert_eq!(amc(&["check", &model, &claim]).verdict(), "fails");
}

#[test]
fn long_and_deep_specifications_are_decided() {
    let conjuncts: Vec<String> = (0..100_000).map(|at| format!("p{at}")).collect();
    for (text, verdict) in [
        (conjuncts.join(" & "), "satisfiable"),
        (format!("{}p{}", "(".repeat(10_000), ")".repeat(10_000)), "satisfiable"),
        (format!("{}p", "<<a>> X ".repeat(10_000)), "satisfiable"),
        (format!("AG !p; {}p", "<<a>> X ".repeat(10_000)), "unsatisfiable"),
        (format!("<<{}>> F p; AG !p", conjuncts[..1024].join(",")), "unsatisfiable"),
    ] {
        assert_eq!(amc_with_input(&["sat", "-"], text.as_bytes()).verdict(), verdict);
    }
}
