//! Syntactic classes of path formulas, which tell what kind of automaton is enough for them.

use amc_syntax::{FormulaId, Formulas, Node};
use rustc_hash::FxHashMap;

/// What can be read off a formula's temporal operators.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shape {
    /// It is equivalent to `F` of itself.
    pub eventual: bool,
    /// It is equivalent to `G` of itself.
    pub universal: bool,
    pub has_until: bool,
    pub has_release: bool,
    /// Without this, a deterministic Büchi automaton is enough.
    pub release_in_until: bool,
    /// Without this, a weak nondeterministic automaton is enough.
    pub until_in_release: bool,
    /// The deepest nesting of `X`.
    pub depth: u32,
}

impl Shape {
    /// Whether `X` is its only temporal operator.
    pub fn is_bounded(self) -> bool {
        !self.has_until && !self.has_release
    }

    /// Whether no finite prefix matters to it, as with `G F p`.
    pub fn is_limit(self) -> bool {
        self.eventual && self.universal
    }
}

#[derive(Debug, Default)]
pub(crate) struct Shapes(FxHashMap<FormulaId, Shape>);

impl Shapes {
    pub fn of(&mut self, formulas: &Formulas, f: FormulaId) -> Shape {
        if formulas.is_state(f) {
            let constant = f <= FormulaId::FALSE;
            return Shape { eventual: constant, universal: constant, ..Shape::default() };
        }
        if let Some(&shape) = self.0.get(&f) {
            return shape;
        }
        let mut shape = Shape { eventual: true, universal: true, ..Shape::default() };
        for child in formulas[f].children() {
            let inner = amc_base::deep(|| self.of(formulas, child));
            shape.eventual &= inner.eventual;
            shape.universal &= inner.universal;
            shape.has_until |= inner.has_until;
            shape.has_release |= inner.has_release;
            shape.release_in_until |= inner.release_in_until;
            shape.until_in_release |= inner.until_in_release;
            shape.depth = shape.depth.max(inner.depth);
        }
        match formulas[f] {
            Node::Next(_) => shape.depth += 1,
            Node::Until(left, right) => {
                let right = self.of(formulas, right);
                shape.eventual = left == FormulaId::TRUE || right.eventual;
                shape.universal = right.universal;
                shape.has_until = true;
                shape.release_in_until |= shape.has_release;
            }
            Node::Release(left, right) => {
                let right = self.of(formulas, right);
                shape.universal = left == FormulaId::FALSE || right.universal;
                shape.eventual = right.eventual;
                shape.has_release = true;
                shape.until_in_release |= shape.has_until;
            }
            _ => {}
        }
        self.0.insert(f, shape);
        shape
    }
}
