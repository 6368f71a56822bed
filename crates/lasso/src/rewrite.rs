//! Rewriting that spares the search from choices that make no difference: of several `F G`
//! conjuncts it is no matter which starts first, so they start together.

use amc_syntax::{FormulaId, Formulas, Node};
use rustc_hash::FxHashMap;

pub(crate) fn rewrite(formulas: &mut Formulas, path: FormulaId) -> FormulaId {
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
        let new = stacker::maybe_grow(64 << 10, 1 << 20, || match self.formulas[f] {
            Node::And(_) => self.conjunction(f),
            Node::Next(g) => {
                let g = self.rewrite(g);
                self.formulas.next(g)
            }
            Node::Until(g, h) => {
                let (g, h) = (self.rewrite(g), self.rewrite(h));
                self.formulas.until(g, h)
            }
            _ => !self.rewrite(!f),
        });
        self.done.insert(f, new);
        new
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
