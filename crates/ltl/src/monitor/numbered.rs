//! An explicit deterministic automaton as latches: its states are numbered in binary.

use super::{Builder, Goal, Latch};
use crate::graph::Graph;

impl Builder<'_> {
    pub(super) fn numbered(&mut self, graph: &Graph) -> Goal {
        let manager = self.manager.clone();
        let width = graph.states.len().next_power_of_two().ilog2() as usize;
        let bits = self.new_vars(width, graph.edges().map(|(_, edge)| edge.guard.clone()));
        let taken: Vec<_> = (graph.edges())
            .map(|(state, edge)| (manager.number(&bits, state as usize) & &edge.guard, edge))
            .collect();
        for (place, &var) in bits.iter().enumerate() {
            let setting = taken.iter().filter(|(_, edge)| edge.target >> place & 1 == 1);
            self.latches.push(Latch { var, next: manager.any(setting.map(|(f, _)| f.clone())) });
        }
        if graph.is_weak() {
            let even = taken.iter().filter(|(_, edge)| edge.colour % 2 == 0);
            return Goal::Settles(manager.any(even.map(|(f, _)| f.clone())));
        }
        let colours = || taken.iter().map(|(_, edge)| edge.colour);
        let (lowest, highest) = (colours().min().unwrap_or(0), colours().max().unwrap_or(0));
        let mut goal = Goal::Settles(manager.constant(lowest % 2 == 0));
        for colour in lowest + 1..=highest {
            let coloured = taken.iter().filter(|(_, edge)| edge.colour == colour);
            let mark = manager.any(coloured.map(|(f, _)| f.clone()));
            goal = match colour % 2 {
                0 => Goal::any(vec![Goal::Recurs(mark), goal], &manager),
                _ => Goal::all(vec![Goal::Ceases(mark), goal], &manager),
            };
        }
        goal
    }
}
