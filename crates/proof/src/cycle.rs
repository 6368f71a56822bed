//! The rule for eventualities that are put off for ever.
//!
//! Each case of a node has an edge to a node: where the case applies, some successor is in a case of
//! that node. If a set of nodes is never left, a state in one of them starts an endless walk. The
//! traces of the cases on the walk are moves that the winning strategy allows, so no endless chain of
//! them may be rejected. If every walk has such a chain, no case of these nodes ever applies.
//!
//! That every walk has one is shown by *threads*. A thread is a set of formulas at each node, of
//! which some have *advanced*: they have passed a bad priority since the thread last made progress.

use std::collections::BTreeMap;

use amc_base::Budget;
use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::terms::{Term, Terms};
use crate::{Checked, flaw, require};

type Graph<N> = DiGraphMap<N, (), FxBuildHasher>;

/// A group of traces, and a number within the group.
type ThreadName = (u32, u32);

struct Thread {
    members: FxHashSet<Term>,
    advanced: FxHashSet<Term>,
}

struct Trace {
    /// From a formula to an atom.
    path: Vec<Term>,
    /// The atom's target.
    target: Term,
}

#[derive(Default)]
struct Case {
    next: Option<u32>,
    /// By group.
    traces: FxHashMap<u32, Vec<Trace>>,
}

#[derive(Default)]
struct CycleNode {
    /// The places of the clauses of its cases.
    cases: Vec<usize>,
    threads: BTreeMap<ThreadName, Thread>,
}

/// The nodes and cases that are not closed yet, and the numbers of the closed nodes.
#[derive(Default)]
pub struct Cycles {
    nodes: FxHashMap<u32, CycleNode>,
    cases: FxHashMap<usize, Case>,
    closed: FxHashSet<u32>,
}

/// An edge, with the threads that go on along it and whether each makes progress.
struct Edge {
    from: u32,
    to: u32,
    threads: BTreeMap<ThreadName, bool>,
}

impl Cycles {
    pub fn is_closed(&self, node: u32) -> bool {
        self.closed.contains(&node)
    }

    fn open_node(&mut self, node: u32) -> Checked<&mut CycleNode> {
        require(!self.is_closed(node), "the node is closed already")?;
        Ok(self.nodes.entry(node).or_default())
    }

    fn open_case(&mut self, case: usize) -> Checked<&mut Case> {
        self.cases.get_mut(&case).map_or_else(|| flaw("the step is no case of an open node"), Ok)
    }

    pub fn add_case(&mut self, node: u32, case: usize) -> Checked<()> {
        self.open_node(node)?.cases.push(case);
        self.cases.insert(case, Case::default());
        Ok(())
    }

    pub fn add_thread(
        &mut self,
        node: u32,
        name: ThreadName,
        waiting: Vec<Term>,
        advanced: Vec<Term>,
    ) -> Checked<()> {
        let members: FxHashSet<Term> = waiting.iter().chain(&advanced).copied().collect();
        require(!members.is_empty(), "a thread needs a formula")?;
        let thread = Thread { members, advanced: advanced.into_iter().collect() };
        let is_new = self.open_node(node)?.threads.insert(name, thread).is_none();
        require(is_new, "the node has this thread already")
    }

    pub fn add_edge(&mut self, case: usize, next: u32) -> Checked<()> {
        require(self.open_case(case)?.next.replace(next).is_none(), "the case has an edge already")
    }

    pub fn add_trace(
        &mut self,
        case: usize,
        group: u32,
        path: Vec<Term>,
        target: Term,
    ) -> Checked<()> {
        self.open_case(case)?.traces.entry(group).or_default().push(Trace { path, target });
        Ok(())
    }

    /// Checks that no case of these nodes can apply.
    pub fn close(&mut self, numbers: &[u32], terms: &Terms, budget: &Budget) -> Checked<()> {
        let mut nodes = FxHashMap::default();
        let mut cases = Vec::new();
        for &number in numbers {
            let node = std::mem::take(self.open_node(number)?);
            self.closed.insert(number);
            for place in &node.cases {
                cases.push((number, self.cases.remove(place).expect("a case has one node")));
            }
            nodes.insert(number, node);
        }
        let groups = groups(cases.iter().map(|(_, case)| case), terms, budget)?;
        let mut edges = Vec::new();
        for (from, case) in &cases {
            let Some((&to, next)) = case.next.and_then(|to| nodes.get_key_value(&to)) else {
                return flaw(format!("a case of node {from} has no edge to one of these nodes"));
            };
            let mut threads = BTreeMap::new();
            for (&name, after) in &next.threads {
                budget.check()?;
                if let Some(before) = nodes[from].threads.get(&name)
                    && let Some(traces) = case.traces.get(&name.0)
                    && let Some(progress) = follow(before, traces, after, &groups[&name.0], terms)
                {
                    threads.insert(name, progress);
                }
            }
            edges.push(Edge { from: *from, to, threads });
        }
        every_walk_has_a_thread(edges, budget)
    }
}

