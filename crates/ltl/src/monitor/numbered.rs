//! The last resort for a part: determinise its Büchi automaton, and number the states in binary.

use amc_limits::Stop;
use amc_syntax::FormulaId;

use super::{Builder, Goal, Latch};
use crate::determinise::determinise;
use crate::graph::Graph;
use crate::{simulation, tableau};

impl Builder<'_> {
    /// Deterministic automata are complemented for free, so the smaller of the automata for the
    /// formula and for its negation is determinised.
    pub(super) fn by_safra(&mut self, f: FormulaId) -> Result<Goal, Stop> {
        let mut buchi = |f| {
            let gathered = self.rewriter.gather(f);
            let graph = tableau::buchi(self.rewriter.formulas, gathered, self.alphabet)?;
            simulation::reduce(graph, &self.manager)
        };
        let (holds, fails) = (buchi(f)?, buchi(!f)?);
        if let Some(goal) = self.weak(&fails)? {
            Ok(!goal)
        } else if let Some(goal) = self.weak(&holds)? {
            Ok(goal)
        } else if holds.states.len() <= fails.states.len() {
            self.numbered(holds)
        } else {
            Ok(!self.numbered(fails)?)
        }
    }

    pub(super) fn numbered(&mut self, buchi: Graph) -> Result<Goal, Stop> {
        let manager = self.manager.clone();
        let graph = determinise(&buchi, &manager)?;
        let width = graph.states.len().next_power_of_two().ilog2() as usize;
        let bits = self.new_vars(width, buchi.edges().map(|(_, edge)| edge.guard.clone()));
        let taken: Vec<_> = (graph.edges())
            .map(|(state, edge)| (manager.number(&bits, state as usize) & &edge.guard, edge))
            .collect();
        for (place, &var) in bits.iter().enumerate() {
            let setting = taken.iter().filter(|(_, edge)| edge.target >> place & 1 == 1);
            self.latches.push(Latch { var, next: manager.any(setting.map(|(f, _)| f.clone())) });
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
        Ok(goal)
    }
}
