//! Comparing what was read.
#![allow(dead_code, reason = "each test file uses its own part")]

use std::collections::BTreeSet;

use amc_syntax::{Diagnostic, FormulaId, Formulas, Node, ReadOptions, Source, Spec, Syntax, VarId};

pub fn read_as(syntax: Syntax, text: &str) -> Result<Spec, Diagnostic> {
    let options = ReadOptions::default().with_syntax(syntax);
    let spec = Spec::read(&Source::new("test", text), &options)?;
    if syntax == Syntax::Amc && text.len() < 2000 {
        assert_unchanged_beside_a_form(text, &spec);
    }
    Ok(spec)
}

/// A file with a form is read in another way, which must come to the same for all other statements.
#[track_caller]
fn assert_unchanged_beside_a_form(text: &str, spec: &Spec) {
    let longer = Source::new("test", format!("{text}\n;param unused_ = 0"));
    let other = Spec::read(&longer, &ReadOptions::default()).unwrap_or_else(|it| panic!("{it}"));
    let summary = |spec: &Spec| {
        let store = &spec.formulas;
        let sizes = spec.requirements.iter().map(|it| store.subformulas([it.formula]).len());
        let is_small = sizes.sum::<usize>() < 60;
        let names = Vec::from_iter(spec.requirements.iter().map(|it| it.name.clone()));
        // Beside a form, a `let` counts as used wherever its name is written.
        let warnings = spec.warnings.iter().map(|it| it.message().to_owned());
        let warnings = Vec::from_iter(warnings.filter(|it| !it.ends_with("is never used")));
        (is_small.then(|| trees(spec)), names, spec.agents().collect::<String>(), warnings)
    };
    assert_eq!(summary(&other), summary(spec), "{text}");
}

#[track_caller]
pub fn read(text: &str) -> Spec {
    read_as(Syntax::Amc, text).unwrap_or_else(|error| panic!("{error}"))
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
        Node::Strategic(kind, who, operand) => {
            let who: BTreeSet<_> =
                store.members(who).iter().map(|&a| store.agent_name(a)).collect();
            format!("strategic{kind:?}{who:?}({})", tree(store, operand, scope))
        }
        Node::Equation(_) => unreachable!("no automaton is read here"),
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
