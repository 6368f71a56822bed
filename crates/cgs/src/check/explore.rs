//! Expands a generated game where a formula still depends on it.
//!
//! The search runs breadth first over pairs of a subformula and a state. It stops at what labels or
//! the last evaluation have settled, and leaves out a choice that has a successor known to be bad
//! for the coalition. Each round may expand as many states as all rounds before it, so the
//! evaluations between rounds add only a constant factor.

use std::collections::VecDeque;

use amc_syntax::{CoalitionId, FormulaId, Node, Quantifier};
use fixedbitset::FixedBitSet;

use super::Run;
use crate::game::Halt;

struct Demand {
    queue: VecDeque<(FormulaId, u32)>,
    /// The states in which each formula, or its negation, has been asked for.
    asked: Vec<FixedBitSet>,
    /// For each formula, the last state in which its truth was looked up, and the result.
    last: Vec<(u32, Option<bool>)>,
    /// Whether what is settled may be left out.
    prune: bool,
}

impl Demand {
    fn is_new(&mut self, f: FormulaId, state: u32) -> bool {
        let asked = &mut self.asked[f.index() / 2];
        if asked.len() <= state as usize {
            asked.grow(2 * state as usize + 1);
        }
        !asked.put(state as usize)
    }

    /// Asks for an operand, in the state in hand and so before any other state.
    fn here(&mut self, f: FormulaId, state: u32) {
        if self.is_new(f, state) {
            self.queue.push_front((f, state));
        }
    }
}

impl Run<'_> {
    /// Expands states for a formula until there have been `limit` expansions or it needs no more.
    pub(super) fn explore(&mut self, root: FormulaId, limit: u64, prune: bool) -> Result<(), Halt> {
        let pairs = self.formulas().id_bound() / 2;
        let (asked, last) = (vec![FixedBitSet::new(); pairs], vec![(u32::MAX, None); pairs]);
        let mut demand = Demand { queue: VecDeque::new(), asked, last, prune };
        demand.here(root, self.arena.game.initial());
        let mut outcome = Ok(());
        while let Some((f, state)) = demand.queue.pop_front()
            && self.arena.expansions < limit
            && outcome.is_ok()
        {
            outcome = self.visit(&mut demand, f, state);
        }
        self.known.clear();
        outcome
    }

    fn visit(&mut self, demand: &mut Demand, f: FormulaId, state: u32) -> Result<(), Halt> {
        self.arena.budget.check()?;
        if self.settled(demand, f, state)?.is_some() {
            return Ok(());
        }
        if let Node::Strategic(side, who, _) = self.formulas()[f]
            && who != CoalitionId::NOBODY
        {
            self.advance(demand, (side, CoalitionId::NOBODY), f, state, false)?;
        }
        let formulas = self.formulas();
        let Node::Quantified(side, who, path) = formulas[f] else {
            let binder = if let Node::Var(x) = formulas[f] { formulas.binder(x) } else { None };
            formulas.parts(f).chain(binder).for_each(|operand| demand.here(operand, state));
            return Ok(());
        };
        // The operands of a nested path formula are asked for through the branch above.
        formulas[path].children().for_each(|operand| demand.here(operand, state));
        let simple = formulas.is_simple_path(path);
        match formulas[path].clone() {
            _ if !simple => self.advance(demand, (side, who), f, state, false),
            Node::Next(operand) => self.advance(demand, (side, who), operand, state, true),
            Node::Until(keep, _) if self.settled(demand, keep, state)? == Some(false) => Ok(()),
            Node::Release(end, _) if self.settled(demand, end, state)? == Some(true) => Ok(()),
            _ => self.advance(demand, (side, who), f, state, true),
        }
    }

    /// Expands a state and asks for a formula in its successors.
    fn advance(
        &mut self,
        demand: &mut Demand,
        (side, who): (Quantifier, CoalitionId),
        f: FormulaId,
        state: u32,
        skip_bad: bool,
    ) -> Result<(), Halt> {
        if !self.table(who)?.is_expanded(state) {
            self.arena.expand(who, state)?;
        }
        let (table, bad) = (self.table(who)?, Some(side.dual() == Quantifier::Can));
        'choices: for successors in table.choices(state).map(|choice| table.successors(choice)) {
            if skip_bad && table.chooses && successors.len() > 1 {
                for &successor in successors {
                    if self.settled(demand, f, successor)? == bad {
                        continue 'choices;
                    }
                }
            }
            for &successor in successors {
                if demand.is_new(f, successor) {
                    demand.queue.push_back((f, successor));
                }
            }
        }
        Ok(())
    }

    /// The truth of a formula in a state, if it is known without expanding anything.
    fn settled(
        &mut self,
        demand: &mut Demand,
        f: FormulaId,
        state: u32,
    ) -> Result<Option<bool>, Halt> {
        let negated = f.0 % 2 == 1;
        let (last, known) = demand.last[f.index() / 2];
        if last == state || !demand.prune {
            return Ok(known.map(|truth| truth != negated));
        }
        let proved = |f: FormulaId| matches!(self.known.get(f.index()), Some(Some(set)) if set.contains(state as usize));
        let truth = match self.formulas()[f] {
            Node::True => Some(true),
            Node::False => Some(false),
            Node::Literal(p, positive) => Some(self.arena.labelled(p)?[state as usize] == positive),
            _ if proved(f) => Some(true),
            _ if proved(!f) => Some(false),
            Node::And(_) => self.any_settled(demand, !f, state)?.map(|truth| !truth),
            Node::Or(_) => self.any_settled(demand, f, state)?,
            Node::Quantified(_, _, path) => amc_base::deep(|| match self.formulas()[path] {
                Node::Until(_, goal) => self.settled(demand, goal, state).map(|t| t.filter(|&t| t)),
                Node::Release(_, keep) => {
                    self.settled(demand, keep, state).map(|t| t.filter(|&t| !t))
                }
                _ => Ok(None),
            })?,
            _ => None,
        };
        demand.last[f.index() / 2] = (state, truth.map(|truth| truth != negated));
        Ok(truth)
    }

    fn any_settled(
        &mut self,
        demand: &mut Demand,
        or: FormulaId,
        state: u32,
    ) -> Result<Option<bool>, Halt> {
        let (mut truth, mut at) = (Some(false), 0);
        while let Node::Or(parts) = &self.formulas()[or]
            && let Some(&part) = parts.get(at)
        {
            match amc_base::deep(|| self.settled(demand, part, state))? {
                Some(true) => return Ok(Some(true)),
                Some(false) => {}
                None => truth = None,
            }
            at += 1;
        }
        Ok(truth)
    }
}
