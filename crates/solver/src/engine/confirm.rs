//! What follows when the builder wins part of a view: where her strategy meets nothing unexplored
//! the win is established, and elsewhere the refuter gets more directions.

use rustc_hash::FxHashSet;

use super::Engine;
use super::arena::{LetterId, PositionId, Status};
use super::explore::Task;
use super::strategy::{self, Plan};
use super::view::{Item, Vertex};
use crate::switches::Switch;

impl Engine {
    /// Returns whether the root is among the positions that have a plan.
    pub(super) fn confirm(&mut self, plans: Vec<(PositionId, Plan)>) -> bool {
        let mut played: FxHashSet<(PositionId, LetterId)> = FxHashSet::default();
        strategy::for_each_choice(&plans, |position, letter| _ = played.insert((position, letter)));
        let view = &self.view;
        let allowed = |from: Vertex, to: Vertex| match view.item(from) {
            Item::Position(position) => played.contains(&(position, view.letter(to))),
            _ => true,
        };
        let wins_root = plans.iter().any(|(position, _)| *position == view.position(0));
        if wins_root {
            let reached = search(view.items.len(), vec![0], |v| view.forward.of(v), allowed);
            let mut widen = Vec::new();
            for &vertex in view.unfinished.iter().filter(|&&v| reached[v as usize]) {
                let letter = view.letter(vertex);
                widen.extend((!self.arena[letter].complete).then_some(Task::Widen(letter)));
                let targets =
                    self.arena[letter].arrivals.iter().map(|&(a, _)| self.arena.target(a));
                let unsettled =
                    |&p: &PositionId| self.arena[p].is_open() && self.arena[p].choices.is_empty();
                self.tasks.extend(targets.filter(unsettled).map(Task::Settle));
            }
            self.tasks.extend(widen);
        }
        let backward = |v| view.backward.of(v);
        let doubtful = search(view.items.len(), view.unfinished.clone(), backward, |to, from| {
            allowed(from, to)
        });
        let reuse = self.automaton.switches.is_on(Switch::WonSets);
        if reuse || wins_root && !doubtful[0] {
            for (position, plan) in plans {
                if view.vertex(Item::Position(position)).is_some_and(|v| !doubtful[v as usize]) {
                    self.arena[position].status = Status::Won { round: self.rounds, plan };
                    if reuse {
                        self.won.insert(position);
                    }
                }
            }
        }
        wins_root
    }
}

/// Which vertices can be reached from `open` along allowed edges.
fn search<'a>(
    count: usize,
    mut open: Vec<Vertex>,
    edges: impl Fn(Vertex) -> &'a [Vertex],
    allowed: impl Fn(Vertex, Vertex) -> bool,
) -> Vec<bool> {
    let mut reached = vec![false; count];
    open.iter().for_each(|&v| reached[v as usize] = true);
    while let Some(from) = open.pop() {
        for &to in edges(from) {
            if !reached[to as usize] && allowed(from, to) {
                reached[to as usize] = true;
                open.push(to);
            }
        }
    }
    reached
}
