//! `amc realize`, as users run it.

mod common;

use common::{Scratch, amc, amc_with_input, root};

fn verdict(formula: &str, flags: &[&str]) -> String {
    amc(&[&["realize", "-e", formula], flags].concat()).verdict().to_owned()
}

#[test]
fn only_a_mealy_machine_can_echo_its_input() {
    assert_eq!(verdict("G (o <-> i)", &["--ins", "i", "--outs", "o"]), "realizable");
    assert_eq!(verdict("G (o <-> i)", &["--ins", "i", "--outs", "o", "--moore"]), "unrealizable");
}

#[test]
fn the_controller_cannot_set_inputs() {
    assert_eq!(verdict("F X i", &["--ins", "i", "--outs", "o"]), "unrealizable");
    let formula = "(X (a | b) & X (!a & b)) -> c";
    assert_eq!(verdict(formula, &["--ins", "a, b, c"]), "unrealizable");
    assert_eq!(verdict(formula, &["--ins", "a,b,c", "--outs", ""]), "unrealizable");
}

#[test]
fn strict_semantics_forbids_winning_by_breaking_an_assumption_later() {
    for (semantics, expected) in [("Mealy", "realizable"), ("Mealy,Strict", "unrealizable")] {
        let file = format!(
            "INFO {{ TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: {semantics} TARGET: Mealy }}
             MAIN {{ INPUTS {{ }} OUTPUTS {{ o }} ASSUME {{ G F o }} ASSERT {{ false }} }}"
        );
        assert_eq!(amc_with_input(&["realize", "-"], file.as_bytes()).verdict(), expected);
    }
}

#[test]
fn both_kinds_of_strategy_come_out_in_every_format() {
    let scratch = Scratch::new();
    for (formula, expected) in
        [("G F i <-> G F o", "realizable"), ("G (o <-> X i)", "unrealizable")]
    {
        for (name, start) in
            [("m.aag", "aag "), ("m.hoa", "HOA: v1"), ("m.dot", "digraph"), ("m.svg", "<")]
        {
            let path = scratch.path(name);
            assert_eq!(verdict(formula, &["--ins", "i", "--outs", "o", "-o", &path]), expected);
            assert!(scratch.read(name).starts_with(start), "{name}");
        }
    }
    assert!(scratch.read("m.aag").contains("\ni0 o\no0 i\n"), "the roles are swapped");
}

#[test]
fn a_large_controller_is_written_but_not_printed() {
    let (scratch, command) =
        (Scratch::new(), ["realize", "examples/arbiter.tlsf", "--param", "n=70"]);
    assert!(amc(&command).stdout.starts_with("realizable\nthe controller is too large"));
    let command =
        ["realize", "examples/arbiter.tlsf", "--param", "n=10", "-o", &scratch.path("a.aag")];
    assert_eq!(amc(&command).verdict(), "realizable");
    assert!(scratch.read("a.aag").contains("\no9 grant[9]\n"));
}

#[test]
fn tlsf_is_read_in_any_encoding() {
    let text = std::fs::read_to_string(root().join("examples/arbiter.tlsf")).unwrap();
    let text = format!("\u{feff}{}", text.replace('\n', "\r\n").replace("  ", "\u{a0}\t"));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let plain = amc(&["realize", "examples/arbiter.tlsf"]).stdout;
    for bytes in [text.as_bytes(), &utf16] {
        assert_eq!(amc_with_input(&["realize", "-"], bytes).stdout, plain);
    }
}

#[test]
fn mistakes_are_refused_with_a_cure() {
    let file = "examples/arbiter.tlsf";
    for (arguments, words) in [
        (&["-e", "G grnat", "--outs", "grant"][..], "did you mean `grant`"),
        (&["-e", "G a"], "neither an input nor an output"),
        (&["-e", "G a", "--ins", "a", "--outs", "a"], "listed twice"),
        (&["-e", "<<a>> F p", "--outs", "p"], "no quantifier"),
        (&[file, "--moore"], "leave out"),
        (&[file, "--param", "m=3"], "this file has `n`"),
        (&[file, "--param", "n"], "as in n=4"),
        (&[file, "-o", "out.pdf"], "`.aag`"),
        (&["examples/arbiter.amc"], "arbiter.amc:1:1"),
    ] {
        amc(&[&["realize"], arguments].concat()).assert_refused(words);
    }
}
