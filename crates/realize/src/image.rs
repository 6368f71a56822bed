//! Successors under a transition relation that is kept in parts. Each variable is quantified as
//! soon as no later part mentions it, so the whole relation is never built.

use std::rc::Rc;

use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager, Substitution, Var};
use rustc_hash::FxHashMap;

use crate::tuning::CLUSTER_NODES;

/// A transition relation, which can be extended by more variables and constraints.
#[derive(Clone)]
pub struct Image {
    manager: Manager,
    /// Each variable of the state, with its next copy.
    state: Vec<(Var, Var)>,
    /// The other variables that parts may mention.
    free: Rc<[Var]>,
    /// In the order in which they are applied, each with its support.
    clusters: Vec<(Bdd, Rc<[Var]>)>,
    /// For each cluster, the variables that it is the last to mention.
    ending: Vec<Bdd>,
    back: Rc<Substitution>,
}

impl Image {
    /// The relation without a state and without constraints.
    pub fn new(free: Vec<Var>, manager: &Manager) -> Self {
        let (state, clusters, ending) = Default::default();
        let back = Rc::new(manager.substitution([]));
        Self { manager: manager.clone(), state, free: free.into(), clusters, ending, back }
    }

    /// The new parts are applied in the order given, and before the old ones.
    pub fn with(&self, state: impl IntoIterator<Item = (Var, Var)>, parts: Vec<Bdd>) -> Self {
        let manager = &self.manager;
        let mut joined = vec![manager.constant(true)];
        for part in parts {
            let last = joined.len() - 1;
            let both = (part.size() <= CLUSTER_NODES && joined[last].size() <= CLUSTER_NODES)
                .then(|| &joined[last] & &part);
            match both.filter(|both| both.size() <= CLUSTER_NODES) {
                Some(both) => joined[last] = both,
                None => joined.push(part),
            }
        }
        let mut clusters: Vec<_> =
            joined.into_iter().map(|f| (f.clone(), f.support().into())).collect();
        clusters.extend_from_slice(&self.clusters);

        let state: Vec<_> = self.state.iter().copied().chain(state).collect();
        let mut last_use = FxHashMap::default();
        for (at, (_, support)) in clusters.iter().enumerate() {
            last_use.extend(support.iter().map(|&var: &Var| (var, at)));
        }
        let mut ending = vec![Vec::new(); clusters.len()];
        for var in state.iter().map(|(now, _)| now).chain(&*self.free) {
            // One that no cluster mentions is quantified first.
            ending[last_use.get(var).copied().unwrap_or(0)].push(*var);
        }
        let ending = ending.into_iter().map(|vars| manager.set(vars)).collect();
        let back = manager
            .substitution(state.iter().map(|&(now, next)| (next, manager.literal(now, true))));
        Self { state, clusters, ending, back: Rc::new(back), ..self.clone() }
    }

    /// The targets of the transitions in `from`, which may be a set of states.
    pub fn after(&self, from: &Bdd) -> Bdd {
        let mut so_far = from.clone();
        for ((cluster, _), ending) in self.clusters.iter().zip(&self.ending) {
            so_far = so_far.and_exists(cluster, ending);
        }
        so_far.compose(&self.back)
    }

    /// The states that `from` reaches without leaving `within`.
    pub fn closure(&self, from: &Bdd, within: &Bdd) -> Result<Bdd, Stop> {
        let mut reached = from & within;
        let mut frontier = reached.clone();
        while !frontier.is_false() {
            frontier = self.after(&frontier) & within & !&reached;
            reached |= &frontier;
        }
        self.manager.check()?;
        Ok(reached)
    }
}
