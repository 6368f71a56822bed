//! Other people's notation reaches every command, and `valid` looks at its assumptions.

mod common;

use common::{Scratch, amc};

const GATE: &str = "examples/train_gate.json";

#[test]
fn every_command_that_takes_a_formula_takes_spots() {
    let cases: [(&[&str], &str); 5] = [
        (&["sat", "-e", "[]a && <>!a"], "unsatisfiable"),
        (&["synth", "-e", "Ga & Fa̅"], "unsatisfiable"),
        (&["valid", "-e", "FGa -> GFa"], "valid"),
        (&["check", GATE, "-e", "[]!in_gate"], "fails"),
        (&["realize", "-e", "G(r <-> Xg) & GFr", "--ins", "r", "--outs", "g"], "unrealizable"),
    ];
    for (args, verdict) in cases {
        let run = amc(&[args, &["--syntax", "spot"]].concat());
        assert_eq!((run.verdict(), &*run.stderr), (verdict, ""), "{args:?}");
    }
    amc(&["realize", "--syntax", "tatl", "-e", "p"]).assert_refused("amc, spot");
}

#[test]
fn realize_warns_of_notation_but_not_of_its_own_signals() {
    let run = amc(&["realize", "-e", "G (Fx --> ff)", "--ins", "Fx", "--outs", "ff"]);
    assert_eq!(run.verdict(), "realizable");
    assert!(run.stderr.contains("`-->`") && run.stderr.matches("warning").count() == 1, "{run:#?}");
}

#[test]
fn check_takes_no_label_of_the_model_for_a_mistake() {
    let scratch = Scratch::new();
    let model = scratch.path("model.json");
    assert_eq!(amc(&["synth", "-e", r#""Fx" & "tt""#, "-o", &model]).verdict(), "satisfiable");
    let run = amc(&["check", &model, "-e", "Fx & tt"]);
    assert_eq!((run.verdict(), &*run.stderr), ("holds", ""));
}

#[test]
fn assumptions_that_cannot_hold_get_a_warning_and_others_do_not() {
    let scratch = Scratch::new();
    let run = |claim, design| amc(&["valid", "-e", claim, "--assume", &scratch.write("d", design)]);
    let sound = run("EF done", "let done = p & q; up: AG p; EX q");
    assert_eq!((sound.verdict(), &*sound.stderr), ("valid", ""));

    // The claim is valid by itself, so its proof never meets the clash.
    let vacuous = run("q | !q", "up: AG p; other: EX q; down: EF !p");
    assert_eq!(vacuous.verdict(), "valid");
    assert!(vacuous.stderr.contains("no model meets `up`, `down`;"), "{vacuous:#?}");

    let own = amc(&["valid", "-e", "controls a: p; controls b: p; false"]);
    assert!(own.verdict() == "valid" && own.stderr.contains("assumptions cannot hold"), "{own:#?}");
}

#[test]
fn hard_assumptions_do_not_hold_up_an_easy_proof() {
    let (holes, mut pigeons) = (20, String::new());
    for bird in 0..=holes {
        let places: Vec<String> = (0..holes).map(|hole| format!("p{bird}_{hole}")).collect();
        pigeons += &(places.join(" | ") + ";");
        for (hole, other) in (0..holes).flat_map(|hole| (0..bird).map(move |other| (hole, other))) {
            pigeons += &format!("!p{bird}_{hole} | !p{other}_{hole};");
        }
    }
    let scratch = Scratch::new();
    let run = amc(&["valid", "-e", "true", "--assume", &scratch.write("pigeons", pigeons)]);
    assert_eq!((run.verdict(), &*run.stderr), ("valid", ""));
}
