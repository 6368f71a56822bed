//! Solves a product in which the prover makes every decision, and finds a lasso in it.
//!
//! A strongly connected part is good if its marks together are accepted. If they are not, the edges
//! outside a maximal accepted subset go, and what is left is split again. For weak and strong
//! fairness there is one such subset, so this takes polynomial time.

use std::collections::VecDeque;

use amc_base::{Budget, Components, Stop};
use fixedbitset::FixedBitSet;

use super::product::{Product, WON};

const NONE: u32 = u32::MAX;

/// Nodes that are strongly connected by edges with only these marks, all of which occur.
pub(super) struct Cycle {
    nodes: Vec<u32>,
    marks: FixedBitSet,
}

/// Good parts: a play wins exactly if it can reach one of them, or the winning end.
pub(super) fn accepted(product: &Product, budget: &Budget) -> Result<Vec<Cycle>, Stop> {
    let count = product.edges.len();
    let mut marks = FixedBitSet::with_capacity(product.mark_count);
    marks.insert_range(..);
    let (mut good, mut work) = (Vec::new(), vec![((0..count as u32).collect::<Vec<_>>(), marks)]);
    let mut components = Components::default();
    let mut inside = FixedBitSet::with_capacity(count);
    while let Some((nodes, allowed)) = work.pop() {
        let usable: Vec<bool> =
            product.mark_sets.iter().map(|set| set.is_subset(&allowed)).collect();
        let usable = |&edge: &usize| usable[product.edge_marks[edge] as usize];
        let successors =
            |node| product.edges.span(node).filter(usable).map(|edge| product.edges.items[edge]);
        let (part, mut parts) = (nodes.iter().copied(), Vec::new());
        let keep = |members: &[u32]| {
            // Only the two ends have a loop of one edge.
            if members.len() > 1 {
                parts.push(members.to_vec());
            }
        };
        components.each_cyclic(part.clone(), part, successors, budget, keep)?;
        for nodes in parts {
            inside.extend(nodes.iter().map(|&node| node as usize));
            let edges = nodes.iter().flat_map(|&node| product.edges.span(node)).filter(usable);
            let mut marks = FixedBitSet::with_capacity(product.mark_count);
            let inner = edges.filter(|&edge| inside[product.edges.items[edge] as usize]);
            inner.for_each(|edge| marks.union_with(product.marks(edge)));
            nodes.iter().for_each(|&node| inside.remove(node as usize));
            if product.acceptance.accepts(&marks) {
                good.push(Cycle { nodes, marks });
            } else {
                let subsets = product.acceptance.flips(&marks, budget)?;
                work.extend(subsets.into_iter().map(|subset| (nodes.clone(), subset)));
            }
        }
    }
    Ok(good)
}

/// The nodes from which the prover wins.
pub(super) fn winners(product: &Product, budget: &Budget) -> Result<FixedBitSet, Stop> {
    let mut work = vec![WON];
    accepted(product, budget)?.iter().for_each(|cycle| work.extend(&cycle.nodes));
    let sources = product.edges.transposed(product.edges.len());
    let mut found = FixedBitSet::with_capacity(sources.len());
    while let Some(node) = work.pop() {
        budget.check()?;
        if !found.put(node as usize) {
            work.extend(sources.row(node));
        }
    }
    Ok(found)
}

/// The edges of a winning play, and how many of them come before its loop. A shortest way to the
/// winning end is preferred, which has no loop; then a shortest way to a good part.
pub(super) fn lasso(
    product: &Product,
    start: u32,
    budget: &Budget,
) -> Result<Option<(Vec<usize>, usize)>, Stop> {
    let target = |edge: usize| product.edges.items[edge];
    if let Some(way) = shortest(product, start, |_| true, |edge| target(edge) == WON, budget)? {
        let length = way.len();
        return Ok(Some((way, length)));
    }
    let (cycles, mut home) = (accepted(product, budget)?, vec![NONE; product.edges.len()]);
    for (at, cycle) in (0..).zip(&cycles) {
        cycle.nodes.iter().for_each(|&node| home[node as usize] = at);
    }
    let way = match home[start as usize] {
        NONE => shortest(product, start, |_| true, |e| home[target(e) as usize] != NONE, budget)?,
        _ => Some(Vec::new()),
    };
    let Some(mut way) = way else { return Ok(None) };
    let end = |way: &[usize]| way.last().map_or(start, |&edge| target(edge));
    let (entry, stem) = (end(&way), way.len());
    let Cycle { nodes, marks } = &cycles[home[entry as usize] as usize];
    let inside: FixedBitSet = nodes.iter().map(|&node| node as usize).collect();
    let usable = |e| inside.contains(target(e) as usize) && product.marks(e).is_subset(marks);
    // Goals are given up one by one while the rest suffice, to keep the loop short.
    let mut missing = marks.clone();
    for mark in marks.ones() {
        missing.remove(mark);
        let leaf = |m, recurs| if recurs { missing[m as usize] } else { !marks[m as usize] };
        missing.set(mark, !product.acceptance.holds(&leaf));
    }
    while !missing.is_clear() || way.len() == stem || end(&way) != entry {
        let goal = |edge| match missing.is_clear() {
            true => target(edge) == entry,
            false => !product.marks(edge).is_disjoint(&missing),
        };
        let Some(more) = shortest(product, end(&way), usable, goal, budget)? else {
            return Ok(None);
        };
        more.iter().for_each(|&edge| missing.difference_with(product.marks(edge)));
        way.extend(more);
    }
    Ok(Some((way, stem)))
}

/// A shortest list of usable edges from a node that ends with a goal edge.
fn shortest(
    product: &Product,
    from: u32,
    usable: impl Fn(usize) -> bool,
    goal: impl Fn(usize) -> bool,
    budget: &Budget,
) -> Result<Option<Vec<usize>>, Stop> {
    let mut before = vec![None; product.edges.len()];
    let mut queue = VecDeque::from([from]);
    while let Some(node) = queue.pop_front() {
        budget.check()?;
        for edge in product.edges.span(node).filter(|&edge| usable(edge)) {
            if goal(edge) {
                let back = std::iter::successors(Some((node, edge)), |&(n, _)| before[n as usize]);
                let mut way: Vec<usize> = back.map(|(_, edge)| edge).collect();
                way.reverse();
                return Ok(Some(way));
            }
            let target = product.edges.items[edge];
            if target != from && before[target as usize].is_none() {
                before[target as usize] = Some((node, edge));
                queue.push_back(target);
            }
        }
    }
    Ok(None)
}
