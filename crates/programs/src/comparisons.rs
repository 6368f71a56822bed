//! The comparisons in a specification, as further labels of a program.

use amc_syntax::{Arithmetic, Comparison, Relation, Spec, Step};

use crate::expr::{Expr, ExprId, Op};
use crate::program::Program;

impl Program {
    /// The program with a label for each comparison of its variables that the specification makes.
    #[must_use]
    pub fn with_comparisons(&self, spec: &Spec) -> Self {
        let mut program = self.clone();
        for p in spec.formulas.props() {
            if let Some(label) = spec.comparisons.get(&p).and_then(|it| program.comparison(it)) {
                program.labels.push(label);
                program.label_names.push(spec.formulas.prop_name(p).to_owned());
            }
        }
        program
    }

    /// `None` if it names a variable that the program lacks.
    fn comparison(&mut self, comparison: &Comparison) -> Option<ExprId> {
        let mut is_defined = ExprId::ONE;
        let left = self.term(&comparison.left, &mut is_defined)?;
        let right = self.term(&comparison.right, &mut is_defined)?;
        let (op, a, b, is_negated) = match comparison.relation {
            Relation::Equal => (Op::Equal, left, right, false),
            Relation::Unequal => (Op::Equal, left, right, true),
            Relation::Less => (Op::Less, left, right, false),
            Relation::AtLeast => (Op::Less, left, right, true),
            Relation::Greater => (Op::Less, right, left, false),
            Relation::AtMost => (Op::Less, right, left, true),
        };
        let test = self.exprs.binary(op, a, b);
        let holds = if is_negated { self.exprs.not(test) } else { test };
        Some(self.exprs.logic(Op::Min, is_defined, holds))
    }

    /// Also adds to `is_defined` that no divisor is 0.
    fn term(&mut self, steps: &[Step], is_defined: &mut ExprId) -> Option<ExprId> {
        let mut stack = Vec::new();
        for step in steps {
            let value = match step {
                Step::Constant(value) => self.exprs.constant(*value),
                Step::Variable(name) => {
                    let at = self.variables.iter().position(|it| it.name == *name)?;
                    self.exprs.intern(Expr::Variable(at as u32), self.variables[at].range)
                }
                Step::Apply(operator) => {
                    let (b, a) = (stack.pop()?, stack.pop()?);
                    match operator {
                        Arithmetic::Add => self.exprs.binary(Op::Add, a, b),
                        Arithmetic::Subtract => self.exprs.binary(Op::Subtract, a, b),
                        Arithmetic::Multiply => self.exprs.binary(Op::Multiply, a, b),
                        Arithmetic::Divide | Arithmetic::Remainder => {
                            *is_defined = self.exprs.logic(Op::Min, *is_defined, b);
                            let (quotient, remainder) = self.divide(a, b);
                            if *operator == Arithmetic::Divide { quotient } else { remainder }
                        }
                    }
                }
            };
            stack.push(value);
        }
        stack.pop()
    }

    /// The quotient and the remainder. A specification rounds down, and a program towards 0.
    fn divide(&mut self, a: ExprId, b: ExprId) -> (ExprId, ExprId) {
        let exprs = &mut self.exprs;
        let mut quotient = exprs.binary(Op::Divide, a, b);
        let signs = [a, b].map(|e| exprs.binary(Op::Less, e, ExprId::ZERO));
        let same_sign = exprs.binary(Op::Equal, signs[0], signs[1]);
        let product = exprs.binary(Op::Multiply, quotient, b);
        let is_exact = exprs.binary(Op::Equal, product, a);
        let is_right = exprs.logic(Op::Max, same_sign, is_exact);
        let excess = exprs.not(is_right);
        quotient = exprs.binary(Op::Subtract, quotient, excess);
        let product = exprs.binary(Op::Multiply, quotient, b);
        (quotient, exprs.binary(Op::Subtract, a, product))
    }
}
