//! What files mean, and how bad ones are refused.

use amc_base::Budget;
use amc_realize::tlsf::{Error, Specification};
use amc_syntax::{Diagnostic, MAX_NESTING, Source, parse_ltl};

const GLOBAL: &str = "
GLOBAL {
  PARAMETERS { n = 3; m = n - 1 }
  DEFINITIONS {
    evens = {0, 2 .. 2 * m};   /* used /* before */ it is needed */
    bits(x) = otherwise : 1 + bits(x / 2)  x <= 1 : 1;
    goal(f) = f ~ _ U g : goal(g)  f ~ !(x -> y) : x  otherwise : f;
    partial(x) = x > 0 : true;
    endless(x) = endless(x + 1);
    twice(x) = x == 0 : 1  otherwise : twice(x - 1) + twice(x - 1);
    circular = circular;
    enum turn = LEFT: 10 RIGHT: 01 STRAIGHT: 00, 11;
  }
}";

fn file(semantics: &str, target: &str, main: &str) -> String {
    format!(
        "INFO {{ TITLE: \"a \\\"test\\\"\" DESCRIPTION: \"\" SEMANTICS: {semantics} TARGET: {target} \
         TAGS: x, y }} {GLOBAL} MAIN {{ INPUTS {{ a; b; r[n]; }} OUTPUTS {{ c; d; s[2] }} {main} }}"
    )
}

fn guaranteeing(formula: &str) -> String {
    file("Mealy", "Mealy", &format!("GUARANTEE {{ {formula} }}"))
}

fn read(text: &str, parameters: &[(&str, i64)]) -> Result<Specification, Diagnostic> {
    let source = Source::new("test.tlsf", text);
    amc_realize::tlsf::read(&source, parameters, &Budget::unlimited()).map_err(
        |error| match error {
            Error::Input(diagnostic) => diagnostic,
            Error::Stopped(why) => panic!("{why}"),
        },
    )
}

/// In `ltl`, `r0` stands for `r[0]`.
#[track_caller]
fn assert_means(text: &str, ltl: &str) {
    let mut spec = read(text, &[]).unwrap_or_else(|error| panic!("{error}"));
    let quote =
        |ltl: String, bit: &str| ltl.replace(bit, &format!("\"{}[{}]\"", &bit[..1], &bit[1..]));
    let ltl = ["r0", "r1", "r2", "s0", "s1", "t0", "t1"].into_iter().fold(ltl.to_owned(), quote);
    let expected = parse_ltl(&Source::new("ltl", &ltl), &mut spec.formulas).unwrap().formula;
    let [found, expected] = [spec.formula, expected].map(|f| {
        let mut conjuncts = spec.formulas.conjuncts([f]);
        conjuncts.sort();
        conjuncts
    });
    assert_eq!(found, expected, "{} is not {ltl}", spec.formulas.show(spec.formula));
}

#[test]
fn operators_group_as_the_format_says() {
    for (tlsf, ltl) in [
        ("a -> b U c", "(a -> b) U c"),
        ("a U b && c", "a U (b & c)"),
        ("a -> b <-> c", "a -> (b <-> c)"),
        ("a R b R c", "(a R b) R c"),
        ("a U b U c", "a U (b U c)"),
        ("a W b U c R d", "((a W b) U c) R d"),
        ("! X a || b && c", "!X a | (b & c)"),
        ("&&[0 <= i < 2] G F r[i] <-> G F c", "(G F r0 & G F r1) <-> G F c"),
        ("X s == LEFT", "X (s0 & !s1)"),
        ("r[12 / 2 * 3] && r[8 / 8 / 2 - 1]", "r2 & r1"),
    ] {
        assert_means(&guaranteeing(tlsf), ltl);
    }
}

#[test]
fn every_spelling_of_an_operator_means_the_same() {
    for (spellings, shape, ltl) in [
        ("&& & /\\ AND ∧", "a # b", "a & b"),
        ("|| | \\/ OR ∨", "a # b", "a | b"),
        ("-> => IMPLIES →", "a # b", "a -> b"),
        ("<-> <=> EQUIV ↔", "a # b", "a <-> b"),
        ("! ~ NOT ¬", "# a", "!a"),
        ("&& & AND FORALL", "#[i IN {0, 2}] r[i]", "r0 & r2"),
        ("|| | OR EXISTS", "#[0 < i <= 2] r[i]", "r1 | r2"),
        ("+ PLUS", "r[1 # 1]", "r2"),
        ("- MINUS", "r[3 # 1]", "r2"),
        ("* MUL", "r[2 # 1]", "r2"),
        ("/ DIV % MOD", "r[8 # 3]", "r2"),
        ("+ SUM", "r[#[0 <= i < 2] (2 * i)]", "r2"),
        ("* PROD", "r[#[1 <= i < 3] i]", "r2"),
        ("(+) CUP", "r[SIZE ({4} # {5})] && r[|#[0 <= i < 1] {i}|]", "r2 & r1"),
        ("(*) CAP", "r[MAX ({2, 4} # {2})] && r[MIN (#[0 <= i < 2] {i, i + 1})]", "r2 & r1"),
        ("(\\) (-) SETMINUS", "r[MIN ({1, 2} # {1})]", "r2"),
        ("IN ELEM <- ∈", "4 # evens && !(3 # evens)", "true"),
        ("== EQ", "1 # 1 && !(1 # 2)", "true"),
        ("!= /= NEQ", "1 # 2 && !(1 # 1)", "true"),
        ("< LE", "1 # 2 && !(1 # 1)", "true"),
        ("<= LEQ", "1 # 1 && !(2 # 1)", "true"),
        ("> GE", "2 # 1 && !(1 # 1)", "true"),
        (">= GEQ", "1 # 1 && !(1 # 2)", "true"),
    ] {
        for spelling in spellings.split(' ') {
            assert_means(&guaranteeing(&shape.replace('#', spelling)), ltl);
        }
    }
}

