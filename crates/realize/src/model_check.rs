//! Model checks a circuit against the formula: no run of it may satisfy the opponent's aim.
//!
//! This shares neither rewriting nor automata with the solver. The aim is followed case by case
//! through its outer `|`, `&`, `F` and `X`, so that one guarantee is looked at at a time and all
//! share the states that the assumptions allow. What is left is owed (`obligations`), and Emerson and
//! Lei's fixpoint looks for a run that meets it.

use amc_base::deep;
use amc_base::{Budget, Stop};
use amc_boolean::bdd::{Bdd, Manager, Var};
use amc_ltl::factors;
use amc_syntax::{FormulaId, Node};
use rustc_hash::FxHashSet;

use crate::circuit::{Circuit, Outputs};
use crate::image::Image;
use crate::obligations::Obligations;
use crate::tuning::CASE_DEPTH;
use crate::{Failure, Problem, Side};

pub fn check(
    circuit: &Circuit,
    problem: &Problem,
    effort: u64,
    budget: &Budget,
) -> Result<(), Failure> {
    let (manager, side) = (Manager::new(budget), circuit.interface.side);
    manager.limit_work(effort);
    let behaviour = circuit.behaviour(Outputs::Named, &manager)?;
    let inputs = manager.set(behaviour.read.iter().copied());
    let peeks =
        problem.moves_first(side) && behaviour.set.iter().any(|(_, f)| f.exists(&inputs) != *f);
    manager.check()?;
    if peeks {
        return Err(Failure::Fault("it reads a signal before that is set"));
    }

    let (read, set) = problem.signals(side);
    let free: Vec<Var> =
        behaviour.read.iter().copied().chain(behaviour.set.iter().map(|(var, _)| *var)).collect();
    let signals = read.iter().chain(set).copied().zip(free.iter().copied()).collect();
    let (mut state, mut definitions) = (Vec::new(), behaviour.set);
    let first_latch = definitions.len();
    for (var, value) in behaviour.latches {
        let next = manager.new_var_below([var]);
        state.push((var, next));
        definitions.push((next, value));
    }
    definitions[..first_latch].sort_by_key(|&(var, _)| manager.level(var));
    definitions[first_latch..].sort_by_key(|&(var, _)| manager.level(var));
    let parts = definitions.into_iter().map(|(var, f)| manager.literal(var, true).iff(&f));
    let start = manager.cube(state.iter().map(|&(var, _)| (var, false)));
    let image = Image::new(free, &manager).with(state, parts.collect());
    let product =
        Product { image, owable: FxHashSet::default(), fairness: vec![manager.constant(true)] };

    let aim = if side == Side::System { !problem.formula } else { problem.formula };
    let mut search = Search {
        obligations: Obligations::new(&problem.formulas, signals, &manager),
        manager: &manager,
    };
    match search.finds_run(&product, start, aim, CASE_DEPTH)? {
        true => Err(Failure::Fault("some run of it breaks the specification")),
        false => Ok(()),
    }
}

/// The circuit, with the rules for all that may be owed.
#[derive(Clone)]
struct Product {
    image: Image,
    owable: FxHashSet<FormulaId>,
    fairness: Vec<Bdd>,
}

struct Search<'a> {
    obligations: Obligations<'a>,
    manager: &'a Manager,
}

