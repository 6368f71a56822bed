//! Strategies as and-inverter graphs, and their translation from and to decision diagrams.

use amc_base::Stop;
use amc_base::deep;
use amc_boolean::bdd::{Bdd, Manager, Var};
use amc_syntax::PropId;
use rustc_hash::FxHashMap;

use crate::{Problem, Side};

/// Twice a node's number, plus one if it is negated. Node 0 is false; then come the signals that
/// are read, the latches and the gates, as in AIGER.
pub type Wire = u32;

/// Whose strategy a circuit is, and the names of its signals.
#[derive(Clone, Debug)]
pub struct Interface {
    pub side: Side,
    /// Whether what it sets in a step is independent of what it reads in that step.
    pub moves_first: bool,
    pub read: Vec<String>,
    pub set: Vec<String>,
}

impl Interface {
    pub fn new(problem: &Problem, side: Side, read: &[PropId], set: &[PropId]) -> Self {
        let name = |&p: &_| problem.formulas.prop_name(p).to_owned();
        let [read, set] = [read, set].map(|signals| signals.iter().map(name).collect());
        Self { side, moves_first: problem.first() == side, read, set }
    }

    pub fn title(&self) -> &'static str {
        if self.side == Side::System { "controller" } else { "counter-strategy" }
    }
}

/// A signal that is read, a latch or a signal that is set, by its place among its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Port {
    Read(usize),
    Latch(usize),
    Set(usize),
}

/// A sequential circuit whose latches start as false.
#[derive(Clone, Debug)]
pub struct Circuit {
    pub(crate) interface: Interface,
    pub(crate) latches: Vec<Wire>,
    pub(crate) outputs: Vec<Wire>,
    /// Operands come before their gates, and the larger of the two stands first.
    pub(crate) gates: Vec<[Wire; 2]>,
    /// The order of variables under which it was found, which suits its diagrams.
    pub(crate) order: Vec<Port>,
}

/// A circuit as diagrams.
pub struct Plan {
    pub read: Vec<Var>,
    pub set: Vec<Var>,
    /// Each with its next value.
    pub latches: Vec<(Var, Bdd)>,
    /// The signals that are set, and any other inner variables. None depends on itself.
    pub definitions: FxHashMap<Var, Bdd>,
}

impl Plan {
    /// The circuit, without the latches on which no output depends.
    pub fn build(mut self, interface: Interface, manager: &Manager) -> Result<Circuit, Stop> {
        let mut unused: FxHashMap<Var, Bdd> = self.latches.iter().cloned().collect();
        unused.extend(self.definitions.clone());
        let mut needed: Vec<Var> = self.set.clone();
        while let Some(var) = needed.pop() {
            needed.extend(unused.remove(&var).iter().flat_map(Bdd::support));
        }
        self.latches.retain(|(var, _)| !unused.contains_key(var));

        let sources = self.read.iter().copied().chain(self.latches.iter().map(|&(var, _)| var));
        let mut gates =
            Gates { first: 1 + (self.read.len() + self.latches.len()) as u32, ..Gates::default() };
        gates.wires.extend(sources.zip((2..).step_by(2)));
        let outputs = self.set.iter().map(|&var| gates.of_var(var, &self.definitions)).collect();
        let latches =
            self.latches.iter().map(|(_, next)| gates.of(next, &self.definitions)).collect();

        let read = self.read.iter().enumerate().map(|(at, &var)| (var, Port::Read(at)));
        let set = self.set.iter().enumerate().map(|(at, &var)| (var, Port::Set(at)));
        let held = self.latches.iter().enumerate().map(|(at, &(var, _))| (var, Port::Latch(at)));
        let mut order: Vec<_> = read.chain(set).chain(held).collect();
        order.sort_by_key(|&(var, _)| manager.level(var));
        let order = order.into_iter().map(|(_, port)| port).collect();
        manager.check()?;
        Ok(Circuit { interface, latches, outputs, gates: gates.all, order })
    }
}

/// Gates under construction, of which no two are equal.
#[derive(Default)]
struct Gates {
    first: u32,
    all: Vec<[Wire; 2]>,
    by_operands: FxHashMap<[Wire; 2], Wire>,
    by_function: FxHashMap<Bdd, Wire>,
    wires: FxHashMap<Var, Wire>,
}

impl Gates {
    fn and(&mut self, a: Wire, b: Wire) -> Wire {
        match [a.max(b), a.min(b)] {
            [a, b] if b == 0 || a == b ^ 1 => 0,
            [a, b] if b == 1 || a == b => a,
            operands => *self.by_operands.entry(operands).or_insert_with(|| {
                self.all.push(operands);
                2 * (self.first + self.all.len() as u32 - 1)
            }),
        }
    }

