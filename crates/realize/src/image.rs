//! Successors under a transition relation that is kept in parts. Each variable is quantified as
//! soon as no later part mentions it, so the whole relation is never built.

use amc_limits::Stop;
use amc_sift::{Bdd, Manager, Substitution, Var};
use rustc_hash::FxHashMap;

/// Parts are joined while the result has at most this many nodes.
const CLUSTER_NODES: usize = 1000;

pub struct Image {
    /// Each cluster, and the variables that it is the last to mention.
    clusters: Vec<(Bdd, Bdd)>,
    back: Substitution,
}

impl Image {
    /// `state` pairs each variable with its next copy; `free` are the other variables of `parts`.
    pub fn new(mut parts: Vec<Bdd>, state: &[(Var, Var)], free: &[Var], manager: &Manager) -> Self {
        let top = |part: &Bdd| part.branch().map(|(var, ..)| manager.level(var));
        parts.sort_by_cached_key(|part| std::cmp::Reverse(top(part)));
        let mut clusters = vec![manager.constant(true)];
        for part in parts {
            let last = clusters.len() - 1;
            match &clusters[last] & &part {
                joined if joined.size() <= CLUSTER_NODES => clusters[last] = joined,
                _ => clusters.push(part),
            }
        }
        let mut last_use = FxHashMap::default();
        for (at, cluster) in clusters.iter().enumerate() {
            last_use.extend(cluster.support().into_iter().map(|var| (var, at)));
        }
        let mut ending = vec![Vec::new(); clusters.len()];
        for var in state.iter().map(|(now, _)| now).chain(free) {
            ending[last_use.get(var).copied().unwrap_or(0)].push(*var);
        }
        Self {
            clusters: clusters
                .into_iter()
                .zip(ending.into_iter().map(|vars| manager.set(vars)))
                .collect(),
            back: manager
                .substitution(state.iter().map(|&(now, next)| (next, manager.literal(now, true)))),
        }
    }

    /// The targets of the transitions in `from`, which may be a set of states.
    pub fn after(&self, from: &Bdd) -> Bdd {
        let step = |so_far: Bdd, (cluster, ending): &(Bdd, Bdd)| so_far.and_exists(cluster, ending);
        self.clusters.iter().fold(from.clone(), step).compose(&self.back)
    }

    /// The states that `from` reaches without leaving `within`.
    pub fn closure(&self, from: &Bdd, within: &Bdd) -> Result<Bdd, Stop> {
        let mut reached = from & within;
        let mut frontier = reached.clone();
        while !frontier.is_false() {
            frontier = self.after(&frontier) & within & !&reached;
            reached |= &frontier;
        }
        from.manager().check()?;
        Ok(reached)
    }
}