#[test]
fn a_single_bar_is_a_disjunction_unless_it_belongs_to_the_size_of_a_set() {
    assert_means(&guaranteeing("r[|{1}|] & b | r[|evens| - 1]"), "(r1 & b) | r2");
    assert_means(&guaranteeing("a | b & c"), "a | (b & c)");
    let sized = "size(s) = |s| == 0 : (a | b)  |s| == 1 : c  otherwise : d; circular =";
    let text = guaranteeing("size({}) && X size({7})").replace("circular =", sized);
    assert_means(&text, "(a | b) & X c");
}

#[test]
fn the_punctuation_of_other_readers_changes_nothing() {
    for text in [
        r#"INFO { TITLE: "t"; SEMANTICS: Mealy; TARGET: Mealy; TAGS: x; };
           MAIN { INPUTS { a; r[0..1]; }; OUTPUTS { s[1..1]; }; ASSERT { F[0..1] s[1]; a | r[1] }; };"#,
        r#"INFO { TITLE: "t", semantics: mealy, Target: MEALY, }
           MAIN { Inputs { a, r[0:1], } outputs { s[1:1] } ASSERT { TRUE; F[0:1] s[1]; a | r[1] | False } }"#,
    ] {
        assert_means(text, "G ((s1 | X s1) & (a | r1))");
        let spec = read(text, &[]).unwrap();
        assert_eq!((spec.inputs.len(), spec.outputs.len(), spec.moore), (3, 1, false));
    }
    let declared = file("Mealy", "Mealy", "INPUTS { TRUE } GUARANTEE { TRUE }");
    assert_means(&declared, "\"TRUE\"");
}

#[test]
fn macros_expand_to_plain_ltl() {
    for (tlsf, ltl) in [
        ("X[2] a && X[0] b", "X X a & b"),
        ("F[1:2] a && G[0:1] b", "X (a | X a) & b & X b"),
        ("F[2:1] a", "true"),
        ("r[bits(3)] && r[SIZEOF s - 1]", "r2 & r1"),
        ("(0 - 7) / 2 == 0 - 4 && (0 - 7) % 2 == 1 && 7 % (0 - 2) == 0 - 1", "true"),
        ("{5, 3 .. 0} == {1, 3, 5} && {0, 1 .. 0 - 1} == {}", "true"),
        ("&&[0 <= i < 2, i < j < 3] X (r[i] || r[j])", "X (r0 | r1) & X (r0 | r2) & X (r1 | r2)"),
        ("||[i IN {}] a", "false"),
        ("&&[f IN {a, X b}] F f", "F a & F X b"),
        ("goal(a U b U c) && goal(!(d -> a)) && goal(a W b)", "c & d & (a W b)"),
        ("s != STRAIGHT", "!((!s0 & !s1) | (s0 & s1))"),
    ] {
        assert_means(&guaranteeing(tlsf), ltl);
    }
}

#[test]
fn subsections_combine_by_the_semantics() {
    let main = "INITIALLY { a } PRESET { c } REQUIRE { b } ASSERT { d } ASSUME { F a } GUARANTEES { F c; }";
    let standard = "a -> (c & ((G b & F a) -> (G d & F c)))";
    assert_means(&file("Mealy", "Mealy", main), standard);
    let strict = "a -> (c & (d W !b) & ((G b & F a) -> F c))";
    assert_means(&file("Moore,Strict", "Moore", main), strict);
    assert_means(&file("Strict, Mealy", "Mealy", main), strict);
}

#[test]
fn a_target_that_differs_from_the_semantics_shifts_the_signals() {
    let main = "ASSERT { a -> c }";
    assert_means(&file("Moore", "Mealy", main), "G (X a -> c)");
    assert_means(&file("Mealy", "Moore", main), "G (a -> X c)");
    assert!(read(&file("Mealy", "Moore", main), &[]).unwrap().moore);
}

