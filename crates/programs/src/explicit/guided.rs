//! A best-first search for a state that meets a condition on the labels.
//!
//! The expressions behind the labels say how far a state is from meeting them: `x == 7` is three
//! steps off at `x = 4`. Following that distance finds a goal or a counterexample many steps away
//! without the states around it, which a search in layers has to pay for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use amc_base::Budget;
use amc_cgs::{Game, Halt};
use amc_syntax::{FormulaId, Formulas, Node, Quantifier};
use rustc_hash::FxHashMap;

use crate::explicit::explorer::Explorer;
use crate::expr::{Bounds, Expr, ExprId, Exprs, Op};
use crate::program::Program;
use crate::tuning::MOST_GUIDED_STATES;

/// The labels of the program that is searched.
const WAY: usize = 0;
const TARGET: usize = 1;
const DISTANCE: usize = 2;

/// A search for a play that shows `E (way U target)`.
pub struct GuidedSearch(Program);

impl GuidedSearch {
    /// None unless one play can show the formula, and its operands speak of one state alone.
    pub fn new(program: &Program, formulas: &Formulas, f: FormulaId) -> Option<Self> {
        let Node::Quantified(kind, who, path) = formulas[f] else { return None };
        let (&Node::Until(way, target), None) = (&formulas[path], program.start) else {
            return None;
        };
        let members = formulas.members(who).iter().map(|&agent| formulas.agent_name(agent));
        let is_member = |name: &str| members.clone().any(|member| member == name);
        if program.players.iter().any(|p| is_member(&p.name) != (kind == Quantifier::Can)) {
            return None;
        }
        let (mut exprs, mut of) = (program.exprs.clone(), FxHashMap::default());
        for g in formulas.subformulas([way, target]) {
            let parts = formulas[g].children().map(|part| of[&part]);
            let e = match formulas[g] {
                Node::Literal(p, sign) => {
                    let at =
                        program.label_names.iter().position(|name| name == formulas.prop_name(p));
                    let holds = at.map_or(ExprId::ZERO, |at| program.labels[at]);
                    if sign { holds } else { exprs.not(holds) }
                }
                Node::True | Node::And(_) => {
                    parts.fold(ExprId::ONE, |a, b| exprs.binary(Op::Min, a, b))
                }
                Node::False | Node::Or(_) => {
                    parts.fold(ExprId::ZERO, |a, b| exprs.binary(Op::Max, a, b))
                }
                _ => return None,
            };
            of.insert(g, e);
        }
        let labels = vec![of[&way], of[&target], distance(&mut exprs, of[&target])];
        Some(Self(Program { exprs, labels, label_names: Vec::new(), ..program.clone() }))
    }

    /// Whether such a play was found. `meter` is as for [`Explorer::metered`].
    pub fn search(&self, meter: impl FnMut(u64), budget: &Budget) -> Result<bool, Halt> {
        let mut game = Explorer::metered(&self.0, meter);
        let (mut queue, mut ranked) = (BinaryHeap::new(), 0);
        while game.state_count() < MOST_GUIDED_STATES {
            for state in std::mem::replace(&mut ranked, game.state_count() as u32)..ranked {
                let distance = game.value(state, DISTANCE, budget)?;
                if distance == 0 && game.value(state, TARGET, budget)? != 0 {
                    return Ok(true);
                }
                queue.push(Reverse((distance, state)));
            }
            let Some(Reverse((_, state))) = queue.pop() else { break };
            if game.value(state, WAY, budget)? != 0 {
                game.visit(state, budget)?;
            }
        }
        Ok(false)
    }
}

/// An expression that is 0 where a condition holds, and grows with how much must change first.
fn distance(exprs: &mut Exprs, condition: ExprId) -> ExprId {
    // For each condition, the distances to false and to true.
    let mut known: FxHashMap<ExprId, [ExprId; 2]> = FxHashMap::default();
    for e in exprs.cone([condition]) {
        if !exprs.bounds(e).within(Bounds::BOOLEAN) {
            continue;
        }
        let expr = exprs[e];
        let mut excess = |a, b, margin| {
            let difference = exprs.binary(Op::Subtract, a, b);
            let difference = exprs.binary(Op::Add, difference, margin);
            exprs.binary(Op::Max, difference, ExprId::ZERO)
        };
        let distances = match expr {
            Expr::Binary(Op::Less, a, b) => [excess(b, a, ExprId::ZERO), excess(a, b, ExprId::ONE)],
            Expr::Binary(Op::Equal, a, b) => {
                let (above, below) = (excess(a, b, ExprId::ZERO), excess(b, a, ExprId::ZERO));
                [e, exprs.binary(Op::Max, above, below)]
            }
            Expr::Binary(op, a, b)
                if let (Some(&[a0, a1]), Some(&[b0, b1])) = (known.get(&a), known.get(&b)) =>
            {
                match op {
                    Op::Min => [exprs.binary(Op::Min, a0, b0), exprs.binary(Op::Add, a1, b1)],
                    Op::Max => [exprs.binary(Op::Add, a0, b0), exprs.binary(Op::Min, a1, b1)],
                    Op::Subtract if a == ExprId::ONE => [b1, b0],
                    _ => [e, exprs.not(e)],
                }
            }
            _ => [e, exprs.not(e)],
        };
        known.insert(e, distances);
    }
    known[&condition][1]
}
