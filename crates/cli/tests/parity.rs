//! `amc parity`, as users run it.

mod common;

use common::{Scratch, amc, amc_with_input};

const SOLUTION: &str = "paritysol 5;\n0 0 1;\n1 0;\n2 0 1;\n3 1 3;\n4 1;\n";

#[test]
fn the_winner_of_the_start_comes_first_and_then_the_solution() {
    assert_eq!(amc(&["parity", "examples/game.pg"]).stdout, format!("even\n{SOLUTION}"));
    assert_eq!(amc_with_input(&["parity", "-"], b"start 1; 0 2 0 0; 1 1 0 1;").verdict(), "odd");
    assert_eq!(amc(&["parity", "examples/game.pg", "--json"]).json()["verdict"], "even");
    assert_eq!(amc(&["parity", "examples/game.pg", "--expect", "odd"]).status, 1);
}

#[test]
fn the_solution_goes_to_the_output_file() {
    let scratch = Scratch::new();
    assert_eq!(amc(&["parity", "examples/game.pg", "-o", &scratch.path("s")]).stdout, "even\n");
    assert_eq!(scratch.read("s"), SOLUTION);
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = "parity 1;\n0 1 0 1 \"é\";\n1 2 1 0;\n";
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants: [Vec<u8>; 6] = [
        utf16,
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        text.replace('\n', "\r").replace(' ', "\t").into(),
        text.replace(' ', "\u{a0}\u{200b}").into(),
        text.trim_end_matches([';', '\n']).into(),
        [b"# caf\xe9\n", text.as_bytes()].concat(),
    ];
    for bytes in variants {
        assert_eq!(
            amc_with_input(&["parity", "-"], &bytes).stdout,
            "even\nparitysol 2;\n0 0 1;\n1 0;\n"
        );
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    amc(&["parity", "-e", "0 1 0 0;\n1 1 0 7;"])
        .assert_refused(":2:7: error: vertex 7 is not defined");
    amc_with_input(&["parity", "-"], b"").assert_refused("empty");
    amc_with_input(&["parity", "-"], b"\x1f\x8b\x08\0\0\0").assert_refused("binary");
    amc(&["parity", "examples"]).assert_refused("directory");
}
