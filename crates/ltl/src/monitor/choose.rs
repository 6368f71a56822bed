//! Finding out which construction is cheap for a part, by trying each within a bound on size.
//!
//! A deterministic automaton is complemented for free, so the Büchi automaton of the part and that
//! of its negation serve equally well, and one is often exponentially smaller.

use amc_base::Stop;
use amc_syntax::FormulaId;

use super::{Builder, Goal, Memory};
use crate::determinise::determinise;
use crate::graph::Graph;
use crate::tuning::{DETERMINISTIC_GROWTH, FEW_STATES};
use crate::{simulation, tableau};

impl Builder<'_> {
    /// The conjunction of formulas that have no `R` inside a `U`.
    pub(super) fn together(&mut self, parts: Vec<FormulaId>) -> Result<Goal, Stop> {
        let (mut goals, mut small) = (Vec::new(), Vec::new());
        for part in parts {
            match self.buchi(!part, FEW_STATES)? {
                Some(_) => small.push(part),
                None if self.memory == Memory::History
                    && let Some(goal) = self.by_relay(part) =>
                {
                    goals.push(goal);
                }
                None => goals.push(self.alone(part)?),
            }
        }
        // The small ones share an automaton. It is a union, so it is no larger than their sum.
        let all = self.rewriter.formulas.and(small);
        goals.push(match self.buchi(!all, usize::MAX)?.filter(Graph::is_weak) {
            Some(violation) => !self.subsets(&violation)?,
            None => self.alone(all)?,
        });
        Ok(Goal::all(goals, &self.manager))
    }

    /// Any formula.
    pub(super) fn alone(&mut self, f: FormulaId) -> Result<Goal, Stop> {
        let f = if self.memory == Memory::History { self.run_late(f) } else { f };
        let mut room = 4 * FEW_STATES;
        loop {
            if let Some(goal) = self.within(f, room)? {
                return Ok(goal);
            }
            if let Some(cases) =
                self.rewriter.without_recurring_release(f).filter(|_| self.is_tangled(f))
            {
                return self.goal(cases);
            }
            room = room.saturating_mul(4);
        }
    }

    fn is_tangled(&mut self, f: FormulaId) -> bool {
        let shape = self.rewriter.shape(f);
        shape.release_in_until && shape.until_in_release
    }

    fn within(&mut self, f: FormulaId, room: usize) -> Result<Option<Goal>, Stop> {
        let mut sides = Vec::new();
        for side in [!f, f] {
            sides.extend(self.buchi(side, room)?.map(|graph| (graph, side == f)));
        }
        sides.sort_by_key(|(graph, _)| graph.states.len());
        let signed = |goal: Goal, holds: bool| Ok(Some(if holds { goal } else { !goal }));
        let weak = sides.iter().find(|(graph, _)| graph.is_weak());
        if weak.is_none_or(|(graph, _)| graph.states.len() > FEW_STATES) {
            for (graph, holds) in &sides {
                let graph = simulation::reduce(graph.clone(), &self.manager)?;
                let edges = graph.edges().count().max(if weak.is_some() { 0 } else { room });
                let deterministic =
                    determinise(&graph, edges.saturating_mul(DETERMINISTIC_GROWTH), &self.manager);
                if let Some(graph) = self.if_room(deterministic)? {
                    return signed(self.numbered(&graph), *holds);
                }
            }
        }
        match weak {
            Some((graph, holds)) => signed(self.subsets(graph)?, *holds),
            None => Ok(None),
        }
    }

    fn buchi(&mut self, f: FormulaId, room: usize) -> Result<Option<Graph>, Stop> {
        let gathered = self.rewriter.gather(f);
        let graph = tableau::buchi(self.rewriter.formulas, gathered, room, self.alphabet);
        self.if_room(graph)
    }

    /// Tells an attempt that ran out of room from one that ran out of budget.
    fn if_room(&self, attempt: Result<Graph, Stop>) -> Result<Option<Graph>, Stop> {
        self.manager.check().map(|()| attempt.ok())
    }
}
