//! Rewriting that spares the search from choices that make no difference: of several `F G`
//! conjuncts it is no matter which starts first, so they start together, and `G X X f` waits
//! before it starts rather than keep a queue.
//!
//! `amc_ltl::simplify` aims at small automata and gathers obligations into larger ones. That blunts
//! the cores learnt here, and measured several times slower.

use amc_syntax::{FormulaId, Formulas, Node};
use rustc_hash::FxHashMap;

pub(super) fn rewrite(formulas: &mut Formulas, path: FormulaId) -> FormulaId {
    Rewriter { formulas, done: FxHashMap::default() }.rewrite(path)
}

struct Rewriter<'a> {
    formulas: &'a mut Formulas,
    done: FxHashMap<FormulaId, FormulaId>,
}

impl Rewriter<'_> {
    fn rewrite(&mut self, f: FormulaId) -> FormulaId {
        if self.formulas.is_state(f) {
            return f;
        }
        if let Some(&known) = self.done.get(&f) {
            return known;
        }
        let new = amc_base::deep(|| match self.formulas[f] {
            Node::And(_) => self.conjunction(f),
            Node::Next(g) => {
                let g = self.rewrite(g);
                self.formulas.next(g)
            }
            Node::Until(FormulaId::TRUE, goal) => self.eventually(goal),
            Node::Until(g, h) => {
                let (g, h) = (self.rewrite(g), self.rewrite(h));
                self.formulas.until(g, h)
            }
            _ => !self.rewrite(!f),
        });
        self.done.insert(f, new);
        new
    }

    fn eventually(&mut self, goal: FormulaId) -> FormulaId {
        let (mut inner, mut delay) = (goal, 0);
        while let Node::Next(later) = self.formulas[inner] {
            (inner, delay) = (later, delay + 1);
        }
        // One `X` makes no queue, and `G X f` at the top is cheaper as an invariant.
        if delay == 1 {
            (inner, delay) = (goal, 0);
        }
        let inner = self.rewrite(inner);
        let start = self.formulas.eventually(inner);
        (0..delay).fold(start, |f, _| self.formulas.next(f))
    }

    fn conjunction(&mut self, f: FormulaId) -> FormulaId {
        let (mut lasting, mut others) = (Vec::new(), Vec::new());
        for part in self.formulas.conjuncts([f]) {
            let part = self.rewrite(part);
            if let Node::Until(FormulaId::TRUE, goal) = self.formulas[part]
                && let Node::Release(FormulaId::FALSE, invariant) = self.formulas[goal]
            {
                lasting.push(invariant);
            } else {
                others.push(part);
            }
        }
        let invariant = self.formulas.and(lasting);
        let goal = self.formulas.always(invariant);
        others.push(self.formulas.eventually(goal));
        self.formulas.and(others)
    }
}
