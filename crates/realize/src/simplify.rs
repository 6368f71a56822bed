//! Rewriting that keeps the winner, and that a strategy needs only constants to undo.
//!
//! - A signal that occurs with one sign is fixed to the value that its owner prefers.
//! - Beside `G s`, a state formula that `s` implies is true, and one that `s` excludes is false.
//!
//! Each can give the other more to do.

use amc_base::{Budget, Stop, deep};
use amc_boolean::bdd::{Bdd, Manager};
use amc_ltl::Alphabet;
use amc_syntax::{FormulaId, Formulas, Node, PropId};
use rustc_hash::FxHashMap;

use crate::tuning::{INVARIANT_EFFORT, INVARIANT_EFFORT_PER_NODE};

/// A formula with the same winner, and the signals that are fixed in it.
pub fn simplify(
    formulas: &mut Formulas,
    mut formula: FormulaId,
    is_output: &[bool],
    rounds: usize,
    budget: &Budget,
) -> Result<(FormulaId, FxHashMap<PropId, bool>), Stop> {
    let mut fixed = FxHashMap::default();
    for _ in 0..rounds {
        budget.check()?;
        formula = without_pure_signals(formulas, formula, is_output, &mut fixed);
        let simpler = under_invariants(formulas, formula, budget)?;
        if std::mem::replace(&mut formula, simpler) == simpler {
            break;
        }
    }
    Ok((formula, fixed))
}

fn without_pure_signals(
    formulas: &mut Formulas,
    root: FormulaId,
    is_output: &[bool],
    fixed: &mut FxHashMap<PropId, bool>,
) -> FormulaId {
    let all = formulas.subformulas([root]);
    let mut images = FxHashMap::default();
    for &f in &all {
        let image = match formulas[f] {
            Node::Literal(p, sign) if all.binary_search(&!f).is_err() => {
                let holds = is_output[p.index()];
                fixed.insert(p, sign == holds);
                if holds { FormulaId::TRUE } else { FormulaId::FALSE }
            }
            ref node => {
                let operands = node.children().map(|g| images[&g]).collect();
                with_operands(formulas, f, operands)
            }
        };
        images.insert(f, image);
    }
    images[&root]
}

fn with_operands(formulas: &mut Formulas, f: FormulaId, operands: Vec<FormulaId>) -> FormulaId {
    match formulas[f] {
        ref node if node.children().eq(operands.iter().copied()) => f,
        Node::And(_) => formulas.and(operands),
        Node::Or(_) => formulas.or(operands),
        Node::Next(_) => formulas.next(operands[0]),
        Node::Until(..) => formulas.until(operands[0], operands[1]),
        _ => formulas.release(operands[0], operands[1]),
    }
}

/// Gives the formula back as it is if its state formulas have large diagrams.
fn under_invariants(
    formulas: &mut Formulas,
    root: FormulaId,
    budget: &Budget,
) -> Result<FormulaId, Stop> {
    let manager = Manager::with_fixed_order(budget);
    let effort = INVARIANT_EFFORT + INVARIANT_EFFORT_PER_NODE * formulas.id_bound() as u64;
    let alphabet = Alphabet::exact(&manager);
    let mut rewriter = Invariants { formulas, alphabet, done: FxHashMap::default() };
    let simpler = manager.attempt(effort, || Ok(rewriter.under(root, &manager.constant(true))))?;
    Ok(simpler.unwrap_or(root))
}

struct Invariants<'a> {
    formulas: &'a mut Formulas,
    alphabet: Alphabet,
    done: FxHashMap<(FormulaId, Bdd), FormulaId>,
}

impl Invariants<'_> {
    /// A formula that agrees with `f` on the runs whose letters all satisfy `known`.
    fn under(&mut self, f: FormulaId, known: &Bdd) -> FormulaId {
        if known.manager().check().is_err() {
            return f;
        }
        if self.formulas.is_state(f) {
            return self.state_formula(f, known);
        }
        if let Some(&done) = self.done.get(&(f, known.clone())) {
            return done;
        }
        let done = deep(|| match self.formulas[f] {
            Node::And(_) | Node::Release(FormulaId::FALSE, _) => self.conjunction(f, known),
            Node::Or(_) | Node::Until(FormulaId::TRUE, _) => !self.under(!f, known),
            ref node => {
                let operands: Vec<_> = node.children().collect();
                let operands = operands.into_iter().map(|g| self.under(g, known)).collect();
                with_operands(self.formulas, f, operands)
            }
        });
        self.done.insert((f, known.clone()), done);
        done
    }

    fn state_formula(&mut self, f: FormulaId, known: &Bdd) -> FormulaId {
        if known.is_true() {
            return f;
        }
        let letters = self.alphabet.diagram(self.formulas, f);
        if !known.meets(&letters) {
            FormulaId::FALSE
        } else if known.implies(&letters) {
            FormulaId::TRUE
        } else {
            f
        }
    }

    /// The invariants stay, and simplify the conjuncts beside them.
    fn conjunction(&mut self, f: FormulaId, known: &Bdd) -> FormulaId {
        let (mut at_start, mut always) = (Vec::new(), Vec::new());
        for conjunct in amc_ltl::factors(self.formulas, f) {
            match self.formulas[conjunct] {
                Node::Release(FormulaId::FALSE, body) => always.push(body),
                _ => at_start.push(conjunct),
            }
        }
        let (invariants, others): (Vec<_>, Vec<_>) =
            self.lasting(always).into_iter().partition(|&g| self.formulas.is_state(g));
        let new_invariants: Vec<_> = invariants.iter().map(|&g| self.under(g, known)).collect();
        let letters = new_invariants.iter().map(|&g| self.alphabet.diagram(self.formulas, g));
        let known = known & known.manager().all(letters);
        if known.is_false() {
            return FormulaId::FALSE;
        }
        let mut simplified = |parts: &[FormulaId]| -> Option<Vec<_>> {
            let unless_false = |&g| Some(self.under(g, &known)).filter(|&g| g != FormulaId::FALSE);
            parts.iter().map(unless_false).collect()
        };
        let Some(new_at_start) = simplified(&at_start) else { return FormulaId::FALSE };
        let Some(new_others) = simplified(&others) else { return FormulaId::FALSE };
        if new_at_start == at_start && new_others == others && new_invariants == invariants {
            return f;
        }
        let always = new_invariants.into_iter().chain(new_others).map(|g| self.formulas.always(g));
        let conjuncts: Vec<_> = always.chain(new_at_start).collect();
        self.formulas.and(conjuncts)
    }

    /// Formulas that all hold always exactly if the `bodies` do. `G (a R b)` is `G b`.
    fn lasting(&self, mut bodies: Vec<FormulaId>) -> Vec<FormulaId> {
        let (mut found, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        while let Some(f) = bodies.pop() {
            match self.formulas[f] {
                _ if !seen.insert(f) => {}
                Node::Release(_, right) => bodies.push(right),
                Node::And(ref parts) if !self.formulas.is_state(f) => bodies.extend(parts),
                _ => found.push(f),
            }
        }
        found.reverse();
        found
    }
}
