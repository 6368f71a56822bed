//! The subset construction on a weak automaton, with a latch for each state and no listing of sets.
//!
//! A word is accepted if some run stays in an accepting component. For a single state that is
//! "from some point on it is active and loops". Only larger components need Miyano and Hayashi's
//! breakpoints, and only if runs can keep entering them.

use amc_base::Stop;
use amc_boolean::bdd::Bdd;

use super::{Builder, Goal, Latch};
use crate::graph::{ACCEPTING, Graph};

/// The edges into a state, as sources and guards.
type Incoming = Vec<(u32, Bdd)>;

impl Builder<'_> {
    /// The automaton must be weak.
    pub(super) fn subsets(&mut self, graph: &Graph) -> Result<Goal, Stop> {
        let components = graph.components();
        let count = components.members.len();
        let mut incoming = vec![Incoming::new(); graph.states.len()];
        for (source, edge) in graph.edges() {
            incoming[edge.target as usize].push((source, edge.guard.clone()));
        }
        let mut active = vec![self.manager.constant(false); graph.states.len()];
        // Whether a run can be in a component after any number of steps.
        let mut late = vec![false; count];
        let mut goals = Vec::new();
        for (component, members) in components.members.iter().enumerate().rev() {
            self.manager.check()?;
            let (mut inner, mut entries, mut reentered) = (Vec::new(), Vec::new(), false);
            for &state in members {
                let (inside, outside): (Incoming, Incoming) = (incoming[state as usize].drain(..))
                    .partition(|&(source, _)| components.of(source) == component);
                reentered |= outside.iter().any(|&(source, _)| late[components.of(source)]);
                entries.push(self.arrives(&outside, &active));
                inner.push(inside);
            }
            let colour = graph.inside(&components, component).next().map(|(_, edge)| edge.colour);
            late[component] = reentered || colour.is_some();
            self.track(members, &inner, entries, &mut active);
            if colour == Some(ACCEPTING) {
                goals.push(self.stays(members, &inner, reentered, &active));
            }
        }
        Ok(Goal::any(goals, &self.manager))
    }

    fn arrives(&self, edges: &Incoming, active: &[Bdd]) -> Bdd {
        self.manager.any(edges.iter().map(|(source, guard)| &active[*source as usize] & guard))
    }

    /// Makes the latches that say which states of a component are active.
    fn track(
        &mut self,
        members: &[u32],
        inner: &[Incoming],
        entries: Vec<Bdd>,
        active: &mut [Bdd],
    ) {
        let guards = inner.iter().flatten().map(|(_, guard)| guard.clone());
        if let [state] = *members {
            let loops = self.manager.any(guards);
            active[state as usize] = self.flag(state == 0, entries[0].clone(), loops);
            return;
        }
        let vars = self.new_vars(members.len(), guards.chain(entries.iter().cloned()));
        for (&state, &var) in members.iter().zip(&vars) {
            active[state as usize] = self.manager.literal(var, state != 0);
        }
        for (at, entry) in entries.into_iter().enumerate() {
            let next = (entry | self.arrives(&inner[at], active)).signed(members[at] != 0);
            self.latches.push(Latch { var: vars[at], next });
        }
    }

    /// Some run stays in the component for ever.
    fn stays(
        &mut self,
        members: &[u32],
        inner: &[Incoming],
        reentered: bool,
        active: &[Bdd],
    ) -> Goal {
        let of_members = |bits: &[Bdd]| -> Vec<Bdd> {
            members.iter().map(|&state| bits[state as usize].clone()).collect()
        };
        let is_sink = members.len() == 1 && inner[0].iter().any(|(_, guard)| guard.is_true());
        if is_sink || !reentered {
            return Goal::Settles(self.manager.any(of_members(active)));
        }
        if members.len() == 1 {
            return Goal::Ceases(!self.arrives(&inner[0], active));
        }
        let beside = |bit: Bdd| self.manager.new_var_below(bit.support());
        let vars: Vec<_> = of_members(active).into_iter().map(beside).collect();
        let none_left = self.manager.cube(vars.iter().map(|&var| (var, false)));
        let mut followed = active.to_vec();
        for (&state, &var) in members.iter().zip(&vars) {
            followed[state as usize] =
                &none_left & &active[state as usize] | self.manager.literal(var, true);
        }
        for (edges, var) in inner.iter().zip(vars) {
            self.latches.push(Latch { var, next: self.arrives(edges, &followed) });
        }
        Goal::Ceases(none_left)
    }
}
