//! Automata under construction, whose conditions are decision diagrams.

use std::rc::Rc;

use amc_base::{Rows, Stop};
use amc_boolean::bdd::Bdd;
use amc_syntax::{FormulaId, Formulas};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{Alphabet, Automaton, Edge};

pub(crate) const REJECTING: u32 = 1;
pub(crate) const ACCEPTING: u32 = 2;

pub(crate) type Interner<T> = IndexSet<T, FxBuildHasher>;

/// An edge of a [`Graph`]. Its guard is satisfiable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    pub guard: Bdd,
    pub target: u32,
    pub colour: u32,
}

/// An automaton whose initial state is 0.
#[derive(Clone, Debug)]
pub struct Graph {
    pub states: Vec<Vec<Transition>>,
    /// In a Büchi automaton, for each state, path formulas whose conjunction it accepts.
    pub(crate) obligations: Vec<Rc<[FormulaId]>>,
}

/// The strongly connected components, each after all those that it reaches.
pub(crate) struct Components {
    pub members: Vec<Vec<u32>>,
    of: Vec<usize>,
}

impl Components {
    pub fn new(states: usize, edges: impl Iterator<Item = (u32, u32)>) -> Self {
        let edges = Vec::from_iter(edges);
        let (successors, mut members) = (Rows::group(states, edges.iter().copied()), Vec::new());
        amc_base::Components::default().search(
            0..states as u32,
            |state| successors.row(state).iter().copied(),
            |found, _| members.push(found.to_vec()),
        );
        let mut of = vec![0; states];
        for (component, states) in members.iter().enumerate() {
            states.iter().for_each(|&state| of[state as usize] = component);
        }
        Self { members, of }
    }

    pub fn of(&self, state: u32) -> usize {
        self.of[state as usize]
    }
}

impl Graph {
    /// Builds the part of an automaton that `initial` reaches. `edges` is given a state and a
    /// function that numbers states.
    pub fn explore<S: Clone + Eq + std::hash::Hash>(
        initial: S,
        edges: impl FnMut(&S, &mut dyn FnMut(S) -> u32) -> Result<Vec<Transition>, Stop>,
    ) -> Result<Self, Stop> {
        Self::explore_with_obligations(initial, |_| None, edges)
    }

    pub(crate) fn explore_with_obligations<S: Clone + Eq + std::hash::Hash>(
        initial: S,
        obligations: impl FnMut(&S) -> Option<Rc<[FormulaId]>>,
        mut edges: impl FnMut(&S, &mut dyn FnMut(S) -> u32) -> Result<Vec<Transition>, Stop>,
    ) -> Result<Self, Stop> {
        let (mut found, mut states) = (Interner::from_iter([initial]), Vec::new());
        while let Some(state) = found.get_index(states.len()).cloned() {
            let out = edges(&state, &mut |target| found.insert_full(target).0 as u32)?;
            states.push(merge_parallel(out));
        }
        Ok(Self { states, obligations: found.iter().filter_map(obligations).collect() })
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = (u32, &Transition)> {
        (0..).zip(&self.states).flat_map(|(state, edges)| edges.iter().map(move |e| (state, e)))
    }

    pub(crate) fn components(&self) -> Components {
        Components::new(self.states.len(), self.edges().map(|(state, edge)| (state, edge.target)))
    }

    /// The edges that stay within a component, with their sources.
    pub(crate) fn inside<'a>(
        &'a self,
        components: &'a Components,
        component: usize,
    ) -> impl Iterator<Item = (u32, &'a Transition)> {
        let members = components.members[component].iter();
        members
            .flat_map(|&state| self.states[state as usize].iter().map(move |edge| (state, edge)))
            .filter(move |(_, edge)| components.of(edge.target) == component)
    }

    /// Whether the edges inside each component have one colour.
    pub(crate) fn is_weak(&self) -> bool {
        let components = &self.components();
        (0..components.members.len()).all(|component| {
            let colours = || self.inside(components, component).map(|(_, edge)| edge.colour);
            colours().min() == colours().max()
        })
    }

    /// Drops the edges into states of a Büchi automaton that accept nothing. An edge between
    /// components may have either colour, and gets the one that lets most states merge.
    pub(crate) fn trim(&mut self) {
        let components = self.components();
        let count = components.members.len();
        let (mut useful, mut colour) = (vec![false; count], vec![REJECTING; count]);
        for (component, members) in components.members.iter().enumerate() {
            let colours = || self.inside(&components, component).map(|(_, edge)| edge.colour);
            let mut out = members.iter().flat_map(|&state| &self.states[state as usize]);
            useful[component] = colours().any(|colour| colour == ACCEPTING)
                || out.any(|edge| useful[components.of(edge.target)]);
            colour[component] = colours().min().unwrap_or(REJECTING);
        }
        for (state, edges) in (0..).zip(&mut self.states) {
            edges.retain_mut(|edge| {
                let component = components.of(edge.target);
                if component != components.of(state) {
                    edge.colour = colour[component];
                }
                useful[component]
            });
        }
    }

    pub(crate) fn to_automaton(
        &self,
        formulas: &mut Formulas,
        alphabet: &mut Alphabet,
    ) -> Result<Automaton, Stop> {
        let mut spell = |&Transition { ref guard, target, colour }: &Transition| Edge {
            condition: alphabet.formula(formulas, guard),
            target,
            colour,
        };
        let states = self.states.iter().map(|edges| edges.iter().map(&mut spell).collect());
        let obligations = self.obligations.iter().map(|it| it.to_vec()).collect();
        let automaton = Automaton { states: states.collect(), obligations };
        alphabet.manager().check()?;
        Ok(automaton)
    }
}

/// One edge for each target and colour, in that order, and none that cannot be taken.
pub(crate) fn merge_parallel(mut edges: Vec<Transition>) -> Vec<Transition> {
    edges.retain(|edge| !edge.guard.is_false());
    edges.sort_by_key(|edge| (edge.target, edge.colour));
    edges.dedup_by(|later, kept| {
        let parallel = (later.target, later.colour) == (kept.target, kept.colour);
        if parallel {
            kept.guard |= &later.guard;
        }
        parallel
    });
    edges
}
