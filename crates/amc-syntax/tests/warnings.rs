//! A text that its author may have meant otherwise gets a warning, which either cure takes away.

mod common;

use std::path::Path;
use std::process::Command;

use amc_syntax::{ReadOptions, Source, Spec};
use common::{read, trees};

fn warnings(spec: &Spec) -> String {
    spec.warnings.iter().map(|warning| format!("{warning}\n")).collect()
}

/// `kept` spells out how `text` is read, and `meant` is the other meaning.
#[track_caller]
fn assert_warned(file: &str, [text, words, kept, meant]: [&str; 4]) {
    let read = |text: &str| {
        let spec = Spec::read(&Source::new(file, text), &ReadOptions::default());
        spec.unwrap_or_else(|error| panic!("{error}"))
    };
    let (spec, kept, meant) = (read(text), read(kept), read(meant));
    assert!(warnings(&spec).contains(words), "`{text}` gives\n{}", warnings(&spec));
    assert_eq!(trees(&spec), trees(&kept), "{text}");
    assert_ne!(trees(&spec), trees(&meant), "{text}");
    assert_eq!(warnings(&kept) + &warnings(&meant), "", "{text}");
}

#[test]
fn operators_of_spin_uppaal_and_psl() {
    for case in [
        ["[] p", "read as `AX`: in every next state", "AX p", "G p"],
        ["p -> <> q", "read as `EX`", "p -> EX q", "p -> F q"],
        ["A[] !p", "no effect", "AX !p", "A G (!p)"],
        ["nu x. [] x & <<a>> <> p", "no effect", "nu x. [] x & EX p", "nu x. [] x & <<a>> F (p)"],
        ["p --> q", "`AG (f -> AF g)`", "p -> q", "AG (p -> AF q)"],
        ["X! p", "strong next", "X !p", "X p"],
        ["#define p (a && b)\nG p", "read as a comment", "G p", "let p = a && b; G p"],
    ] {
        assert_warned("test", case);
    }
}

#[test]
fn groupings_that_differ_between_tools() {
    for case in [
        ["A[p & q U r]", "`f & (g U h)`", "A[p & (q U r)]", "A[(p & q) U r]"],
        ["E (p U q | r)", "`(f U g) | h`", "E ((p U q) | r)", "E (p U (q | r))"],
        [
            "<<a>> (p | s & q W r)",
            "`(f & g) W h`",
            "<<a>> (p | s & (q W r))",
            "<<a>> ((p | s & q) W r)",
        ],
        ["A[p -> q U r]", "`(f -> g) U h`", "A[p -> (q U r)]", "A[(p -> q) U r]"],
        ["<<a>> p U q & r", "`<<a>> (f U (g & h))`", "<<a>> (p U q) & r", "<<a>> (p U (q & r))"],
        ["E [ F p & q ]", "`F (f & g)`", "E [ (F p) & q ]", "E [ F (p & q) ]"],
        ["p | q xor r", "`(f | g) xor h`", "p | (q xor r)", "(p | q) xor r"],
    ] {
        assert_warned("test", case);
    }
    for case in [
        ["<<a>> F p && q", "CGAAL", "(<<a>> F p) && q", "<<a>> F (p && q)"],
        ["r && ![[a]] G (p) || q", "CGAAL", "r && !([[a]] G p) || q", "r && ![[a]] G (p || q)"],
    ] {
        assert_warned("goal.atl", case);
        assert_eq!(warnings(&read(case[0])), "");
    }
}

