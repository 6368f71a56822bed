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
fn the_signals_that_one_list_leaves_go_to_the_other_side() {
    for (flags, expected) in [
        (["--outs", "o"], "realizable"),
        (["--ins", "i"], "realizable"),
        (["--outs", "i"], "unrealizable"),
        (["--ins", "o"], "unrealizable"),
        (["--ins", ""], "realizable"),
        (["--outs", ""], "unrealizable"),
        (["--outs", "\"i, o\""], "realizable"),
    ] {
        let run = amc(&[&["realize", "-e", "G (i <-> X o)"][..], &flags].concat());
        assert_eq!((run.verdict(), run.stderr.as_str()), (expected, ""), "{flags:?}");
    }
    let slip = amc(&["realize", "-e", "G (request -> F grant)", "--outs", "grnat"]);
    assert!(slip.stderr.contains("`grant` is not listed, so it is read as an input"), "{slip:?}");
}

#[test]
fn assumptions_that_cannot_hold_get_a_warning() {
    let warning = |sections: &str| {
        let file = format!(
            "INFO {{ SEMANTICS: Mealy }} MAIN {{ INPUTS {{ a; b }} OUTPUTS {{ o }}\n{sections} ASSERT {{ o }} }}"
        );
        let run = amc_with_input(&["realize", "--json", "-"], file.as_bytes());
        assert_eq!(run.json()["verdict"], "realizable");
        run.stderr
    };
    assert_eq!(warning("INITIALLY { a } REQUIRE { a -> X !a } ASSUME { G F a }"), "");
    let clash = warning("INITIALLY { a }\nREQUIRE { b }\nREQUIRE { a -> X a }\nASSUME { F !a }");
    assert!(clash.contains("<stdin>:2:13: warning") && clash.contains("lines 2, 4, 5"), "{clash}");
    assert!(warning("REQUIRE { o && !o }").contains("no play meets this one"));
    for (formula, is_vacuous) in [("G F a & F G !a -> G o", true), ("G F a -> G o", false)] {
        let run = amc(&["realize", "-e", formula, "--outs", "o"]);
        assert_eq!(run.stderr.contains("assumptions cannot hold"), is_vacuous, "{run:?}");
    }
}

#[test]
fn a_quote_in_a_name_survives_in_every_output() {
    let scratch = Scratch::new();
    let formula = r#"G ("a \"b\", c" <-> "o\"")"#;
    for (name, input, output) in [
        ("m.aag", "i0 a \"b\", c\n", "o0 o\"\n"),
        ("m.aig", "i0 a \"b\", c\n", "o0 o\"\n"),
        ("m.txt", "!a \"b\", c ", "!o\" "),
        ("m.hoa", r#""a \"b\", c""#, r#""o\"""#),
        ("m.dot", r#"!a \"b\", c /"#, r#"/ !o\""#),
        ("m.svg", "!a &quot;b&quot;, c /", "/ !o&quot;"),
    ] {
        let flags = ["--ins", r#""a \"b\", c""#, "--outs", "o\"", "-o", &scratch.path(name)];
        assert_eq!(verdict(formula, &flags), "realizable");
        let text = scratch.read(name);
        assert!(text.contains(input) && text.contains(output), "{text}");
    }
}

#[test]
fn the_bus_delimiter_holds_in_every_output() {
    let scratch = Scratch::new();
    let command = ["realize", "examples/arbiter.tlsf", "--bus-delimiter", "_"];
    assert!(amc(&command).stdout.contains("grant_1"));
    for name in ["m.aag", "m.hoa", "m.dot"] {
        amc(&[&command[..], &["-o", &scratch.path(name)]].concat()).verdict();
        assert!(scratch.read(name).contains("grant_1") && !scratch.read(name).contains("grant["));
    }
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
        (&["-e", "G grnat", "--ins", "", "--outs", "grant"][..], "did you mean `grant`"),
        (&["-e", "G a"], "neither an input nor an output"),
        (&["-e", "G a", "--ins", "a", "--outs", "a"], "listed twice"),
        (&["-e", "<<a>> F p", "--outs", "p"], "no quantifier"),
        (&[file, "--moore"], "leave out"),
        (&[file, "--param", "m=3"], "this file has `n`"),
        (&[file, "--param", "n"], "as in n=4"),
        (&[file, "-o", "out.pdf"], "`.aag`"),
        (&["-e", r#"b_0 | "b[0]""#, "--ins", "", "--bus-delimiter", "_"], "both be called `b_0`"),
        (&["examples/arbiter.amc"], "arbiter.amc:1:1"),
    ] {
        amc(&[&["realize"], arguments].concat()).assert_refused(words);
    }
}

#[test]
fn the_verdict_is_told_where_a_limit_stops_the_file() {
    // The circuit has 40 latches, and no memory holds a list of its states.
    let text = "INFO { SEMANTICS: Mealy } MAIN { INPUTS { i[40] } OUTPUTS { o[40] }
        ASSERT { &&[0 <= k < 40] (i[k] <-> X o[k]) } }";
    let scratch = Scratch::new();
    let (file, machine) = (scratch.write("delay.tlsf", text), scratch.path("delay.hoa"));
    let arguments = ["realize", &file, "-o", &machine, "--memory", "50"];
    let run = amc(&arguments);
    assert_eq!(run.stdout, "realizable\nNo file was written: the memory limit was reached.\n");
    assert_eq!(run.status, 3);
    let json = amc(&[&arguments[..], &["--json"]].concat()).json();
    assert_eq!(json["verdict"], "realizable");
    assert_eq!(json["reason"], "the memory limit was reached");
    assert!(!std::path::Path::new(&machine).exists());
}
