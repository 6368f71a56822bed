//! Lemmas 2 and 3: once the letter fixes every choice the automaton is universal, and a branch is
//! rejected exactly if one of its traces is.
//!
//! A rejected trace ends up in a cycle whose highest colour is odd. Each strongly connected set of
//! states with such a highest colour is a [`RejectingComponent`]: a Büchi automaton for bad traces.
//! They are tracked apart from each other, each by the cheapest construction that determinises it.

use amc_base::{Budget, Components, Marks, Stop};

use crate::{Acg, Colour, Origin, State, StateId};

/// A rejecting component of an [`Acg`]. Inner components have higher ids than those around them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ComponentId(pub u32);

/// What it takes to track a component deterministically.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tracker {
    /// All its traces pass through this one state at each step, so no memory is needed.
    Single(StateId),
    /// Every trace that stays in it is bad: a breakpoint set.
    Breakpoint,
    /// A Safra–Piterman forest.
    Safra,
}

/// A set of states in which a trace is rejected if it stays there and sees a bad colour for ever.
#[derive(Clone, Debug)]
pub struct RejectingComponent {
    pub tracker: Tracker,
    /// The colours from here on are all odd in this component.
    pub lowest_bad: Colour,
    /// Whether every cycle in it sees a bad colour.
    pub weak: bool,
    /// Whether it has a cycle of ε-moves.
    pub unguarded: bool,
    parent: Option<ComponentId>,
    /// The components inside it are those from its own id up to this one.
    last_inner: ComponentId,
}

/// The rejecting components of an automaton. Any two are nested or disjoint.
#[derive(Clone, Debug, Default)]
pub struct RejectingComponents {
    components: Vec<RejectingComponent>,
    innermost: Vec<Option<ComponentId>>,
    /// The states from here on are decisions.
    first_decision: u32,
}

impl RejectingComponents {
    /// Finds the components. With `cheap` off, all are tracked by Safra's construction.
    ///
    /// It also puts a *decision* state on each branch of a disjunction that stays in a component. The
    /// states that a letter reaches then tell which way every dangerous trace goes.
    pub fn find(acg: &mut Acg, cheap: bool, budget: &Budget) -> Result<Self, Stop> {
        let mut found = Self { innermost: vec![None; acg.states.len()], ..Self::default() };
        let mut search = Search::default();
        let everything: Vec<StateId> = acg.ids().collect();
        let cycles = search.cycles(acg, &everything, State::successors);
        let mut work: Vec<_> = cycles.into_iter().map(|states| (states, None)).collect();
        while let Some((states, mut around)) = work.pop() {
            budget.check()?;
            let colours = || states.iter().map(|&q| acg[q].colour());
            let Some(odd) = colours().filter(|c| c.is_odd()).max() else { continue };
            let even = colours().filter(|c| !c.is_odd()).max().unwrap_or_default();
            let lower: Vec<StateId> =
                states.iter().copied().filter(|&q| acg[q].colour() <= odd.min(even)).collect();
            let inner = search.cycles(acg, &lower, State::successors);
            if odd > even {
                let id = ComponentId(found.components.len() as u32);
                found.components.push(RejectingComponent {
                    tracker: if cheap {
                        tracker(acg, &states, inner.is_empty())
                    } else {
                        Tracker::Safra
                    },
                    lowest_bad: Colour(even.0 + 1),
                    weak: inner.is_empty(),
                    unguarded: !search.cycles(acg, &states, State::epsilon_moves).is_empty(),
                    parent: around,
                    last_inner: id,
                });
                around = Some(id);
                states.iter().for_each(|q| found.innermost[q.index()] = around);
            }
            work.extend(inner.into_iter().map(|states| (states, around)));
        }
        for at in (0..found.components.len()).rev() {
            if let RejectingComponent { parent: Some(parent), last_inner, .. } =
                found.components[at]
            {
                let outer = &mut found.components[parent.0 as usize].last_inner;
                *outer = last_inner.max(*outer);
            }
        }
        found.add_decisions(acg);
        Ok(found)
    }

    fn add_decisions(&mut self, acg: &mut Acg) {
        self.first_decision = acg.states.len() as u32;
        for q in acg.ids().filter(|q| self.innermost[q.index()].is_some()).collect::<Vec<_>>() {
            let State::Any(mut branches) = acg[q].clone() else { continue };
            for branch in &mut branches {
                let shared = self.around(q).find(|&component| self.contains(component, *branch));
                if shared.is_some() {
                    *branch = acg.push(State::All([*branch].into()), Origin::Piece);
                    self.innermost.push(shared);
                }
            }
            acg.states[q.index()] = State::Any(branches);
        }
    }

    pub fn count(&self) -> usize {
        self.components.len()
    }

    /// The components that hold a state, innermost first.
    #[inline]
    pub fn around(&self, state: StateId) -> impl Iterator<Item = ComponentId> + '_ {
        std::iter::successors(self.innermost[state.index()], |&component| self[component].parent)
    }

    #[inline]
    pub fn contains(&self, component: ComponentId, state: StateId) -> bool {
        self.innermost[state.index()]
            .is_some_and(|t| component <= t && t <= self[component].last_inner)
    }

    /// Whether the state is a branch of a disjunction that stays in a component.
    #[inline]
    pub fn is_decision(&self, state: StateId) -> bool {
        state.0 >= self.first_decision
    }
}

impl std::ops::Index<ComponentId> for RejectingComponents {
    type Output = RejectingComponent;

    #[inline]
    fn index(&self, component: ComponentId) -> &RejectingComponent {
        &self.components[component.0 as usize]
    }
}

fn tracker(acg: &Acg, states: &[StateId], weak: bool) -> Tracker {
    let mut targets = states.iter().filter_map(|&q| match acg[q] {
        State::Atom(atom) => Some(atom.target),
        _ => None,
    });
    match targets.next() {
        Some(first) if targets.all(|other| other == first) => Tracker::Single(first),
        _ if weak => Tracker::Breakpoint,
        _ => Tracker::Safra,
    }
}

#[derive(Default)]
struct Search {
    components: Components,
    inside: Marks,
}

impl Search {
    /// The components with a cycle, in the graph that `edges` makes of `states`.
    fn cycles(
        &mut self,
        acg: &Acg,
        states: &[StateId],
        edges: fn(&State) -> &[StateId],
    ) -> Vec<Vec<StateId>> {
        self.inside.clear();
        for q in states {
            self.inside.insert(q.index());
        }
        let (inside, mut cycles) = (&self.inside, Vec::new());
        let successors =
            |q| edges(&acg[StateId(q)]).iter().filter(|r| inside.contains(r.index())).map(|r| r.0);
        self.components.search(states.iter().map(|q| q.0), successors, |component, cyclic| {
            if cyclic {
                cycles.push(component.iter().copied().map(StateId).collect());
            }
        });
        cycles
    }
}
