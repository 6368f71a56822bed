//! One step of a word as a monotone circuit in a SAT solver. Its inputs are the literals, "`f` is
//! owed at the next position" and "this eventuality is put off". Formulas are encoded when first
//! asked for. A model of the solver says what is allowed; the step read from it takes only what the
//! cheapest justification needs, since fewer obligations never make a state harder.

use amc_base::Budget;
use amc_boolean::sat::{Lit, Sat};
use amc_syntax::{FormulaId, Formulas, Node, PropId};
use rustc_hash::FxHashMap;

use super::set::Obligations;
use crate::tuning::{OWED_COST, POSTPONED_COST, PROP_COST};

/// One position of a word, and what it leaves to the rest.
#[derive(Clone, Debug, Default)]
pub(super) struct Step {
    pub label: Vec<PropId>,
    pub next: Obligations,
    /// The eventualities put off, all of which are in `next`.
    pub postponed: Obligations,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct GateId(u32);

#[derive(Clone, Copy)]
enum Kind {
    /// An input that leaves no trace in the step: a constant or a negated proposition.
    Free,
    Prop(PropId),
    Owed(FormulaId),
    Postponed(FormulaId),
    /// With the bounds of its operands in `wires`.
    All(u32, u32),
    Any(u32, u32),
}

#[derive(Clone, Copy)]
struct Gate {
    kind: Kind,
    /// Implies the gate's value.
    lit: Lit,
}

const TRUE: GateId = GateId(0);
const FALSE: GateId = GateId(1);

const IMPOSSIBLE: u64 = u64::MAX;

pub(super) struct Circuit<'a> {
    formulas: &'a Formulas,
    pub sat: Sat,
    /// Operands come before the gates over them.
    gates: Vec<Gate>,
    wires: Vec<GateId>,
    now: FxHashMap<FormulaId, GateId>,
    owed: FxHashMap<FormulaId, GateId>,
    postponed: FxHashMap<FormulaId, GateId>,
    props: FxHashMap<PropId, Lit>,
    /// A formula is added when it can first be owed, and again when it can first be put off.
    pub owable: Vec<FormulaId>,
    /// What holds at every position, and so is in no state.
    invariants: &'a Obligations,
    roots: Vec<GateId>,
    /// The switch that forbids putting any eventuality off.
    pub promptly: Lit,
    costs: Vec<u64>,
}

impl<'a> Circuit<'a> {
    pub fn new(formulas: &'a Formulas, invariants: &'a Obligations, budget: &Budget) -> Self {
        let mut sat = Sat::new(budget);
        let promptly = sat.switch();
        let constant = |value| Gate { kind: Kind::Free, lit: sat.constant(value) };
        let mut circuit = Self {
            formulas,
            gates: vec![constant(true), constant(false)],
            sat,
            wires: Vec::new(),
            now: FxHashMap::default(),
            owed: FxHashMap::default(),
            postponed: FxHashMap::default(),
            props: FxHashMap::default(),
            owable: Vec::new(),
            invariants,
            roots: Vec::new(),
            promptly,
            costs: Vec::new(),
        };
        for &f in invariants.iter() {
            let root = circuit.now(f);
            circuit.sat.add([circuit.lit(root)]);
            circuit.roots.push(root);
        }
        circuit
    }

    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub fn lit(&self, gate: GateId) -> Lit {
        self.gates[gate.0 as usize].lit
    }

    /// The literal that allows `f` to be owed, if anything encoded can owe it.
    pub fn owed_lit(&self, f: FormulaId) -> Option<Lit> {
        self.owed.get(&f).map(|&gate| self.lit(gate))
    }

    /// The literal that allows an eventuality to be put off, if it is encoded.
    pub fn postponed_lit(&self, until: FormulaId) -> Option<Lit> {
        self.postponed.get(&until).map(|&gate| self.lit(gate))
    }

    /// The gate for "`f` holds at this position".
    pub fn now(&mut self, f: FormulaId) -> GateId {
        if let Some(&gate) = self.now.get(&f) {
            return gate;
        }
        let gate = amc_base::deep(|| self.encode(f));
        self.now.insert(f, gate);
        gate
    }

