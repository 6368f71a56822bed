//! Specifications that one path can satisfy if anything can: LTL formulas under `A`, and at most
//! one under another quantifier. They go to the search for a lasso.

use amc_base::{Abort, Budget};
use amc_cgs::{Model, Rule, State};
use amc_ltl::lasso::{self, Lasso};
use amc_syntax::{CoalitionId, FormulaId, Formulas, Node, PropId, Quantifier};
use rustc_hash::FxHashMap;

/// The LTL formula that a state formula means on a single path.
fn on_one_path(formulas: &Formulas, f: FormulaId) -> Option<FormulaId> {
    let path = if let Node::Quantified(_, _, path) = formulas[f] { path } else { f };
    formulas.is_linear(path).then_some(path)
}

/// The same, of a conjunct or a disjunct of one, to which this method applies.
pub fn path(formulas: &Formulas, f: FormulaId) -> FormulaId {
    on_one_path(formulas, f).expect("the method applies")
}

/// Whether a conjunct says the same of every path.
pub fn is_on_all_paths(formulas: &Formulas, f: FormulaId) -> bool {
    match formulas[f] {
        Node::Quantified(Quantifier::Can, CoalitionId::NOBODY, path) => formulas.is_linear(path),
        _ => formulas.is_linear(f),
    }
}

/// Some path of any model then satisfies every conjunct's LTL formula.
pub fn applies(formulas: &Formulas, conjuncts: &[FormulaId]) -> bool {
    let mut others = conjuncts.iter().copied().filter(|&f| !is_on_all_paths(formulas, f));
    let linear = |f| formulas.disjuncts(f).iter().all(|&g| on_one_path(formulas, g).is_some());
    others.next().is_none_or(|f| others.next().is_none() && linear(f))
}

/// A path that satisfies conjuncts to which this method applies, if there is one.
pub fn lasso(
    formulas: &mut Formulas,
    conjuncts: &[FormulaId],
    budget: &Budget,
) -> Result<Option<Lasso>, Abort> {
    let mut paths = Vec::new();
    for &f in conjuncts {
        let cases = if formulas.is_linear(f) { vec![f] } else { formulas.disjuncts(f) };
        let cases: Vec<_> = cases.into_iter().map(|g| path(formulas, g)).collect();
        paths.push(formulas.or(cases));
    }
    let path = formulas.and(paths);
    lasso::solve(formulas, path, budget)
}

/// A short path that is a model of any conjuncts, if one is easy to find. On a single path the
/// quantifiers say nothing. It can refute nothing, and gives up on fixpoints.
pub fn guess(
    formulas: &Formulas,
    conjuncts: &[FormulaId],
    budget: &Budget,
) -> Result<Option<Lasso>, Abort> {
    let (mut store, mut paths) = (formulas.clone(), FxHashMap::default());
    for f in formulas.subformulas(conjuncts.iter().copied()) {
        let operands: Vec<FormulaId> = formulas[f].children().map(|g| paths[&g]).collect();
        let path = match formulas[f] {
            Node::Fix(..) | Node::Var(_) | Node::Equation(_) | Node::Strategic(..) => {
                return Ok(None);
            }
            Node::True | Node::False | Node::Literal(..) => f,
            Node::Quantified(..) => operands[0],
            Node::And(_) => store.and(operands),
            Node::Or(_) => store.or(operands),
            Node::Next(_) => store.next(operands[0]),
            Node::Until(..) => store.until(operands[0], operands[1]),
            Node::Release(..) => store.release(operands[0], operands[1]),
        };
        paths.insert(f, path);
    }
    let path = store.and(conjuncts.iter().map(|f| paths[f]));
    lasso::guess(&store, path, budget)
}

/// The path as a game in which nobody has a choice.
pub fn model(formulas: &Formulas, lasso: &Lasso) -> Model {
    let state = |(at, label): (usize, &Vec<PropId>)| {
        let next = if at + 1 == lasso.labels.len() { lasso.loop_start } else { at + 1 };
        let mut labels: Vec<u32> = label.iter().map(|p| p.0).collect();
        labels.sort_unstable();
        let moves = vec![Vec::new(); formulas.agent_count()];
        State { name: format!("q{at}"), labels, moves, rules: vec![Rule::otherwise(next as u32)] }
    };
    Model::with_names_of(formulas, lasso.labels.iter().enumerate().map(state).collect())
}
