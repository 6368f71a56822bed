//! What the `.amc` language means, and what it refuses.

mod common;

use amc_syntax::{Formulas, ReadOptions, Source, Spec, Syntax, parse_ltl};
use common::{assert_reads_as, assert_refused, read, trees};

#[test]
fn every_spelling_of_an_operator_gives_the_same_tree() {
    let spellings: &[&[&str]] = &[
        &["!p", "~p", "¬p"],
        &["p & q", "p && q", r"p /\ q", "p∧q"],
        &["p | q", "p || q", r"p \/ q", "p∨q"],
        &["!p | q", "p -> q", "p => q", "p→q", "p ⇒ q", "p ==> q", "p --> q"],
        &["(p -> q) & (q -> p)", "p <-> q", "p <=> q", "p↔q", "p ⇔ q", "p <==> q"],
        &["true", "True", "TRUE", "1", "⊤"],
        &["false", "False", "FALSE", "0", "⊥"],
        &["<<a,b>> X p", "⟨⟨a, b⟩⟩ X p", "⟪b,a⟫X p", "\u{2329}\u{2329}a,b\u{232a}\u{232a}○p"],
        &["!<<a,b>> X !p", "[[a,b]] X p", "⟦a,b⟧ X p", "[[\"a\", b]] X p"],
        &["<<>> X p", "A X p", "AX p", "[] p", "[]p", "X p", "A[X p]"],
        &["[[]] X p", "E X p", "EX p", "<> p", "E(X p)"],
        &["<<a>> G F p", "<<a>> GF p", "⟪a⟫□◇p", "<<a>> (false R (true U p))"],
        &["p W q", "q R (p | q)"],
        &["A (p U A (q U r))", "A[p U A[q U r]]", "A p U A q U r"],
        &["A ([[a]] X p U q)", "A[[[a]] X p U q]"],
        &["A G E F p", "AGEF p", "AG EF p", "AG[EF p]"],
        &["mu x. p | EX x", "μx.p∨<>x", "µ x . p | <> x", "mu X. p | EX X", "mu X. p | EXX"],
        &["nu x. p & <<a>> X x", "νZ.p & <<a>> X Z", "nu X. p & <<a>> X X", "nu W. p & <<a>> X W"],
        &["mu x. A (x U p)", "mu X. A (X U p)", "mu Y.A[Y U p]"],
        &["\"alice.signed\"", "alice.signed", "“alice.signed”", "mu x.alice.signed"],
    ];
    for group in spellings {
        let pairs: Vec<_> = group.iter().map(|&text| (text, group[0])).collect();
        assert_reads_as(Syntax::Amc, &pairs);
    }
}

#[test]
fn operators_bind_in_the_documented_order() {
    assert_reads_as(
        Syntax::Amc,
        &[
            ("!p U X q", "(!p) U (X q)"),
            ("p U q R r W s", "p U (q R (r W s))"),
            ("p & q U r | s", "(p & (q U r)) | s"),
            ("p | q -> r -> s <-> t", "((p | q) -> (r -> s)) <-> t"),
            ("p & !mu x. q | r -> EX x", "p & !(mu x. ((q | r) -> EX x))"),
            ("<<a>> p U q & r", "(<<a>> (p U q)) & r"),
            ("!<<a>> !p U q U r", "!(<<a>> ((!p) U (q U r)))"),
            ("<<a>> <<b>> p U q", "<<b>> (p U q)"),
            ("<<a>> <<b>> X p U q", "<<a>> ((<<b>> X p) U q)"),
            ("E (<> p U q)", "E ((EX p) U q)"),
            ("<<a>> F p & q", "(<<a>> F p) & q"),
        ],
    );
}

