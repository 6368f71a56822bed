//! The game board: the formula's monitor, whose letters the two players pick between them.

use amc_limits::{Budget, Stop};
use amc_ltl::{Alphabet, Memory, Monitor};
use amc_sift::{Bdd, Manager, Substitution, Var};
use amc_syntax::{FormulaId, Formulas, Node, PropId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Problem;

pub struct Arena {
    pub manager: Manager,
    pub monitor: Monitor,
    /// The signals that the formula mentions.
    pub signals: FxHashMap<PropId, Var>,
    step: Substitution,
}

impl Arena {
    pub fn new(problem: &Problem, budget: &Budget) -> Result<Self, Stop> {
        let (manager, mut formulas) = (Manager::new(budget), problem.formulas.clone());
        let (mut alphabet, mut signals) = (Alphabet::exact(&manager), FxHashMap::default());
        for p in in_order_of_use(&formulas, problem.formula) {
            let var = manager.new_var();
            alphabet.declare(formulas.literal(p, true), var);
            signals.insert(p, var);
        }
        let monitor = Monitor::new(&mut formulas, problem.formula, &mut alphabet, Memory::History)?;
        let step = manager.substitution(monitor.latches.iter().map(|l| (l.var, l.next.clone())));
        Ok(Self { manager, monitor, signals, step })
    }

    pub fn vars(&self, signals: &[PropId]) -> Vec<Var> {
        signals.iter().filter_map(|p| self.signals.get(p).copied()).collect()
    }

    /// The transitions that lead into some states.
    pub fn leading_to(&self, states: &Bdd) -> Bdd {
        states.compose(&self.step)
    }

    pub fn has_start(states: &Bdd) -> bool {
        states.eval(|_| false)
    }
}

/// A depth-first walk keeps together the signals that the formula relates.
fn in_order_of_use(formulas: &Formulas, root: FormulaId) -> Vec<PropId> {
    let (mut stack, mut seen, mut order) = (vec![root], FxHashSet::default(), Vec::new());
    while let Some(f) = stack.pop() {
        if seen.insert(f.min(!f)) {
            if let Node::Literal(p, _) = formulas[f] {
                order.push(p);
            }
            let first = stack.len();
            stack.extend(formulas[f].children());
            stack[first..].reverse();
        }
    }
    order
}
