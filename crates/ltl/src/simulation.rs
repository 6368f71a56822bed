//! Shrinking a Büchi automaton by direct simulation: states that simulate each other merge, and an
//! edge goes if better ones cover it.

use amc_base::Stop;
use amc_boolean::bdd::Manager;

use crate::graph::{Graph, Transition};
use crate::tuning::MOST_SIMULATED_EDGES;

pub(crate) fn reduce(graph: Graph, manager: &Manager) -> Result<Graph, Stop> {
    let count = graph.states.len();
    if graph.edges().count() > MOST_SIMULATED_EDGES {
        return Ok(graph);
    }
    // `below[q][r]`: whatever q can do, r can.
    let mut below = vec![vec![true; count]; count];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for q in (0..count).rev() {
            manager.check()?;
            for r in (0..count).filter(|&r| r != q) {
                let matched = |edge| is_covered(edge, graph.states[r].iter(), &below);
                if below[q][r] && !graph.states[q].iter().all(matched) {
                    (below[q][r], changed) = (false, true);
                }
            }
        }
    }
    let first_equal = |q: u32| {
        (0..q)
            .find(|&r| below[q as usize][r as usize] && below[r as usize][q as usize])
            .unwrap_or(q)
    };
    let pruned = (0..count as u32).map(|state| {
        let edges = graph.edges_into(state, first_equal);
        let needed = |&edge: &&Transition| {
            !is_covered(edge, edges.iter().filter(|&other| other != edge), &below)
        };
        edges.iter().filter(needed).cloned().collect()
    });
    let mut reduced = Graph { states: pruned.collect(), obligations: graph.obligations.clone() }
        .reachable_from(0)?;
    reduced.trim();
    reduced.quotient(manager)
}

fn is_covered<'a>(
    edge: &Transition,
    others: impl Iterator<Item = &'a Transition>,
    below: &[Vec<bool>],
) -> bool {
    let better = others.filter(|other| {
        other.colour >= edge.colour && below[edge.target as usize][other.target as usize]
    });
    better.fold(edge.guard.clone(), |rest, other| rest & !&other.guard).is_false()
}
