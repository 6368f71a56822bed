//! The game as a coalition with one view sees it.
//!
//! A joint move has the same number in all states with one view, whatever the order in which they
//! list their moves.

use std::ops::Range;

use amc_base::{Budget, Rows, Stop};

use crate::check::product::Interner;
use crate::model::{Observer, State};
use crate::rules::Search;
use crate::tuning::MOST_OBSERVED_MOVES;

pub(in crate::check) struct Views {
    members: Vec<u32>,
    /// The labels that the coalition sees in each view.
    labels: Interner<Vec<u32>>,
    /// The first state with each view.
    examples: Vec<u32>,
    of_state: Vec<u32>,
    /// For each state its first row of `posts`, and then their number.
    first_row: Vec<u32>,
    /// For each state and joint move, the successors that the others can pick.
    posts: Rows,
}

impl Views {
    /// `coalition` has a flag for each agent.
    pub(super) fn new(
        states: &[State],
        observer: &Observer,
        coalition: &[bool],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut views = Self {
            members: (0..coalition.len() as u32).filter(|&it| coalition[it as usize]).collect(),
            labels: Interner::default(),
            examples: Vec::new(),
            of_state: Vec::new(),
            first_row: vec![0],
            posts: Rows::default(),
        };
        for (at, state) in (0..).zip(states) {
            budget.check()?;
            let (view, is_new) = views.labels.insert_full(observer.view(state));
            if is_new {
                views.examples.push(at);
            }
            views.of_state.push(view as u32);
            views.add_posts(state, coalition, budget)?;
            views.first_row.push(views.posts.len() as u32);
        }
        Ok(views)
    }

    /// The number of a joint move has a digit for each member: the rank of its move's name.
    fn add_posts(
        &mut self,
        state: &State,
        coalition: &[bool],
        budget: &Budget,
    ) -> Result<(), Stop> {
        let counts = self.members.iter().map(|&agent| state.move_count(agent as usize));
        let count = counts.fold(1, usize::saturating_mul);
        if count > MOST_OBSERVED_MOVES - self.posts.len() {
            return Err(Stop::Memory);
        }
        let ranks = |&agent: &u32| {
            let mut ranks = vec![0; state.move_count(agent as usize)];
            for (rank, (_, at)) in state.moves_by_name(agent).into_iter().enumerate() {
                ranks[at as usize] = rank;
            }
            ranks
        };
        let ranks: Vec<Vec<usize>> = self.members.iter().map(ranks).collect();
        let (mut sets, mut set_of) = (Rows::default(), vec![0; count]);
        Search::new(state, budget).cubes(coalition, &mut |cube, outcomes| {
            let mut joints = vec![0];
            for (&agent, ranks) in self.members.iter().zip(&ranks) {
                let digits = match cube.iter().find(|(other, _)| *other == agent) {
                    Some((_, moves)) => moves.iter().map(|&at| ranks[at as usize]).collect(),
                    None => ranks.clone(),
                };
                let longer = |joint: &usize| {
                    let shifted = joint * ranks.len();
                    digits.iter().map(move |digit| shifted + digit)
                };
                joints = joints.iter().flat_map(longer).collect();
            }
            joints.into_iter().for_each(|joint| set_of[joint] = sets.len() as u32);
            sets.items.extend(outcomes.iter().map(|&(target, _)| target));
            sets.close();
            false
        })?;
        for set in set_of {
            budget.check()?;
            self.posts.items.extend(sets.row(set));
            u32::try_from(self.posts.items.len()).map_err(|_| Stop::Memory)?;
            self.posts.close();
        }
        Ok(())
    }

    pub(super) fn of(&self, state: u32) -> u32 {
        self.of_state[state as usize]
    }

    pub(super) fn labels(&self, view: u32) -> &[u32] {
        &self.labels[view as usize]
    }

    pub(super) fn joint_moves(&self, state: u32) -> Range<u32> {
        0..self.first_row[state as usize + 1] - self.first_row[state as usize]
    }

    pub(super) fn post(&self, state: u32, joint: u32) -> &[u32] {
        self.posts.row(self.first_row[state as usize] + joint)
    }

    /// Each member that has a choice in a view, with the name of its move.
    pub(super) fn spell<'s>(
        &self,
        states: &'s [State],
        view: u32,
        joint: u32,
    ) -> Vec<(u32, &'s str)> {
        let (state, mut rest) = (&states[self.examples[view as usize] as usize], joint as usize);
        let mut moves = Vec::new();
        for &agent in self.members.iter().rev().filter(|&&it| state.move_count(it as usize) > 1) {
            let names = state.moves_by_name(agent);
            moves
                .push((agent, &*state.moves[agent as usize][names[rest % names.len()].1 as usize]));
            rest /= names.len();
        }
        moves.reverse();
        moves
    }
}
