//! From promises to one Büchi condition: a state also says which promise it waits to do without.
//!
//! Each component counts only the promises made inside it, and none if it can never keep them all.

use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager, Var};
use rustc_hash::FxHashSet;

use crate::graph::{ACCEPTING, Graph, REJECTING, Transition};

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
                    out.push(Transition { guard, target: number((edge.target, level)), colour });
                };
                let plain = edge.guard.cofactor(&all);
                let inside = components.of(edge.target) == component;
                let Some(awaited) = awaited[component].as_ref().filter(|_| inside) else {
                    add(plain, 0, REJECTING);
                    continue;
                };
                // The first level from `from` on that is not kept whenever `guard` holds.
                let skip = |guard: &Bdd, from: usize| {
                    (from..awaited.len())
                        .find(|&at| !guard.implies(&without(&edge.guard, awaited[at])))
                };
                let Some(stuck) = skip(&plain, level) else {
                    add(plain, 0, ACCEPTING);
                    continue;
                };
                // The count never waits when it can go on. Otherwise all its levels would be active at
                // once where the automaton is read as a universal one.
                let kept = without(&edge.guard, awaited[stuck]);
                add(&plain & &!&kept, stuck, REJECTING);
                match skip(&kept, stuck + 1) {
                    _ if kept.is_false() => {}
                    Some(next) => add(kept, next, REJECTING),
                    None => add(kept, 0, ACCEPTING),
                }
            }
            Ok(out)
        },
    )
}
