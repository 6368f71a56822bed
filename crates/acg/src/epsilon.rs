//! Lemma 1: ε-moves can be skipped, by following them under the choices that a letter makes.
//!
//! What is left of a letter is its *flow*: the atoms that it reaches, and the traces that lead to
//! them inside each component. A letter that closes an ε-cycle with an odd highest colour is illegal
//! and one with an even highest colour is fine, so unguarded variables need no rewriting.

use amc_base::{Components, Marks};
use amc_syntax::PropId;
use rustc_hash::FxHashSet;

use crate::universal::{ComponentId, RejectingComponents};
use crate::{Acg, Colour, State, StateId};

/// One step of a trace that stays in a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trace<'a> {
    pub source: StateId,
    pub atom: StateId,
    /// Whether it sees one of the component's bad colours.
    pub bad: bool,
    /// The decisions on the way. Every letter that reaches these and the source has this trace.
    pub decisions: &'a [StateId],
}

/// The ε-closure of some active states under one letter. It is reused from letter to letter.
#[derive(Debug, Default)]
pub struct Closure {
    /// The states reached, in the order of discovery.
    pub reached: Vec<StateId>,
    /// The atoms reached, sorted.
    pub atoms: Vec<StateId>,
    /// The propositions that must hold.
    pub label: Vec<PropId>,
    is_reached: Marks,
    /// The branch taken at each disjunction reached.
    chosen: Vec<StateId>,
    seen: Marks,
    /// A search tree over (state, seen a bad colour), each entry with the index of its parent.
    visits: Vec<(StateId, bool, u32)>,
    decisions: Vec<StateId>,
    tarjan: Components,
}

const NO_PARENT: u32 = u32::MAX;

impl Closure {
    /// Follows the ε-moves from `active`, through states for which `holds` is true. Each
    /// disjunction reached must have such a branch; the least demanding one is taken.
    pub fn follow(
        &mut self,
        acg: &Acg,
        components: &RejectingComponents,
        active: &[StateId],
        holds: impl Fn(StateId) -> bool,
    ) {
        self.chosen.resize(acg.states.len(), StateId::FALSE);
        self.is_reached.clear();
        self.reached.clear();
        self.atoms.clear();
        self.label.clear();
        self.reach(active);
        let mut next = 0;
        while let Some(&q) = self.reached.get(next) {
            next += 1;
            match &acg[q] {
                State::Literal(p, true) => self.label.push(*p),
                State::Atom(_) => self.atoms.push(q),
                State::Any(branches) => {
                    let cost = |&r: &StateId| {
                        let free = matches!(acg[r], State::Literal(_, false));
                        (components.is_decision(r), !free && !self.is_reached.contains(r.index()))
                    };
                    let open = branches.iter().copied().filter(|&r| holds(r));
                    let branch = open.min_by_key(cost).expect("a true disjunction has a branch");
                    self.chosen[q.index()] = branch;
                    self.reach(&[branch]);
                }
                other => self.reach(other.epsilon_moves()),
            }
        }
        self.atoms.sort_unstable();
    }

    /// Whether the letter that was followed last reaches the state.
    #[inline]
    pub fn reaches(&self, q: StateId) -> bool {
        self.is_reached.contains(q.index())
    }

    fn reach(&mut self, states: &[StateId]) {
        self.reached.extend(states.iter().filter(|q| self.is_reached.insert(q.index())));
    }

