//! From the logs of a search to a [`Refutation`]: mark what the last core rests on, and go through
//! that in the order in which it was found.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use amc_acg::epsilon::path;
use amc_acg::universal::{ComponentId, Tracker};
use amc_acg::{State, StateId};
use amc_base::{Budget, Marks, Stop};
use amc_boolean::cdcl::{Lit, Log, StepId};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::cores::CoreId;
use super::explore::Explorer;
use super::journal::{self, Derivation, Journal, Reason};
use crate::refutation::{Case, Clause, Node, Refutation, Rule, Step, Thread, Variable, conditions};

/// The refutation of `roots`, whose parts hold the core.
pub fn refutation(
    explorer: &Explorer,
    roots: &[StateId],
    core: CoreId,
    budget: &Budget,
) -> Result<Refutation, Stop> {
    let (log, journal) = explorer.letters.logs().expect("the search has kept its logs");
    let needed = Needed::by(core, log, journal, budget)?;
    let mut trimmer = Trimmer {
        explorer,
        log,
        journal,
        meanings: explorer.letters.meanings().collect(),
        node_places: needed.nodes.iter().copied().zip(0..).collect(),
        sessions: needed.nodes.iter().map(|&node| (journal.nodes[node].exhaustive, node)).collect(),
        places: FxHashMap::default(),
        unfoldings: FxHashMap::default(),
        node_cores: FxHashMap::default(),
        steps: Vec::new(),
        nodes: Vec::new(),
    };
    let mut unclosed = &Vec::from_iter(needed.nodes)[..];
    for step in needed.steps.into_iter().map(Some).chain([None]) {
        budget.check()?;
        while let Some(&first) = unclosed.first()
            && step.is_none_or(|step| journal.nodes[first].closed <= step)
        {
            let cycle;
            (cycle, unclosed) = unclosed
                .split_at(unclosed.partition_point(|&node| node < journal.nodes[first].cycle.end));
            trimmer.close(cycle, budget)?;
        }
        if let Some(step) = step {
            trimmer.copy(step);
        }
    }
    let last = trimmer.core_step(core);
    let (hints, used) = trimmer.lead_to(last, roots.iter().copied());
    trimmer.push(negations(used), Rule::Propagation(hints));
    let Trimmer { steps, nodes, .. } = trimmer;
    Ok(Refutation { automaton: Arc::clone(&explorer.automaton), steps, nodes })
}

/// The steps of the log and the nodes of the journal that a core rests on.
struct Needed {
    /// Sorted.
    steps: Vec<StepId>,
    nodes: BTreeSet<usize>,
}

impl Needed {
    fn by(core: CoreId, log: &Log, journal: &Journal, budget: &Budget) -> Result<Self, Stop> {
        let mut needed = Self { steps: Vec::new(), nodes: BTreeSet::new() };
        let mut seen = Marks::default();
        // A case needs the node that it leads to only if it is needed itself.
        let mut next_of_case = FxHashMap::default();
        let mut open = vec![journal.derivations[core.index()]];
        while let Some(derivation) = open.pop() {
            budget.check()?;
            match derivation {
                Derivation::Node(node) if needed.nodes.insert(node) => {
                    let node = &journal.nodes[node];
                    next_of_case.extend(node.cases.iter().map(|case| (case.step, case.next)));
                    open.push(Derivation::Query(node.exhaustive));
                }
                Derivation::Query(step) if seen.insert(step.index()) => {
                    needed.steps.push(step);
                    open.extend(log.hints(step).map(Derivation::Query));
                    match journal.reasons.get(&step) {
                        Some(Reason::Successor(core)) => {
                            open.push(journal.derivations[core.index()])
                        }
                        Some(Reason::Case) => open.push(Derivation::Node(next_of_case[&step])),
                        _ => {}
                    }
                }
                _ => {}
            }
        }
        needed.steps.sort_unstable();
        Ok(needed)
    }
}

struct Trimmer<'a> {
    explorer: &'a Explorer,
    log: &'a Log,
    journal: &'a Journal,
    /// What the SAT solver's literals stand for. Both of a proposition may be states.
    meanings: FxHashMap<Lit, Variable>,
    node_places: FxHashMap<usize, usize>,
    /// The nodes, by the last step of their sessions.
    sessions: BTreeMap<StepId, usize>,
    places: FxHashMap<StepId, usize>,
    /// The steps by which a conjunction gives a part.
    unfoldings: FxHashMap<(StateId, StateId), usize>,
    node_cores: FxHashMap<usize, usize>,
    steps: Vec<Step>,
    nodes: Vec<Node>,
}

