//! The automaton as diagrams. A letter is a value for each proposition and atom, and a position one
//! for each state that an atom can make active.
//!
//! The invariants among the roots are active everywhere, so they need no variable, and nor do the
//! atoms that hand them on.

use amc_acg::universal::{ComponentId, Tracker};
use amc_acg::{State, StateId};
use amc_base::{Components, Stop, deep};
use amc_boolean::bdd::{Bdd, Manager, Substitution, Var};
use amc_syntax::PropId;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{compatible, order};
use crate::lazy::Automaton;
use crate::tuning::{CLUSTER_NODES, MOST_SYMBOLIC_STATES};

type States = IndexSet<StateId, FxBuildHasher>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Variable {
    Proposition(PropId),
    Atom(StateId),
    Active(StateId),
}

/// A rejecting component whose traces all pass one state at each step.
pub struct Eventuality {
    component: ComponentId,
    source: StateId,
    atoms: Vec<StateId>,
    pub is_active: Bdd,
}

pub struct Encoding<'a> {
    automaton: &'a Automaton,
    pub manager: Manager,
    pub eventualities: Vec<Eventuality>,
    /// For each state, the letters that satisfy it.
    satisfying: FxHashMap<StateId, Bdd>,
    /// What the first letter must satisfy beside the invariants.
    start: Vec<Bdd>,
    /// Together: the letter satisfies the invariants and the position. With each come the letter's
    /// variables that no later one mentions.
    clusters: Vec<(Bdd, Bdd)>,
    /// Nothing is active.
    empty_position: Bdd,
    /// Puts the atoms that make a state active in its place.
    suppliers: Substitution,
    compatible: Vec<Bdd>,
}

/// Which states matter, before they have variables.
struct Layout<'a> {
    automaton: &'a Automaton,
    /// Each comes after its ε-moves.
    states: Vec<StateId>,
    invariants: States,
    atoms: Vec<StateId>,
    /// The states that can be active, with the atoms that make them so.
    targets: IndexMap<StateId, Vec<StateId>, FxBuildHasher>,
}

impl<'a> Layout<'a> {
    fn new(automaton: &'a Automaton, roots: &States) -> Option<Self> {
        let Automaton { acg, components, .. } = automaton;
        let mut reached = roots.clone();
        let mut next = 0;
        while let Some(&q) = reached.get_index(next) {
            next += 1;
            reached.extend(acg[q].successors());
            let is_eventuality = |it: ComponentId| {
                components[it].weak && matches!(components[it].tracker, Tracker::Single(_))
            };
            if next > MOST_SYMBOLIC_STATES || !components.around(q).all(is_eventuality) {
                return None;
            }
        }
        let (mut states, mut is_guarded) = (Vec::new(), true);
        let moves = |q| acg[StateId(q)].epsilon_moves().iter().map(|r| r.0);
        Components::default().search(reached.iter().map(|q| q.0), moves, |members, is_cyclic| {
            states.push(StateId(members[0]));
            is_guarded &= !is_cyclic;
        });
        let is_invariant = |&q: &StateId| {
            automaton.body_of_invariant(q).is_some() && components.around(q).next().is_none()
        };
        let invariants: States = roots.iter().copied().filter(is_invariant).collect();
        let has_variable = |q: &StateId| match acg[*q] {
            State::Atom(atom) => !invariants.contains(&atom.target),
            _ => false,
        };
        let atoms: Vec<StateId> = states.iter().copied().filter(has_variable).collect();
        let mut targets: IndexMap<_, Vec<_>, _> = IndexMap::default();
        for &atom in &atoms {
            for &q in automaton.targets(atom).iter().filter(|q| !invariants.contains(*q)) {
                targets.entry(q).or_default().push(atom);
            }
        }
        is_guarded.then_some(Self { automaton, states, invariants, atoms, targets })
    }

    /// The variable of a literal or an atom, if it has one.
    fn variable(&self, q: StateId) -> Option<Variable> {
        match self.automaton.acg[q] {
            State::Literal(p, _) => Some(Variable::Proposition(p)),
            State::Atom(atom) if !self.invariants.contains(&atom.target) => Some(Variable::Atom(q)),
            _ => None,
        }
    }

    /// The states where a descent from `q` ends that goes through the states that `passes`.
    fn leaves(&self, q: StateId, passes: impl Fn(&State) -> bool) -> Vec<StateId> {
        let acg = &self.automaton.acg;
        let (mut found, mut next) = (States::from_iter([q]), 0);
        while let Some(&r) = found.get_index(next) {
            next += 1;
            if passes(&acg[r]) {
                found.extend(acg[r].epsilon_moves());
            }
        }
        found.into_iter().filter(|&r| !passes(&acg[r])).collect()
    }

    /// What a letter must satisfy: always, or where a state is active.
    fn constraints(&self) -> Vec<(Option<StateId>, StateId)> {
        let conjuncts = |q| self.leaves(q, |it| matches!(it, State::All(_) | State::Coloured(..)));
        let always = self.invariants.iter().flat_map(|&q| conjuncts(q)).map(|r| (None, r));
        let of_target = |&q: &StateId| conjuncts(q).into_iter().map(move |r| (Some(q), r));
        always.chain(self.targets.keys().flat_map(of_target)).collect()
    }

