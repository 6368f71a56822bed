//! Model checks a circuit against the formula: no run of it may satisfy the opponent's aim.
//!
//! This shares neither rewriting nor automata with the solver. The aim is followed case by case
//! through its outer `|`, `&`, `F` and `X`, so that one guarantee is looked at at a time and all
//! share the states that the assumptions allow. What is left is owed (`obligations`), and Emerson and
//! Lei's fixpoint looks for a run that meets it. Cases over different outputs are checked apart, each
//! on the part of the circuit that it depends on.

use amc_base::deep;
use amc_base::{Budget, Stop};
use amc_boolean::bdd::{Bdd, Manager, Substitution, Var};
use amc_ltl::factors;
use amc_syntax::{FormulaId, Formulas, Node, PropId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::circuit::{Circuit, Outputs, Port};
use crate::image::Image;
use crate::obligations::Obligations;
use crate::parts::mention_outputs;
use crate::tuning::CASE_DEPTH;
use crate::{Failure, Problem, Side};

pub fn check(
    circuit: &Circuit,
    problem: &Problem,
    effort: u64,
    budget: &Budget,
) -> Result<(), Failure> {
    let side = circuit.interface.side;
    let mut formulas = problem.formulas.clone();
    let mut aims = match side {
        Side::System => separate_cases(&mut formulas, !problem.formula, &problem.output_table()),
        Side::Environment => vec![problem.formula],
    };
    let (read, set) = problem.signals(side);
    let mut ports = FxHashMap::from_iter(read.iter().zip((0..).map(Port::Read)));
    ports.extend(set.iter().zip((0..).map(Port::Set)));
    let mentioned = |&aim: &FormulaId| {
        let port = |f| if let Node::Literal(p, _) = formulas[f] { Some(ports[&p]) } else { None };
        let mut found: Vec<Port> =
            formulas.subformulas([aim]).into_iter().filter_map(port).collect();
        found.dedup();
        found
    };
    let mut wanted: Vec<Vec<Port>> = aims.iter().map(mentioned).collect();
    // The other signals can break no formula, but they too must not be set from what is unseen.
    let covered: FxHashSet<Port> = wanted.iter().flatten().copied().collect();
    wanted.push((0..set.len()).map(Port::Set).filter(|port| !covered.contains(port)).collect());
    aims.push(FormulaId::FALSE);

    let mut left = effort;
    for (cone, aim) in circuit.cones(wanted).zip(aims) {
        let manager = Manager::new(budget);
        manager.limit_work(left);
        if aim != FormulaId::FALSE || problem.first() == side {
            exclude(&cone, &formulas, aim, problem.first() == side, &manager)?;
        }
        left = left.saturating_sub(manager.work());
    }
    Ok(())
}

/// Formulas without common outputs whose disjunction is `aim`.
fn separate_cases(formulas: &mut Formulas, aim: FormulaId, is_output: &[bool]) -> Vec<FormulaId> {
    let mut cases = Vec::new();
    for case in formulas.disjuncts(aim) {
        if let Node::Until(FormulaId::TRUE, goal) = formulas[case] {
            cases.extend(formulas.disjuncts(goal).into_iter().map(|f| formulas.eventually(f)));
        } else {
            cases.push(case);
        }
    }
    let mentions = mention_outputs(formulas, is_output);
    match formulas.independent_in(&cases, |f| mentions[f.index()]) {
        groups if groups.len() < 2 => vec![aim],
        groups => groups.into_iter().map(|group| formulas.or(group)).collect(),
    }
}

/// Fails if some run of the circuit satisfies `aim`, or if it looks ahead though it `moves_first`.
fn exclude(
    circuit: &Circuit,
    formulas: &Formulas,
    aim: FormulaId,
    moves_first: bool,
    manager: &Manager,
) -> Result<(), Failure> {
    let mut behaviour = circuit.behaviour(Outputs::Named, manager)?;
    let inputs = manager.set(behaviour.read.iter().copied());
    let peeks = moves_first && behaviour.set.iter().any(|(_, f)| f.exists(&inputs) != *f);
    manager.check()?;
    if peeks {
        return Err(Failure::Fault("it reads a signal before that is set"));
    }

    let free: Vec<Var> =
        behaviour.read.iter().copied().chain(behaviour.set.iter().map(|(var, _)| *var)).collect();
    let mut signals: FxHashMap<PropId, Var> =
        (circuit.interface.read.iter().chain(&circuit.interface.set).zip(&free))
            .filter_map(|(name, &var)| Some((formulas.find_prop(name)?, var)))
            .collect();
    let runs_behind = mostly_looks_ahead(formulas, aim);
    let ahead = runs_behind.then(|| remember(&mut signals, &mut behaviour.latches, manager));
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
    let image = Image::new(free, manager).with(state, parts.collect());
    let start = if runs_behind { image.after(&start) } else { start };
    let product =
        Product { image, owable: FxHashSet::default(), fairness: vec![manager.constant(true)] };

    let mut search =
        Search { obligations: Obligations::new(formulas, signals, ahead, manager), manager };
    match search.finds_run(&product, start, aim, CASE_DEPTH)? {
        true => Err(Failure::Fault("some run of it breaks the specification")),
        false => Ok(()),
    }
}

/// Whether most signals occur right under an `X`, as in a transition relation. The circuit will
/// remember them, and to guess their next values too would put that relation into every set.
fn mostly_looks_ahead(formulas: &Formulas, aim: FormulaId) -> bool {
    let count_signals = |parts: &[FormulaId]| {
        let signal = |&f| if let Node::Literal(p, _) = formulas[f] { Some(p) } else { None };
        parts.iter().filter_map(signal).collect::<FxHashSet<_>>().len()
    };
    let all = formulas.subformulas([aim]);
    let under_next = all.iter().filter_map(|&f| match formulas[f] {
        Node::Next(g) if formulas.is_state(g) => Some(g),
        _ => None,
    });
    2 * count_signals(&formulas.subformulas(under_next)) > count_signals(&all)
}

/// Points each signal to a latch that holds its last value, and gives the way back.
fn remember(
    signals: &mut FxHashMap<PropId, Var>,
    latches: &mut Vec<(Var, Bdd)>,
    manager: &Manager,
) -> Substitution {
    let holders: FxHashMap<Bdd, Var> = latches.iter().map(|(var, f)| (f.clone(), *var)).collect();
    let mut back = Vec::new();
    for var in signals.values_mut() {
        let value = manager.literal(*var, true);
        *var = holders.get(&value).copied().unwrap_or_else(|| {
            let latch = manager.new_var_below([*var]);
            latches.push((latch, value.clone()));
            latch
        });
        back.push((*var, value));
    }
    manager.substitution(back)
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
            ("G (i <-> o)", "G F i | F G !i", true, false),
            ("G (i <-> o)", "G (i | !i) & G (X i <-> X o)", false, true),
            ("G (i <-> o)", "G (i <-> o) & G F i", false, false),
            ("X G (i <-> o)", "G (X i <-> X o)", false, true),
            ("X G (i <-> o) & !o", "(i <-> o) & G (X i <-> X o)", false, false),
            ("G (i <-> X o)", "G (X i <-> X o)", false, false),
            ("G (o <-> X i)", "F (o <-> X !i)", false, false),
        ] {
            let built_for = problem(built_for, false);
            let circuit = crate::solve(&built_for, &budget).unwrap().circuit(u64::MAX).unwrap();
            let outcome = check(&circuit, &problem(checked_for, moore), u64::MAX, &budget);
            assert_eq!(outcome.is_ok(), passes, "{checked_for}: {outcome:?}");
        }
    }
}