fn negations(states: impl IntoIterator<Item = StateId>) -> Clause {
    states.into_iter().map(|q| (Variable::State(q), false)).collect()
}

impl Trimmer<'_> {
    fn push(&mut self, clause: Clause, rule: Rule) -> usize {
        self.steps.push(Step { clause, rule });
        self.steps.len() - 1
    }

    fn copy(&mut self, step: StepId) {
        let mut clause = self.clause(step);
        let hints = || self.log.hints(step).map(|hint| self.places[&hint]).collect();
        let rule = match self.journal.reasons.get(&step) {
            None => Rule::Propagation(hints()),
            Some(&Reason::Clash(clash)) => Rule::Clash(clash),
            Some(Reason::Turns) => Rule::Turns,
            Some(Reason::Case) => Rule::Case,
            Some(Reason::Loop) => Rule::Loop(self.odd_loop(conditions(&clause).collect())),
            Some(Reason::Unfolding) => {
                clause.rotate_right(1);
                Rule::Unfolding
            }
            Some(&Reason::Successor(core)) => {
                // Where the clause served for one session only, it still holds for ever.
                clause.retain(|(variable, _)| !matches!(variable, Variable::Node(_)));
                let atoms = conditions(&clause).collect();
                Rule::Successor(self.lead_to(self.core_step(core), self.targets(atoms)).0)
            }
        };
        let place = self.push(clause, rule);
        self.places.insert(step, place);
    }

    /// The end of a session with cases says that one of them applies. It comes first.
    fn clause(&self, step: StepId) -> Clause {
        let mut clause = Clause::new();
        let mut seen = FxHashSet::default();
        for lit in self.log.clause(step).filter(|&lit| seen.insert(lit)) {
            if lit != !Lit::SESSION {
                clause.push(match self.meanings.get(&!lit) {
                    Some(variable) => (variable.clone(), false),
                    None => (self.meanings[&lit].clone(), true),
                });
            } else if let Some((_, node)) = self.sessions.range(step..).next()
                && self.journal.nodes[*node].cases[0].step <= step
            {
                clause.insert(0, (Variable::Node(self.node_places[node]), true));
            }
        }
        clause
    }

    fn targets(&self, states: Vec<StateId>) -> impl Iterator<Item = StateId> + use<> {
        let acg = &self.explorer.automaton.acg;
        let target = |q| if let State::Atom(atom) = acg[q] { Some(atom.target) } else { None };
        states.into_iter().filter_map(target).collect::<Vec<_>>().into_iter()
    }

    fn core_step(&self, core: CoreId) -> usize {
        match self.journal.derivations[core.index()] {
            Derivation::Query(step) => self.places[&step],
            Derivation::Node(node) => self.node_cores[&node],
        }
    }

    /// The hints by which some states give the conditions of a step, and then that step; and those of
    /// the states that are used.
    fn lead_to(
        &mut self,
        step: usize,
        states: impl Iterator<Item = StateId>,
    ) -> (Vec<usize>, Vec<StateId>) {
        // Each conjunct, with the conjunction in which it was found first.
        let mut parents: IndexMap<StateId, Option<StateId>, FxBuildHasher> =
            states.map(|q| (q, None)).collect();
        let mut next = 0;
        while let Some((&q, _)) = parents.get_index(next) {
            next += 1;
            for &part in self.explorer.automaton.conjuncts(q).unwrap_or_default() {
                parents.entry(part).or_insert(Some(q));
            }
        }
        let mut wanted: FxHashSet<StateId> = self.steps[step].conditions().collect();
        let (mut hints, mut used) = (vec![step], Vec::new());
        for (&q, &parent) in parents.iter().rev() {
            match parent {
                _ if !wanted.contains(&q) => {}
                None => used.push(q),
                Some(parent) => {
                    wanted.insert(parent);
                    hints.push(self.unfolding(parent, q));
                }
            }
        }
        hints.reverse();
        (hints, used)
    }

    fn unfolding(&mut self, conjunction: StateId, part: StateId) -> usize {
        *self.unfoldings.entry((conjunction, part)).or_insert_with(|| {
            let clause = vec![(Variable::State(conjunction), false), (Variable::State(part), true)];
            self.steps.push(Step { clause, rule: Rule::Unfolding });
            self.steps.len() - 1
        })
    }

    fn odd_loop(&self, members: FxHashSet<StateId>) -> Vec<StateId> {
        let automaton = &self.explorer.automaton;
        let (acg, components) = (&automaton.acg, &automaton.components);
        let top = members
            .iter()
            .copied()
            .max_by_key(|&q| (acg[q].colour(), q))
            .expect("a loop has a state");
        let inside = |q: StateId| members.contains(&q);
        let next = acg[top].epsilon_moves()[0];
        let back = path(acg, next, top, None, inside).expect("the states are strongly connected");
        [top].into_iter().chain(back).filter(|&q| !components.is_decision(q)).collect()
    }

    /// Adds the needed nodes of one cycle, and their cores.
    fn close(&mut self, nodes: &[usize], budget: &Budget) -> Result<(), Stop> {
        let cycle = self.nodes.len()..self.nodes.len() + nodes.len();
        for &node in nodes {
            budget.check()?;
            let record = &self.journal.nodes[node];
            let mut cases = Vec::new();
            for case in &record.cases {
                if let Some(&step) = self.places.get(&case.step) {
                    cases.push(self.case(case, step));
                }
            }
            let tracked: BTreeSet<ComponentId> = cases
                .iter()
                .flat_map(|case| &case.traces)
                .map(|&(component, _)| component)
                .collect();
            let threads = tracked.into_iter().flat_map(|it| self.threads(it, record)).collect();
            let exhaustive = self.places[&record.exhaustive];
            self.nodes.push(Node { cycle: cycle.clone(), exhaustive, threads, cases });
        }
        for (&node, place) in nodes.iter().zip(cycle) {
            let exhaustive = self.nodes[place].exhaustive;
            let never = self.push(vec![(Variable::Node(place), false)], Rule::Cycle(place));
            let mut core = self.steps[exhaustive].clause.clone();
            core.retain(|(variable, _)| !matches!(variable, Variable::Node(_)));
            let core = self.push(core, Rule::Propagation(vec![never, exhaustive]));
            self.node_cores.insert(node, core);
        }
        Ok(())
    }

    fn case(&mut self, case: &journal::Case, step: usize) -> Case {
        let automaton = Arc::clone(&self.explorer.automaton);
        let (acg, components) = (&automaton.acg, &automaton.components);
        let conditions: FxHashSet<StateId> = self.steps[step].conditions().collect();
        let trace = |trace: &journal::Trace| {
            let component = &components[trace.component];
            let bad = (trace.bad && !component.weak).then_some(component.lowest_bad);
            let allowed = |q| {
                components.contains(trace.component, q)
                    && (!components.is_decision(q) || conditions.contains(&q))
            };
            let mut states =
                path(acg, trace.source, trace.atom, bad, allowed).expect("the letter had it");
            states.retain(|&q| !components.is_decision(q));
            (trace.component, states)
        };
        let traces = case.traces.iter().map(trace).collect();
        let exhaustive = self.places[&self.journal.nodes[case.next].exhaustive];
        let targets = self.targets(self.steps[step].conditions().collect());
        Case {
            step,
            next: self.node_places[&case.next],
            hints: self.lead_to(exhaustive, targets).0,
            traces,
        }
    }

    fn threads(&self, component: ComponentId, node: &journal::Node) -> Vec<Thread> {
        let trackers = &self.explorer.successors.trackers;
        let memory = || {
            let found =
                trackers.memories(node.memory).iter().find(|(other, _)| *other == component);
            found.expect("a trace starts in the memory").1
        };
        let thread = |rank, waiting| Thread { component, rank, waiting, advanced: Vec::new() };
        match self.explorer.automaton.components[component].tracker {
            Tracker::Single(q) => vec![thread(0, vec![q])],
            Tracker::Breakpoint => vec![thread(0, trackers.breakpoint(memory()).to_vec())],
            Tracker::Safra => {
                let forest = trackers.forest(memory());
                let mut threads: Vec<Thread> =
                    (0..forest.node_count() as u32).map(|rank| thread(rank, Vec::new())).collect();
                for (&q, &home) in forest.states().iter().zip(forest.homes()) {
                    threads[home as usize].waiting.push(StateId(q));
                    for ancestor in
                        std::iter::successors(forest.parent(home), |&rank| forest.parent(rank))
                    {
                        threads[ancestor as usize].advanced.push(StateId(q));
                    }
                }
                threads
            }
        }
    }
}