    /// Calls `found` once for each atom that a trace from `sources` reaches inside the component. A
    /// trace with a bad colour is preferred to one without. The sources must have been reached.
    pub fn traces(
        &mut self,
        acg: &Acg,
        components: &RejectingComponents,
        component: ComponentId,
        sources: &[StateId],
        mut found: impl FnMut(Trace<'_>),
    ) {
        let key = |q: StateId, bad: bool| 2 * q.index() + usize::from(bad);
        let weak = components[component].weak;
        self.seen.clear();
        self.visits.clear();
        for &q in sources {
            self.seen.insert(key(q, weak));
            self.visits.push((q, weak, NO_PARENT));
        }
        let mut next = 0;
        while let Some(&(q, bad, _)) = self.visits.get(next) {
            let bad = bad || acg[q].colour() >= components[component].lowest_bad;
            for &r in moves(acg, &self.chosen, q) {
                if components.contains(component, r) && self.seen.insert(key(r, bad)) {
                    self.visits.push((r, bad, next as u32));
                }
            }
            next += 1;
        }
        for &(atom, bad, mut parent) in &self.visits {
            if !matches!(acg[atom], State::Atom(_)) || !bad && self.seen.contains(key(atom, true)) {
                continue;
            }
            let mut source = atom;
            self.decisions.clear();
            while parent != NO_PARENT {
                (source, _, parent) = self.visits[parent as usize];
                if components.is_decision(source) {
                    self.decisions.push(source);
                }
            }
            found(Trace { source, atom, bad, decisions: &self.decisions });
        }
    }

    /// The states of an illegal ε-cycle. No legal letter reaches them all.
    pub fn odd_cycle(
        &mut self,
        acg: &Acg,
        components: &RejectingComponents,
    ) -> Option<Vec<StateId>> {
        let Self { reached, chosen, tarjan, .. } = self;
        let is_bad = |t: ComponentId, q: StateId| acg[q].colour() >= components[t].lowest_bad;
        let mut suspects: Vec<(ComponentId, StateId)> = reached
            .iter()
            .filter_map(|&q| Some((components.around(q).next()?, q)))
            .filter(|&(component, q)| components[component].unguarded && is_bad(component, q))
            .collect();
        suspects.sort_unstable();
        let mut cycle = None;
        for group in suspects.chunk_by(|a, b| a.0 == b.0) {
            let component = group[0].0;
            let successors = |q| {
                let inside = move |r: &&StateId| components.contains(component, **r);
                moves(acg, chosen, StateId(q)).iter().filter(inside).map(|r| r.0)
            };
            tarjan.search(group.iter().map(|(_, q)| q.0), successors, |members, cyclic| {
                let states = || members.iter().copied().map(StateId);
                if cyclic && cycle.is_none() && states().any(|q| is_bad(component, q)) {
                    cycle = Some(states().collect());
                }
            });
        }
        cycle
    }
}

/// A shortest ε-path through allowed states that sees a colour of at least `high`, if that is given.
pub fn path(
    acg: &Acg,
    from: StateId,
    to: StateId,
    high: Option<Colour>,
    allowed: impl Fn(StateId) -> bool,
) -> Option<Vec<StateId>> {
    let is_high = |q: StateId| high.is_none_or(|high| acg[q].colour() >= high);
    // A search tree over (state, seen such a colour), each entry with the index of its parent.
    let mut visits = vec![(from, is_high(from), NO_PARENT)];
    let mut seen = FxHashSet::from_iter([(from, is_high(from))]);
    let mut next = 0;
    while let (q, has_seen, _) = *visits.get(next)?
        && (q, has_seen) != (to, true)
    {
        for &r in acg[q].epsilon_moves().iter().filter(|&&r| allowed(r)) {
            if seen.insert((r, has_seen || is_high(r))) {
                visits.push((r, has_seen || is_high(r), next as u32));
            }
        }
        next += 1;
    }
    let parent = |&(_, _, parent): &(_, _, u32)| visits.get(parent as usize).copied();
    let mut states: Vec<StateId> =
        std::iter::successors(Some(visits[next]), parent).map(|it| it.0).collect();
    states.reverse();
    Some(states)
}

#[inline]
fn moves<'a>(acg: &'a Acg, chosen: &'a [StateId], q: StateId) -> &'a [StateId] {
    match &acg[q] {
        State::Any(_) => std::slice::from_ref(&chosen[q.index()]),
        other => other.epsilon_moves(),
    }
}
