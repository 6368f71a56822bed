//! Small subsets of the conjuncts, tried beside the whole: a conflict among three requirements
//! should not wait for a 64-bit counter that happens to share a proposition with them.
//!
//! A probe is a conjunct with its nearest neighbours by shared propositions. One that proves
//! satisfiable makes way for one twice its size, and one that is undecided waits for its next turn.

use std::collections::VecDeque;

use amc_acg::StateId;
use amc_base::{Budget, Stop};
use amc_emptiness::lazy::Search;
use amc_syntax::{FormulaId, Formulas, Node, PropId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Refuted;
use crate::tuning::{EARLY_PROBES, FIRST_PROBE, LATE_PROBE_COST, LONGEST_PROBE};

struct Probe {
    seed: usize,
    size: usize,
    effort: u64,
}

pub struct Probes {
    search: Search,
    conjuncts: Vec<FormulaId>,
    states: Vec<StateId>,
    /// The propositions of each conjunct, the rarest first.
    props: Vec<Vec<PropId>>,
    users: FxHashMap<PropId, Vec<usize>>,
    waiting: VecDeque<Probe>,
    overhead: u64,
}

impl Probes {
    pub fn new(
        search: Search,
        formulas: &Formulas,
        (conjuncts, states): (&[FormulaId], &[StateId]),
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (mut props, mut users) = (Vec::new(), FxHashMap::<PropId, Vec<usize>>::default());
        for (at, &conjunct) in conjuncts.iter().enumerate() {
            budget.check()?;
            let prop = |f| if let Node::Literal(p, _) = formulas[f] { Some(p) } else { None };
            let mut own: Vec<_> =
                formulas.subformulas([conjunct]).into_iter().filter_map(prop).collect();
            own.dedup();
            own.iter().for_each(|&p| users.entry(p).or_default().push(at));
            props.push(own);
        }
        props.iter_mut().for_each(|own| own.sort_by_key(|p| users[p].len()));
        let waiting = (0..states.len()).map(|seed| Probe { seed, size: 1, effort: FIRST_PROBE });
        Ok(Self {
            search,
            conjuncts: conjuncts.to_vec(),
            states: states.to_vec(),
            props,
            users,
            waiting: waiting.collect(),
            overhead: 0,
        })
    }

    pub fn is_over(&self) -> bool {
        self.waiting.is_empty()
    }

    /// The effort so far, of which the later part counts for more.
    pub fn ticks(&self) -> u64 {
        let ticks = self.search.ticks() + self.overhead;
        let early = EARLY_PROBES + FIRST_PROBE * self.states.len() as u64;
        ticks + (LATE_PROBE_COST - 1) * ticks.saturating_sub(early)
    }

    /// Works for about `effort` ticks.
    pub fn advance(&mut self, effort: u64, budget: &Budget) -> Result<Option<Refuted>, Stop> {
        let until = self.ticks() + effort;
        while self.ticks() < until
            && let Some(mut probe) = self.waiting.pop_front()
        {
            let members = self.neighbourhood(probe.seed, probe.size);
            self.overhead += 100 + 10 * members.len() as u64;
            let states: Vec<StateId> = members.iter().map(|&at| self.states[at]).collect();
            let root = self.search.root(&states);
            match self.search.advance(root, probe.effort, budget)? {
                Some(false) => {
                    let conjuncts: Vec<_> = members.iter().map(|&at| self.conjuncts[at]).collect();
                    return Refuted::by(&mut self.search, &conjuncts, &states, budget).map(Some);
                }
                Some(true) if members.len() < probe.size => continue,
                Some(true) => probe.size *= 2,
                None => probe.effort *= 4,
            }
            if probe.size < self.states.len() && probe.effort <= LONGEST_PROBE {
                self.waiting.push_back(probe);
            }
        }
        Ok(None)
    }

    fn neighbourhood(&self, seed: usize, size: usize) -> Vec<usize> {
        let (mut members, mut next) = (vec![seed], 0);
        let (mut seen, mut seen_props) = (FxHashSet::from_iter([seed]), FxHashSet::default());
        while let Some(&member) = members.get(next).filter(|_| members.len() < size) {
            next += 1;
            let props = self.props[member].iter().filter(|&&p| seen_props.insert(p));
            let neighbours =
                props.flat_map(|p| &self.users[p]).filter(|&&other| seen.insert(other));
            members.extend(neighbours.take(size - members.len()));
        }
        members
    }
}
