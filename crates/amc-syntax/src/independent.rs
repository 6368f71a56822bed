//! Which conjuncts have nothing to do with each other.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::{FormulaId, Formulas};

impl Formulas {
    /// Groups the conjuncts so that no two groups share a subformula or its negation, and so no
    /// proposition. The groups and their members keep their order.
    pub fn independent(&self, conjuncts: &[FormulaId]) -> Vec<Vec<FormulaId>> {
        self.independent_in(conjuncts, |_| true)
    }

    /// The same, where only the subformulas that pass a test count. It must fail for the operands
    /// of any formula that it fails for.
    pub fn independent_in(
        &self,
        conjuncts: &[FormulaId],
        counts: impl Fn(FormulaId) -> bool,
    ) -> Vec<Vec<FormulaId>> {
        let mut joined = UnionFind::new(conjuncts.len());
        // For a formula and its negation, a conjunct in which one of them was found.
        let mut finders: FxHashMap<u32, usize> = FxHashMap::default();
        let mut open = Vec::new();
        for (at, &conjunct) in conjuncts.iter().enumerate() {
            open.push(conjunct);
            while let Some(f) = open.pop() {
                match finders.insert(f.0 / 2, at) {
                    _ if f <= FormulaId::FALSE || !counts(f) => {}
                    Some(other) => _ = joined.union(other, at),
                    None => open.extend(self.parts(f)),
                }
            }
        }
        let mut places = FxHashMap::default();
        let mut groups: Vec<Vec<FormulaId>> = Vec::new();
        for (at, &conjunct) in conjuncts.iter().enumerate() {
            let place = *places.entry(joined.find_mut(at)).or_insert(groups.len());
            groups.resize(groups.len().max(place + 1), Vec::new());
            groups[place].push(conjunct);
        }
        groups
    }
}
