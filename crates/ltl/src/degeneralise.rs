//! From promises to one Büchi condition: a state also says which promise it waits to do without.
//!
//! Each component counts only the promises made inside it, and none if it can never keep them all.

use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager, Var};
use rustc_hash::FxHashSet;

use crate::graph::{ACCEPTING, Graph, REJECTING, Transition};
use crate::tuning::MOST_LEVEL_EDGES;

pub(crate) fn degeneralise(
    graph: &Graph,
    promises: &FxHashSet<Var>,
    manager: &Manager,
) -> Result<Graph, Stop> {
    let all = manager.set(promises.iter().copied());
    // Guards are monotone in the promises, so making all the others asks for the least.
    let without =
        |guard: &Bdd, promise: Var| guard.cofactor(&manager.literal(promise, false)).cofactor(&all);
    let components = graph.components();
    let mut awaited = Vec::new();
    for component in 0..components.members.len() {
        manager.check()?;
        let guards = || graph.inside(&components, component).map(|(_, edge)| &edge.guard);
        let mut made: Vec<Var> = guards().flat_map(Bdd::support).collect();
        made.retain(|var| promises.contains(var));
        made.sort_unstable();
        made.dedup();
        let keepable = made.iter().all(|&p| guards().any(|guard| !without(guard, p).is_false()));
        awaited.push(keepable.then_some(made));
    }

    let obligations = |&(state, _): &(u32, usize)| Some(graph.obligations[state as usize].clone());
    Graph::explore_with_obligations(
        (0, 0),
        obligations,
        |&(state, level): &(u32, usize), number| {
            manager.check()?;
            let component = components.of(state);
            let mut out = Vec::new();
            for edge in &graph.states[state as usize] {
                let mut add = |guard: Bdd, level: usize, colour: u32| {
                    if !guard.is_false() {
                        out.push(Transition {
                            guard,
                            target: number((edge.target, level)),
                            colour,
                        });
                    }
                };
                let target = components.of(edge.target);
                let Some(awaited) = &awaited[target] else {
                    add(edge.guard.cofactor(&all), 0, REJECTING);
                    continue;
                };
                // The count goes as far as the letter allows, and on past its end. Otherwise many of
                // its levels would be active at once where the automaton is read as a universal one.
                let (mut at, mut colour) = (if target == component { level } else { 0 }, REJECTING);
                let (mut guard, mut stops) = (edge.guard.clone(), 0);
                for _ in 0..awaited.len() {
                    let kept = guard.cofactor(&manager.literal(awaited[at], false));
                    let stuck = guard.cofactor(&all) & !kept.cofactor(&all);
                    if !stuck.is_false() {
                        stops += 1;
                        if stops > MOST_LEVEL_EDGES {
                            break;
                        }
                        add(stuck, at, colour);
                    }
                    guard = kept;
                    at = (at + 1) % awaited.len();
                    colour = if at == 0 { ACCEPTING } else { colour };
                }
                match stops > MOST_LEVEL_EDGES {
                    true => add(guard.cofactor(&all), at, colour),
                    false => add(guard.cofactor(&all), 0, ACCEPTING),
                }
            }
            Ok(out)
        },
    )
}
