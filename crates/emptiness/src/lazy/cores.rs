//! Cores: sets of states that no model satisfies together.
//!
//! The winner of a position depends on its active states alone, so every superset of a core is
//! lost. The cores lie in a trie, which also answers the harder question whether any of a letter's
//! directions, of which there may be exponentially many, leads to a superset of one.

use amc_acg::StateId;
use amc_acg::directions::Demands;
use amc_base::{Budget, Marks, Stop, deep, id};

use super::Automaton;
use crate::tuning::FEW_CORES;

id!(
    /// A core. Its proof relies only on earlier cores and on those of its own cycle.
    CoreId
);

/// Atoms that one successor must serve, and the core that it would then have to satisfy.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub atoms: Vec<StateId>,
    pub core: CoreId,
}

type Link = Option<u32>;

#[derive(Clone, Copy)]
struct Node {
    state: StateId,
    child: Link,
    sibling: Link,
    core: Option<CoreId>,
}

/// An atom that makes a state active.
#[derive(Clone, Copy)]
struct Supply {
    atom: StateId,
    demand: Option<u32>,
    next: Link,
}

#[derive(Default)]
pub struct Cores {
    cores: Vec<Box<[StateId]>>,
    used: Marks,
    nodes: Vec<Node>,
    /// The first level of the trie, by state.
    tops: Vec<Link>,
    supplied: Marks,
    supplied_states: Vec<StateId>,
    first_supply: Vec<u32>,
    supplies: Vec<Supply>,
}

impl Cores {
    pub fn count(&self) -> u32 {
        self.cores.len() as u32
    }

    pub fn states(&self, core: CoreId) -> &[StateId] {
        &self.cores[core.0 as usize]
    }

    /// Counts a use of the core, and tells whether it is the first.
    pub fn is_first_use(&mut self, core: CoreId) -> bool {
        self.used.insert(core.0 as usize)
    }

    /// `states` must be sorted and not empty.
    pub fn insert(&mut self, automaton: &Automaton, states: &[StateId]) -> CoreId {
        let core = CoreId(self.count());
        self.cores.push(states.into());
        // States that are nearly always active would make a search branch and never fail.
        let mut states = states.to_vec();
        states.sort_by_cached_key(|&q| automaton.steadiness(q));
        self.tops.resize(self.tops.len().max(states[0].index() + 1), None);
        let mut parent: Link = None;
        for state in states {
            let first = parent.map_or(self.top(state), |p| self.nodes[p as usize].child);
            let known = self.siblings(first).find(|&n| self.nodes[n as usize].state == state);
            parent = known.or_else(|| {
                let new = Some(self.nodes.len() as u32);
                self.nodes.push(Node { state, child: None, sibling: first, core: None });
                match parent {
                    Some(parent) => self.nodes[parent as usize].child = new,
                    None => self.tops[state.index()] = new,
                }
                new
            });
        }
        parent.map_or(core, |last| *self.nodes[last as usize].core.get_or_insert(core))
    }

    fn siblings(&self, first: Link) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(first, |&node| self.nodes[node as usize].sibling)
    }

    fn top(&self, state: StateId) -> Link {
        self.tops.get(state.index()).copied().flatten()
    }

    /// A core among `states`.
    pub fn within(&mut self, states: &[StateId]) -> Option<CoreId> {
        let mut open: Vec<u32> = states.iter().filter_map(|&q| self.top(q)).collect();
        self.supplied.clear();
        states.iter().for_each(|q| _ = self.supplied.insert(q.index()));
        while let Some(node) = open.pop() {
            let Node { core: None, child, .. } = self.nodes[node as usize] else {
                return self.nodes[node as usize].core;
            };
            let present = |&n: &u32| self.supplied.contains(self.nodes[n as usize].state.index());
            open.extend(self.siblings(child).filter(present));
        }
        None
    }

    /// Whether some core lies among `states`, which are sorted. Those before `first` may be missed.
    pub fn any_within(&mut self, first: u32, states: &[StateId]) -> bool {
        let recent = &self.cores[first as usize..];
        if recent.len() > FEW_CORES {
            return self.within(states).is_some();
        }
        recent.iter().any(|core| core.iter().rev().all(|q| states.binary_search(q).is_ok()))
    }

    /// A way for the refuter to reach a core from a letter.
    pub fn conflict(
        &mut self,
        automaton: &Automaton,
        demands: &Demands,
        budget: &Budget,
    ) -> Result<Option<Conflict>, Stop> {
        if self.cores.is_empty() {
            return Ok(None);
        }
        self.supplied.clear();
        self.supplied_states.clear();
        self.supplies.clear();
        self.first_supply.resize(automaton.acg.states.len(), 0);
        // The atoms that every successor serves come last, and so first in each list.
        for (atom, demand) in demands.atoms() {
            for &q in automaton.targets(atom) {
                let new = self.supplied.insert(q.index());
                let next = (!new).then_some(self.first_supply[q.index()]);
                if new {
                    self.supplied_states.push(q);
                }
                self.first_supply[q.index()] = self.supplies.len() as u32;
                self.supplies.push(Supply { atom, demand, next });
            }
        }
        let (atoms, chosen) = (Vec::new(), Vec::new());
        let mut search = Search { cores: self, automaton, demands, budget, atoms, chosen };
        let mut tops = self.supplied_states.iter().filter_map(|&q| self.top(q));
        let core = tops.find_map(|top| search.enter(top));
        budget.check()?;
        Ok(core.map(|core| Conflict { atoms: search.atoms, core }))
    }
}

struct Search<'a> {
    cores: &'a Cores,
    budget: &'a Budget,
    automaton: &'a Automaton,
    demands: &'a Demands,
    atoms: Vec<StateId>,
    chosen: Vec<u32>,
}

impl Search<'_> {
    /// Supplies the node's state in each way that fits the demands chosen so far.
    fn enter(&mut self, node: u32) -> Option<CoreId> {
        let cores = self.cores;
        let node = cores.nodes[node as usize];
        if !cores.supplied.contains(node.state.index()) {
            return None;
        }
        let first = cores.supplies[cores.first_supply[node.state.index()] as usize];
        let supplies =
            std::iter::successors(Some(first), |s| Some(cores.supplies[s.next? as usize]));
        let free = |supply: &Supply| supply.demand.is_none_or(|d| self.chosen.contains(&d));
        if let Some(supply) = supplies.clone().find(free) {
            return self.descend(supply.atom, node);
        }
        for Supply { atom, demand, .. } in supplies {
            self.budget.check().ok()?;
            let demand = demand?;
            let acg = &self.automaton.acg;
            if self
                .chosen
                .iter()
                .all(|&d| self.demands.compatible(acg, d as usize, demand as usize))
            {
                self.chosen.push(demand);
                if let found @ Some(_) = self.descend(atom, node) {
                    return found;
                }
                self.chosen.pop();
            }
        }
        None
    }

    fn descend(&mut self, atom: StateId, node: Node) -> Option<CoreId> {
        self.atoms.push(atom);
        let deeper = || self.cores.siblings(node.child).find_map(|child| self.enter(child));
        let found = node.core.or_else(|| deep(deeper));
        if found.is_none() {
            self.atoms.pop();
        }
        found
    }
}
