//! A circuit's reachable states, with equivalent ones merged: what tables, pictures and HOA show.
//! Conditions and outputs stay functions of the signals that are read.

use amc_base::{Budget, Stop};
use amc_boolean::bdd::{Bdd, Manager, Var};
use amc_ltl::{Alphabet, Graph, Transition, successors};
use amc_syntax::{FormulaId, Formulas};

use crate::circuit::{Behaviour, Circuit, Interface, Outputs, Plan};
use crate::tuning::{MOST_EDGE_CASES, RECODING_EDGES, RECODING_EFFORT};

#[derive(Clone, Debug)]
pub struct Edge {
    pub when: FormulaId,
    /// The value of each signal that is set: a constant, or a formula over those that are read.
    pub sets: Vec<FormulaId>,
    pub target: u32,
}

/// A deterministic machine with an edge for all that it may read. State 0 is the initial one.
/// The signals that it reads are the first propositions of `formulas`, and those it sets follow.
#[derive(Clone, Debug)]
pub struct Machine {
    pub(crate) interface: Interface,
    pub(crate) formulas: Formulas,
    pub(crate) states: Vec<Vec<Edge>>,
}

/// The guards of the graph relate what is read to what is set.
fn list_states(behaviour: &Behaviour, mut room: usize, manager: &Manager) -> Result<Graph, Stop> {
    let latches = &behaviour.latches;
    let graph = Graph::explore(vec![false; latches.len()], |values, number| {
        let here = manager.cube(latches.iter().map(|(var, _)| *var).zip(values.iter().copied()));
        let setting = |(var, f): &(Var, Bdd)| manager.literal(*var, true).iff(&f.cofactor(&here));
        let sets = manager.all(behaviour.set.iter().map(setting));
        let next = successors(latches.iter().map(|(_, f)| f.cofactor(&here)), &mut room, manager)?;
        let edge = |(when, values): (Bdd, _)| Transition {
            guard: when & &sets,
            target: number(values),
            colour: 0,
        };
        Ok(next.into_iter().map(edge).collect())
    })?;
    graph.quotient(manager)
}

/// The circuit, or one with its merged states numbered in binary if that is cheap and smaller.
pub(crate) fn recode(circuit: Circuit, budget: &Budget) -> Circuit {
    let size = |circuit: &Circuit| circuit.latch_count() + circuit.gate_count();
    match numbered(&circuit, budget) {
        Ok(recoded) if size(&recoded) < size(&circuit) => recoded,
        _ => circuit,
    }
}

fn numbered(circuit: &Circuit, budget: &Budget) -> Result<Circuit, Stop> {
    let manager = &Manager::new(budget);
    manager.limit_work(RECODING_EFFORT);
    let behaviour = circuit.behaviour(Outputs::Inlined, manager)?;
    let graph = list_states(&behaviour, RECODING_EDGES, manager)?;
    let width = graph.states.len().next_power_of_two().ilog2();
    let bits: Vec<Var> = (0..width).map(|_| manager.new_var_at(0)).collect();
    let used = manager.any((0..graph.states.len()).map(|state| manager.number(&bits, state)));
    let outputs = manager.set(behaviour.set.iter().map(|(var, _)| *var));
    // The states and readings that take an edge with some property.
    let function = |property: &dyn Fn(&Transition) -> Bdd| {
        let cases = graph.states.iter().enumerate().map(|(state, edges)| {
            let taken = edges.iter().map(|edge| edge.guard.and_exists(&property(edge), &outputs));
            manager.any(taken) & manager.number(&bits, state)
        });
        manager.any(cases).restrict(&used)
    };
    let next = |(place, &var): (usize, &Var)| {
        (var, function(&|edge| manager.constant(edge.target >> place & 1 == 1)))
    };
    let value = |&(var, _): &(Var, Bdd)| (var, function(&|_| manager.literal(var, true)));
    let plan = Plan {
        read: behaviour.read.clone(),
        set: behaviour.set.iter().map(|&(var, _)| var).collect(),
        latches: bits.iter().enumerate().map(next).collect(),
        definitions: behaviour.set.iter().map(value).collect(),
    };
    plan.build(circuit.interface.clone(), manager)
}

impl Machine {
    /// Stops with [`Stop::Timeout`] after `effort` steps on diagrams.
    pub fn of(circuit: &Circuit, effort: u64, budget: &Budget) -> Result<Self, Stop> {
        let _phase = budget.phase("list states");
        let (manager, interface) = (Manager::new(budget), circuit.interface.clone());
        manager.limit_work(effort);
        let behaviour = circuit.behaviour(Outputs::Inlined, &manager)?;
        let graph = list_states(&behaviour, usize::MAX, &manager)?;

        let (mut formulas, mut alphabet) = (Formulas::default(), Alphabet::exact(&manager));
        let outputs: Vec<Var> = behaviour.set.iter().map(|(var, _)| *var).collect();
        for (name, &var) in
            interface.read.iter().chain(&interface.set).zip(behaviour.read.iter().chain(&outputs))
        {
            let p = formulas.prop(name);
            alphabet.declare(formulas.literal(p, true), var);
        }
        let mut states = Vec::new();
        for transitions in &graph.states {
            let mut edges = Vec::new();
            for Transition { guard, target, .. } in transitions {
                manager.check()?;
                for (when, sets) in cases(guard, &outputs) {
                    let mut spell = |f: &Bdd| alphabet.formula(&mut formulas, f);
                    edges.push(Edge {
                        when: spell(&when),
                        sets: sets.iter().map(spell).collect(),
                        target: *target,
                    });
                }
            }
            states.push(edges);
        }
        manager.check()?;
        budget.count("machine states", states.len() as u64);
        Ok(Self { interface, formulas, states })
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn edge_count(&self) -> usize {
        self.states.iter().map(Vec::len).sum()
    }
}

/// A guard as conditions, each with the outputs' values: constants, if few cases make them so.
fn cases(guard: &Bdd, outputs: &[Var]) -> Vec<(Bdd, Vec<Bdd>)> {
    let manager = guard.manager();
    let all = manager.set(outputs.iter().copied());
    let mut parts = vec![guard.clone()];
    for &var in outputs {
        let split = |part: &Bdd| [false, true].map(|value| part & manager.literal(var, value));
        parts = parts.iter().flat_map(split).filter(|part| !part.is_false()).collect();
        if parts.len() > MOST_EDGE_CASES {
            parts = vec![guard.clone()];
            break;
        }
    }
    let case = |part: Bdd| {
        let when = part.exists(&all);
        let value = |&var: &Var| part.and_exists(&manager.literal(var, true), &all).restrict(&when);
        let sets = outputs.iter().map(value).collect();
        (when, sets)
    };
    parts.into_iter().map(case).collect()
}
