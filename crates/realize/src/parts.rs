//! Conjuncts that share no output are games of their own.
//!
//! Controllers for the parts can run side by side, and a counter-strategy to one part beats the
//! whole. So the work adds up where it would multiply. A premise over the inputs alone is repeated
//! for each part of what it implies.

use amc_syntax::{FormulaId, Formulas, Node};

use crate::tuning::PREMISE_DEPTH;

/// For each formula so far, whether some output occurs in it.
pub fn mention_outputs(formulas: &Formulas, is_output: &[bool]) -> Vec<bool> {
    let mut mentions = Vec::with_capacity(formulas.id_bound());
    for f in (0..formulas.id_bound() as u32).map(FormulaId) {
        mentions.push(match formulas[f] {
            Node::Literal(p, _) => is_output[p.index()],
            ref node => node.children().any(|g| mentions[g.index()]),
        });
    }
    mentions
}

/// Formulas without common outputs whose conjunction is `f`, small ones first.
pub fn parts(formulas: &mut Formulas, f: FormulaId, is_output: &[bool]) -> Vec<FormulaId> {
    let mentions = mention_outputs(formulas, is_output);
    let mut parts = Splitter { formulas, mentions }.split(f, PREMISE_DEPTH);
    parts.sort_by_cached_key(|&part| formulas.subformulas([part]).len());
    parts
}

struct Splitter<'a> {
    formulas: &'a mut Formulas,
    mentions: Vec<bool>,
}

impl Splitter<'_> {
    /// A formula made since the table is a `G` over an older one.
    fn has_outputs(&self, f: FormulaId) -> bool {
        let inside = || self.formulas[f].children().any(|g| self.has_outputs(g));
        self.mentions.get(f.index()).copied().unwrap_or_else(inside)
    }

    fn split(&mut self, f: FormulaId, depth: usize) -> Vec<FormulaId> {
        let (conjuncts, over_inputs): (Vec<_>, Vec<_>) =
            self.conjuncts(f).into_iter().partition(|&g| self.has_outputs(g));
        let mut parts = Vec::new();
        for group in self.formulas.independent_in(&conjuncts, |g| self.has_outputs(g)) {
            match group[..] {
                [only] if depth > 0 => parts.extend(self.under_premise(only, depth)),
                _ => parts.push(self.formulas.and(group)),
            }
        }
        if !over_inputs.is_empty() {
            parts.push(self.formulas.and(over_inputs));
        }
        if parts.len() < 2 { vec![f] } else { parts }
    }

    fn conjuncts(&mut self, f: FormulaId) -> Vec<FormulaId> {
        let mut found = Vec::new();
        for conjunct in self.formulas.conjuncts([f]) {
            match self.formulas[conjunct] {
                Node::Release(FormulaId::FALSE, body) => {
                    let inner = self.formulas.conjuncts([body]);
                    found.extend(inner.into_iter().map(|g| self.formulas.always(g)));
                }
                _ => found.push(conjunct),
            }
        }
        found
    }

    fn under_premise(&mut self, f: FormulaId, depth: usize) -> Vec<FormulaId> {
        let (with_outputs, premise): (Vec<_>, Vec<_>) =
            self.formulas.disjuncts(f).into_iter().partition(|&g| self.has_outputs(g));
        let ([conclusion], false) = (&with_outputs[..], premise.is_empty()) else { return vec![f] };
        let parts = self.split(*conclusion, depth - 1);
        parts.into_iter().map(|g| self.formulas.or(premise.iter().copied().chain([g]))).collect()
    }
}
