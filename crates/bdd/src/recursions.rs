//! The operations that OxiDD lacks, or has without the short cut that image computation needs.

use oxidd_core::function::BooleanFunction;
use oxidd_core::util::{AllocResult, EdgeDropGuard, Own, Ref};
use oxidd_core::{ApplyCache, DiagramRules, HasApplyCache, HasLevel, Manager, Node};
use oxidd_rules_bdd::complement_edge::{BCDDOp, BCDDRules, EdgeTag};

use crate::store::{Edge, Function, Store};

type Borrowed<'a, 'id> = Ref<'a, Edge<'id>>;
type Outcome<'id> = AllocResult<Own<Edge<'id>>>;

/// The level of the constants, below every variable.
pub(crate) const CONSTANT: u32 = u32::MAX;

#[inline]
pub(crate) fn level<'id>(store: &Store<'id>, f: Borrowed<'_, 'id>) -> u32 {
    match store.get_node(f) {
        Node::Inner(node) => node.level(),
        Node::Terminal(_) => CONSTANT,
    }
}

/// `f` with the variable at `top` true and false. No variable of `f` lies above it.
#[inline]
pub(crate) fn split<'a, 'id>(
    store: &'a Store<'id>,
    f: Borrowed<'a, 'id>,
    top: u32,
) -> (Borrowed<'a, 'id>, Borrowed<'a, 'id>) {
    match store.get_node(f) {
        Node::Inner(node) if node.level() == top => Function::cofactors_node(f.tag(), node),
        _ => (f, f),
    }
}

#[inline]
pub(crate) fn value<'id>(store: &Store<'id>, f: Borrowed<'_, 'id>) -> Option<bool> {
    store.get_node(f).is_any_terminal().then(|| f.tag() == EdgeTag::None)
}

#[inline]
fn join<'id>(store: &Store<'id>, top: u32, branches: [Own<Edge<'id>>; 2]) -> Outcome<'id> {
    <BCDDRules as DiagramRules<_, _, _>>::reduce(store, top, branches).then_insert(store, top)
}

/// `exists cube. f & g`, which skips the second branch of a variable once the first is true.
pub(crate) fn and_exists<'a, 'id>(
    store: &'a Store<'id>,
    f: Borrowed<'a, 'id>,
    g: Borrowed<'a, 'id>,
    mut cube: Borrowed<'a, 'id>,
) -> Outcome<'id> {
    if value(store, f) == Some(false) || value(store, g) == Some(false) || f == g.with_tag(!g.tag())
    {
        return Ok(Function::f_edge(store));
    }
    let top = level(store, f).min(level(store, g));
    let mut bound = level(store, cube);
    while bound < top && top != CONSTANT {
        cube = split(store, cube, bound).0;
        bound = level(store, cube);
    }
    if top == CONSTANT || bound == CONSTANT {
        return Function::and_edge(store, f, g);
    }
    let key = if f < g { [f, g, cube] } else { [g, f, cube] };
    if let Some(known) = store.apply_cache().get(store, BCDDOp::ExistAnd, &key) {
        return Ok(known);
    }
    let ((f1, f0), (g1, g0)) = (split(store, f, top), split(store, g, top));
    let low = EdgeDropGuard::new(store, and_exists(store, f0, g0, cube)?);
    let result = if bound != top {
        join(store, top, [and_exists(store, f1, g1, cube)?, low.into_edge()])?
    } else if value(store, low.borrowed()) == Some(true) {
        low.into_edge()
    } else {
        let high = EdgeDropGuard::new(store, and_exists(store, f1, g1, cube)?);
        Function::or_edge(store, high.borrowed(), low.borrowed())?
    };
    store.apply_cache().add(store, BCDDOp::ExistAnd, &key, result.borrowed());
    Ok(result)
}

/// Coudert and Madre's restriction: a function that equals `f` where `care` holds.
pub(crate) fn simplify<'a, 'id>(
    store: &'a Store<'id>,
    f: Borrowed<'a, 'id>,
    care: Borrowed<'a, 'id>,
) -> Outcome<'id> {
    let (top, care_top) = (level(store, f), level(store, care));
    if top == CONSTANT || care_top == CONSTANT {
        return Ok(store.clone_edge(f));
    }
    // OxiDD's own restriction, to a cube, is never called, so its key is free.
    if let Some(known) = store.apply_cache().get(store, BCDDOp::Restrict, &[f, care]) {
        return Ok(known);
    }
    let ((f1, f0), (c1, c0)) = (split(store, f, top), split(store, care, top.min(care_top)));
    let result = if care_top < top {
        let either = EdgeDropGuard::new(store, Function::or_edge(store, c1, c0)?);
        simplify(store, f, either.borrowed())?
    } else if value(store, c1) == Some(false) {
        simplify(store, f0, c0)?
    } else if value(store, c0) == Some(false) {
        simplify(store, f1, c1)?
    } else {
        let high = EdgeDropGuard::new(store, simplify(store, f1, c1)?);
        let low = simplify(store, f0, c0)?;
        join(store, top, [high.into_edge(), low])?
    };
    store.apply_cache().add(store, BCDDOp::Restrict, &[f, care], result.borrowed());
    Ok(result)
}

/// `f` with `by` added to each variable, which keeps their order.
pub(crate) fn shift<'a, 'id>(store: &'a Store<'id>, f: Borrowed<'a, 'id>, by: i32) -> Outcome<'id> {
    let top = level(store, f);
    if top == CONSTANT {
        return Ok(store.clone_edge(f));
    }
    // Unique quantification is never used either.
    let key = (&[f][..], &[by as u32][..]);
    if let Some(([known], [])) = store.apply_cache().get_extended(store, BCDDOp::Unique, key) {
        return Ok(known);
    }
    let (f1, f0) = split(store, f, top);
    let high = EdgeDropGuard::new(store, shift(store, f1, by)?);
    let low = shift(store, f0, by)?;
    let result = join(store, top.wrapping_add_signed(by), [high.into_edge(), low])?;
    store.apply_cache().add_extended(store, BCDDOp::Unique, key, (&[result.borrowed()], &[]));
    Ok(result)
}
