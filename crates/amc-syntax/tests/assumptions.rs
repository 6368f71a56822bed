//! A claim sees the names of the file that it assumes.

mod common;

use amc_syntax::{Diagnostic, ReadOptions, Source, Spec};
use common::{read, trees};

fn query(claim: &str, assume: &str) -> Result<Spec, Diagnostic> {
    let (claim, assume) = (Source::new("claim", claim), Source::new("design", assume));
    Spec::read_countermodel_query(&claim, Some(&assume), &ReadOptions::default())
}

fn warnings(claim: &str, assume: &str) -> String {
    query(claim, assume).unwrap().warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn a_claim_uses_the_assumed_lets_unless_the_name_is_its_own() {
    let design = "let both = p & q; let live = G F both; let stays = nu x. both & AX x; r";
    for (claim, meaning) in [
        ("EF both", "r; !EF (p & q)"),
        ("<<a>> live", "r; !<<a>> G F (p & q)"),
        ("mu x. stays | EX x", "r; !mu x. (nu y. p & q & AX y) | EX x"),
        ("let twice = both & EX both; twice", "r; !(p & q & EX (p & q))"),
        ("let both = s; both & live", "r; !A (s & G F (p & q))"),
        ("let p = s; both & p", "r; !(p & q & s)"),
        ("nu both. AX both", "r; !nu x. AX x"),
        ("\"both\" & both", "r; !(\"both\" & p & q)"),
        ("EF both; controls a: both", "controls a: both; r; !EF both"),
        (r"\exists\Diamond\mathit{both}", "r; !EF (p & q)"),
    ] {
        assert_eq!(trees(&query(claim, design).unwrap()), trees(&read(meaning)), "{claim}");
    }
    assert!(query("live & EX p", design).unwrap_err().message().contains("outside every"));
}

#[test]
fn an_agent_of_a_let_joins_only_if_the_let_is_used() {
    let design = "let can = <<b>> F p; <<a>> X p";
    assert!(query("p", design).unwrap().agents().eq(["a"]));
    assert!(query("let spare = can; p", design).unwrap().agents().eq(["a"]));
    assert!(query("can", design).unwrap().agents().eq(["b", "a"]));
    assert!(query("agents a; can", design).unwrap_err().message().contains("agent `b`"));
}

#[test]
fn warnings_know_the_names_of_both_files() {
    let design = "let signed = sent & paid; controls alice: Fx; <<alice>> F sent; EF send; EF send";
    assert_eq!(warnings("EF (signed & Fx) & <<alice>> X (sent & send & send)", design), "");
    assert!(warnings("EF sent", design).contains("design:1:5: warning: `signed` is never used"));
    assert!(warnings("EF singed", design).contains("did you mean `signed`?"));
    assert!(warnings("<<alcie>> F signed", design).contains("did you mean `alice`?"));
    assert!(warnings("EFsigned", design).contains("`EF signed`"));
}

#[test]
fn a_claim_that_was_read_alone_is_told_that_it_missed_a_let() {
    let query = read("EF both").countermodel_query(Some(&read("let both = p & q; both"))).unwrap();
    assert!(query.warnings[0].message().contains("`both` is a proposition here"));
}

#[test]
fn a_claim_uses_the_assumed_declarations_and_macros() {
    let design =
        "param n = 2; group g = p[1..n]; var v: {u, w}; let has(i) = x[i] & x[n]; claim c: r";
    let last = |claim| trees(&query(claim, design).unwrap()).pop().unwrap();
    for (claim, meaning) in [
        ("<<g>> X q", r#"!<<"p[1]", "p[2]">> X q"#),
        ("v = u & x[n]", r#"!("v=u" & "x[2]")"#),
        ("param n = 3; has(n)", r#"!("x[3]" & "x[2]")"#),
        ("var v: {w, u}; v != u", r#""v=u""#),
    ] {
        assert_eq!(last(claim), trees(&read(meaning))[0], "{claim}");
    }
    assert_eq!(warnings("has(1)", design), "");
    assert!(query("var v: {u}; p", design).unwrap_err().message().contains("different values"));
}

#[test]
fn declarations_are_assumed_and_so_are_the_requirements_beside_a_claim() {
    let names = |text| {
        let query = read(text).countermodel_query(None).unwrap();
        let claims = Vec::from_iter(query.claim_queries().map(|(name, _)| name.to_owned()));
        (
            Vec::from_iter(query.requirements.into_iter().map(|it| it.name)).join(", "),
            claims.join(", "),
        )
    };
    let (assumed, claims) = names("events e; owns a: e; var v: 0..1; r: p");
    assert_eq!((&*assumed, &*claims), ("owns a, events e, var v, the claim fails", ""));
    let (assumed, claims) = names("r: p; for i in 1..2 { claim c[i]: q[i]; }");
    assert_eq!((&*assumed, &*claims), ("r, the claim fails", "c[1], c[2]"));
    assert_eq!(names("r: p; for i in 1..0 { claim c[i]: q; }").0, "r, the claim fails");
}
