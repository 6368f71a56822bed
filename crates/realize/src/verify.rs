//! Model checks a circuit against the formula: no run of it may satisfy the opponent's aim.
//!
//! This shares neither rewriting nor automata with the solver. A variable for each temporal
//! subformula says that it is owed; a violation is a cycle of the product on which no `U` stays
//! owed without its goal, and Emerson and Lei's fixpoint finds those.

use amc_limits::{Budget, Stop};
use amc_ltl::deeper;
use amc_sift::{Bdd, Manager, Var};
use amc_syntax::{FormulaId, Formulas, Node, PropId};
use rustc_hash::FxHashMap;

use crate::circuit::Circuit;
use crate::image::Image;
use crate::{Failure, Problem, Side};

pub fn verify(
    circuit: &Circuit,
    problem: &Problem,
    effort: u64,
    budget: &Budget,
) -> Result<(), Failure> {
    let (manager, side) = (Manager::new(budget), circuit.interface.side);
    manager.limit_work(effort);
    let behaviour = circuit.behaviour(&manager)?;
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
    let mut product = Product {
        formulas: &problem.formulas,
        signals: read.iter().chain(set).copied().zip(free.iter().copied()).collect(),
        parts: behaviour.set.iter().map(|(var, f)| manager.literal(*var, true).iff(f)).collect(),
        manager: &manager,
        state: Vec::new(),
        fairness: Vec::new(),
        met: FxHashMap::default(),
        owed_next: FxHashMap::default(),
    };
    for (var, value) in &behaviour.latches {
        let next = product.next_copy(*var);
        product.parts.push(next.iff(value));
    }
    let aim = if side == Side::System { !problem.formula } else { problem.formula };
    let start =
        product.met(aim) & manager.cube(behaviour.latches.iter().map(|(var, _)| (*var, false)));
    drop(behaviour);
    match product.has_fair_run(&start, &free)? {
        true => Err(Failure::Fault("some run of it breaks the specification")),
        false => Ok(()),
    }
}

struct Product<'a> {
    formulas: &'a Formulas,
    manager: &'a Manager,
    signals: FxHashMap<PropId, Var>,
    /// Each variable of the state, with its next copy.
    state: Vec<(Var, Var)>,
    /// The transition relation is their conjunction.
    parts: Vec<Bdd>,
    /// Transitions that must recur.
    fairness: Vec<Bdd>,
    met: FxHashMap<FormulaId, Bdd>,
    owed_next: FxHashMap<FormulaId, Bdd>,
}

impl Product<'_> {
    fn next_copy(&mut self, var: Var) -> Bdd {
        let next = self.manager.new_var_below([var]);
        self.state.push((var, next));
        self.manager.literal(next, true)
    }

    /// New variables for "it is owed" and "it is owed next", beside those of a function.
    fn debt(&mut self, beside: &Bdd) -> (Bdd, Bdd) {
        let var = self.manager.new_var_below(beside.support());
        (self.manager.literal(var, true), self.next_copy(var))
    }

    /// The transitions on which a formula holds, provided that what is owed next will.
    fn met(&mut self, f: FormulaId) -> Bdd {
        if let Some(known) = self.met.get(&f) {
            return known.clone();
        }
        let (formulas, manager) = (self.formulas, self.manager);
        let parts: Vec<Bdd> = deeper(|| formulas[f].children().map(|g| self.met(g)).collect());
        let met = match formulas[f] {
            Node::Literal(p, sign) => manager.literal(self.signals[&p], sign),
            Node::And(_) => manager.all(parts),
            Node::Or(_) => manager.any(parts),
            Node::Next(g) if self.owed_next.contains_key(&g) => self.owed_next[&g].clone(),
            Node::Next(_) => {
                let (owed, next) = self.debt(&parts[0]);
                self.parts.push(!owed | &parts[0]);
                next
            }
            Node::Until(..) | Node::Release(..) => {
                let (owed, next) = self.debt(&parts[1]);
                let met = if matches!(formulas[f], Node::Until(..)) {
                    self.fairness.push(!&owed | &parts[1]);
                    &parts[0] & &next | &parts[1]
                } else {
                    (&parts[0] | &next) & &parts[1]
                };
                self.parts.push(!owed | &met);
                self.owed_next.insert(f, next);
                met
            }
            _ => manager.constant(f == FormulaId::TRUE),
        };
        self.met.insert(f, met.clone());
        met
    }

    fn has_fair_run(self, first_steps: &Bdd, free: &[Var]) -> Result<bool, Stop> {
        let Self { manager, state, parts, mut fairness, met, .. } = self;
        drop(met);
        let (image, anywhere) = (Image::new(parts, &state, free, manager), manager.constant(true));
        let mut states = image.closure(&image.after(first_steps), &anywhere)?;
        fairness.push(anywhere);
        loop {
            let before = states.clone();
            for recurring in &fairness {
                states = image.closure(&image.after(&(&states & recurring)), &states)?;
            }
            if states == before {
                return Ok(!states.is_false());
            }
        }
    }
}
