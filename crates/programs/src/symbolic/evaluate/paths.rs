//! Quantifiers over path formulas with nested temporal operators.
//!
//! The game is multiplied by the formula's tableau, which has a bit for each temporal operator
//! (Clarke, Grumberg and Hamaguchi), and searched for fair paths (Emerson and Lei). Conjuncts
//! `G p` and `G F p` need no bits: they bound the search and say what is fair. Without a tableau
//! the same search solves a game, so such formulas may stand under any coalition.

use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Substitution, Var};
use amc_syntax::{CoalitionId, FormulaId, Formulas, Node, Quantifier};
use rustc_hash::FxHashMap;

use super::{Control, Evaluator};

/// Its bits promise that a formula holds from the next state on.
#[derive(Default)]
struct Tableau {
    /// Where each formula holds, if the promises are kept.
    holds: FxHashMap<FormulaId, Bdd>,
    /// For each bit in use, where its promise has come true.
    kept: Vec<Bdd>,
    /// The sets that a path must meet again and again.
    recurring: Vec<Bdd>,
}

/// A step backwards in the tableau.
struct Link {
    /// Between the bits, and their copies for the state before.
    relations: Vec<Bdd>,
    bits: Bdd,
    to_bits: Substitution,
}

impl Evaluator<'_> {
    /// The states in which the quantified formula `f` is proved.
    pub(super) fn nested(
        &mut self,
        f: FormulaId,
        (kind, who, path): (Quantifier, CoalitionId, FormulaId),
    ) -> Result<Bdd, Stop> {
        let (bdds, control) = (self.bdds, self.control(kind, who));
        let mut states = bdds.constant(false);
        if !self.border.is_false() {
            return Ok(states);
        }
        if who != CoalitionId::NOBODY && is_recurrence(self.formulas, path) {
            return self.all_of(&control, path);
        }
        if who != CoalitionId::NOBODY || kind == Quantifier::Can {
            return bdds.minus(&self.region.clone(), &self.states(!f)?);
        }
        for case in self.formulas.disjuncts(path) {
            states = bdds.or(&states, &self.all_of(&control, case)?)?;
        }
        Ok(states)
    }

    fn all_of(&mut self, control: &Control, path: FormulaId) -> Result<Bdd, Stop> {
        let (bdds, formulas) = (self.bdds, self.formulas);
        let (mut tableau, mut start, mut way) =
            (Tableau::default(), self.region.clone(), self.region.clone());
        for part in formulas.conjuncts([path]) {
            if let Some(f) = always(formulas, part).filter(|&f| formulas.is_state(f)) {
                way = bdds.and(&way, &self.states(f)?)?;
            } else if let Some(f) = again_and_again(formulas, part) {
                tableau.recurring.push(self.states(f)?);
            } else {
                start = bdds.and(&start, &self.in_tableau(part, &mut tableau)?)?;
            }
        }
        if tableau.recurring.is_empty() {
            tableau.recurring.push(bdds.constant(true));
        }
        let link = self.link(&tableau)?;
        loop {
            let before = way.clone();
            for set in &tableau.recurring {
                if !bdds.meets(&start, &way)? {
                    return Ok(bdds.constant(false));
                }
                let (mut leads, mut fresh) = (bdds.constant(false), bdds.and(&way, set)?);
                let mut seen = fresh.clone();
                while !fresh.is_false() {
                    let target = if control.is_existential() { &fresh } else { &seen };
                    let earlier = bdds.and(&self.step_back(control, &link, target)?, &way)?;
                    (leads, fresh) = (bdds.or(&leads, &earlier)?, bdds.minus(&earlier, &seen)?);
                    seen = bdds.or(&seen, &fresh)?;
                }
                way = leads;
            }
            if way == before {
                return bdds.and_exists(&start, &way, &link.bits);
            }
        }
    }

    fn in_tableau(&mut self, f: FormulaId, tableau: &mut Tableau) -> Result<Bdd, Stop> {
        if self.formulas.is_state(f) {
            return self.states(f);
        }
        if let Some(known) = tableau.holds.get(&f) {
            return Ok(known.clone());
        }
        let (bdds, node) = (self.bdds, &self.formulas[f]);
        let operands = node.children().map(|g| amc_base::deep(|| self.in_tableau(g, tableau)));
        let operands: Vec<Bdd> = operands.collect::<Result<_, _>>()?;
        let holds = match node {
            Node::And(_) => {
                operands.iter().try_fold(bdds.constant(true), |a, b| bdds.and(&a, b))?
            }
            Node::Or(_) => operands.iter().try_fold(bdds.constant(false), |a, b| bdds.or(&a, b))?,
            _ => {
                let promise = bdds.var(self.tableau_bit(tableau.kept.len()))?;
                let holds = match node {
                    Node::Until(..) => bdds.or(&operands[1], &bdds.and(&operands[0], &promise)?)?,
                    Node::Release(..) => {
                        bdds.and(&operands[1], &bdds.or(&operands[0], &promise)?)?
                    }
                    _ => promise,
                };
                if matches!(node, Node::Until(..)) {
                    tableau.recurring.push(bdds.or(&!&holds, &operands[1])?);
                }
                let is_next = matches!(node, Node::Next(_));
                tableau.kept.push(if is_next { &operands[0] } else { &holds }.clone());
                holds
            }
        };
        tableau.holds.insert(f, holds.clone());
        Ok(holds)
    }

    /// All tableaux share their bits, which lie on top, each with its copy after it.
    fn tableau_bit(&self, at: usize) -> Var {
        let mut bits = self.arena.tableau_bits.borrow_mut();
        if at == bits.len() {
            bits.push(self.bdds.new_pair_at(0));
        }
        bits[at]
    }

    fn link(&self, tableau: &Tableau) -> Result<Link, Stop> {
        let (bdds, mut relations, mut pairs) = (self.bdds, Vec::new(), Vec::new());
        let bits: Vec<Var> = (0..tableau.kept.len()).map(|at| self.tableau_bit(at)).collect();
        for (&bit, kept) in bits.iter().zip(&tableau.kept) {
            let copy = Var(bit.0 + 1);
            relations.push(bdds.iff(&bdds.var(copy)?, &bdds.restrict(kept, &self.region)?)?);
            pairs.push((copy, bdds.var(bit)?));
        }
        Ok(Link { relations, bits: bdds.try_set(bits)?, to_bits: bdds.substitution(pairs) })
    }

    fn step_back(&mut self, control: &Control, link: &Link, target: &Bdd) -> Result<Bdd, Stop> {
        let (bdds, mut target) = (self.bdds, target.clone());
        if let Some((last, others)) = link.relations.split_last() {
            target = others.iter().try_fold(target, |all, relation| bdds.and(&all, relation))?;
            target = bdds.compose(&bdds.and_exists(&target, last, &link.bits)?, &link.to_bits)?;
        }
        self.step(control, &target)
    }
}

/// Whether the symbolic engine can check a quantifier over this path formula.
pub(crate) fn covers_path(formulas: &Formulas, who: CoalitionId, path: FormulaId) -> bool {
    who == CoalitionId::NOBODY
        || formulas.is_simple_path(path)
        || is_recurrence(formulas, path)
        || is_recurrence(formulas, !path)
}

/// Whether it is a conjunction of `f`, `G f` and `G F f`, over state formulas.
fn is_recurrence(formulas: &Formulas, path: FormulaId) -> bool {
    formulas.conjuncts([path]).into_iter().all(|part| {
        formulas.is_state(always(formulas, part).unwrap_or(part))
            || again_and_again(formulas, part).is_some()
    })
}

/// The `f` of `G f`.
fn always(formulas: &Formulas, path: FormulaId) -> Option<FormulaId> {
    match formulas[path] {
        Node::Release(FormulaId::FALSE, f) => Some(f),
        _ => None,
    }
}

/// The state formula `f` of `G F f`.
fn again_and_again(formulas: &Formulas, path: FormulaId) -> Option<FormulaId> {
    let never = always(formulas, !always(formulas, path)?)?;
    formulas.is_state(never).then_some(!never)
}
