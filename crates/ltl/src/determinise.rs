//! Safra's construction over guards, for the parts of a formula that nothing cheaper fits, and
//! the reduction of deterministic parity automata.

use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager};
use amc_safra::{Forest, Stepper};

use crate::graph::{ACCEPTING, Components, Graph, Interner, Transition, merge_parallel};
use crate::unfold::successors;

/// A complete parity automaton for the language of a Büchi automaton. It stops with
/// [`Stop::Memory`] if it meets more edges than there is `room` for.
pub(crate) fn determinise(
    buchi: &Graph,
    mut room: usize,
    manager: &Manager,
) -> Result<Graph, Stop> {
    let mut stepper = Stepper::default();
    let top = 2 * buchi.states.len() as u32 + 2;
    let accepts_all = |&state: &u32| {
        let stays =
            |e: &Transition| e.target == state && e.colour == ACCEPTING && e.guard.is_true();
        buchi.states[state as usize].iter().any(stays)
    };
    let start =
        |stepper: &mut Stepper, state| stepper.step(&Forest::default(), |_, _| {}, &[state]).0;
    let graph = Graph::explore(start(&mut stepper, 0), |forest, number| {
        // States of one node are alike to Safra, so their edges are pooled.
        let home = |state: u32| forest.homes()[forest.states().partition_point(|&q| q < state)];
        let mut pools = vec![Vec::new(); forest.node_count()];
        for &state in forest.states() {
            pools[home(state) as usize].extend_from_slice(&buchi.states[state as usize]);
        }
        let pools: Vec<_> = pools.into_iter().map(merge_parallel).collect();
        let guards: Interner<Bdd> = pools.iter().flatten().map(|edge| edge.guard.clone()).collect();
        let mut out = Vec::new();
        for (guard, holds) in successors(guards.iter().cloned(), &mut room, manager)? {
            manager.check()?;
            let enabled =
                |e: &&Transition| guards.get_index_of(&e.guard).is_some_and(|at| holds[at]);
            let mut unused: Vec<&[Transition]> = pools.iter().map(Vec::as_slice).collect();
            let follow = |state: u32, found: &mut Vec<_>| {
                let edges =
                    std::mem::take(&mut unused[home(state) as usize]).iter().filter(enabled);
                found.extend(edges.map(|edge| (edge.target, edge.colour == ACCEPTING)));
            };
            let (mut next, event) = stepper.step(forest, follow, &[]);
            if let Some(&sink) = next.states().iter().find(|state| accepts_all(state)) {
                next = start(&mut stepper, sink);
            }
            let colour = top.saturating_sub(event.min_priority()).max(1);
            out.push(Transition { guard, target: number(next), colour });
        }
        Ok(out)
    })?;
    reduce_parity(graph, manager)
}

/// Gives a parity automaton the fewest colours that its cycles allow, and merges states.
pub(crate) fn reduce_parity(mut graph: Graph, manager: &Manager) -> Result<Graph, Stop> {
    loop {
        let edges: Vec<Arc> = (graph.edges().enumerate())
            .map(|(id, (from, edge))| Arc { id, from, to: edge.target, colour: edge.colour })
            .collect();
        let mut colours = vec![None; edges.len()];
        recolour(&edges, &mut colours, manager)?;
        // An edge on no cycle takes a colour of its target's, with which its source may then merge.
        let mut of_state = vec![None; graph.states.len()];
        for edge in &edges {
            of_state[edge.to as usize] = of_state[edge.to as usize].max(colours[edge.id]);
        }
        for (edge, colour) in graph.states.iter_mut().flatten().zip(colours) {
            edge.colour = colour.or(of_state[edge.target as usize]).unwrap_or(0);
        }
        let before = graph.states.len();
        graph = graph.quotient(manager)?;
        if graph.states.len() == before {
            return Ok(graph);
        }
    }
}

#[derive(Clone, Copy)]
struct Arc {
    id: usize,
    from: u32,
    to: u32,
    colour: u32,
}

/// Carton and Maceiras: in each component, colour what is left without its highest colour first.
/// Returns the highest colour given.
fn recolour(edges: &[Arc], colours: &mut [Option<u32>], manager: &Manager) -> Result<u32, Stop> {
    manager.check()?;
    let states: Interner<u32> = edges.iter().flat_map(|edge| [edge.from, edge.to]).collect();
    let local = |state: u32| states.get_index_of(&state).expect("an end of an edge") as u32;
    let components =
        Components::new(states.len(), edges.iter().map(|e| (local(e.from), local(e.to))));
    let mut inside = vec![Vec::new(); components.members.len()];
    for edge in edges {
        if components.of(local(edge.from)) == components.of(local(edge.to)) {
            inside[components.of(local(edge.from))].push(*edge);
        }
    }
    let mut highest = 0;
    for edges in inside {
        let Some(top) = edges.iter().map(|edge| edge.colour).max() else { continue };
        let lower: Vec<Arc> = edges.iter().copied().filter(|edge| edge.colour < top).collect();
        let below = amc_base::deep(|| recolour(&lower, colours, manager))?;
        let colour = below + (below + top) % 2;
        for edge in edges {
            colours[edge.id].get_or_insert(colour);
        }
        highest = highest.max(colour);
    }
    Ok(highest)
}
