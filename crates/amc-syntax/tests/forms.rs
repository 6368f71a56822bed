//! Parameters, indices, groups, loops, variables and macros.

mod common;

use amc_syntax::{FormulaId, Node, ReadOptions, Source, Spec, Syntax};
use common::{assert_reads_as, assert_refused, read, trees};
use fastrand::Rng;

fn names(spec: &Spec) -> Vec<&str> {
    spec.requirements.iter().map(|it| it.name.as_str()).collect()
}

#[test]
fn forms_stand_for_what_they_say_and_get_no_warning() {
    let pairs = [
        ("x[1 + 1] & y[2][-1].z", r#""x[2]" & "y[2][-1].z""#),
        (
            "x[7 / 2] & x[-7 / 2] & y[-1 % 3] & y[2 + 3 * 4 - 1 - 1]",
            r#""x[3]" & "x[-4]" & "y[2]" & "y[12]""#,
        ),
        ("param n = 2, m = n + 1; forall i in n..m: x[i] | p", r#"("x[2]" | p) & ("x[3]" | p)"#),
        ("p -> exists i in 1..2: x[i] & q", r#"p -> "x[1]" & q | "x[2]" & q"#),
        ("<<a>> (forall i in 1..2: x[i]) U q", r#"<<a>> (("x[1]" & "x[2]") U q)"#),
        ("A (forall i in 1..2: x[i] U q)", r#"A (("x[1]" U q) & ("x[2]" U q))"#),
        ("agents p[1..2]; forall i in 1..2: i < 2 -> <<p[i + 1]>> X q", r#"<<"p[2]">> X q"#),
        ("group g = a, b, c; <<g - a>> X p & [[g - {a, b}, a]] X q", "<<b, c>> X p & [[c, a]] X q"),
        ("group g = a, b; AG [[g - a]] X p & <<g + c - b>> X q", "AG [[b]] X p & <<a, c>> X q"),
        ("AG [[p[1]]] X q", r#"AG [["p[1]"]] X q"#),
        (
            "group g = a, b; forall x in g: <<x>> F (x.done & has[x])",
            r#"<<a>> F (a.done & "has[a]") & <<b>> F (b.done & "has[b]")"#,
        ),
        (
            "group g = a, b; forall x in g: forall y in g: x != y -> <<x>> X y",
            "<<a>> X b & <<b>> X a",
        ),
        ("forall i in 1..2: <<i>> X p", "<<1>> X p & <<2>> X p"),
        ("param n = 1; <<n>> X p", "<<n>> X p"),
        (
            "let can(who, goal) = <<who>> goal; can({a, b}, G F p) & can(A, X 1 | X q)",
            "<<a, b>> G F p",
        ),
        ("let all(x) = forall i in 1..2: x[i]; all(sig)", r#""sig[1]" & "sig[2]""#),
        ("let f(i) = x[i] & j; forall j in 1..1: f(j)", r#""x[1]" & j"#),
        ("let f(x) = x & q; let q = r; f(p) & q", "p & \"q\" & r"),
        ("let ever(f) = mu x. f | <> x; nu x. ever(<> x)", "nu x. mu y. <> x | <> y"),
        ("let no(f) = !f; let drop(f) = p; nu x. no(!<> x) & drop(!x)", "nu x. <> x & p"),
        (
            "let m = 1 + 1; let rest(i) = {1..3} - i; forall j in rest(m): x[j]",
            r#""x[1]" & "x[3]""#,
        ),
        (
            "for i in 1..2 { let here = x[i]; let next[i] = EX here; here } next[1]",
            r#""x[1]"; "x[2]"; EX "x[1]""#,
        ),
        ("for i in 1..2 { for j in i..2 { x[i][j]; } }", r#""x[1][1]"; "x[1][2]"; "x[2][2]""#),
        ("param k = 2; X[k] p; F[0:k - 1] q; G[k:] r", "X X p; q | X q; X X G r"),
        ("param M = 2; AG V[M]", r#"AG "V[2]""#),
        ("count(i in 1..3: x[i]) = 3", r#""x[1]" & "x[2]" & "x[3]""#),
        ("mu z. count(i in 1..2: <<i>> X z) >= 1", "mu z. <<1>> X z | <<2>> X z"),
        ("events x[1..1]", r#"!"x[1]" & AG ("x[1]" -> AX "x[1]")"#),
        ("owns a: x", "AG ((x | EX x -> <<a>> X x) & (!x | EX !x -> <<a>> X !x))"),
        ("p; claim c: <<b>> X q", "p"),
        (
            "param n = 1; var U p; for and in; events | owns; include & forall",
            "var U p; for & in; events | owns; include & forall",
        ),
    ];
    assert_reads_as(Syntax::Amc, &pairs);
    for (text, _) in pairs.iter().filter(|(text, _)| !text.contains("let q = r")) {
        assert_eq!(read(text).warnings, [], "{text}");
    }
}

#[test]
fn a_variable_has_one_value_and_only_those_are_controlled() {
    let one = r#"AG (("v=a" | "v=b") & !("v=a" & "v=b"))"#;
    for (text, meaning) in [
        ("AX v = a", r#"AX "v=a""#),
        ("!v == a | (v) ≠ b", r#"!"v=a" | !"v=b""#),
        ("let a = p; a & v = a", r#"p & "v=a""#),
        ("controls c: v", r#"AG (<<c>> X "v=a" & <<c>> X "v=b")"#),
    ] {
        let (text, meaning) = (format!("var v: {{a, b}}; {text}"), format!("{meaning}; {one}"));
        assert_reads_as(Syntax::Amc, &[(&text, &meaning)]);
    }
    assert_eq!(read("let is(x, k) = x = k; var t: 0..1; is(t, 1)").warnings, []);
}

#[test]
fn requirements_are_named_and_cited_with_the_values_of_their_loops() {
    let spec = read(
        "var v: 0..1;\nevents e[1..2];\nfor i in 1..2 {\n  owns p[i]: e[i], v;\n  live[i]: EF e[i];\n}\nq",
    );
    let expected = [
        "events e[1]",
        "events e[2]",
        "owns p[1]",
        "live[1]",
        "owns p[2]",
        "live[2]",
        "#7",
        "var v",
    ];
    assert_eq!(names(&spec), expected);
    let cited =
        |at: usize| spec.cite(&spec.requirements[at]).map(|(a, b)| format!("{a}: {b}")).unwrap();
    assert_eq!(cited(1), "line 2: events e[2];");
    assert_eq!(cited(4), "line 4, i = 2: owns p[2]: e[2], v;");
    assert_eq!(cited(5), "line 5, i = 2: live[i]: EF e[i];");
    assert_eq!(spec.requirement_as_written(&spec.requirements[5]), "EF e[i], where i = 2");
}

#[test]
fn what_is_shown_reads_back() {
    let head = "agents p[1..2]; var v[1..2]: {u, A, p[1], \"a b\", -1}; let has(i) = x[i].y & q;";
    for text in [
        "<<p[1]>> F v[1] = u",
        "v[2] != A",
        "AX v[1] = p[1]",
        "v[1] = \"a b\"",
        "v[1] = -1",
        "EF !has(2)",
    ] {
        let spec = read(&format!("{head} {text}"));
        assert_eq!(spec.show(spec.requirements[0].formula), text);
    }
    let spec = read(r#""x[01]" & "X[1]" & "x[a]" & "v=u""#);
    assert_eq!(spec.show(spec.requirements[0].formula), r#""x[01]" & "X[1]" & "x[a]" & "v=u""#);
}

#[test]
fn an_option_replaces_a_parameter_that_exists() {
    let source = Source::new("test", "param n = 1; param m = n + 1; x[m]");
    let with = |name| Spec::read(&source, &ReadOptions::default().with_param(name, 4));
    assert_eq!(trees(&with("n").unwrap()), trees(&read(r#""x[5]""#)));
    assert!(with("k").unwrap_err().message().contains("no parameter `k`"));
}

#[test]
fn a_mistake_is_named_with_its_place_and_the_values_around_it() {
    assert_refused(
        Syntax::Amc,
        &[
            (
                "agents p[1..2];\nfor i in 1..2 {\n <<p[i + 1]>> X q; }",
                "3:4: error: the agent `p[3]` is not declared, where i = 2",
            ),
            (
                "let f(k) = x[6 / k];\nforall i in 0..1: f(i)",
                "1:14: error: this divides by 0, where k = 0",
            ),
            (
                "let f(k) = x[6 / k];\nforall i in 0..1: f(i)",
                "`f` is called at line 2, where i = 0",
            ),
            ("for i in 1..2 { fair: p; }", "give it an index"),
            ("for i in 1..2 { EX p & F q; }", "outside every quantifier, where i = 1"),
            ("forall i in 1..2: x[j]", "`j` is not known as an integer"),
            ("param size = 2; x[sise]", "did you mean `size`?"),
            ("var light: {red, green}; light = gren", "did you mean `green`?"),
            ("var light: {red, green}; light < red", "`=` and `!=` only"),
            ("var light: {red, green}; light = 1", "names for values"),
            ("var light: {red}; AG light", "is a variable, not a proposition"),
            ("var t: 0..1; x[t]", "go through its values"),
            ("var t: 1..0;", "has no value"),
            ("var t: 0..3; 0 < t < 3", "do not chain"),
            ("var t: 0..3; AG t + 1", "expected a formula"),
            ("var t: 0..1; events t", "not a proposition"),
            ("x[1..2]", "`forall"),
            ("x[1] = x[2]", "`<->`"),
            ("let f(x) = f(x); f(p)", "cannot call itself"),
            ("let f(x) = x; f(p, q)", "takes 1 argument, not 2"),
            ("let no(f) = !f; mu x. no(x)", "under a negation"),
            ("let both(f) = f & !f; mu x. both(<> x)", "with and without a negation"),
            ("let go(f) = E f; mu x. go(X X x)", "nested path"),
            ("mu x. count(i in 1..2: <<i>> X x) = 1", "fixpoint variable `x`"),
            ("group g = alice, bob; <<g - alcie>> X p", "did you mean `alice`?"),
            ("agents a; group g = a, b; p", "`b` is not declared"),
            ("<<g>> X p; group g = a;", "is an agent already"),
            ("for i in 1..2 { p;", "never closed"),
            ("param n = 1; param n = 2;", "defined twice"),
            ("claim p;", "needs a name"),
            ("controls p[1..2]: x", "expected one name"),
            ("param k = 0; X[k - 1] p", "negative"),
            ("x[170141183460469231731687303715884105727 + 1]", "128 bits"),
        ],
    );
}

#[test]
fn what_would_expand_without_end_is_refused() {
    let doubling: String =
        (1..40).map(|at| format!("let f{at}(x) = f{0}(EX x) & f{0}(AX x);", at - 1)).collect();
    assert_refused(
        Syntax::Amc,
        &[
            ("forall i in 1..1000000000000: x[i]", "steps"),
            (
                "for i in 1..9999 { for j in 1..9999 { for k in 1..0 { p; p; p; p; p; p; p; p; } } }",
                "steps",
            ),
            ("events x[1..9999][1..9999]", "steps"),
            ("var x, y: 0..9999; x * y = 6", "steps"),
            (&format!("let f0(x) = x; {doubling} f39(p)"), "steps"),
            (&format!("{}1{}", "x[".repeat(2000), "]".repeat(2000)), "nested more than"),
            ("owns a: x[1..17]", "more than 16"),
            ("var x, y: 0..256; owns a: x, y", "valuations"),
        ],
    );
}

#[test]
fn equal_calls_and_counters_are_shared() {
    let calls: String =
        (1..60).map(|at| format!("let f{at}(x) = f{0}(!x) & EX f{0}(!x);", at - 1)).collect();
    for text in [&format!("let f0(x) = x; {calls} f59(p)"), "AG count(i in 1..16: x[i]) = 8"] {
        let spec: Spec = text.parse().unwrap();
        assert!(spec.formulas.id_bound() < 1000, "{text}");
        let plain = spec.to_plain_text().unwrap();
        assert!(plain.len() < 8000 && plain.parse::<Spec>().is_ok(), "{plain}");
    }
}

/// The values of `x`, `y`, and of `b[1]` to `b[3]` as bits.
type State = (i64, i64, u32);

/// A term's text, and its value in each state.
fn random_term(rng: &mut Rng, states: &[State], depth: u32) -> (String, Vec<Option<i64>>) {
    let leaf = |text: &str, value: &dyn Fn(&State) -> i64| {
        (text.to_owned(), states.iter().map(|it| Some(value(it))).collect())
    };
    match rng.u32(..if depth == 0 { 4 } else { 8 }) {
        0 => leaf("x", &|it| it.0),
        1 => leaf("y", &|it| it.1),
        2 => leaf("count(i in 1..4: i = 4 | b[i])", &|it| 1 + i64::from(it.2.count_ones())),
        3 => {
            let number = rng.i64(-3..6);
            leaf(&format!("({number})"), &|_| number)
        }
        _ => {
            let [(f, left), (g, right)] = [(); 2].map(|()| random_term(rng, states, depth - 1));
            let operator = rng.choice(['+', '-', '*', '/', '%']).unwrap();
            let apply = |(a, b): (Option<i64>, Option<i64>)| {
                let (a, b) = (a?, b?);
                let quotient = (b != 0).then(|| (a as f64 / b as f64).floor() as i64);
                match operator {
                    '+' => Some(a + b),
                    '-' => Some(a - b),
                    '*' => Some(a * b),
                    '/' => quotient,
                    _ => Some(a - b * quotient?),
                }
            };
            (format!("({f} {operator} {g})"), left.into_iter().zip(right).map(apply).collect())
        }
    }
}

fn holds(spec: &Spec, f: FormulaId, labels: &[String]) -> bool {
    let store = &spec.formulas;
    let mut truth = vec![false; store.id_bound()];
    for g in store.subformulas([f]) {
        truth[g.index()] = match &store[g] {
            Node::Literal(p, sign) => labels.iter().any(|it| it == store.prop_name(*p)) == *sign,
            Node::And(parts) => parts.iter().all(|it| truth[it.index()]),
            Node::Or(parts) => parts.iter().any(|it| truth[it.index()]),
            Node::False => false,
            // The invariant of a variable is judged in this state.
            node => node.children().last().is_none_or(|it| truth[it.index()]),
        };
    }
    truth[f.index()]
}

#[test]
fn a_comparison_holds_in_the_states_where_arithmetic_says_so() {
    let states: Vec<State> =
        (0..96).map(|at| (at % 4 - 1, at / 4 % 3 * 2, at as u32 / 12)).collect();
    let (mut rng, mut judged) = (Rng::with_seed(5), 0);
    for _ in 0..400 {
        let [(f, left), (g, right)] = [2, 1].map(|depth| random_term(&mut rng, &states, depth));
        let relation = rng.choice(["=", "!=", "<", "<=", ">", ">="]).unwrap();
        let text = format!("var x: -1..2; var y: {{0, 2, 4}}; {f} {relation} {g}");
        let spec = match text.parse::<Spec>() {
            Err(error) if error.message().contains("divides by 0") => continue,
            read => read.unwrap_or_else(|error| panic!("{error}")),
        };
        judged += 1;
        for (at, &(x, y, bits)) in states.iter().enumerate() {
            let set = (1..=3).filter(|i| bits >> (i - 1) & 1 == 1).map(|i| format!("b[{i}]"));
            let labels = Vec::from_iter(set.chain([format!("x={x}"), format!("y={y}")]));
            let expected = left[at].zip(right[at]).is_some_and(|(a, b)| match relation {
                "=" => a == b,
                "!=" => a != b,
                "<" => a < b,
                "<=" => a <= b,
                ">" => a > b,
                _ => a >= b,
            });
            assert_eq!(
                holds(&spec, spec.requirements[0].formula, &labels),
                expected,
                "{text} {labels:?}"
            );
        }
    }
    assert!(judged > 300);
}

#[test]
fn a_variable_of_any_size_has_exactly_one_value() {
    for size in 1..=10 {
        let spec = read(&format!("var v: 1..{size};"));
        for bits in 0..1_u32 << size {
            let labels = Vec::from_iter(
                (0..size).filter(|at| bits >> at & 1 == 1).map(|at| format!("v={}", at + 1)),
            );
            assert_eq!(holds(&spec, spec.requirements[0].formula, &labels), labels.len() == 1);
        }
    }
}
