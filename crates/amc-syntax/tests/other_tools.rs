//! The formulas of TATL and MLSolver mean what they mean there.

mod common;

use amc_syntax::{ReadOptions, Source, Spec, Syntax};
use common::{assert_reads_as, assert_refused, read, read_as, trees};

#[test]
fn tatl_has_its_own_precedence() {
    assert_reads_as(
        Syntax::Tatl,
        &[
            (r"~p /\ <<1>>Xp /\ q; [[2,01]]Fq", "!p & <<1>> X p & q; [[1,2]] F q"),
            (r"<<1>>pUq /\ r", "<<1>> (p U (q & r))"),
            (r"<<1>>(p \/ q U r)", "<<1>> ((p | q) U r)"),
            ("~<<1>>X p U q U r", "!<<1>> (((X p) U q) U r)"),
            ("<<2>><<1>>p U q", "<<2>> (p U q)"),
            ("<<1>>(<<2>>(X p) R q)", "<<1>> ((<<2>> X p) R q)"),
            ("p -> q -> <<1>>G r <-> s", "((p -> q) -> <<1>> G r) <-> s"),
            ("<<1>>X true", "<<1>> X \"true\""),
        ],
    );
    assert_refused(Syntax::Tatl, &[("<<a>>X p", "agents are numbers"), ("AG p", "TATL has")]);
}

#[test]
fn tatl_without_agents_has_one_path_unless_agents_come_from_elsewhere() {
    let text = r"[[]]X p /\ <<>>G ~p";
    let spec = read_as(Syntax::Tatl, text).unwrap();
    assert_eq!((trees(&spec), spec.warnings.len()), (trees(&read("X p & G !p")), 1));
    let tatl = ReadOptions::default().with_syntax(Syntax::Tatl);
    for options in [tatl.clone().with_agents(["1"]), tatl.with_more_agents()] {
        let spec = Spec::read(&Source::new("test", text), &options).unwrap();
        assert_eq!(trees(&spec), trees(&read("EX p & AG !p")));
    }
}

#[test]
fn mlsolver_has_its_own_precedence_and_dead_ends() {
    assert_reads_as(
        Syntax::MlSolver,
        &[
            ("[]ff /* a dead end */", "AX no_entry"),
            ("<>p & q // not under the diamond", "EX (!no_entry & p) & q"),
            ("mu X_1.p_1 | []X_1", "mu x. p_1 | AX (no_entry | x)"),
            ("nu X.<>X", "nu x. EX (!no_entry & x)"),
            ("A G p & E((p) U (q))", "AG p & E (p U q)"),
            ("E(!(p) U (q))", "E !(p U q)"),
            ("A G (p) R (q) | tt ==> r", "r"),
            ("p <== q ==> r <==> s", "((q -> r) -> p) <-> s"),
            ("p | q <~~> r & s", "p | !(q <-> r & s)"),
        ],
    );
}

#[test]
fn what_mlsolver_has_and_amc_lacks_is_refused_by_name() {
    assert_refused(
        Syntax::MlSolver,
        &[
            ("<a>p", "labelled modalities"),
            ("p & [a]p", "labelled modalities"),
            ("#phi := p;", "macros"),
            ("p_$i", "computed indices"),
            ("(a^*)", "PDL"),
            ("nu X.p & ()X", "linear-time"),
            ("<>p & A G p", "mixed"),
            ("<>Y", "`Y` is not bound"),
            ("mu X.p <== X", "under a negation"),
            ("p /* q", "never closed"),
        ],
    );
}
