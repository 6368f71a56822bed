//! The colour of each fixpoint, and what else the translation must know of a formula beforehand.
//!
//! The translation meets formulas that the specification does not hold: rewritten paths, and the
//! conditions of word automata, which speak of a subformula in both polarities. So the survey
//! covers the whole store, and catches up whenever that has grown.

use amc_syntax::{Fixpoint, FormulaId, Formulas, Node};

use crate::Colour;

#[derive(Clone, Copy)]
pub(super) struct Facts {
    /// The highest colour that the formula shows on cycles that leave it.
    pub colour: Colour,
    /// Whether Boolean operators and `X` alone lead from it to an ATL* path. Only then does it
    /// matter when the formula is demanded.
    pub timed: bool,
}

/// The facts by formula id. Operands have the smaller ids, so each entry needs only earlier ones.
#[derive(Default)]
pub(super) struct Survey(Vec<Facts>);

impl Survey {
    pub fn of(&mut self, formulas: &Formulas, f: FormulaId) -> Facts {
        while self.0.len() <= f.index() {
            let next = FormulaId(self.0.len() as u32);
            self.0.push(self.derive(formulas, next));
        }
        self.0[f.index()]
    }

    fn derive(&self, formulas: &Formulas, f: FormulaId) -> Facts {
        let node = &formulas[f];
        // No trace returns from a closed operand.
        let open = node.children().filter(|&g| !formulas.is_closed(g));
        let Colour(inner) = open.map(|g| self.0[g.index()].colour).fold(Colour(0), Colour::max);
        let colour = match node {
            Node::Fix(Fixpoint::Least, ..) | Node::Until(..) => inner | 1,
            Node::Fix(Fixpoint::Greatest, ..) | Node::Release(..) => inner + inner % 2,
            _ => inner,
        };
        let timed = match *node {
            Node::Quantified(_, _, path) if !formulas.is_simple_path(path) => true,
            Node::And(_) | Node::Or(_) | Node::Next(_) | Node::Quantified(..) => {
                node.children().any(|g| self.0[g.index()].timed)
            }
            _ => false,
        };
        Facts { colour: Colour(colour), timed }
    }
}