    fn encode(&mut self, f: FormulaId) -> GateId {
        let formulas = self.formulas;
        match formulas[f] {
            Node::True => TRUE,
            Node::Literal(p, sign) => {
                let lit = *self.props.entry(p).or_insert_with(|| self.sat.var_preferring(false));
                if sign { self.gate(Kind::Prop(p), lit) } else { self.gate(Kind::Free, !lit) }
            }
            Node::And(ref parts) | Node::Or(ref parts) => {
                let parts = parts.iter().map(|&part| self.now(part)).collect();
                self.join(matches!(formulas[f], Node::And(_)), parts)
            }
            Node::Next(g) => self.later(g),
            Node::Until(hold, goal) => {
                let (owed, lit) = (self.owe(f), self.sat.var_preferring(false));
                self.sat.add([!lit, self.lit(owed)]);
                self.sat.add([!lit, !self.promptly]);
                let postponed = self.gate(Kind::Postponed(f), lit);
                self.postponed.insert(f, postponed);
                self.owable.push(f);
                let wait = vec![self.now(hold), postponed];
                let ways = vec![self.now(goal), self.join(true, wait)];
                self.join(false, ways)
            }
            Node::Release(end, hold) => {
                let ways = vec![self.now(end), self.owe(f)];
                let both = vec![self.now(hold), self.join(false, ways)];
                self.join(true, both)
            }
            _ => FALSE,
        }
    }

    /// The gate for "`f` holds at the next position".
    fn later(&mut self, f: FormulaId) -> GateId {
        let parts = self.formulas.conjuncts([f]).into_iter();
        let parts =
            parts.map(|g| if self.invariants.has(g) { TRUE } else { self.owe(g) }).collect();
        self.join(true, parts)
    }

    fn owe(&mut self, f: FormulaId) -> GateId {
        if let Some(&gate) = self.owed.get(&f) {
            return gate;
        }
        let lit = self.sat.var_preferring(false);
        if let Some(opposite) = self.owed_lit(!f) {
            self.sat.add([!lit, !opposite]);
        }
        let gate = self.gate(Kind::Owed(f), lit);
        self.owed.insert(f, gate);
        self.owable.push(f);
        gate
    }

    /// The conjunction (`all`) or disjunction of gates.
    fn join(&mut self, all: bool, mut parts: Vec<GateId>) -> GateId {
        let neutral = if all { TRUE } else { FALSE };
        parts.retain(|&part| part != neutral);
        match parts[..] {
            [] => return neutral,
            [only] => return only,
            _ => {}
        }
        let lit = self.sat.var();
        let operands = parts.iter().map(|part| self.gates[part.0 as usize].lit);
        if all {
            operands.for_each(|operand| self.sat.add([!lit, operand]));
        } else {
            self.sat.add(operands.chain([!lit]));
        }
        let start = self.wires.len() as u32;
        self.wires.extend(parts);
        let end = self.wires.len() as u32;
        self.gate(if all { Kind::All(start, end) } else { Kind::Any(start, end) }, lit)
    }

    fn gate(&mut self, kind: Kind, lit: Lit) -> GateId {
        self.gates.push(Gate { kind, lit });
        GateId(self.gates.len() as u32 - 1)
    }

    /// The cheapest step from `state` that the solver's model allows.
    pub fn read_step(&mut self, state: &[FormulaId]) -> Step {
        self.price_gates();
        let mut stack = self.roots.clone();
        stack.extend(state.iter().map(|f| self.now[f]));
        let (mut label, mut next, mut postponed) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(GateId(at)) = stack.pop() {
            // What is free leaves no trace, and what is taken once is free from then on.
            if std::mem::take(&mut self.costs[at as usize]) == 0 {
                continue;
            }
            match self.gates[at as usize].kind {
                Kind::Free => {}
                Kind::Prop(p) => label.push(p),
                Kind::Owed(f) => next.push(f),
                Kind::Postponed(f) => {
                    postponed.push(f);
                    next.push(f);
                }
                Kind::All(start, end) => stack.extend(&self.wires[start as usize..end as usize]),
                Kind::Any(start, end) => {
                    let ways = self.wires[start as usize..end as usize].iter();
                    stack.extend(ways.min_by_key(|way| self.costs[way.0 as usize]));
                }
            }
        }
        label.sort_unstable();
        Step { label, next: next.into_iter().collect(), postponed: postponed.into_iter().collect() }
    }

    fn price_gates(&mut self) {
        self.costs.clear();
        for gate in &self.gates {
            let input = |cost| if self.sat.holds(gate.lit) { cost } else { IMPOSSIBLE };
            let operands = |start: u32, end: u32| {
                let wires = self.wires[start as usize..end as usize].iter();
                wires.map(|wire| self.costs[wire.0 as usize])
            };
            let cost = match gate.kind {
                Kind::Free => input(0),
                Kind::Prop(_) => input(PROP_COST),
                Kind::Owed(_) => input(OWED_COST),
                Kind::Postponed(_) => input(POSTPONED_COST),
                Kind::All(start, end) => operands(start, end).fold(0, |sum: u64, cost| {
                    // Shared operands count once per use, so a sum can grow without bound.
                    sum.saturating_add(cost).min(sum.max(cost).max(IMPOSSIBLE - 1))
                }),
                Kind::Any(start, end) => operands(start, end).min().unwrap_or(IMPOSSIBLE),
            };
            self.costs.push(cost);
        }
    }
}
