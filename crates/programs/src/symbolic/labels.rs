//! Propositions that only the symbolic engine knows, as labels that the explicit one can read.

use amc_base::{Budget, Stop};
use amc_boolean::bdd::{Bdd, Var};
use amc_syntax::Formulas;
use rustc_hash::FxHashMap;

use crate::symbolic::encode_program::encode_program;
use crate::symbolic::evaluate::{Evaluator, Globals};
use crate::symbolic::starts::in_some_order;
use crate::symbolic::steps::Forwards;
use crate::{Expr, ExprId, Exprs, Op, Program};

impl Program {
    /// Adds a label for each of the `globals`. No reachable state may have a fault.
    pub(crate) fn label_globals(
        &mut self,
        formulas: &Formulas,
        globals: &Globals,
        budget: &Budget,
    ) -> Result<(), Stop> {
        if globals.is_empty() {
            return Ok(());
        }
        let (mut formulas, mut props) = (formulas.clone(), Vec::from_iter(globals.keys().copied()));
        props.sort_unstable();
        let literals = Vec::from_iter(props.iter().map(|&p| formulas.literal(p, true)));
        let (bits, sets) = in_some_order(budget, &mut |_| {}, |order, bdds| {
            let (arena, _) = encode_program(self, &formulas, order, bdds.clone())?;
            let (mut steps, mut reached) = (Forwards::new(&arena)?, arena.initial.clone());
            let mut fresh = reached.clone();
            while !fresh.is_false() {
                fresh = bdds.minus(&steps.image(&fresh)?, &reached)?;
                reached = bdds.or(&reached, &fresh)?;
            }
            let mut evaluator =
                Evaluator::within(&arena, (&formulas, globals), reached.clone(), fresh);
            let sets = literals.iter().map(|&f| bdds.restrict(&evaluator.states(f)?, &reached));
            Ok((arena.variables.clone(), sets.collect::<Result<Vec<Bdd>, _>>()?))
        })?;
        let (exprs, mut tests, mut known) =
            (&mut self.exprs, FxHashMap::default(), FxHashMap::default());
        for ((at, variable), bits) in (0..).zip(&self.variables).zip(bits) {
            let (value, low) = (
                exprs.intern(Expr::Variable(at), variable.range),
                exprs.constant(variable.range.low),
            );
            let (mut rest, two) = (exprs.binary(Op::Subtract, value, low), exprs.constant(2));
            for bit in bits {
                let half = exprs.binary(Op::Divide, rest, two);
                let even = exprs.binary(Op::Multiply, half, two);
                tests.insert(bit, exprs.binary(Op::Less, even, std::mem::replace(&mut rest, half)));
            }
        }
        for (p, set) in props.into_iter().zip(sets) {
            budget.check()?;
            self.labels.push(condition(&set, exprs, &tests, &mut known));
            self.label_names.push(formulas.prop_name(p).to_owned());
        }
        Ok(())
    }
}

fn condition(
    set: &Bdd,
    exprs: &mut Exprs,
    tests: &FxHashMap<Var, ExprId>,
    known: &mut FxHashMap<Bdd, ExprId>,
) -> ExprId {
    let Some((bit, low, high)) = set.branch() else {
        return if set.is_true() { ExprId::ONE } else { ExprId::ZERO };
    };
    if let Some(&known) = known.get(set) {
        return known;
    }
    let [low, high] = [low, high].map(|it| amc_base::deep(|| condition(&it, exprs, tests, known)));
    *known.entry(set.clone()).or_insert(exprs.choice(tests[&bit], high, low))
}