#[test]
fn a_bus_of_an_enum_is_confined_to_its_patterns() {
    let text = |side| {
        format!(
            "INFO {{ SEMANTICS: Mealy }} GLOBAL {{ DEFINITIONS {{ enum e = A: 0* B: 11 }} }}
             MAIN {{ {side} {{ e t }} GUARANTEE {{ F t == B }} }}"
        )
    };
    assert_means(&text("INPUTS"), "G (!t0 | (t0 & t1)) -> F (t0 & t1)");
    assert_means(&text("OUTPUTS"), "G (!t0 | (t0 & t1)) & F (t0 & t1)");
}

#[test]
fn parameters_can_be_replaced() {
    let text = guaranteeing("r[m]");
    let spec = read(&text, &[("n", 5)]).unwrap();
    assert_eq!((spec.inputs.len(), &*spec.formulas.show(spec.formula)), (7, "r[4]"));
    assert!(read(&text, &[("k", 5)]).unwrap_err().to_string().contains("`n`, `m`"));
}

#[test]
fn mistakes_are_named_with_their_place() {
    let formulas = [
        ("a b", "expected `;` or `}`"),
        ("GF a", "put spaces between operators"),
        ("a S b", "past operators"),
        ("X[!] a", "strong next"),
        ("a ^ b", "exclusive or"),
        ("F[3] a", "both ends"),
        ("evenz", "did you mean `evens`"),
        ("r[3]", "index 3 is outside a bus of width 3"),
        ("r && a", "this is a bus"),
        ("r == LEFT", "3 bits with 2"),
        ("r[1 / 0]", "division by zero"),
        ("r[9223372036854775807 + 1]", "64 bits"),
        ("bits(1, 2)", "wrong number of arguments"),
        ("partial(0)", "no guard holds"),
        ("circular", "in terms of itself"),
        ("endless(0)", "nest too deeply"),
        ("r[twice(60)]", "steps"),
        ("&&[0 <= i < 99999999999] a", "more than 1000000 members"),
        ("&&[i] a", "does not bind"),
        ("a /* open", "never ends"),
    ];
    let files = [
        (file("Finite,Mealy", "Mealy", ""), "finite traces"),
        (file("Mealy", "Mealy", "OUTPUTS { a }"), "declared twice"),
        (file("Mealy", "Mealy", "INPUTS { x y }"), "`;` is missing"),
        (file("Mealy", "Mealy", "GARANTEE { a }"), "did you mean `GUARANTEE`"),
        (guaranteeing("a").replace("00, 11", "00, 1*"), "overlaps"),
        (guaranteeing("a").replace("00, 11", "00, 1*1"), "differ in length"),
        (file("Mealy", "Mealy", "INPUTS { t[1..0] }"), "lower index first"),
        (file("Mealy", "Mealy", "INPUTS { t[1..2] } ASSERT { t[0] }"), "count from 1"),
        ("G F a".to_owned(), "starts with its `INFO`"),
    ];
    for (text, words) in
        formulas.map(|(f, words)| (guaranteeing(f), words)).into_iter().chain(files)
    {
        let error = read(&text, &[]).unwrap_err();
        assert!(error.to_string().contains(words) && error.position().is_some(), "{error}");
    }
}

#[test]
fn long_and_deep_formulas_are_read() {
    let deep = format!("{}a{}", "(X ".repeat(10_000), ")".repeat(10_000));
    assert!(read(&guaranteeing(&deep), &[]).is_ok());
    assert_means(&guaranteeing(&vec!["a"; 100_000].join(" && ")), "a");
}

#[test]
fn nesting_has_its_limit() {
    for opening in ["(", "! ", "a U ", "{", "bits(", "r["] {
        let error = read(&guaranteeing(&(opening.repeat(MAX_NESTING + 1) + "a")), &[]).unwrap_err();
        assert!(error.message().contains("nested more than"), "{opening}");
    }
    let binders = format!("&&[{}i IN {{0}}] a", "i IN {0}, ".repeat(MAX_NESTING + 1));
    assert!(read(&guaranteeing(&binders), &[]).is_err());
}

#[test]
fn damaged_files_never_panic() {
    let formula =
        "&&[0 <= i < n, j IN evens] (r[i] -> F[1:bits(j)] goal(a U s == LEFT)); X[|{1, 2}|] c";
    let text = guaranteeing(formula).replace("endless(x + 1)", "0");
    let words: Vec<&str> = text.split_inclusive([' ', '(', '[', ']', ')', ';', ',']).collect();
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(3), 0);
    for _ in 0..20_000 {
        let mut damaged = words.clone();
        for _ in 0..rng.usize(1..3) {
            let (at, other) = (rng.usize(..damaged.len()), words[rng.usize(..words.len())]);
            match rng.u32(..8) {
                0 => damaged.truncate(at + 1),
                1 => damaged[at] = ["é", "\"", "/*", "\\", "-", "0 ", "_ ", "~ "][rng.usize(..8)],
                2 | 3 => damaged[at] = "",
                4 => damaged.insert(at, other),
                _ => damaged[at] = other,
            }
        }
        match read(&damaged.concat(), &[]) {
            Ok(_) => accepted += 1,
            Err(error) => assert!(error.position().is_some(), "{error}"),
        }
    }
    assert!(accepted > 200, "only {accepted} damaged files reached evaluation");
}
