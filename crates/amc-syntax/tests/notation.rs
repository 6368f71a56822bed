//! Other people's notation in the `.amc` language: what is read, and what is refused with a cure.

mod common;

use amc_syntax::{Formulas, Source, Syntax, parse_ltl};
use common::{assert_reads_as, assert_refused, read, read_as};

#[test]
fn words_are_operators_where_no_name_can_stand() {
    assert_reads_as(
        Syntax::Amc,
        &[
            ("not p and q or not (r)", "(!p & q) | !r"),
            ("p xor q", "!(p <-> q)"),
            ("p ⊕ q & r | s -> t", "(!(p <-> q & r) | s) -> t"),
            ("p V q", "p R q"),
            ("p M q", "!(!p W !q)"),
            ("p and q M r V s", "p & (q M (r R s))"),
            ("<<a>> p V q", "<<a>> (p R q)"),
            ("not not <<a>> X not p", "<<a>> X !p"),
            ("mu X. EX X or p", "mu x. EX x | p"),
            ("nu W. not not W and AX W", "nu x. x & AX x"),
            ("mu x. E (p M x)", "mu x. E !(!p W !x)"),
        ],
    );
}

#[test]
fn no_word_is_reserved_by_that() {
    assert_reads_as(
        Syntax::Amc,
        &[
            ("and & or & not & xor & V & M", r#""and" & "or" & "not" & "xor" & "V" & "M""#),
            ("not U and", r#""not" U "and""#),
            ("and and and", r#""and""#),
            ("not not", r#"!"not""#),
            ("not or M", r#""not" | "M""#),
            ("not M or p", r#"!"M" | p"#),
            ("let not = p; not & not not", "false"),
            ("not: p; M: q", "p; q"),
            ("nu W. A (not W W)", r#"nu x. A ("not" W x)"#),
            ("mu X. A X or", r#"AX "or""#),
            ("mu X. A (X or U p)", r#"A ((X "or") U p)"#),
            ("mu M. p | EX M", "mu x. p | EX x"),
            ("<<not, and>> X p", r#"<<"not", "and">> X p"#),
        ],
    );
}

#[test]
fn bounded_operators_count_steps_from_now() {
    assert_reads_as(
        Syntax::Amc,
        &[
            ("X[3] p", "X X X p"),
            ("X[0] p", "p"),
            ("F[0:2] p", "p | X (p | X p)"),
            ("G[2:3] p", "X X (p & X p)"),
            ("F[1..2] p & G[1,1] q", "X (p | X p) & X q"),
            ("F[2:] p | G[1:inf] q", "X X F p | X G q"),
            ("GF[0:1] p U q", "(G (p | X p)) U q"),
            ("AX[2] not p", "A X X !p"),
            ("<<a>> ◇[0:1] p", "<<a>> (p | X p)"),
            ("mu x. p | EX[1] x", "mu x. p | EX x"),
            // Square brackets around an operand.
            ("X[1]", "true"),
            ("X[2] U p", r#"(X "2") U p"#),
            ("F[2] and p", r#"F "2" & p"#),
        ],
    );
    assert_refused(
        Syntax::Amc,
        &[
            ("F[3:1] p", "lower bound"),
            ("F[3] p", "an upper bound"),
            ("X[1:2] p", "expected `]`"),
            ("G[0:n] p", "a whole number"),
            ("G[0:1.5] p", "a whole number"),
            ("mu x. p | EF[0:2] x", "nested path"),
        ],
    );
}

#[test]
fn braces_and_glyphs_are_read_as_in_the_papers() {
    assert_reads_as(
        Syntax::Amc,
        &[
            ("<<{a, b}>> X p & [[{a}]] X q", "<<a, b>> X p & [[a]] X q"),
            ("⟪∅⟫ X p & <<{}>> F q & A[[[∅]] X p U q]", "AX p & AF q & A (EX p U q)"),
            ("∀□∃◇p ∧ ∃(p U q)", "AG EF p & E (p U q)"),
            ("⟨⟨a⟩⟩□(p → ◇q)", "<<a>> G (p -> F q)"),
            ("E (¬□p ∧ (◇q U □r))", "E (!G p & (F q U G r))"),
            ("□p U ◇q", "G p U F q"),
            ("○p → ◇p", "X p -> F p"),
            ("νZ. ∀□(p ∨ ◇q) ∧ [] Z", "nu z. AG (p | F q) & AX z"),
        ],
    );
    let outside = ["□(p → ◇q)", "∀□p ∧ ◇q", "AG μZ. p ∨ ◇Z", "νZ. [] (p ∧ □Z)", r"\Box p"];
    assert_refused(Syntax::Amc, &outside.map(|text| (text, "two meanings")));
}

#[test]
fn latex_is_read_as_it_is_typeset() {
    assert_reads_as(
        Syntax::Amc,
        &[
            (r"\langle\langle A\rangle\rangle \Box p", "<<A>> G p"),
            (r"$\langle\!\langle a,b \rangle\!\rangle\,\Diamond\;\neg p$", "<<a, b>> F !p"),
            (r"\left\langle \left\langle a\right\rangle \right\rangle X p", "<<a>> X p"),
            (r"\llangle \{a\} \rrangle \bigcirc p \lor [\![\emptyset]\!] X q", "<<a>> X p | EX q"),
            (
                r"\[ \llbracket a \rrbracket \left( p \mathbin{\mathcal{U}} q \right) \]",
                "[[a]] p U q",
            ),
            (r"\langle\mkern-4mu\langle a\rangle\hspace{-2pt}\rangle\kern.2em X p", "<<a>> X p"),
            (r"\mu Z.\, p \vee \exists\bigcirc Z", "mu z. p | EX z"),
            (r"\nu Z_{1}.p \wedge \mathsf{AX}\, Z_1", "nu z. p & AX z"),
            (
                r"\mathbf{A}\mathbf{G}(\mathit{in\_gate} \to {\bf EF} p_{12})",
                "AG (in_gate -> EF p_12)",
            ),
            (r"\mathit{req}_i \iff \text{ack}_{i}", "req_i <-> ack_i"),
            (r"G\varphi_1\U\psi \Rightarrow \G\F\top", "true"),
            (r"G\varphi_1\U\pi", "G φ_1 U π"),
            (r"p~\mathcal{W}~q \land~r; ~p", "p W q & r; !p"),
            ("\\begin{equation}\\label{eq:1}\n p \\\\\n \\quad\\land q\n\\end{equation}", "p & q"),
            (r#"p /\ q \/ "\neg $" # \unknown $"#, r#"p & q | "\\neg $""#),
        ],
    );
    assert_refused(
        Syntax::Amc,
        &[
            (r"~p \land q", "two meanings"),
            (r"p \land \overline{q}", "test:1:9: error: `\\overline`"),
            (r"\neg{p \land q}", "group with `(`"),
            (r"A \Diamond_{[0,3]} p", "`F[0:3] f`"),
            (r"\mathit{é} \land \land q", "test:1:18: error: expected a formula"),
            (r"\neg \neg", r"1 | \neg \neg"),
        ],
    );
    let spec = read(r"p; $\mathbf{G}\,\mathit{ok}$");
    assert_eq!(spec.source_line(&spec.requirements[1]), Some((1, r"$\mathbf{G}\,\mathit{ok}$")));
}

/// Mistakes, each with some words of its hint.
const MISTAKES: &[(&str, &str)] = &[
    ("p AND q", "written `&`"),
    ("p, q", "written `&`"),
    ("p * q", "written `&`"),
    ("p OR q", "written `|`"),
    ("p + q", "written `|`"),
    ("p v q", "written `|`"),
    ("p ^ q", "`xor`"),
    ("NOT p", "written `!`"),
    ("-p", "written `!`"),
    ("p = q", "`<->`"),
    ("in-gate", "cannot hold `-`"),
    ("p q", "is a `;` missing before it, or an operator?"),
    ("p imply q", "`f -> g`"),
    ("p until q", "written `U`"),
    ("always p", "written `G`"),
    ("ag p", "write `AG`"),
    ("𝐆 p", "write `G`"),
    ("p 𝒰 q", "write `U`"),
    ("pU q", "`p U`"),
    ("p Uq", "`U q`"),
    ("muZ. p", "space after the binder"),
    ("x <= 5", "double quotes"),
    ("x != 5", "double quotes"),
    ("has(a)", "double quotes"),
    ("p' & q", "`X p`"),
    ("p ~> q", "leads to"),
    ("p -- why", "a comment starts"),
    ("p /* why */", "a comment starts"),
    ("F<=3 p", "`F[0:3] f`"),
    ("p U[0,3] q", "`U` takes none"),
    ("EBF 0..3 p", "`F[0:3] f`"),
    ("<g> X p", "`<<a, b>>`"),
    ("LTLSPEC G p", "leave this keyword out"),
    ("ltl safe { [] p }", "--syntax spot"),
    ("O p", "`O` is a past operator"),
    ("GH(p)", "`GH` is a past operator"),
    ("Y !p", "past operator"),
    ("p S q", "`S` is a past operator"),
    ("p since q", "past operator"),
    (r"\ominus p", "past operator"),
    ("X[!] p", "finite traces"),
    ("F[0:2!] p", "finite traces"),
    ("WX p", "finite traces"),
    ("K(a, p)", "knowledge"),
    ("P>=0.9 [ F p ]", "PRISM"),
    ("Pmax=? [ F p ]", "PRISM"),
];

#[test]
fn a_hint_is_the_same_inside_parentheses_as_outside() {
    let without_place = |error: amc_syntax::Diagnostic| {
        format!("{}\n{}", error.message(), error.to_string().lines().last().unwrap())
    };
    for (mistake, words) in MISTAKES {
        let hint = without_place(read_as(Syntax::Amc, mistake).unwrap_err());
        assert!(hint.contains(words), "no `{words}` in\n{hint}");
        for text in [format!("AG ({mistake})"), format!("let f = E[r U (r & {mistake})]; f")] {
            assert_eq!(without_place(read_as(Syntax::Amc, &text).unwrap_err()), hint, "{text}");
        }
        let ltl = parse_ltl(&Source::new("test", *mistake), &mut Formulas::default());
        assert_eq!(without_place(ltl.unwrap_err()), hint);
    }
}

#[test]
fn an_open_bracket_is_blamed_only_where_it_is_the_fault() {
    assert_refused(
        Syntax::Amc,
        &[
            ("a: AG (p\nb: q", "the `(` on line 1 is still open"),
            ("A[p U q)", "the `[` on line 1 is still open"),
            ("AG once\nEF q", "a `;` is missing here"),
            ("a: p\nM: q", "a `;` is missing here"),
        ],
    );
    for &(_, syntax) in Syntax::NAMES {
        let error = read_as(syntax, "(p § q)").unwrap_err().to_string();
        assert!(error.contains('§') && !error.contains("still open"), "{error}");
    }
}

#[test]
fn files_of_other_kinds_are_named() {
    let files = [
        ("HOA: v1\nStates: 1\nAP: 1 \"a\"\n--BODY--\nState: 0\n[t] 0\n--END--", "HOA"),
        ("never { /* G p */\nT0_init:\n  if\n  :: (p) -> goto T0_init\n  fi;\n}", "never claim"),
        ("bool on;\nactive proctype lamp() {\n  on = true\n}", "Promela"),
        ("-- a lamp\nMODULE main\nVAR on : boolean;\nLTLSPEC G on", "SMV"),
        ("-------- MODULE Lamp --------\nInit == x \\in {0}", "TLA+"),
        ("mdp\nmodule lamp\n  on : bool;\n  [] on -> (on'=false);\nendmodule", "PRISM"),
        ("<?xml version=\"1.0\"?>\n<nta>\n</nta>", "UPPAAL"),
        ("Agent Lamp\n  Vars:\n    on : boolean;\n  end Vars\nend Agent", "ISPL"),
        ("player p = t;\ntemplate t\n  [wait] 1;\nendtemplate", "LCGS"),
        ("{\n  \"format\": \"amc-cgs\"\n}", "amc check"),
        ("INFO\n{\n  TITLE: \"t\"\n}", "amc realize"),
        ("parity 1;\n0 1 0 1;\n1 2 0 0;", "amc parity"),
        ("aag 1 1 0 1 0\n2\n2", "AIGER"),
        ("c a comment\np cnf 1 1\n1 0", "DIMACS"),
        ("digraph G {\n  a -> b\n}", "DOT"),
        ("\\documentclass{article}", "LaTeX document"),
    ];
    for &(_, syntax) in Syntax::NAMES {
        assert_refused(syntax, &files);
    }
    let error = parse_ltl(&Source::new("test", files[0].0), &mut Formulas::default()).unwrap_err();
    assert!(error.message().contains("HOA"));
    // A faulty specification may use such words.
    for text in ["parity1 &", "MODULE_on &", "digraph: p &", "never & p &", "HOA: valid &"] {
        assert_refused(Syntax::Amc, &[(text, "expected a formula")]);
    }
}