#[test]
fn names_resolve_to_the_nearest_variable_then_a_let_then_a_proposition() {
    assert_reads_as(
        Syntax::Amc,
        &[
            ("let x = q; mu x. p | EX x", "mu y. p | EX y"),
            ("let n = x; mu x. n | EX x", "mu y. x | EX y"),
            ("nu x. AX x & mu x. p | EX x", "nu y. AX y & mu z. p | EX z"),
            ("(mu x. p | EX x) & x", "(mu y. p | EX y) & x"),
            ("let p = q; \"p\" & p", "p & q"),
            ("let live = G F p; live; <<a>> live", "A G F p; <<a>> G F p"),
            ("FULL & AE & Gp", "\"FULL\" & \"AE\" & \"Gp\""),
            ("let & agents | controls", "\"let\" & \"agents\" | \"controls\""),
            ("<<1, X, AG>> X p", "<<\"1\", \"X\", \"AG\">> X p"),
            ("größe & 状態 & हिन्दी & aμ", "\"größe\" & \"状態\" & \"हिन्दी\" & \"aμ\""),
        ],
    );
}

#[test]
fn requirements_are_named_and_controls_merge() {
    let spec = read("p; controls a: p; AG: q;; controls a: q, p; r");
    let names: Vec<_> = spec.requirements.iter().map(|it| it.name.as_str()).collect();
    assert_eq!(names, ["#1", "controls a", "AG", "#4"]);
    let listed = "AG (<<a>> X (p & q) & <<a>> X (p & !q) & <<a>> X (!p & q) & <<a>> X (!p & !q))";
    assert_eq!(trees(&spec)[1], trees(&read(listed))[0]);
    let spec = read("# first\n\nfair: p\n  & q; # why\n");
    assert_eq!(spec.source_line(&spec.requirements[0]), Some((3, "fair: p\n  & q;")));
}

#[test]
fn agents_are_the_declared_or_else_those_that_requirements_mention() {
    let agents = |text| read(text).agents().collect::<Vec<_>>().join(",");
    assert_eq!(agents("<<b>> X p; agents c, a, b;"), "c,a,b");
    assert_eq!(agents("<<b>> X p | true; controls a: p"), "b,a");
    assert_eq!(agents("let unused = <<c>> X p; <<a>> X p"), "a");
    assert_eq!(agents("AG p"), "1");
    assert_eq!(read("AG p").named_agents().count(), 0);
}

#[test]
fn options_act_as_the_statements_do() {
    let options = ReadOptions::default().with_agents(["a", "b"]).with_turn_based(true);
    let with_options = |text| Spec::read(&Source::new("test", text), &options);
    let spec = with_options("<<b>> X p").unwrap();
    assert!(spec.turn_based && spec.agents_declared && spec.agents().eq(["a", "b"]));
    assert!(with_options("agents b, a; p").is_ok());
    assert!(with_options("agents a; p").unwrap_err().message().contains("differ"));
    assert!(with_options("<<c>> X p").unwrap_err().message().contains("not declared"));
}

#[test]
fn faults_are_reported_with_their_place_and_cure() {
    assert_refused(
        Syntax::Amc,
        &[
            ("a: p\nb: q", "test:1:5: error: a `;` is missing"),
            ("agents a, b\n<<a>> X p", "test:1:12: error: a `;` is missing"),
            ("turn_based\nAG p", "a `;` is missing"),
            ("p q", "is a `;` missing"),
            ("p &\n", "test:1:4: error: expected a formula, found the end"),
            ("p & (q | r;", "test:1:5: error: this `(` is never closed"),
            ("A[p U q)", "expected an operator or `]`"),
            ("p)", "closes nothing"),
            ("p & \"q", "never closed"),
            ("p ⊗ q", "U+2297"),
            ("◇p", "two meanings"),
            ("G & p", "write `\"G\"`"),
            ("<<a b>> X p", "expected `,` or `>>`"),
            ("# nothing", "is empty"),
            ("agents alice;\n<<alcie>> X p", "test:2:3: error: the agent `alcie` is not declared"),
            ("agents alice; controls alcie: p", "did you mean `alice`?"),
            ("agents a, a; p", "declared twice"),
            ("agents a; agents b; p", "differs"),
            ("r: p;\nr: q", "test:2:1: error: `r` is defined twice"),
            ("let r = p; let r = q; r", "defined twice"),
            ("let AG = p; q", "reserved"),
            ("let n = p; controls a: n", "not a proposition"),
            ("<<a>> F p & G q", "test:1:13: error: the temporal operator `G` stands outside"),
            ("AG p U q", "operator `U` stands outside"),
            ("let f = F p; f & EX q", "path formula `f` stands outside"),
            ("mu x. p | X x", "needs a quantifier"),
            ("E mu x. F p", "needs a quantifier"),
            ("mu x. !x", "test:1:8: error: the fixpoint variable `x` stands under a negation"),
            ("mu x. x & !x", "under a negation"),
            ("nu x. EX x -> p", "under a negation"),
            ("let unused = mu x. !x; p", "under a negation"),
            ("mu x. (x <-> p)", "under `<->`"),
            ("mu x. <<a>> G F x", "nested path"),
            ("mu x. E (x & X p)", "nested path"),
            ("mu x. E (F p & F EX x)", "nested path"),
        ],
    );
}

