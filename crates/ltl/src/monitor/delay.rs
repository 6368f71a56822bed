//! Running a part a few steps late, so that its bounded subformulas are letters to it.
//!
//! The automaton of `a W b` has two states, but that of `(... X ...) W (... X ...)`, which is what
//! strict semantics makes of two transition relations, would list their cases.

use amc_syntax::{FormulaId, Node};
use rustc_hash::FxHashMap;

use super::Builder;
use crate::shape::Shape;

impl Builder<'_> {
    /// A formula over letters that look back, which the same runs satisfy as the unbounded `f`.
    pub(super) fn run_late(&mut self, f: FormulaId) -> FormulaId {
        let mut operands = Vec::new();
        for part in self.rewriter.path_parts(f) {
            if !self.rewriter.shape(part).is_bounded() {
                operands.push((part, self.grouped_operands(part)));
            }
        }
        let all = operands.iter().flat_map(|(_, parts)| parts.iter().copied());
        let all = all.filter(|&part| part > FormulaId::FALSE).collect();
        let bounded = self.rewriter.partition(all, Shape::is_bounded).0;
        let lag = bounded.iter().map(|&g| self.rewriter.shape(g).depth).max().unwrap_or(0);
        if lag == 0 {
            return f;
        }
        let mut images = FxHashMap::default();
        for (g, (held, age)) in bounded.iter().zip(self.lately(&bounded)) {
            let held = self.ago(held, lag - age);
            images.insert(*g, self.alphabet.letter_for(self.rewriter.formulas, held));
        }
        for (part, operands) in operands {
            let operands = operands.iter().map(|g| *images.get(g).unwrap_or(g)).collect();
            images.insert(part, self.rewriter.with_operands(part, operands));
        }
        (0..lag).fold(images[&f], |late, _| self.rewriter.next(late))
    }

    /// The operands, with the bounded ones of a connective joined.
    fn grouped_operands(&mut self, f: FormulaId) -> Vec<FormulaId> {
        let parts = self.rewriter.formulas[f].children().collect();
        if !matches!(self.rewriter.formulas[f], Node::And(_) | Node::Or(_)) {
            return parts;
        }
        let (bounded, mut rest) = self.rewriter.partition(parts, Shape::is_bounded);
        rest.push(self.rewriter.with_operands(f, bounded));
        rest
    }
}
