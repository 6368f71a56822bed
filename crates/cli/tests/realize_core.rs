//! `amc realize --core`, judged by running `amc realize` on texts with guarantees left out.

mod common;

use amc_solver::realize::{Problem, Timing};
use amc_solver::{Budget, Source};
use common::{Scratch, amc, amc_with_input};
use fastrand::Rng;
use serde_json::{Value, json};

fn core_of(formula: &str, flags: &[&str]) -> Vec<String> {
    let run = amc(&[&["realize", "--core", "--json", "--ins", "i", "-e", formula], flags].concat());
    let text = |member: &Value| member["text"].as_str().unwrap().to_owned();
    run.json()["core"].as_array().unwrap().iter().map(text).collect()
}

#[test]
fn the_core_gives_lines_as_written_in_text_and_json() {
    let run = amc(&["realize", "--core", "--json", "examples/door.tlsf"]).json();
    let first = json!({"number": 1, "line": 11, "text": "G (fire -> unlock)"});
    let third = json!({"number": 3, "line": 13, "text": "G (!badge -> !unlock)"});
    assert_eq!((&run["core"], &run["minimal"]), (&json!([first, third]), &json!(true)));

    let scratch = Scratch::new();
    let run = amc(&["realize", "--core", "examples/door.tlsf", "-o", &scratch.path("door.aag")]);
    assert!(run.stdout.ends_with("  line 13 (#3): G (!badge -> !unlock)\n"), "{run:?}");
    assert!(scratch.read("door.aag").starts_with("aag"));
    let realizable = |flags: &[&str]| amc(&[&["realize", "examples/arbiter.tlsf"], flags].concat());
    assert_eq!(realizable(&["--core"]).stdout, realizable(&[]).stdout);
}

#[test]
fn a_formula_is_split_at_its_conjunctions_and_keeps_its_assumptions() {
    assert_eq!(core_of("(G (i -> o) & G F p) & ((F G (!o)))", &[]), ["G (i -> o)", "F G (!o)"]);
    assert_eq!(core_of("F G !i -> G (i -> o) & F G !o & G (X i <-> p)", &[]), ["G (X i <-> p)"]);
    assert_eq!(core_of("G o & (i -> p & (F !o)) & (i -> p)", &[]), ["G o", "F !o"]);
    assert_eq!(core_of("G o & ((i) -> !(o | \")\"))", &[]), ["G o", "(i) -> !(o | \")\")"]);
    assert_eq!(core_of("G p & G (o <-> i)", &["--moore"]), ["G (o <-> i)"]);
    assert_eq!(core_of("GFp && [](i -> o) && FG!o", &["--syntax", "spot"]), ["[](i -> o)", "FG!o"]);
    assert_eq!(
        core_of(r"\Box o \land p \land \Diamond \neg o", &[]),
        [r"\Box o", r"\Diamond \neg o"]
    );
}

#[test]
fn the_values_of_an_enum_bind_the_controller_and_are_no_guarantee() {
    let file = "INFO { SEMANTICS: Mealy } GLOBAL { DEFINITIONS { enum Way = Left: 01 Right: 10; } }
        MAIN { INPUTS { i } OUTPUTS { Way w } GUARANTEE { F w[0]; F (w[0] && w[1]) } }";
    let run = amc_with_input(&["realize", "--core", "--json", "-"], file.as_bytes()).json();
    assert_eq!(run["core"], json!([{"number": 2, "line": 2, "text": "F (w[0] && w[1])"}]));
}

#[test]
fn at_a_limit_the_core_is_not_called_minimal() {
    let source = Source::new("clash", "G p & G o & F !o");
    let problem = Problem::from_ltl(&source, &[], &["o", "p"], Timing::Mealy).unwrap();
    let budget = Budget::unlimited();
    budget.cancel();
    let core = problem.core_of_unrealizable(&budget);
    assert_eq!((core.guarantees.len(), core.minimal), (3, false));
}

fn random_item(rng: &mut Rng, section: &str) -> String {
    let names: &[&str] = match section {
        "INITIALLY" | "REQUIRE" | "ASSUME" => &["a", "b", "a", "b", "x"],
        _ => &["a", "b", "x", "y", "x", "y"],
    };
    let [f, g] = [(); 2].map(|()| {
        format!("{}{}", ["", "!", "X ", "X !"][rng.usize(..4)], names[rng.usize(..names.len())])
    });
    let is_temporal = matches!(section, "ASSUME" | "GUARANTEE");
    let prefix = if is_temporal { ["G", "F", "G F", "F G"][rng.usize(..4)] } else { "" };
    format!("{section} {{ {prefix} (({f}) || ({g})) }}")
}

#[test]
fn under_every_semantics_the_core_is_unrealizable_and_no_part_of_it_is() {
    const SECTIONS: [&str; 9] = [
        "INITIALLY",
        "REQUIRE",
        "ASSUME",
        "PRESET",
        "ASSERT",
        "ASSERT",
        "ASSERT",
        "GUARANTEE",
        "GUARANTEE",
    ];
    let (mut rng, budget, mut sizes) = (Rng::with_seed(12), Budget::unlimited(), [0; 3]);
    for round in 0..160 {
        let semantics = ["Mealy", "Moore", "Mealy,Strict", "Moore,Strict"][round % 4];
        let target = ["Mealy", "Moore"][round / 4 % 2];
        let chosen: Vec<usize> = (0..SECTIONS.len()).filter(|_| rng.u32(..4) > 0).collect();
        // The item at place `k` stands on line `k + 2`.
        let items: Vec<String> =
            chosen.iter().map(|&at| random_item(&mut rng, SECTIONS[at])).collect();
        let with = |keeps: &dyn Fn(usize) -> bool| {
            let kept = (0..items.len()).filter(|&k| chosen[k] < 3 || keeps(k + 2));
            let text = format!(
                "INFO {{ SEMANTICS: {semantics} TARGET: {target} }} MAIN {{ INPUTS {{ a; b }} OUTPUTS {{ x; y }}\n{}}}",
                kept.map(|k| format!("{}\n", items[k])).collect::<String>()
            );
            Problem::from_tlsf(&Source::new("random", text), &[], &budget).unwrap()
        };
        let Some(core) = with(&|_| true).core(&budget).unwrap() else {
            sizes[0] += 1;
            continue;
        };
        let lines: Vec<usize> = core.guarantees.iter().map(|it| it.line).collect();
        let is_realizable = |without| {
            with(&|line| line != without && lines.contains(&line)).is_realizable(&budget).unwrap()
        };
        assert!(core.minimal && !is_realizable(0), "{semantics} {items:?} {lines:?}");
        assert!(lines.iter().all(|&line| is_realizable(line)), "{semantics} {items:?} {lines:?}");
        sizes[lines.len().min(2)] += 1;
    }
    assert!(sizes.iter().all(|&count| count >= 15), "{sizes:?}");
}
