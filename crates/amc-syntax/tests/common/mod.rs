//! Comparing what was read.
#![allow(dead_code, reason = "each test file uses its own part")]

use std::collections::BTreeSet;

use amc_syntax::{Diagnostic, FormulaId, Formulas, Node, ReadOptions, Source, Spec, Syntax, VarId};

pub fn read_as(syntax: Syntax, text: &str) -> Result<Spec, Diagnostic> {
    Spec::read(&Source::new("test", text), &ReadOptions::default().with_syntax(syntax))
}

#[track_caller]
pub fn read(text: &str) -> Spec {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

/// The requirements in a form that ids, the grouping of `&` and `|`, and the names of variables do
/// not affect. It is written apart from the printer, so that it can test it.
pub fn trees(spec: &Spec) -> Vec<String> {
    spec.requirements.iter().map(|it| tree(&spec.formulas, it.formula, &mut Vec::new())).collect()
}

fn tree(store: &Formulas, f: FormulaId, scope: &mut Vec<VarId>) -> String {
    let mut set = |parts: Vec<FormulaId>| -> BTreeSet<String> {
        parts.into_iter().map(|part| tree(store, part, scope)).collect()
    };
    let junction = |name: &str, mut parts: BTreeSet<String>| match parts.len() {
        1 => parts.pop_first().unwrap(),
        _ => format!("{name}({})", Vec::from_iter(parts).join(", ")),
    };
    match store[f] {
        Node::True | Node::False => format!("{:?}", store[f]),
        Node::Literal(p, sign) => format!("{sign}:{:?}", store.prop_name(p)),
        Node::Var(x) => format!("var{}", scope.iter().position(|&y| y == x).unwrap()),
        Node::And(_) => junction("and", set(store.conjuncts([f]))),
        Node::Or(_) => junction("or", set(store.disjuncts(f))),
        Node::Fix(kind, x, body) => {
            scope.push(x);
            let body = tree(store, body, scope);
            scope.pop();
            format!("{kind:?}({body})")
        }
        Node::Quantified(kind, who, path) => {
            let who: BTreeSet<_> =
                store.members(who).iter().map(|&a| store.agent_name(a)).collect();
            format!("{kind:?}{who:?}({})", tree(store, path, scope))
        }
        Node::Next(g) => format!("next({})", tree(store, g, scope)),
        Node::Until(g, h) => format!("until({}, {})", tree(store, g, scope), tree(store, h, scope)),
        Node::Release(g, h) => {
            format!("release({}, {})", tree(store, g, scope), tree(store, h, scope))
        }
    }
}

/// Asserts that each text, in `syntax`, reads as the `.amc` text beside it.
#[track_caller]
pub fn assert_reads_as(syntax: Syntax, pairs: &[(&str, &str)]) {
    for (text, meaning) in pairs {
        let spec = read_as(syntax, text).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(trees(&spec), trees(&read(meaning)), "`{text}` should read as `{meaning}`");
    }
}

/// Asserts that each text is refused with a message that holds the words beside it.
#[track_caller]
pub fn assert_refused(syntax: Syntax, cases: &[(&str, &str)]) {
    for (text, words) in cases {
        let message = read_as(syntax, text).map(|spec| trees(&spec)).expect_err(text).to_string();
        assert!(message.contains(words), "no `{words}` in\n{message}");
    }
}
