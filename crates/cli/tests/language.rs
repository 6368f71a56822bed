//! Parameters, variables, claims and includes, as a user runs them.

mod common;

use std::fs;

use common::{Scratch, amc};
use fastrand::Rng;
use serde_json::{Value, json};

fn verdicts(members: &Value) -> Vec<String> {
    let line = |it: &Value| format!("{} {}", it["verdict"], it["name"]).replace('"', "");
    members.as_array().unwrap().iter().map(line).collect()
}

#[test]
fn each_text_has_its_verdict_and_is_equivalent_to_its_expansion() {
    let scratch = Scratch::new();
    for row in include_str!("language.tsv").lines().skip(1) {
        let [verdict, text, expansion] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let run = amc(&["sat", "-e", text]);
        assert_eq!((run.verdict(), &*run.stderr), (verdict, ""), "{text}");
        let dumped = amc(&["dump", "spec", "-e", text]).stdout;
        for (claim, assumed) in [(&*dumped, expansion), (expansion, &dumped)] {
            let assumed = scratch.write("assumed.amc", assumed);
            assert_eq!(
                amc(&["valid", "-e", claim, "--assume", &assumed]).verdict(),
                "valid",
                "{text}"
            );
        }
        assert_eq!(amc(&["sat", "-e", &dumped]).verdict(), verdict, "{dumped}");
    }
}

#[test]
fn the_case_studies_are_short_and_have_their_verdicts_at_other_sizes() {
    for (name, params, verdict) in [
        ("even_yacobi", "n=4", "unsatisfiable"),
        ("optimistic_signing", "n=3", "satisfiable"),
        ("optimistic_network", "n=1", "satisfiable"),
        ("balance", "n=3", "unsatisfiable"),
        ("atomic_swap", "n=3", "satisfiable"),
        ("atomic_swap", "gap=0", "unsatisfiable"),
        ("voting", "n=3", "satisfiable"),
        ("voting", "n=3,sound=1", "unsatisfiable"),
    ] {
        let file = format!("examples/{name}.amc");
        assert!(fs::read_to_string(common::root().join(&file)).unwrap().lines().count() <= 40);
        let run = amc(&["sat", &file, "--param", params]);
        assert_eq!((run.verdict(), &*run.stderr), (verdict, ""), "{name} {params}");
    }
    // It is balance that is impossible, and not the rest alone.
    let core = amc(&["sat", "examples/balance.amc", "--core", "--json"]).json();
    assert!(core["core"].as_array().unwrap().contains(&json!("balanced")));
}

#[test]
fn a_core_gives_the_file_and_the_values_and_leaves_out_variables() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("parts")).unwrap();
    scratch.write("parts/names.amc", "var v: 1..n; let spare = p");
    scratch.write(
        "parts/rules.amc",
        "include \"names.amc\";\nfor i in 1..n {\n  is[i]: i > 1 -> v = i;\n}",
    );
    let text = "param n = 2; include \"parts/rules.amc\"; include \"parts/names.amc\"; agents a";
    let main = scratch.write("main.amc", text);
    assert_eq!(amc(&["sat", &main]).verdict(), "satisfiable");
    let proof = scratch.path("main.proof");
    let run = amc(&["sat", &main, "--param", "n=3", "--explain", "--proof", &proof]);
    assert!(
        run.stdout.contains("parts/rules.amc, line 3, i = 3: is[i]: i > 1 -> v = i;"),
        "{run:?}"
    );
    assert!(run.stdout.contains("v = 2; v = 3;") && run.stderr.is_empty(), "{run:?}");
    assert_eq!(
        amc(&["sat", &main, "--param=n=3", "--core", "--json"]).json()["core"],
        json!(["is[2]", "is[3]"])
    );
    assert_eq!(amc(&["verify", &main, &proof, "--param", "n=3"]).verdict(), "verified");
    assert_eq!(amc(&["verify", &main, &proof]).status, 1);
    amc(&["sat", &main, "--param", "n=0"])
        .assert_refused("names.amc:1:8: error: the variable has no value");
    amc(&["sat", &main, "--param", "n"]).assert_refused("as in `n=3`");
}

#[test]
fn an_include_that_is_missing_or_circular_is_refused_and_none_is_written_over() {
    let scratch = Scratch::new();
    let part = scratch.write("part.json", "p & !p");
    let main = scratch.write("main.amc", "include \"part.json\"");
    for arguments in [
        &["sat", &main, "--proof", &part][..],
        &["synth", &main, "-o", &part],
        &["valid", "-e", "q", "--assume", &main, "-o", &part],
        &["check", "examples/train_gate.json", &main, "-o", &part],
        &["dump", "spec", &main, "--format", "text", "-o", &part],
    ] {
        amc(arguments).assert_refused("would be lost");
    }
    scratch.write("part.json", "p;\ninclude \"main.amc\";");
    amc(&["sat", &main]).assert_refused("part.json:2:9: error: the includes form a cycle");
    scratch.write("part.json", "p &");
    amc(&["sat", &main]).assert_refused("part.json:1:4: error: expected a formula, found the end");
    amc(&["sat", "-e", "include \"none.amc\""]).assert_refused("no file `none.amc`");
}

