//! Pairs of states that no model satisfies together, for a reason that can be read off their
//! formulas. The search would find each out, but by playing one formula against the other.

use amc_syntax::{FormulaId, Formulas, Node, Quantifier};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Acg, Clash, Origin, State, StateId};

pub(super) fn find(acg: &Acg, formulas: &Formulas) -> Vec<(StateId, StateId, Clash)> {
    let formula = |q: StateId| match (acg.origins[q.index()], &acg[q]) {
        // Literals are each other's negations in the SAT solver already, and between Boolean
        // combinations propagation does as well without.
        (_, State::Literal(..) | State::All(_) | State::Any(_))
            if !acg.rewritings.contains_key(&q) =>
        {
            None
        }
        (Origin::Formula(f) | Origin::Strategy(f, _), _) => Some((f, q)),
        _ => None,
    };
    let states: Vec<(FormulaId, StateId)> = acg.ids().filter_map(formula).collect();
    let mut clashes = Vec::new();
    let by_formula: FxHashMap<FormulaId, StateId> = states.iter().copied().collect();
    for &(f, q) in &states {
        if let Some(&other) = by_formula.get(&!f) {
            let is_plain = |q: StateId| matches!(acg.origins[q.index()], Origin::Formula(_));
            let reason =
                if is_plain(q) && is_plain(other) { Clash::Negation } else { Clash::Paths };
            clashes.push((q, other, reason));
        }
    }
    renamed_fixpoints(&states, formulas, &mut clashes);
    opposite_paths(acg, formulas, &mut clashes);
    clashes
}

/// A fixpoint, and its negation with other names for the variables.
fn renamed_fixpoints(
    states: &[(FormulaId, StateId)],
    formulas: &Formulas,
    clashes: &mut Vec<(StateId, StateId, Clash)>,
) {
    let is_closed_fixpoint = |f| matches!(formulas[f], Node::Fix(..)) && formulas.is_closed(f);
    let fixpoints: Vec<_> = states.iter().filter(|&&(f, _)| is_closed_fixpoint(f)).collect();
    if fixpoints.len() < 2 {
        return;
    }
    let shapes = shapes(formulas, fixpoints.iter().flat_map(|&&(f, _)| [f, !f]));
    let by_shape: FxHashMap<u32, _> = fixpoints.iter().map(|it| (shapes[&it.0], **it)).collect();
    for &(f, q) in fixpoints {
        if let Some(&(g, other)) = by_shape.get(&shapes[&!f])
            && g != !f
        {
            clashes.push((q, other, Clash::Negation));
        }
    }
}

/// Numbers the subformulas so that closed ones share a number if they differ only in the names of
/// their variables. A variable is known by how many binders are nested in its own.
fn shapes(
    formulas: &Formulas,
    roots: impl Iterator<Item = FormulaId>,
) -> FxHashMap<FormulaId, u32> {
    let all = formulas.subformulas(roots);
    let mut heights: FxHashMap<FormulaId, u32> = FxHashMap::default();
    for &f in &all {
        let below = formulas[f].children().map(|g| heights[&g]).max().unwrap_or(0);
        heights.insert(f, below + u32::from(matches!(formulas[f], Node::Fix(..))));
    }
    let mut known: IndexSet<_, FxBuildHasher> = IndexSet::default();
    let mut shapes = FxHashMap::default();
    for f in all {
        let node = &formulas[f];
        let mut operands: Vec<u32> = node.children().map(|g| shapes[&g]).collect();
        match *node {
            Node::And(_) | Node::Or(_) => operands.sort_unstable(),
            Node::Literal(p, sign) => operands.extend([p.0, u32::from(sign)]),
            Node::Var(x) => operands.push(heights[&formulas.binder(x).expect("it is closed")]),
            Node::Fix(kind, ..) => operands.push(kind as u32),
            Node::Quantified(kind, who, _) => operands.extend([kind as u32, who.0]),
            _ => {}
        }
        shapes.insert(f, known.insert_full((std::mem::discriminant(node), operands)).0 as u32);
    }
    shapes
}

/// A path formula and its negation, under quantifiers that have a path in common.
fn opposite_paths(acg: &Acg, formulas: &Formulas, clashes: &mut Vec<(StateId, StateId, Clash)>) {
    let mut by_path: FxHashMap<FormulaId, Vec<(StateId, FormulaId)>> = FxHashMap::default();
    for q in acg.ids().filter(|_| !acg.is_linear) {
        let (Origin::Formula(f) | Origin::Strategy(f, _)) = acg.origins[q.index()] else {
            continue;
        };
        // The operators of ATL need no word automaton, and the search is quick on them.
        if let Node::Quantified(_, _, path) = formulas[f]
            && formulas.is_closed(path)
            && !formulas.is_simple_path(path)
        {
            let opposite = by_path.get(&!path).into_iter().flatten();
            let opposite = opposite.filter(|&&(_, g)| g != !f && share_a_path(formulas, f, g));
            clashes.extend(opposite.map(|&(other, _)| (q, other, Clash::Paths)));
            by_path.entry(path).or_default().push((q, f));
        }
    }
}

/// Whether the strategies of two quantified formulas can be played at once.
fn share_a_path(formulas: &Formulas, f: FormulaId, g: FormulaId) -> bool {
    use Quantifier::{Can, CannotAvoid};
    let quantifier = |f| match formulas[f] {
        Node::Quantified(kind, who, _) => (kind, formulas.members(who)),
        _ => unreachable!("it is quantified"),
    };
    match (quantifier(f), quantifier(g)) {
        ((Can, these), (Can, those)) => these.iter().all(|agent| !those.contains(agent)),
        ((Can, inner), (CannotAvoid, outer)) | ((CannotAvoid, outer), (Can, inner)) => {
            inner.iter().all(|agent| outer.contains(agent))
        }
        ((CannotAvoid, these), (CannotAvoid, those)) => {
            these.len().max(those.len()) == formulas.agent_count()
        }
    }
}