    /// All variables, in an order that keeps related ones together.
    fn variables(&self, constraints: &[(Option<StateId>, StateId)]) -> Vec<Variable> {
        let acg = &self.automaton.acg;
        let mut all: IndexSet<Variable, FxBuildHasher> =
            self.states.iter().filter_map(|&q| self.variable(q)).collect();
        all.extend(self.targets.keys().map(|&q| Variable::Active(q)));
        let mut groups: Vec<Vec<Variable>> = Vec::new();
        for &(active, q) in constraints {
            let leaves = self.leaves(q, |it| !matches!(it, State::Literal(..) | State::Atom(_)));
            let mentioned = leaves.into_iter().filter_map(|r| self.variable(r));
            groups.push(mentioned.chain(active.map(Variable::Active)).collect());
        }
        for (&q, atoms) in &self.targets {
            groups.extend(atoms.iter().map(|&it| vec![Variable::Atom(it), Variable::Active(q)]));
        }
        for agent in 0..acg.agent_count {
            let is_member = |q: &&StateId| acg.members(acg.atom(**q).coalition).contains(agent);
            groups.push(self.atoms.iter().filter(is_member).map(|&q| Variable::Atom(q)).collect());
        }
        let numbers = |group: &Vec<Variable>| {
            let numbers = group.iter().map(|it| all.get_index_of(it).expect("it is a variable"));
            Vec::from_iter(FxHashSet::from_iter(numbers))
        };
        let groups: Vec<Vec<usize>> = groups.iter().map(numbers).collect();
        order::clustered(all.len(), &groups).into_iter().map(|at| all[at]).collect()
    }
}

impl<'a> Encoding<'a> {
    /// `None` if the method does not apply.
    pub fn new(
        automaton: &'a Automaton,
        roots: &[StateId],
        manager: &Manager,
    ) -> Result<Option<Self>, Stop> {
        let Automaton { acg, components, .. } = automaton;
        let roots: States = roots.iter().flat_map(|&q| automaton.parts(q)).copied().collect();
        let Some(layout) = Layout::new(automaton, &roots) else { return Ok(None) };
        let constraints = layout.constraints();
        let vars: FxHashMap<Variable, Var> =
            layout.variables(&constraints).into_iter().map(|it| (it, manager.new_var())).collect();
        let is_active = |q| manager.literal(vars[&Variable::Active(q)], true);

        let mut satisfying: FxHashMap<StateId, Bdd> = FxHashMap::default();
        let conjuncts: Vec<StateId> = constraints.iter().map(|&(_, q)| q).collect();
        let start: Vec<StateId> = roots.difference(&layout.invariants).copied().collect();
        for &q in conjuncts.iter().chain(&start).chain(&layout.atoms) {
            satisfy(q, &layout, &vars, &mut satisfying, manager)?;
        }
        let mut eventualities: IndexMap<ComponentId, Eventuality> = IndexMap::new();
        for &q in &layout.states {
            let Some(component) = components.around(q).next() else { continue };
            let Tracker::Single(source) = components[component].tracker else {
                unreachable!("the layout has no other")
            };
            let new = || Eventuality {
                component,
                source,
                atoms: Vec::new(),
                is_active: is_active(source),
            };
            let eventuality = eventualities.entry(component).or_insert_with(new);
            if let State::Atom(_) = acg[q] {
                eventuality.atoms.push(q);
            }
            for &r in acg[q].epsilon_moves().iter().filter(|&&r| !components.contains(component, r))
            {
                satisfy(r, &layout, &vars, &mut satisfying, manager)?;
            }
        }

        let part = |&(active, q): &(Option<StateId>, StateId)| match active {
            Some(active) => !is_active(active) | &satisfying[&q],
            None => satisfying[&q].clone(),
        };
        let in_letter = vars.iter().filter(|(it, _)| !matches!(it, Variable::Active(_)));
        let supply = |(&q, atoms): (&StateId, &Vec<StateId>)| {
            (vars[&Variable::Active(q)], manager.any(atoms.iter().map(|it| satisfying[it].clone())))
        };
        let atoms: Vec<_> = layout.atoms.iter().map(|&q| (q, satisfying[&q].clone())).collect();
        let inactive = layout.targets.keys().map(|&q| (vars[&Variable::Active(q)], false));
        Ok(Some(Self {
            automaton,
            manager: manager.clone(),
            eventualities: eventualities.into_values().collect(),
            start: start.iter().map(|q| satisfying[q].clone()).collect(),
            clusters: clusters(
                constraints.iter().map(part).collect(),
                in_letter.map(|it| *it.1),
                manager,
            ),
            empty_position: manager.cube(inactive),
            suppliers: manager.substitution(layout.targets.iter().map(supply)),
            compatible: compatible::sets(automaton, &atoms, manager),
            satisfying,
        }))
    }

