//! Merging bisimilar states, by partition refinement. A round looks only at the states with a
//! successor that has just changed class, so long chains do not cost quadratic time.

use amc_base::Stop;
use amc_boolean::bdd::Manager;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::graph::{Graph, Transition, merge_parallel};

impl Graph {
    /// The reachable part, with one state for each set of bisimilar ones.
    pub fn quotient(&self, manager: &Manager) -> Result<Self, Stop> {
        let mut predecessors = vec![Vec::new(); self.states.len()];
        self.edges().for_each(|(state, edge)| predecessors[edge.target as usize].push(state));
        let mut class_of = vec![0; self.states.len()];
        // Each class's size, and the edges of those members that are not due for another look.
        let mut classes: Vec<(usize, Vec<Transition>)> = vec![(self.states.len(), Vec::new())];
        let mut due: Vec<u32> = (0..self.states.len() as u32).collect();
        while !due.is_empty() {
            let mut groups = IndexMap::<_, Vec<u32>, FxBuildHasher>::default();
            for state in due.drain(..) {
                manager.check()?;
                let class: u32 = class_of[state as usize];
                let edges = self.edges_into(state, |target| class_of[target as usize]);
                classes[class as usize].0 -= 1;
                groups.entry((class, edges)).or_default().push(state);
            }
            groups.sort_by(|_, a, _, b| b.len().cmp(&a.len()));
            for ((class, edges), members) in groups {
                let old = &mut classes[class as usize];
                if old.0 == 0 || old.1 == edges {
                    *old = (old.0 + members.len(), edges);
                    continue;
                }
                for &state in &members {
                    class_of[state as usize] = classes.len() as u32;
                    due.extend(&predecessors[state as usize]);
                }
                classes.push((members.len(), edges));
            }
            due.sort_unstable();
            due.dedup();
        }
        let mut obligations = self.obligations.clone();
        for (own, &class) in self.obligations.iter().zip(&class_of).rev() {
            obligations[class as usize] = own.clone();
        }
        let merged =
            Self { states: classes.into_iter().map(|(_, edges)| edges).collect(), obligations };
        merged.reachable_from(class_of[0])
    }

    pub(crate) fn edges_into(
        &self,
        state: u32,
        mut rename: impl FnMut(u32) -> u32,
    ) -> Vec<Transition> {
        let edges = self.states[state as usize].iter();
        merge_parallel(
            edges.map(|e| Transition { target: rename(e.target), ..e.clone() }).collect(),
        )
    }

    pub(crate) fn reachable_from(&self, initial: u32) -> Result<Self, Stop> {
        let obligations = |&state: &u32| self.obligations.get(state as usize).cloned();
        Self::explore_with_obligations(initial, obligations, |&state, number| {
            Ok(self.edges_into(state, number))
        })
    }
}
