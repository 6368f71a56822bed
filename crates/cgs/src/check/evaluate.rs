//! The states in which a formula is proved by the part of the game explored so far.
//!
//! A step from an unexpanded state counts against the formula, so a state may have neither a
//! formula nor its negation. Once everything is expanded, the result is exact. ATL operators take
//! one attractor each; other path formulas are reduced to them where that is sound.

use std::rc::Rc;

use amc_parity::{Player, Vertex};
use amc_syntax::{CoalitionId, FormulaId, Node, Quantifier};
use fixedbitset::FixedBitSet;

use super::product::{Contest, FIRST_START};
use super::{Run, States, cycles, recursion};
use crate::game::Halt;

/// Whether each side of a quantifier has anything to decide, anywhere in the table.
#[derive(Clone, Copy)]
pub(super) struct Freedom {
    pub prover: bool,
    pub refuter: bool,
}

impl Run<'_> {
    pub(super) fn proved(&mut self, f: FormulaId) -> Result<States, Halt> {
        if let Some(Some(known)) = self.known.get(f.index()) {
            return Ok(Rc::clone(known));
        }
        self.arena.budget.check()?;
        let states = amc_base::deep(|| self.evaluate(f))?;
        self.known.resize(self.formulas().id_bound(), None);
        self.known[f.index()] = Some(Rc::clone(&states));
        Ok(states)
    }

    fn evaluate(&mut self, f: FormulaId) -> Result<States, Halt> {
        let mut states = FixedBitSet::with_capacity(self.arena.len());
        match self.formulas()[f].clone() {
            Node::False => {}
            Node::True => states.insert_range(..),
            Node::Literal(p, positive) => {
                states.union_with(self.arena.labelled(p)?);
                if !positive {
                    states.toggle_range(..);
                }
            }
            Node::And(parts) => {
                states.insert_range(..);
                for part in parts {
                    states.intersect_with(&*self.proved(part)?);
                    if states.is_clear() {
                        break;
                    }
                }
            }
            Node::Or(parts) => {
                for part in parts {
                    states.union_with(&*self.proved(part)?);
                    if states.is_full() {
                        break;
                    }
                }
            }
            Node::Fix(..) | Node::Equation(_) => {
                let solution = self.evaluation(f)?.solution;
                states = self.select(|state| solution.winner(Vertex(state)) == Player::Even);
            }
            Node::Strategic(_, CoalitionId::NOBODY, tree) => return self.proved(tree),
            Node::Strategic(side, who, tree) => states = self.strategic(f, (side, who, tree))?,
            Node::Quantified(side, who, path) if self.observer(who, path).is_some() => {
                states = self.observed(f, (side, who, path))?;
            }
            Node::Quantified(side, who, path) if self.needs_no_automaton(side, who, path)? => {
                states = self.temporal(side, who, path)?.0;
            }
            Node::Quantified(side, who, path) => match self.reduce(side, who, path)? {
                Some(simpler) => return self.proved(simpler),
                None => states = self.play(side, who, path)?,
            },
            _ => unreachable!("only closed state formulas are evaluated"),
        }
        Ok(Rc::new(states))
    }

    pub(super) fn freedom(&mut self, side: Quantifier, who: CoalitionId) -> Result<Freedom, Halt> {
        let table = self.table(who)?;
        Ok(match side {
            Quantifier::Can => Freedom { prover: table.chooses, refuter: table.opposed },
            Quantifier::CannotAvoid => Freedom { prover: table.opposed, refuter: table.chooses },
        })
    }

    /// Whether it is an ATL operator to which fairness makes no difference.
    pub(super) fn needs_no_automaton(
        &mut self,
        side: Quantifier,
        who: CoalitionId,
        path: FormulaId,
    ) -> Result<bool, Halt> {
        let freedom = self.freedom(side, who)?;
        let unaffected = match self.formulas()[path] {
            Node::Until(..) => !freedom.refuter,
            Node::Release(..) => !freedom.prover,
            _ => true,
        };
        Ok(self.formulas().is_simple_path(path) && (unaffected || self.arena.fairness.is_empty()))
    }

    /// An ATL operator. For an until, also the states that have to wait, nearest first.
    pub(super) fn temporal(
        &mut self,
        side: Quantifier,
        who: CoalitionId,
        path: FormulaId,
    ) -> Result<(FixedBitSet, Vec<u32>), Halt> {
        let (table, budget) = (self.table(who)?, self.arena.budget);
        match self.formulas()[path] {
            Node::Next(f) => Ok((table.step(side, &*self.proved(f)?), Vec::new())),
            Node::Until(f, g) => {
                let mut goal = FixedBitSet::clone(&*self.proved(g)?);
                let order = table.attract(side, &*self.proved(f)?, &mut goal, budget)?;
                Ok((goal, order))
            }
            Node::Release(f, g) => {
                let (bound, mut lost) =
                    (complement(&*self.proved(f)?), complement(&*self.proved(g)?));
                if self.arena.game.listed().is_none() {
                    lost.extend(bound.ones().filter(|&state| !table.is_expanded(state as u32)));
                }
                table.attract(side.dual(), &bound, &mut lost, budget)?;
                Ok((complement(&lost), Vec::new()))
            }
            _ => unreachable!("the path formula is simple"),
        }
    }

    /// An equivalent formula with the quantifier moved inwards, if there is one. Against a side
    /// without decisions it moves further, and on a single path it moves past everything.
    pub(super) fn reduce(
        &mut self,
        side: Quantifier,
        who: CoalitionId,
        path: FormulaId,
    ) -> Result<Option<FormulaId>, Halt> {
        let Freedom { prover, refuter } = self.freedom(side, who)?;
        let formulas = &mut self.checker.spec.formulas;
        let node = formulas[path].clone();
        let temporal = node.children().filter(|&f| !formulas.is_state(f)).count();
        let sound = match node {
            Node::And(_) => !prover || temporal == 1,
            Node::Or(_) => !refuter || temporal == 1,
            Node::Until(f, _) => temporal > 0 && !refuter && (!prover || formulas.is_state(f)),
            Node::Release(f, _) => temporal > 0 && !prover && (!refuter || formulas.is_state(f)),
            _ => temporal > 0,
        };
        if !sound {
            return Ok(None);
        }
        let inner: Vec<_> = node.children().map(|f| formulas.quantified(side, who, f)).collect();
        let outer = match node {
            Node::And(_) => formulas.and(inner),
            Node::Or(_) => formulas.or(inner),
            Node::Until(..) => formulas.until(inner[0], inner[1]),
            Node::Release(..) => formulas.release(inner[0], inner[1]),
            _ => formulas.next(inner[0]),
        };
        Ok(Some(formulas.quantified(side, who, outer)))
    }

    /// Any path formula. A side without decisions saves the determinisation.
    fn play(
        &mut self,
        side: Quantifier,
        who: CoalitionId,
        path: FormulaId,
    ) -> Result<FixedBitSet, Halt> {
        let Freedom { prover, refuter } = self.freedom(side, who)?;
        let (count, budget) = (self.arena.len() as u32, self.arena.budget);
        if prover && refuter {
            let product = self.product(who, path, Contest::Between(side), 0..count)?;
            let found = recursion::winners(&product, side == Quantifier::Can, budget)?;
            return Ok(self.select(|state| found[(FIRST_START + state) as usize]));
        }
        let sought = if refuter { !path } else { path };
        let product = self.product(who, sought, Contest::Alone { hopeful: refuter }, 0..count)?;
        let found = cycles::winners(&product, budget)?;
        Ok(self.select(|state| found[(FIRST_START + state) as usize] != refuter))
    }

    fn select(&self, holds: impl Fn(u32) -> bool) -> FixedBitSet {
        let mut states = FixedBitSet::with_capacity(self.arena.len());
        (0..states.len()).for_each(|state| states.set(state, holds(state as u32)));
        states
    }
}

pub(super) fn complement(states: &FixedBitSet) -> FixedBitSet {
    let mut others = states.clone();
    others.toggle_range(..);
    others
}
