//! Case distinctions that take nested `U` and `R` apart, so that no Safra trees are needed.
//!
//! They are rules of Esparza, Rubio and Sickert's normalisation. Each doubles the formula, so the
//! monitor applies them only to parts that nothing cheaper fits.

use amc_syntax::{FormulaId, Node};
use rustc_hash::FxHashMap;

use crate::graph::Interner;
use crate::rewrite::Rewriter;

impl Rewriter<'_> {
    /// An inner `G F g` is true everywhere or nowhere: `f` is `(G F g & f[true]) | f[false]`.
    pub fn without_inner_limit(&mut self, f: FormulaId) -> Option<FormulaId> {
        let limit =
            self.path_parts(f).into_iter().rfind(|&g| g != f && self.shape(g).is_limit())?;
        let [with, without] =
            [FormulaId::TRUE, FormulaId::FALSE].map(|by| self.replaced(f, limit, by));
        let with = self.formulas.and([limit, with]);
        Some(self.formulas.or([with, without]))
    }

    /// Under `G F`, an `a R b` is either released each time, or true from some point on.
    pub fn without_recurring_release(&mut self, f: FormulaId) -> Option<FormulaId> {
        if self.under_eventually(f).is_some() {
            return self.without_recurring_release(!f).map(|g| !g);
        }
        let body = self.under_eventually(self.under_always(f)?)?;

        let (release, left, right) = self.path_parts(body).into_iter().rev().find_map(|g| {
            let Node::Release(left, right) = self.formulas[g] else { return None };
            Some((g, left, right))
        })?;
        let both = self.formulas.and([left, right]);
        let (released, lasting) = (self.formulas.until(right, both), self.formulas.always(right));
        let lasting = [self.eventually(lasting), self.replaced(f, release, FormulaId::TRUE)];
        let cases = [self.formulas.and(lasting), self.replaced(f, release, released)];
        Some(self.formulas.or(cases))
    }

    /// `f` and the path formulas in it, outside its letters. Operands come first.
    pub fn path_parts(&self, f: FormulaId) -> Vec<FormulaId> {
        let (mut found, mut at) = (Interner::from_iter([f]), 0);
        while let Some(&g) = found.get_index(at) {
            found.extend(self.formulas[g].children().filter(|&part| !self.formulas.is_state(part)));
            at += 1;
        }
        found.sort_unstable();
        found.into_iter().collect()
    }

    /// `f` with `new` in the place of the path formula `old`, normalised.
    fn replaced(&mut self, f: FormulaId, old: FormulaId, new: FormulaId) -> FormulaId {
        let mut images = FxHashMap::from_iter([(old, new)]);
        for g in self.path_parts(f).into_iter().filter(|&g| g != old) {
            let image = |part| images.get(&part).copied().unwrap_or(part);
            let parts: Vec<_> = self.formulas[g].children().map(image).collect();
            images.insert(g, self.with_operands(g, parts));
        }
        self.normalise(images[&f])
    }
}
