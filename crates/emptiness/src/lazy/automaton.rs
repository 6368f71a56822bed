//! The ACG with the tables that the search consults. It is shared between threads.

use std::sync::OnceLock;

use amc_acg::universal::{ComponentId, RejectingComponents, Tracker};
use amc_acg::{Acg, Origin, State, StateId};
use amc_base::{Budget, Stop};
use rustc_hash::FxHashSet;

use crate::{Switch, Switches};

pub struct Automaton {
    pub acg: Acg,
    pub components: RejectingComponents,
    pub turn_based: bool,
    pub switches: Switches,
    /// Whether a state can be active: a root, an atom's target, or a conjunct of one.
    can_be_active: Vec<bool>,
    entered: Vec<StateId>,
    /// Whether a trace can stay in a component by stepping to the state.
    is_source: Vec<bool>,
    /// Whether a state is in one of the ACG's clashes.
    can_clash: Vec<bool>,
    /// For each `AG f`, its body.
    invariants: Vec<Option<StateId>>,
    parts: Vec<OnceLock<Box<[StateId]>>>,
    implied: Vec<OnceLock<Box<[StateId]>>>,
}

impl Automaton {
    pub fn new(
        mut acg: Acg,
        turn_based: bool,
        switches: Switches,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let components =
            RejectingComponents::find(&mut acg, switches.is_on(Switch::CheapTrackers), budget)?;
        budget.count("rejecting components", components.count() as u64);
        let count = acg.states.len();
        if !switches.is_on(Switch::Complements) {
            acg.clashes.clear();
        }
        let mut can_clash = vec![false; count];
        for &(q, other, _) in &acg.clashes {
            can_clash[q.index()] = true;
            can_clash[other.index()] = true;
        }
        let mut this = Self {
            can_clash,
            invariants: acg.ids().map(|q| body_of_invariant(&acg, q)).collect(),
            acg,
            components,
            turn_based,
            switches,
            can_be_active: vec![false; count],
            entered: Vec::new(),
            is_source: vec![false; count],
            parts: vec![OnceLock::new(); count],
            implied: vec![OnceLock::new(); count],
        };
        let mut entered = this.acg.roots.clone();
        for q in this.acg.ids() {
            if let State::Atom(atom) = this.acg[q] {
                this.is_source[atom.target.index()] |= this.components.around(q).next().is_some();
                entered.push(atom.target);
            }
        }
        while let Some(q) = entered.pop() {
            if !std::mem::replace(&mut this.can_be_active[q.index()], true) {
                entered.extend(this.conjuncts(q).unwrap_or_default());
            }
        }
        this.entered = this.acg.ids().filter(|q| this.can_be_active[q.index()]).collect();
        Ok(this)
    }

    /// The operands of a conjunction that may as well be active one by one.
    pub fn conjuncts(&self, q: StateId) -> Option<&[StateId]> {
        let State::All(parts) = &self.acg[q] else { return None };
        let named = parts.iter().all(|part| self.acg.origins[part.index()] != Origin::Piece);
        let is_plain = self.components.around(q).next().is_none() && !self.can_clash[q.index()];
        (named && is_plain).then_some(parts)
    }

    /// The states that can be active.
    pub fn entered(&self) -> &[StateId] {
        &self.entered
    }

    /// The states that become active for `q`. Splitting conjunctions makes cores finer.
    #[inline]
    pub fn parts(&self, q: StateId) -> &[StateId] {
        self.parts[q.index()].get_or_init(|| {
            if self.conjuncts(q).is_none() {
                return [q].into();
            }
            let all = descend(q, |r| self.conjuncts(r).unwrap_or_default());
            all.into_iter().filter(|&r| self.conjuncts(r).is_none()).collect()
        })
    }

    /// The states that become active where an atom is served.
    #[inline]
    pub fn targets(&self, atom: StateId) -> &[StateId] {
        self.parts(self.acg.atom(atom).target)
    }

    /// The other states that every letter reaches from `q`, and that need not be active beside it:
    /// `AG AF p` makes an active `AF p` redundant. Without them many positions coincide.
    #[inline]
    pub fn implied(&self, q: StateId) -> &[StateId] {
        self.implied[q.index()].get_or_init(|| {
            let forced = descend(q, |r| match &self.acg[r] {
                State::Any(_) => &[],
                state => state.epsilon_moves(),
            });
            let redundant = |&r: &StateId| {
                self.switches.is_on(Switch::ImpliedStates)
                    && self.can_be_active[r.index()]
                    && self.remembered(r).next().is_none()
            };
            forced.into_iter().skip(1).filter(redundant).collect()
        })
    }

    /// A key that sorts the states which change most from step to step first: literals, by
    /// proposition, and last of all `AG`.
    pub fn steadiness(&self, q: StateId) -> u32 {
        match self.acg[q] {
            State::Literal(p, _) => p.0,
            _ if self.body_of_invariant(q).is_some() => u32::MAX,
            _ => u32::MAX - 1,
        }
    }

    pub fn invariants_among<'a>(
        &'a self,
        states: &'a [StateId],
    ) -> impl Iterator<Item = &'a StateId> {
        states.iter().filter(|&&q| self.body_of_invariant(q).is_some())
    }

    /// For `AG f`, the conjunction of `f` and the atom that hands it on, which comes last.
    #[inline]
    pub fn body_of_invariant(&self, q: StateId) -> Option<StateId> {
        self.invariants[q.index()]
    }

    /// The components whose memory must hold `q` while it is active.
    #[inline]
    pub fn remembered(&self, q: StateId) -> impl Iterator<Item = ComponentId> + '_ {
        let is_source = self.is_source[q.index()];
        let around = self.components.around(q).take_while(move |_| is_source);
        around
            .filter(|&component| !matches!(self.components[component].tracker, Tracker::Single(_)))
    }
}

fn body_of_invariant(acg: &Acg, q: StateId) -> Option<StateId> {
    let State::Coloured(_, body) = acg[q] else { return None };
    let State::All(parts) = &acg[body] else { return None };
    let State::Atom(atom) = acg[*parts.last()?] else { return None };
    (atom.is_universal() && atom.target == q).then_some(body)
}

/// `start`, and then every other state below it.
fn descend<'a>(start: StateId, below: impl Fn(StateId) -> &'a [StateId]) -> Vec<StateId> {
    let (mut found, mut seen, mut next) = (vec![start], FxHashSet::from_iter([start]), 0);
    while let Some(&q) = found.get(next) {
        found.extend(below(q).iter().filter(|&&r| seen.insert(r)));
        next += 1;
    }
    found
}