#[test]
fn each_command_takes_claims_in_its_own_way() {
    let scratch = Scratch::new();
    let rules = "agents a; events e; other: AG q; soon: AF e; claim late: AF AG e; claim calm: q;";
    let proof = scratch.path("claims.proof");
    let answer = amc(&["valid", "-e", rules, "--core", "--proof", &proof, "--json"]).json();
    assert_eq!(verdicts(&answer["claims"]), ["valid late", "valid calm"]);
    assert_eq!(answer["claims"][0]["core"], json!(["events e", "soon"]));
    assert_eq!(amc(&["verify", "--valid", "-e", rules, &proof]).verdict(), "verified");

    let more = format!("{rules} claim never: AG !e; claim fresh: r;");
    assert_eq!(amc(&["verify", "--valid", "-e", &more, &proof]).status, 1);
    let answer = amc(&["valid", "-e", &more, "--json"]).json();
    assert_eq!(answer["verdict"], "invalid");
    assert_eq!(
        verdicts(&answer["claims"]),
        ["valid late", "valid calm", "invalid never", "invalid fresh"]
    );
    let model = scratch.path("model.json");
    assert_eq!(amc(&["synth", "-e", &more, "-o", &model]).verdict(), "satisfiable");
    let checked = amc(&["check", &model, "-e", &more, "--json"]).json();
    assert_eq!(
        verdicts(&checked["requirements"])[3..6],
        ["holds late", "holds calm", "fails never"]
    );

    // A second agent would make this satisfiable.
    assert_eq!(
        amc(&["sat", "-e", "!<<a>> X p & !<<a>> X !p; claim c: <<b>> X p"]).verdict(),
        "unsatisfiable"
    );
}

#[test]
fn the_labels_of_a_model_can_be_compared_with_or_without_a_declaration() {
    let scratch = Scratch::new();
    let (spec, model) =
        ("var t: 0..2; forall k in 0..2: AG (t = k -> AX t = (k + 1) % 3)", scratch.path("m.json"));
    amc(&["synth", "-e", spec, "-o", &model]).verdict();
    assert_eq!(amc(&["check", &model, "-e", spec]).verdict(), "holds");
    assert_eq!(amc(&["check", &model, "-e", "AG (t < 2 -> AX t > 0)"]).verdict(), "holds");
    assert_eq!(amc(&["check", &model, "-e", "var t: 0..1;"]).verdict(), "fails");
}

const COUNTER: &str = "player p = hand; n : [0 .. 3] init 0; n' = min(n + p.up, 3);
    template hand k : [-2 .. 2] init -2; k' = k == 2 ? -2 : k + 1; [up] 1; [rest] 1; endtemplate";

#[test]
fn both_engines_compare_the_variables_of_a_program() {
    let scratch = Scratch::new();
    let model = scratch.write("counter.lcgs", COUNTER);
    let text = "a: <<p>> F n = 3; b: AF n >= 1; c: forall i in 0..9: AG (n = i -> AX n - i <= 1);
        d: AG n < 99999999999; e: EF count(i in 1..2: n > i) = p.k; owns p: n; var n: 0..2;";
    for engine in ["explicit", "symbolic"] {
        let answer = amc(&["check", &model, "-e", text, "--engine", engine, "--json"]).json();
        let expected =
            ["holds a", "fails b", "holds c", "holds d", "holds e", "holds owns p", "fails var n"];
        assert_eq!(verdicts(&answer["requirements"]), expected);
    }
    amc(&["check", &model, "-e", "AG p.j < 3"]).assert_refused("did you mean `p.k`?");
    amc(&["check", &model, "-e", "n * 2000000000 > 0"]).assert_refused("32 bits");
}

#[test]
fn a_program_calculates_as_a_specification_does() {
    let scratch = Scratch::new();
    let (mut rng, mut text) = (Rng::with_seed(3), String::new());
    for at in 0..60 {
        let [a, b] = [(); 2].map(|()| rng.choice(["+", "-", "*", "/", "%"]).unwrap());
        let relation = rng.choice(["=", "!=", "<", "<=", ">", ">="]).unwrap();
        let (c, d) = (rng.choice([-2, 2, 3]).unwrap(), rng.i32(-2..3));
        // With the `count`, `j` is no constant, and so may be a divisor of 0.
        text += &format!(
            "let f{at}(x, y) = ((x - 1) {a} y) {b} {c} {relation} {d};
             forall i in 0..3: forall j in -2..2: AG (n = i & p.k = j ->
               (f{at}(n, p.k) <-> f{at}(i, j + count(z in 1..1: false))));"
        );
    }
    let model = scratch.write("counter.lcgs", COUNTER);
    for engine in ["explicit", "symbolic"] {
        assert_eq!(amc(&["check", &model, "-e", &text, "--engine", engine]).verdict(), "holds");
    }
}
