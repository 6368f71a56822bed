//! Lemma 3: a Büchi automaton guesses a rejected trace. It follows one trace, at some point
//! commits to an odd colour, and from then on sees no higher one and accepts on that one.
//! Safra-Piterman trees determinise it, and the priorities here are those of the complement.

use std::collections::BTreeSet;

use amc_acg::{Acg, Colour, StateId};
use amc_safra::{Event, Forest, Stepper};
use indexmap::IndexSet;

use super::universal::Universal;
use super::{Effort, GaveUp};

/// A state of the Büchi automaton: where the trace is, and the colour committed to, if any.
pub type Guess = (StateId, Option<Colour>);

pub struct Deterministic {
    /// The Büchi states, by the numbers that the trees hold.
    pub guesses: IndexSet<Guess>,
    /// The reachable trees, the initial one first, each with the place of its active set.
    pub trees: IndexSet<(Forest, usize)>,
    /// For each tree, pick and direction: the event, and the place of the next tree.
    pub steps: Vec<Vec<Vec<(Event, usize)>>>,
    most_nodes: usize,
}

impl Deterministic {
    pub fn of(acg: &Acg, universal: &Universal, effort: &mut Effort) -> Result<Self, GaveUp> {
        let odd: BTreeSet<Colour> =
            acg.states.iter().map(|q| q.colour()).filter(|c| c.is_odd()).collect();
        let mut guesses: IndexSet<Guess> = universal.sets[0].iter().map(|&q| (q, None)).collect();
        let (mut stepper, initial) = (Stepper::default(), Vec::from_iter(0..guesses.len() as u32));
        let first = stepper.step(&Forest::default(), |_, _| {}, &initial).0;
        let (mut trees, mut steps) = (IndexSet::from([(first, 0)]), Vec::new());
        while let Some((tree, set)) = trees.get_index(steps.len()).cloned() {
            let mut row = Vec::new();
            for pick in &universal.picks[set] {
                let mut outcomes = Vec::new();
                for branch in &pick.branches {
                    effort.spend(tree.states().len() + branch.moves.len())?;
                    let edges = |number: u32, out: &mut Vec<(u32, bool)>| {
                        let (state, committed) = guesses[number as usize];
                        let mut go = |guess, accepts| {
                            out.push((guesses.insert_full(guess).0 as u32, accepts))
                        };
                        for &(_, colour, next) in branch.moves.iter().filter(|m| m.0 == state) {
                            match committed {
                                Some(bound) if colour > bound => {}
                                Some(bound) => go((next, committed), colour == bound),
                                None => {
                                    go((next, None), false);
                                    odd.iter().for_each(|&bound| go((next, Some(bound)), false));
                                }
                            }
                        }
                    };
                    let (next, event) = stepper.step(&tree, edges, &[]);
                    outcomes.push((event, trees.insert_full((next, branch.next)).0));
                }
                row.push(outcomes);
            }
            steps.push(row);
        }
        let most_nodes = trees.iter().map(|(tree, _)| tree.node_count()).max().unwrap_or(0);
        Ok(Self { guesses, trees, steps, most_nodes })
    }

    /// The highest priority seen for ever is even exactly if no trace is rejected.
    pub fn priority(&self, event: Event) -> u32 {
        let age = |rank: u32| self.most_nodes as u32 + 1 - rank;
        match event {
            Event::Quiet => 0,
            Event::Dies(rank) => 2 * age(rank),
            Event::Accepts(rank) => 2 * age(rank) - 1,
        }
    }
}