    /// The positions that have one of these letters.
    pub fn positions_with(&self, letters: &Bdd) -> Bdd {
        self.clusters
            .iter()
            .fold(letters.clone(), |so_far, (part, done)| so_far.and_exists(part, done))
    }

    /// Whether one of these letters satisfies the roots.
    pub fn has_start(&self, letters: &Bdd) -> bool {
        let mut so_far = self.start.iter().fold(letters.clone(), |so_far, part| so_far & part);
        for (part, done) in &self.clusters {
            so_far = so_far.and_exists(&part.cofactor(&self.empty_position), done);
        }
        !so_far.is_false()
    }

    /// For each agent that may move, the letters whose directions all lead to these positions. If an
    /// atom is given, only the directions that serve it count.
    pub fn letters_into(&self, positions: &Bdd, atom: Option<StateId>) -> Result<Vec<Bdd>, Stop> {
        let mut losing = !positions.compose(&self.suppliers);
        if let Some(atom) = atom {
            losing &= &self.satisfying[&atom];
        }
        let mut known = FxHashMap::default();
        let avoiding = |sets: &Bdd| Ok(!compatible::supersets(&(sets & &losing), &mut known)?);
        self.compatible.iter().map(avoiding).collect()
    }

    /// The letters among `staying` that end the eventuality, or carry it on only to these positions.
    pub fn letters_towards(
        &self,
        eventuality: &Eventuality,
        positions: &Bdd,
        staying: &[Bdd],
    ) -> Result<Bdd, Stop> {
        let mut by_mover = vec![FxHashMap::default(); staying.len()];
        for &atom in &eventuality.atoms {
            for (known, letters) in
                by_mover.iter_mut().zip(self.letters_into(positions, Some(atom))?)
            {
                known.insert(atom, letters & &self.satisfying[&atom]);
            }
        }
        let letters = |(mut known, staying): (FxHashMap<StateId, Bdd>, &Bdd)| {
            self.satisfying_within(eventuality.component, eventuality.source, &mut known) & staying
        };
        Ok(self.manager.any(by_mover.into_iter().zip(staying).map(letters)))
    }

    /// The letters that satisfy a state, where those for the component's atoms are `known`.
    fn satisfying_within(
        &self,
        component: ComponentId,
        q: StateId,
        known: &mut FxHashMap<StateId, Bdd>,
    ) -> Bdd {
        if !self.automaton.components.contains(component, q) {
            return self.satisfying[&q].clone();
        }
        if !known.contains_key(&q) {
            let state = &self.automaton.acg[q];
            let part = |&r: &StateId| deep(|| self.satisfying_within(component, r, known));
            let letters = connect(state, state.epsilon_moves().iter().map(part), &self.manager);
            known.insert(q, letters);
        }
        known[&q].clone()
    }
}

/// Notes the letters that satisfy a state, and those for the states below it.
fn satisfy(
    q: StateId,
    layout: &Layout,
    vars: &FxHashMap<Variable, Var>,
    known: &mut FxHashMap<StateId, Bdd>,
    manager: &Manager,
) -> Result<(), Stop> {
    if known.contains_key(&q) {
        return Ok(());
    }
    let state = &layout.automaton.acg[q];
    for &r in state.epsilon_moves() {
        deep(|| satisfy(r, layout, vars, known, manager))?;
    }
    let letters = match layout.variable(q) {
        Some(variable) => {
            manager.literal(vars[&variable], !matches!(state, State::Literal(_, false)))
        }
        None => connect(state, state.epsilon_moves().iter().map(|r| known[r].clone()), manager),
    };
    known.insert(q, letters);
    manager.check()
}

fn connect(state: &State, parts: impl Iterator<Item = Bdd>, manager: &Manager) -> Bdd {
    if let State::Any(_) = state { manager.any(parts) } else { manager.all(parts) }
}

/// Joins neighbouring parts, from the bottom of the order up, and tells when each of the variables
/// can be quantified.
fn clusters(
    mut parts: Vec<Bdd>,
    vars: impl Iterator<Item = Var>,
    manager: &Manager,
) -> Vec<(Bdd, Bdd)> {
    parts.sort_by_cached_key(|part| std::cmp::Reverse(part.branch().map(|it| manager.level(it.0))));
    let mut joined = vec![manager.constant(true)];
    for part in parts {
        let last = joined.len() - 1;
        match &joined[last] & &part {
            both if both.size() <= CLUSTER_NODES => joined[last] = both,
            _ => joined.push(part),
        }
    }
    let mut last_use = FxHashMap::default();
    for (at, cluster) in joined.iter().enumerate() {
        last_use.extend(cluster.support().into_iter().map(|var| (var, at)));
    }
    let mut ending = vec![Vec::new(); joined.len()];
    for var in vars {
        // One that no cluster mentions is quantified first.
        ending[last_use.get(&var).copied().unwrap_or(0)].push(var);
    }
    joined.into_iter().zip(ending.into_iter().map(|vars| manager.set(vars))).collect()
}