#[test]
fn variables_may_stand_under_even_negations_and_plain_operators() {
    assert_reads_as(
        Syntax::Amc,
        &[
            ("mu x. !(x -> p)", "mu x. x & !p"),
            ("mu x. <<a>> !F !x", "mu x. <<a>> G x"),
            ("p <-> !mu x. EX x", "p <-> nu x. AX x"),
            ("E G F (mu x. p | EX x)", "E (G (F (mu y. p | EX y)))"),
            ("nu x. <<a>> (x W E G F p)", "nu x. <<a>> ((E G F p) R (x | E G F p))"),
        ],
    );
}

#[test]
fn likely_mistakes_get_a_warning_and_families_of_names_do_not() {
    let warnings = |text| read(text).warnings.iter().map(ToString::to_string).collect::<String>();
    for (text, words) in [
        ("AG (request -> AF grant); EF reqeust; !request", "did you mean `request`?"),
        ("let alice_can = p & q; alice_can | alice_cn", "did you mean `alice_can`?"),
        ("AG Grant; EF grant & !grant", "`Grant` is used only once"),
        ("turnbased; p", "did you mean `turn_based`?"),
        ("let spare = p; q", "`spare` is never used"),
        ("early; let early = p; early", "is a proposition here"),
        ("Gp & !p", "write `G p`"),
        ("agents alice, alcie; <<alice>> X p", "`alcie` is declared but never used"),
        ("<<alice>> X p; <<alice>> X q; <<alise>> X r", "`alise` is mentioned only once"),
        ("turn_based; controls a: p", "move in every state"),
        ("controls a: p; controls b: p", "`a` controls `p` too"),
    ] {
        assert!(warnings(text).contains(words), "`{text}` gives `{}`", warnings(text));
    }
    for text in ["req1 & req2 & req12", "has_a & has_b & gotA & gotB", "\"Gq\" & q", "red & req"] {
        assert_eq!(warnings(text), "", "{text}");
    }
}

#[test]
fn a_countermodel_query_assumes_controls_and_negates_the_rest() {
    let query =
        |claim, assume: Option<&str>| read(claim).countermodel_query(assume.map(read).as_ref());
    let plain = query("G p; mu x. q | EX x", None).unwrap();
    assert_eq!(trees(&plain), trees(&read("!(AG p & mu x. q | EX x)")));

    let both = query("controls a: p; <<b>> X p", Some("turn_based; controls a: q; nu x. AX x & q"))
        .unwrap();
    assert_eq!(trees(&both), trees(&read("controls a: p, q; nu x. AX x & q; !<<b>> X p")));
    assert!(both.turn_based && both.agents().eq(["a", "b"]));

    assert!(query("AG p", Some("<<a>> X p")).unwrap().agents().eq(["a"]));
    assert!(query("agents a; p", Some("agents a, b; p")).is_err());
    assert!(query("agents a, b; p", Some("agents a; p")).is_err());
    let wider = query("<<b>> X p", Some("agents a; p")).unwrap();
    assert_eq!((wider.agents().count(), wider.warnings.len()), (2, 1));
}

#[test]
fn ltl_is_read_without_a_quantifier() {
    let mut store = Formulas::default();
    let mut ltl = |text| parse_ltl(&Source::new("test", text), &mut store).map(|it| it.formula);
    assert_eq!(ltl("[] (r -> <> g)").unwrap(), ltl("G (r -> F g);").unwrap());
    assert_eq!(ltl("□◇g").unwrap(), ltl("GF g").unwrap());
    assert!(ltl("AG p").is_err() && ltl("p; q").is_err());
}
