//! Safety formulas that leave no choice: each subformula passes on to its operands what is owed.
//!
//! That takes a latch for each temporal operator and no automaton, so long chains such as
//! `G (a | G (b | ...))` or `a & X (b & X ...)` cost no more than their length.

use amc_boolean::bdd::Bdd;
use amc_syntax::{FormulaId, Node};
use rustc_hash::FxHashMap;

use super::{Builder, Goal};

impl Builder<'_> {
    /// None unless each `|` has one temporal operand, each `R` none on its left, and there is no `U`.
    pub(super) fn by_relay(&mut self, root: FormulaId) -> Option<Goal> {
        let parts = self.rewriter.path_parts(root);
        let formulas = &*self.rewriter.formulas;
        let leaves_no_choice = |&f: &FormulaId| match formulas[f] {
            Node::Or(ref terms) => terms.iter().filter(|&&g| !formulas.is_state(g)).count() == 1,
            Node::Release(left, _) => formulas.is_state(left),
            Node::Until(..) => false,
            _ => true,
        };
        if formulas.is_state(root) || !parts.iter().all(leaves_no_choice) {
            return None;
        }
        let (never, always) = (self.manager.constant(false), self.manager.constant(true));
        let start = self.flag(true, never.clone(), never.clone());
        // The transitions at which each formula is owed.
        let mut owed = FxHashMap::from_iter([(root, start)]);
        let mut violations = Vec::new();
        for f in parts.into_iter().rev() {
            let now = owed.remove(&f).unwrap_or_else(|| never.clone());
            let (when, operands) = self.passed_on(f, now);
            for g in operands {
                if self.rewriter.formulas.is_state(g) {
                    violations.push(&when & !self.alphabet.diagram(self.rewriter.formulas, g));
                } else {
                    *owed.entry(g).or_insert_with(|| never.clone()) |= &when;
                }
            }
        }
        let violated = self.manager.any(violations);
        Some(Goal::Settles(!self.flag(false, violated, always)))
    }

    /// When which operands are owed, if `f` is owed `now`.
    fn passed_on(&mut self, f: FormulaId, now: Bdd) -> (Bdd, Vec<FormulaId>) {
        let formulas = &*self.rewriter.formulas;
        match formulas[f] {
            Node::Next(g) => (self.previous(now), vec![g]),
            Node::Release(left, right) => {
                let goes_on = !self.alphabet.diagram(formulas, left);
                (self.flag(false, &now & &goes_on, goes_on) | now, vec![right])
            }
            Node::Or(ref terms) => {
                let (excuses, rest): (Vec<_>, _) =
                    terms.iter().partition(|&&g| formulas.is_state(g));
                let excuses = excuses.into_iter().map(|g| self.alphabet.diagram(formulas, g));
                (now & !self.manager.any(excuses), rest)
            }
            ref node => (now, node.children().collect()),
        }
    }
}
