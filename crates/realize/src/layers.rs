//! The arena, cut along the latches that never change back.
//!
//! A flag such as "an assumption has been broken" has a whole transition relation for its next
//! value. Within a layer such flags are constant, so that relation stays out of the sets that the
//! fixpoints compute, and the marks lose the cases that it would add. Layers form no cycle, and are
//! solved one after another.

use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager, Substitution, Var};
use amc_ltl::{Acceptance, Latch, Monitor, successors};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::tuning::{CLOCK_STEPS, HEAVY_LATCHES, HEAVY_NODES, MOST_FLAGS, MOST_LAYER_EDGES};

pub struct Layer {
    /// The values of the flags. Nothing else in the layer mentions them.
    pub flags: Bdd,
    /// The states that matter. A play from the start meets no others.
    pub states: Bdd,
    /// The transitions that stay in the layer.
    pub stay: Bdd,
    /// The others, each with the layer that they enter.
    pub exits: Vec<(Bdd, usize)>,
    pub acceptance: Acceptance,
    step: Substitution,
    /// The latches whose next values have the largest diagrams, the largest first.
    heavy: Vec<Latch>,
}

impl Layer {
    /// The transitions whose targets are among some states, flags aside.
    pub fn leading_to(&self, states: &Bdd) -> Bdd {
        self.by_cases(states, &self.heavy)
    }

    /// Substituting a large function low in the order would copy it below every path, so the
    /// heavy latches are decided last, once for each case.
    fn by_cases(&self, states: &Bdd, heavy: &[Latch]) -> Bdd {
        let Some((latch, rest)) = heavy.split_first() else { return states.compose(&self.step) };
        let manager = states.manager();
        let [down, up] =
            [false, true].map(|value| states.cofactor(&manager.literal(latch.var, value)));
        if down == up {
            return self.by_cases(states, rest);
        }
        latch.next.ite(&self.by_cases(&up, rest), &self.by_cases(&down, rest))
    }

    /// Whether one player wins every play that gets here.
    pub fn is_decided(&self) -> bool {
        self.exits.is_empty() && self.acceptance.marks.is_empty()
    }
}

/// The layers that a play can enter, each after those that it leads to.
pub fn layers(
    monitor: &Monitor,
    heavy_nodes: usize,
    manager: &Manager,
) -> Result<Vec<Layer>, Stop> {
    match cut(monitor, flags(&monitor.latches, heavy_nodes, manager), manager) {
        Err(Stop::Memory) if manager.check().is_ok() => cut(monitor, Vec::new(), manager),
        layers => layers,
    }
}

/// The latches to cut along: clocks, which are constant after some steps whatever happens, and
/// those that change at most once after that. There are none unless a few of them are heavy.
fn flags(latches: &[Latch], heavy_nodes: usize, manager: &Manager) -> Vec<Latch> {
    let (mut flags, mut rest) = (Vec::new(), latches.to_vec());
    let mut late = manager.constant(true);
    for _ in 0..CLOCK_STEPS {
        let mut stopped = Vec::new();
        rest.retain(|latch| {
            let next = latch.next.cofactor(&late);
            let is_clock = next.is_true() || next.is_false();
            if is_clock {
                stopped.push((latch.var, next.is_true()));
                flags.push(latch.clone());
            }
            !is_clock
        });
        if stopped.is_empty() {
            break;
        }
        late &= manager.cube(stopped);
    }
    rest.retain(|latch| {
        let (now, next) = (manager.literal(latch.var, true), latch.next.cofactor(&late));
        now.implies(&next) || next.implies(&now)
    });
    let is_heavy = |latch: &Latch| latch.next.size() > heavy_nodes;
    if !(1..=MOST_FLAGS).contains(&rest.iter().filter(|latch| is_heavy(latch)).count()) {
        return Vec::new();
    }
    if rest.len() > MOST_FLAGS {
        rest.retain(is_heavy);
    }
    flags.extend(rest);
    flags
}

/// Stops with [`Stop::Memory`] if there are too many layers.
fn cut(monitor: &Monitor, flags: Vec<Latch>, manager: &Manager) -> Result<Vec<Layer>, Stop> {
    let is_flag: FxHashSet<Var> = flags.iter().map(|flag| flag.var).collect();
    let others = monitor.latches.iter().filter(|l| !is_flag.contains(&l.var)).cloned().collect();
    let start = vec![false; flags.len()];
    let (acceptance, layers) = (&monitor.acceptance, IndexMap::default());
    let mut cutter = Cutter { manager, acceptance, flags, others, layers, room: MOST_LAYER_EDGES };
    cutter.visit(start)?;
    Ok(cutter.layers.into_values().collect())
}

struct Cutter<'a> {
    manager: &'a Manager,
    acceptance: &'a Acceptance,
    flags: Vec<Latch>,
    others: Vec<Latch>,
    layers: IndexMap<Vec<bool>, Layer, FxBuildHasher>,
    room: usize,
}

impl Cutter<'_> {
    /// The number of the layer in which the flags have these values.
    fn visit(&mut self, values: Vec<bool>) -> Result<usize, Stop> {
        if let Some(known) = self.layers.get_index_of(&values) {
            return Ok(known);
        }
        let manager = self.manager;
        let literals: Vec<_> = self.flags.iter().zip(values.iter().copied()).collect();
        let flags = manager.cube(literals.iter().map(|(flag, value)| (flag.var, *value)));
        let mut layer = Layer {
            acceptance: self.acceptance.given(&self.lasting(literals)),
            states: manager.constant(true),
            stay: manager.constant(true),
            exits: Vec::new(),
            step: manager.substitution([]),
            heavy: Vec::new(),
            flags,
        };
        if !layer.is_decided() {
            layer.acceptance = self.acceptance.given(&layer.flags);
            layer.stay = manager.constant(false);
            let next = self.flags.iter().map(|flag| flag.next.cofactor(&layer.flags));
            for (guard, target) in successors(next, &mut self.room, manager)? {
                if target == values {
                    layer.stay = guard;
                } else {
                    layer.exits.push((guard, self.visit(target)?));
                }
            }
        }
        let here = |l: &Latch| Latch { var: l.var, next: l.next.cofactor(&layer.flags) };
        let mut latches: Vec<_> = self.others.iter().map(here).collect();
        layer.step = manager.substitution(latches.iter().map(|l| (l.var, l.next.clone())));
        latches.retain(|latch| latch.next.size() > HEAVY_NODES);
        latches.sort_by_cached_key(|latch| std::cmp::Reverse(latch.next.size()));
        latches.truncate(HEAVY_LATCHES);
        layer.heavy = latches;
        manager.check()?;
        Ok(self.layers.insert_full(values, layer).0)
    }

    /// The values, among those given, that their flags keep for ever.
    fn lasting(&self, mut literals: Vec<(&Latch, bool)>) -> Bdd {
        loop {
            let cube = self.manager.cube(literals.iter().map(|(flag, value)| (flag.var, *value)));
            let count = literals.len();
            literals.retain(|(flag, value)| cube.implies(&flag.next.signed(*value)));
            if literals.len() == count {
                return cube;
            }
        }
    }
}
