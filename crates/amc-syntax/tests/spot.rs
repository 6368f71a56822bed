//! LTL as Spot and Spin write it. With `AMC_SPOT` set to the folder of `randltl` and `ltlfilt`,
//! Spot itself judges how its random formulas are read.

mod common;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use amc_syntax::{
    CoalitionId, FormulaId, Formulas, Node, Quantifier, Source, Spec, Syntax, parse_ltl_in,
};
use common::{assert_reads_as, assert_refused, read_as};

#[test]
fn capitals_are_operators_where_spot_takes_them_so() {
    assert_reads_as(
        Syntax::Spot,
        &[
            ("GFa -> XXreq_1", "G F a -> X X req_1"),
            ("FAb & FX100 & G1a", r#"F "Ab" & F X100 & G1a"#),
            ("aUb & AGa & A & mu & Wait", r#""aUb" & "AGa" & "A" & "mu" & Wait"#),
            ("a Ub & (a)W!b & a UGb & a U Ub", "a U b & a W !b & a U G b & a U Ub"),
            ("FALSE | tRuE U Falsey", "F F alsey"),
            (r#"G"Fa" M "x \"y\" \\ \z""#, r#"G "Fa" M "x \"y\" \\ z""#),
        ],
    );
}

#[test]
fn the_styles_of_spin_wring_utf8_and_latex_are_read() {
    assert_reads_as(
        Syntax::Spot,
        &[
            ("[](a -> <>b) && (a V ()b) || false", "G (a -> F b) & (a R X b)"),
            ("a --> b <--> c /* why */", "a -> (b <-> c)"),
            ("□◇a ∧ ○b̅ ∨ (a⊕b) → ¬c", "G F a & X !b | (a xor b) -> !c"),
            ("a\u{304} U \"b\"̅", "!a U !b"),
            ("a=0 * G(b=1) + c ^ d", "!a & G b | (c xor d)"),
            ("X[2]a & F[2..1]b & G[1 to $]~c", "X X a & X (b | X b) & X G !c"),
            ("always (Up implies eventually Ready)", "G (Up -> F Ready)"),
            ("next U release weakuntil next always", "next U (release W X always)"),
            (r"\Box(a \to \Diamond b)", "G (a -> F b)"),
        ],
    );
}

#[test]
fn operators_bind_as_in_spot() {
    assert_reads_as(
        Syntax::Spot,
        &[
            ("a -> b <-> c -> d", "a -> (b <-> (c -> d))"),
            ("a | b xor c & d", "a | (b xor (c & d))"),
            ("!a U Fb M c & d", "((!a) U ((F b) M c)) & d"),
        ],
    );
}

#[test]
fn each_line_or_block_is_a_requirement() {
    assert_reads_as(
        Syntax::Spot,
        &[
            ("Ga\nWait\nS U b\nnext\nrelease\n", "G a; Wait; S U b; next; release"),
            ("ltl { always\n (eventually\n a) }", "G F a"),
            ("a &&\n b\n || (c\n Ud)", "a & b | c U d"),
            ("ltl safe { []a } ltl Live {\n <>b;\n}\nltl { c }", "G a; F b; c"),
        ],
    );
    let spec = read_as(Syntax::Spot, "ltl Fair { a } b").unwrap();
    assert_eq!([0, 1].map(|at| spec.requirements[at].name.as_str()), ["Fair", "#2"]);
    let two = parse_ltl_in(Syntax::Spot, &Source::new("test", "a\nb"), &mut Formulas::default());
    assert!(two.unwrap_err().message().contains("second formula"));
}

#[test]
fn what_spins_users_may_have_meant_otherwise_gets_a_warning() {
    for (text, meaning) in [
        ("[](x + 1 > 2)", r#"G "x + 1 > 2""#),
        ("(a[1]) U (p@cs)", r#""a[1]" U "p@cs""#),
        ("(v < N) U b", r#""v < N" U b"#),
        ("<>(door open)", r#"F "door open""#),
        ("always\na", "always; a"),
        ("a\nuntil\nb", "a; until; b"),
        ("a -> Grant", "a -> G rant"),
    ] {
        assert_reads_as(Syntax::Spot, &[(text, meaning)]);
        assert!(!read_as(Syntax::Spot, text).unwrap().warnings.is_empty(), "{text}");
    }
    let plain = read_as(Syntax::Spot, r#"[](a + b) --> (a=0) U GFtt | "Grant" | G ood"#).unwrap();
    assert_eq!(plain.warnings, []);
}

#[test]
fn what_is_not_ltl_is_refused_by_name() {
    assert_refused(
        Syntax::Spot,
        &[
            ("AG a", "no quantifier"),
            ("<<a>> F b", "no quantifier"),
            ("G(a S b)", "past operator"),
            ("G(O a)", "past operator"),
            ("G(AG a)", "no quantifier"),
            ("X[!]a", "finite traces"),
            ("Ⓧa", "finite traces"),
            ("{a;b}[]-> c", "PSL"),
            ("[](x > 2 && y)", "double quotes"),
            ("a & U", "write `\"U\"`"),
            ("2 U a", "double quotes"),
            ("ltl n { a } ltl n { b }", "defined twice"),
        ],
    );
}

const FORMULAS: usize = 1000;
const PROPOSITIONS: [&str; 9] = ["a", "b", "p_1", "req", "ack2", "Ab", "Foo", "x > 2", "door open"];

fn run(folder: &Path, tool: &str, args: &[&str], input: &[String]) -> Vec<String> {
    let mut command = Command::new(folder.join(tool));
    let mut child =
        command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut stdin, text) = (child.stdin.take().unwrap(), input.join("\n"));
    let writer = std::thread::spawn(move || stdin.write_all(text.as_bytes()));
    let output = child.wait_with_output().unwrap();
    writer.join().unwrap().unwrap();
    // Status 1 says that no formula passed the filter.
    assert!(matches!(output.status.code(), Some(0 | 1)), "{tool} {args:?} failed");
    String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect()
}

/// The one requirement for Spot, with every parenthesis and quote.
fn for_spot(spec: &Spec) -> String {
    fn text(store: &Formulas, f: FormulaId) -> String {
        let joined = |operator| {
            let parts: Vec<String> = store[f].children().map(|g| text(store, g)).collect();
            format!("({})", parts.join(operator))
        };
        match store[f] {
            Node::True => "1".to_owned(),
            Node::False => "0".to_owned(),
            Node::Literal(p, true) => format!("{:?}", store.prop_name(p)),
            Node::Literal(p, false) => format!("(!{:?})", store.prop_name(p)),
            Node::And(_) => joined(" & "),
            Node::Or(_) => joined(" | "),
            Node::Next(g) => format!("(X {})", text(store, g)),
            Node::Until(..) => joined(" U "),
            Node::Release(..) => joined(" R "),
            _ => panic!("{} is not LTL", store.show(f)),
        }
    }
    assert_eq!(spec.requirements.len(), 1);
    match spec.formulas[spec.requirements[0].formula] {
        Node::Quantified(Quantifier::Can, CoalitionId::NOBODY, path) => text(&spec.formulas, path),
        _ => text(&spec.formulas, spec.requirements[0].formula),
    }
}

#[test]
fn random_formulas_mean_what_they_mean_to_spot() {
    let Some(folder) = std::env::var_os("AMC_SPOT").map(PathBuf::from) else {
        return println!("AMC_SPOT is not set");
    };
    let seed = format!("--seed={}", std::env::var("AMC_SEED").unwrap_or("1".to_owned()));
    let count = format!("--formulas={FORMULAS}");
    let options =
        [&seed, &count, "--tree-size=3..18", "--simplify=0", "--ltl-priorities=true=0.2,false=0.2"];
    let originals = run(&folder, "randltl", &[&options[..], &PROPOSITIONS].concat(), &[]);
    assert_eq!(originals.len(), FORMULAS);
    let printed = |style| run(&folder, "ltlfilt", &[style], &originals);
    // Spot prints more parentheses than it needs, so only this style tests the precedence.
    let bare = originals.iter().map(|text| text.replace(['(', ')'], " ")).collect();
    let styles = [
        ("default", originals.clone()),
        ("Spin", printed("--spin")),
        ("UTF-8", printed("--utf8")),
        ("no parentheses", bare),
    ];
    for (style, texts) in styles {
        let meanings = run(&folder, "ltlfilt", &["--lenient"], &texts);
        assert_eq!(meanings.len(), FORMULAS);
        // Each of these formulas is false if the two readings agree.
        let mut differences = Vec::new();
        let (mut warned, mut refused) = (0, 0);
        for ((text, meaning), original) in texts.iter().zip(&meanings).zip(&originals) {
            let spec = read_as(Syntax::Spot, text).unwrap_or_else(|error| panic!("{error}"));
            differences.push(format!("({meaning}) xor {}", for_spot(&spec)));
            match read_as(Syntax::Amc, text) {
                _ if style == "no parentheses" => {}
                Ok(spec) if spec.warnings.is_empty() => {
                    differences.push(format!("({original}) xor {}", for_spot(&spec)));
                }
                Ok(_) => warned += 1,
                Err(error) => {
                    let error = error.to_string();
                    assert!(error.contains("--syntax spot") || error.contains("quotes"), "{error}");
                    refused += 1;
                }
            }
        }
        let right = differences.len() - FORMULAS;
        let wrong = run(&folder, "ltlfilt", &["--invert-match", "--equivalent-to=0"], &differences);
        assert_eq!(wrong, [""; 0], "in the style: {style}");
        println!(
            "{style}: {FORMULAS} agree; as .amc {right} right, {warned} warned, {refused} refused"
        );
    }
}
