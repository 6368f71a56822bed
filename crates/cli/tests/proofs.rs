//! `--proof`, `verify`, and the reasons that `valid` gives, as a user runs them.

mod common;

use common::{Scratch, amc};
use serde_json::json;

const CLASH: &str = "agents a, b;\nsafe: <<a>> G p;\nother: AG q;\nlive: <<b>> F !p;\n";

#[test]
fn a_proof_outlives_changes_that_keep_the_clash_and_no_others() {
    let scratch = Scratch::new();
    let (spec, proof) = (scratch.write("clash.amc", CLASH), scratch.path("clash.proof"));
    assert_eq!(amc(&["sat", &spec, "--proof", &proof]).verdict(), "unsatisfiable");
    let verify = |text| amc(&["verify", "-e", text, &proof]);
    assert_eq!(verify("agents b, a; r; x: <<b>> F !p; y: <<a>> G p").verdict(), "verified");

    let rejected = verify("agents a, b; <<a>> G p; <<a>> F !p");
    assert_eq!((rejected.status, rejected.stdout.lines().next()), (1, Some("rejected")));
    assert!(rejected.stdout.contains("clash.proof:"), "{rejected:?}");
}

#[test]
fn a_proof_is_read_as_editors_save_it_and_refused_if_it_is_cut() {
    let scratch = Scratch::new();
    let (spec, proof) = (scratch.write("clash.amc", CLASH), scratch.path("clash.proof"));
    amc(&["sat", &spec, "--proof", &proof]).verdict();
    let text = scratch.read("clash.proof");
    let verify =
        |text: &str| amc(&["verify", &spec, &scratch.write("edited.proof", text), "--json"]);
    let saved = format!("\u{feff}{}", text.replace('\n', " \r\n"));
    assert_eq!(verify(&saved).json()["verdict"], "verified");
    for damaged in ["amc-proof 2", &text[..text.len() / 2], CLASH] {
        let run = verify(damaged);
        assert_eq!((run.status, &run.json()["verdict"]), (1, &json!("rejected")), "{damaged}");
    }
}

#[test]
fn a_proof_replaces_no_input_and_nothing_where_there_is_a_model() {
    let scratch = Scratch::new();
    let (spec, old) = (scratch.write("clash.amc", CLASH), scratch.write("old.proof", "old"));
    amc(&["sat", &spec, "--proof", &spec]).assert_refused("give `--proof` another name");
    amc(&["valid", "-e", "p", "--assume", &spec, "--proof", &spec]).assert_refused("would be lost");
    assert_eq!(amc(&["sat", "-e", "p", "--proof", &old]).verdict(), "satisfiable");
    assert_eq!([scratch.read("clash.amc"), scratch.read("old.proof")], [CLASH, "old"]);
}

#[test]
fn validity_has_a_core_an_explanation_and_a_proof() {
    let scratch = Scratch::new();
    let design = scratch.write("design.amc", "agents a; idle: AG q; keeps: AG (p -> AX p); now: p");
    let proof = scratch.path("claim.proof");
    let run = amc(&[
        "valid",
        "-e",
        "AG p",
        "--assume",
        &design,
        "--explain",
        "--proof",
        &proof,
        "--json",
    ]);
    let answer = run.json();
    assert_eq!((&answer["verdict"], &answer["core"]), (&json!("valid"), &json!(["keeps", "now"])));
    assert!(answer["explanation"].as_str().unwrap().contains("Situation 1"));
    assert_eq!(amc(&["verify", "-e", "AG p", "--assume", &design, &proof]).verdict(), "verified");
    assert_eq!(amc(&["verify", "--valid", "-e", "AG p", &proof]).status, 1);

    let smallest = amc(&["valid", "-e", "AG p | !p", "--smallest", "--json"]).json();
    assert_eq!((&smallest["model_states"], &smallest["minimal"]), (&json!(2), &json!(true)));
}