    fn of_var(&mut self, var: Var, definitions: &FxHashMap<Var, Bdd>) -> Wire {
        if let Some(&known) = self.wires.get(&var) {
            return known;
        }
        let wire = self.of(&definitions[&var], definitions);
        self.wires.insert(var, wire);
        wire
    }

    fn of(&mut self, f: &Bdd, definitions: &FxHashMap<Var, Bdd>) -> Wire {
        let Some((var, low, high)) = f.branch() else { return Wire::from(f.is_true()) };
        if let Some(&known) = self.by_function.get(f) {
            return known;
        }
        if f.manager().check().is_err() {
            // The caller checks again, and drops the circuit.
            return 0;
        }
        let test = deep(|| self.of_var(var, definitions));
        let wire = match deep(|| [low, high].map(|f| self.of(&f, definitions))) {
            [low, high] if low == high => low,
            [1, high] => self.and(test, high ^ 1) ^ 1,
            [low, 1] => self.and(test ^ 1, low ^ 1) ^ 1,
            [low, high] => {
                let (without, with) = (self.and(test ^ 1, low), self.and(test, high));
                self.and(without ^ 1, with ^ 1) ^ 1
            }
        };
        self.by_function.extend([(f.clone(), wire), (!f, wire ^ 1)]);
        wire
    }
}

/// How a function that depends on an output is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outputs {
    /// With the output's variable, which keeps it small.
    Named,
    /// With the output's own function in its place.
    Inlined,
}

/// What a circuit computes, as functions of what it reads and of its latches.
pub struct Behaviour {
    pub read: Vec<Var>,
    /// Each signal that it sets, and its value.
    pub set: Vec<(Var, Bdd)>,
    /// Each latch, and its next value.
    pub latches: Vec<(Var, Bdd)>,
}

impl Circuit {
    pub fn latch_count(&self) -> usize {
        self.latches.len()
    }

    /// Gives each signal another name. No two may get the same.
    pub fn rename(&mut self, new_name: impl Fn(&str) -> String) {
        for name in self.interface.read.iter_mut().chain(&mut self.interface.set) {
            *name = new_name(name);
        }
    }

    pub fn gate_count(&self) -> usize {
        self.gates.len()
    }

    pub(crate) fn behaviour(&self, outputs: Outputs, manager: &Manager) -> Result<Behaviour, Stop> {
        let mut ports: Vec<_> = self.order.iter().map(|&port| (port, manager.new_var())).collect();
        ports.sort_by_key(|&(port, _)| match port {
            Port::Read(at) => (0, at),
            Port::Latch(at) => (1, at),
            Port::Set(at) => (2, at),
        });
        let vars: Vec<Var> = ports.into_iter().map(|(_, var)| var).collect();
        let (sources, set) = vars.split_at(vars.len() - self.outputs.len());
        let (read, latches) = sources.split_at(sources.len() - self.latches.len());

        // A gate's diagram is dropped after its last use, or sifting would have to carry it.
        let mut uses = vec![0; 1 + sources.len() + self.gates.len()];
        for wire in self.gates.iter().flatten().chain(&self.outputs).chain(&self.latches) {
            uses[*wire as usize / 2] += 1;
        }
        let mut nodes = vec![manager.constant(false)];
        nodes.extend(sources.iter().map(|&var| manager.literal(var, true)));
        let mut take = |nodes: &mut Vec<Bdd>, wire: Wire| {
            let node = wire as usize / 2;
            let value = nodes[node].signed(wire.is_multiple_of(2));
            uses[node] -= 1;
            if uses[node] == 0 {
                nodes[node] = manager.constant(false);
            }
            value
        };
        let mut named = FxHashMap::default();
        if outputs == Outputs::Named {
            named
                .extend(self.outputs.iter().enumerate().map(|(at, &wire)| (wire as usize / 2, at)));
        }
        let mut defined = Vec::new();
        for &[a, b] in &self.gates {
            manager.check()?;
            let mut value = take(&mut nodes, a) & take(&mut nodes, b);
            if let Some(&at) = named.get(&nodes.len()) {
                let positive = self.outputs[at].is_multiple_of(2);
                defined.push((at, value.signed(positive)));
                value = manager.literal(set[at], positive);
            }
            nodes.push(value);
        }
        let [mut set, latches]: [Vec<_>; 2] =
            [(set, &self.outputs), (latches, &self.latches)].map(|(vars, wires)| {
                vars.iter().zip(wires).map(|(&var, &wire)| (var, take(&mut nodes, wire))).collect()
            });
        for (at, function) in defined {
            set[at].1 = function;
        }
        manager.check()?;
        Ok(Behaviour { read: read.to_vec(), set, latches })
    }
}
