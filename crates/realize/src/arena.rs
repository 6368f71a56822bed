//! The game board: the formula's monitor, whose letters the two players pick between them.

use amc_base::{Budget, Stop};
use amc_boolean::bdd::{Bdd, Manager, Substitution, Var};
use amc_ltl::{Alphabet, Latch, Memory, Monitor};
use amc_syntax::{FormulaId, Formulas, Node, PropId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Problem;
use crate::tuning::{HEAVY_LATCHES, HEAVY_NODES};

pub struct Arena {
    pub manager: Manager,
    pub monitor: Monitor,
    /// The signals that the formula mentions.
    pub signals: FxHashMap<PropId, Var>,
    step: Substitution,
    /// The latches whose next values have the largest diagrams, the largest first.
    heavy: Vec<Latch>,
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
        drop(alphabet);
        // The diagrams are small now, so a good order is cheap to find.
        manager.reorder();
        let step = manager.substitution(monitor.latches.iter().map(|l| (l.var, l.next.clone())));
        let mut heavy = monitor.latches.clone();
        heavy.retain(|latch| latch.next.size() > HEAVY_NODES);
        heavy.sort_by_cached_key(|latch| std::cmp::Reverse(latch.next.size()));
        heavy.truncate(HEAVY_LATCHES);
        Ok(Self { manager, monitor, signals, step, heavy })
    }

    pub fn vars(&self, signals: &[PropId]) -> Vec<Var> {
        signals.iter().filter_map(|p| self.signals.get(p).copied()).collect()
    }

    /// The transitions that lead into some states.
    pub fn leading_to(&self, states: &Bdd) -> Bdd {
        self.by_cases(states, &self.heavy)
    }

    /// Substituting a large function low in the order would copy it below every path, so the
    /// heavy latches are decided last, once for each case.
    fn by_cases(&self, states: &Bdd, heavy: &[Latch]) -> Bdd {
        let Some((latch, rest)) = heavy.split_first() else { return states.compose(&self.step) };
        let [down, up] =
            [false, true].map(|value| states.cofactor(&self.manager.literal(latch.var, value)));
        if down == up {
            return self.by_cases(states, rest);
        }
        latch.next.ite(&self.by_cases(&up, rest), &self.by_cases(&down, rest))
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