/// What makes a chain of one group's traces a rejected one.
struct Group {
    /// The highest even priority on them. Any that is higher is odd, and so *bad*.
    highest_even: u32,
    /// Whether every endless chain passes bad priorities again and again.
    is_weak: bool,
}

impl Group {
    fn is_bad(&self, trace: &Trace, terms: &Terms) -> bool {
        trace.path.iter().any(|&term| terms.priority(term) > self.highest_even)
    }
}

fn groups<'a>(
    cases: impl Iterator<Item = &'a Case>,
    terms: &Terms,
    budget: &Budget,
) -> Checked<FxHashMap<u32, Group>> {
    let mut all: FxHashMap<u32, Vec<&Trace>> = FxHashMap::default();
    for (&number, traces) in cases.flat_map(|case| &case.traces) {
        all.entry(number).or_default().extend(traces);
    }
    let mut groups = FxHashMap::default();
    for (number, traces) in all {
        budget.check()?;
        let priorities = traces.iter().flat_map(|trace| &trace.path).map(|&it| terms.priority(it));
        let highest_even = priorities.filter(|priority| priority % 2 == 0).fold(0, u32::max);
        let mut group = Group { highest_even, is_weak: false };
        let harmless = traces.iter().filter(|trace| !group.is_bad(trace, terms));
        let graph = Graph::from_edges(harmless.map(|trace| (trace.path[0], trace.target)));
        group.is_weak = toposort(&graph, None).is_ok();
        groups.insert(number, group);
    }
    Ok(groups)
}

/// Whether the thread makes progress along an edge; `None` if it does not go on.
fn follow(
    before: &Thread,
    traces: &[Trace],
    after: &Thread,
    group: &Group,
    terms: &Terms,
) -> Option<bool> {
    let mut reached = FxHashSet::default();
    let mut advanced = FxHashSet::default();
    for trace in traces.iter().filter(|trace| before.members.contains(&trace.path[0])) {
        reached.insert(trace.target);
        if group.is_weak || before.advanced.contains(&trace.path[0]) || group.is_bad(trace, terms) {
            advanced.insert(trace.target);
        }
    }
    let goes_on = after.members.is_subset(&reached) && after.advanced.is_subset(&advanced);
    goes_on.then(|| after.advanced.is_empty() && after.members.is_subset(&advanced))
}

/// Checks that on every endless walk some thread goes on for ever and makes progress for ever.
///
/// A walk ends up in one strongly connected component. If a thread goes on along all its edges, the
/// walks that make progress for ever are dealt with, and the others end up without those edges.
fn every_walk_has_a_thread(edges: Vec<Edge>, budget: &Budget) -> Checked<()> {
    let mut graphs = vec![edges];
    while let Some(edges) = graphs.pop() {
        budget.check()?;
        for mut component in components(edges) {
            // For each thread that goes on along every edge: whether it makes progress on some.
            let mut lasting = component[0].threads.clone();
            for edge in &component {
                budget.check()?;
                lasting.retain(|name, _| edge.threads.contains_key(name));
                lasting.iter_mut().for_each(|(name, progress)| *progress |= edge.threads[name]);
            }
            if !lasting.values().any(|&progress| progress) {
                let node = component[0].from;
                return flaw(format!(
                    "no thread makes progress for ever on a cycle through node {node}"
                ));
            }
            component.retain(|edge| !lasting.keys().any(|name| edge.threads[name]));
            graphs.push(component);
        }
    }
    Ok(())
}

/// The edges within each strongly connected component that has any.
fn components(edges: Vec<Edge>) -> Vec<Vec<Edge>> {
    let graph = Graph::from_edges(edges.iter().map(|edge| (edge.from, edge.to)));
    let mut component_of = FxHashMap::default();
    let mut inside = Vec::new();
    for members in kosaraju_scc(&graph) {
        component_of.extend(members.into_iter().map(|node| (node, inside.len())));
        inside.push(Vec::new());
    }
    for edge in edges {
        if component_of[&edge.from] == component_of[&edge.to] {
            inside[component_of[&edge.from]].push(edge);
        }
    }
    inside.retain(|edges| !edges.is_empty());
    inside
}