#[test]
fn names_that_hide_an_operator_or_a_constant() {
    for case in [
        ["GFa", "`GF a`", "\"GFa\"", "GF a"],
        ["p -> Xq1", "`X q1`", "p -> \"Xq1\"", "p -> X q1"],
        ["Freq", "`F req`", "\"Freq\"", "F req"],
        ["Ab U GP", "`G P`", "Ab U \"GP\"", "Ab U G P"],
        ["G (req -> Factive)", "`F active`", "G (req -> \"Factive\")", "G (req -> F active)"],
        ["G Fdone", "`F done`", "G \"Fdone\"", "G F done"],
        ["AGEFreset", "`AGEF reset`", "\"AGEFreset\"", "AGEF reset"],
        ["<<a>> Fopen", "`F open`", "<<a>> \"Fopen\"", "<<a>> F open"],
        ["AG Go | o", "`G o`", "AG \"Go\" | o", "AG G o | o"],
        ["\"Fa\" & Fa", "`F a`", "\"Fa\"", "\"Fa\" & F a"],
        ["pUq", "`p U q`", "\"pUq\"", "p U q"],
        ["GpUFq", "`G p U F q`", "\"GpUFq\"", "G p U F q"],
        ["A (tryUcrit)", "`try U crit`", "A (\"tryUcrit\")", "A (try U crit)"],
        ["nuZ.p & AX Z", "`nu Z. p`", "\"nuZ.p\" & AX Z", "nu Z. p & AX Z"],
        ["𝐆𝑝", "`G p`", "\"𝐆𝑝\"", "G p"],
        ["p & Yp", "past", "p & \"Yp\"", "p & was"],
        ["EX ff", "`false`", "EX \"ff\"", "EX false"],
        ["!tt | tt U p", "`true`", "!\"tt\" | \"tt\" U p", "!true | true U p"],
        ["a & a̅", "`!a`", "a & \"a̅\"", "a & !a"],
        ["a\u{304}", "`!a`", "\"ā\"", "!a"],
        ["p₁ & !p1", "`p1`", "\"p₁\" & !p1", "p1 & !p1"],
        ["<<Ø>> X p", "empty coalition", "<<\"Ø\">> X p", "<<>> X p"],
        ["nu Z. p & [] z", "`z` is read as a proposition", "p & AX z", "nu Z. p & [] Z"],
        ["(mu x. p) | EX x", "widen the parentheses", "p | EX x", "mu x. p | EX x"],
    ] {
        assert_warned("test", case);
    }
}

#[test]
fn a_file_of_finite_traces_is_said_to_be_read_otherwise() {
    let spec = Spec::read(&Source::new("goal.ltlf", "G F p"), &ReadOptions::default()).unwrap();
    assert!(warnings(&spec).contains("infinite traces"));
}

#[test]
fn the_labels_of_a_model_are_never_mistakes() {
    let propositions = vec!["Fx".into(), "ff".into()];
    let options = ReadOptions::default()
        .with_vocabulary(amc_syntax::Vocabulary { propositions, ..Default::default() });
    let spec = Spec::read(&Source::new("test", "EF (Fx & ff & Fy)"), &options).unwrap();
    assert_eq!(spec.warnings.len(), 1);
    assert!(spec.warnings[0].message().contains("`Fy`"));
}

#[test]
fn ordinary_texts_get_no_warning() {
    for text in [
        "G(Request -> F Grant)",
        "G(Request -> F(Frob))",
        "G!(Grant1 & Grant2) & G(FULL -> X!GateOpen)",
        "AG (Req -> AF Gnt) & EF (Error | Exit | Alice | FIFO | Fetch | Go | Floor_2 | X1 | G_on)",
        "AG (req -> AF Frob) & EF (Failed | EMPTY | Māori)",
        "AG (doorUnlocked -> canRead) & isUp & hasWon & door & On & n",
        "controls a: ff, Fx; EF (ff & Fx)",
        "G (ff & !mf -> X !ff) & G (!ff -> F ff)",
        "let tt = true; tt",
        "nu x. p & [] x & <> [] q",
        "p & q U r",
        "AG (p & q U r) & A (p -> q U r) & E (F p & q) & A[F p & G q]",
        "<<a>> p U q & <<b>> r U s",
        "p xor q | r",
        "X!p & X !q",
        "#define the goal\nG p",
    ] {
        assert_eq!(warnings(&read(text)), "", "{text}");
    }
}

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

#[test]
fn the_examples_get_no_warning() {
    let entries = std::fs::read_dir(root().join("examples")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let specifications = paths.filter(|path| path.extension().is_some_and(|it| it == "amc"));
    // One that speaks of a program's variables is read with it, in the tests of `check`.
    let paths: Vec<_> = specifications.filter(|it| !it.with_extension("lcgs").exists()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let spec = Spec::read(&Source::open(path).unwrap(), &ReadOptions::default()).unwrap();
        assert_eq!(warnings(&spec), "");
    }
}

#[test]
fn the_protocols_of_the_benchmark_get_no_warning() {
    let script = "import protocols\n\
        for family in protocols.FAMILIES.values():\n    \
            for n in family.sizes: print(family.text(n), end='\\0')";
    let mut python = Command::new("python3");
    let Ok(output) = python.args(["-B", "-c", script]).current_dir(root().join("bench")).output()
    else {
        return println!("python3 is absent");
    };
    assert!(output.status.success() && !output.stdout.is_empty(), "{output:?}");
    for text in String::from_utf8(output.stdout).unwrap().split_terminator('\0') {
        assert_eq!(warnings(&read(text)), "");
    }
}