impl Search<'_> {
    /// Whether some run from these states pays its obligations and satisfies `aim`.
    fn finds_run(
        &mut self,
        product: &Product,
        from: Bdd,
        aim: FormulaId,
        depth: usize,
    ) -> Result<bool, Stop> {
        self.manager.check()?;
        if from.is_false() {
            return Ok(false);
        }
        let formulas = self.obligations.formulas;
        match formulas[aim] {
            _ if depth == 0 || formulas.is_state(aim) => {}
            Node::Or(_) => {
                for case in factors(formulas, !aim) {
                    if self.finds_run(product, from.clone(), !case, depth - 1)? {
                        return Ok(true);
                    }
                }
                return Ok(false);
            }
            Node::And(_) => {
                let mut parts = factors(formulas, aim);
                parts.sort_by_cached_key(|&part| self.cases(part, depth - 1));
                let widest = parts.pop().expect("a conjunction has a factor");
                let (product, owing) = self.owe(product, &parts);
                return self.finds_run(&product, from & owing, widest, depth - 1);
            }
            Node::Next(later) => {
                return self.finds_run(product, product.image.after(&from), later, depth - 1);
            }
            Node::Until(FormulaId::TRUE, later) => {
                let sometime = product.image.closure(&from, &self.manager.constant(true))?;
                return self.finds_run(product, sometime, later, depth - 1);
            }
            _ => {}
        }
        let (Product { image, fairness, .. }, owing) = self.owe(product, &[aim]);
        let mut states =
            image.closure(&image.after(&(from & owing)), &self.manager.constant(true))?;
        loop {
            let before = states.clone();
            // The newest conditions belong to the case at hand, and are the likeliest to fail.
            for recurring in fairness.iter().rev() {
                states = image.closure(&image.after(&(&states & recurring)), &states)?;
            }
            if states == before {
                return Ok(!states.is_false());
            }
        }
    }

    /// How many cases following an aim gives.
    fn cases(&self, aim: FormulaId, depth: usize) -> usize {
        let formulas = self.obligations.formulas;
        let inner = |f| deep(|| self.cases(f, depth - 1));
        match formulas[aim] {
            _ if depth == 0 || formulas.is_state(aim) || self.manager.check().is_err() => 0,
            Node::Or(_) => factors(formulas, !aim).into_iter().map(|f| inner(!f) + 1).sum(),
            Node::And(_) => factors(formulas, aim).into_iter().map(inner).max().unwrap_or(0),
            Node::Next(later) | Node::Until(FormulaId::TRUE, later) => inner(later).max(1),
            _ => 0,
        }
    }

    /// The product in which these formulas can be owed too, and the states that owe them.
    fn owe(&mut self, product: &Product, owed: &[FormulaId]) -> (Product, Bdd) {
        let (mut owable, mut fairness) = (product.owable.clone(), product.fairness.clone());
        let (mut state, mut rules) = (Vec::new(), Vec::new());
        for f in self.obligations.following(owed).into_iter().filter(|&f| owable.insert(f)) {
            let obligation = self.obligations.obligation(f);
            state.push((obligation.now, obligation.next));
            rules.extend_from_slice(&obligation.rules);
            fairness.extend(obligation.fairness.clone());
        }
        let owing = self.manager.set(owed.iter().map(|&f| self.obligations.obligation(f).now));
        (Product { image: product.image.with(state, rules), owable, fairness }, owing)
    }
}

#[cfg(test)]
mod tests {
    use amc_syntax::{Formulas, Source, parse_ltl};

    use super::*;

    fn problem(text: &str, moore: bool) -> Problem {
        let mut formulas = Formulas::default();
        let [inputs, outputs] = ["i", "o"].map(|name| vec![formulas.prop(name)]);
        let formula = parse_ltl(&Source::new("test", text), &mut formulas).unwrap().formula;
        Problem { formulas, formula, inputs, outputs, moore }
    }

    #[test]
    fn a_circuit_passes_for_what_it_does_and_for_nothing_else() {
        let budget = Budget::unlimited();
        for (built_for, checked_for, moore, passes) in [
            ("G (i <-> X o)", "G (i -> F o) & (G F o -> G F i)", true, true),
            ("G (i <-> X o)", "G (i -> o)", false, false),
            ("G (i <-> X o)", "G F o", false, false),
            ("G (i <-> X o)", "G F i -> F G o", false, false),
            ("G (i <-> X o)", "o U i", false, false),
            ("G (i <-> o)", "G (i <-> o)", true, false),
            ("G (o <-> X i)", "F (o <-> X !i)", false, false),
        ] {
            let built_for = problem(built_for, false);
            let circuit = crate::solve(&built_for, &budget).unwrap().circuit(u64::MAX).unwrap();
            let outcome = check(&circuit, &problem(checked_for, moore), u64::MAX, &budget);
            assert_eq!(outcome.is_ok(), passes, "{checked_for}: {outcome:?}");
        }
    }
}
