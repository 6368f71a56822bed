//! The game board: the formula's monitor, whose letters the two players pick between them.

use amc_base::{Budget, Stop};
use amc_boolean::bdd::{Bdd, Manager, Var};
use amc_ltl::{Alphabet, Latch, Memory, Monitor};
use amc_syntax::{FormulaId, Formulas, Node, PropId};
use rustc_hash::FxHashSet;

use crate::Side;
use crate::image::Image;
use crate::layers::{Layer, layers};
use crate::tuning::{HEAVY_NODES, REACHING_EFFORT, Techniques};

pub struct Arena {
    pub manager: Manager,
    pub monitor: Monitor,
    /// Each after those that it leads to, so the play starts in the last.
    pub layers: Vec<Layer>,
    /// The player who sets its signals first in each step.
    pub first: Side,
    /// See [`Techniques::shallow_tree`].
    pub shallow_tree: usize,
    /// The inputs and the outputs that the formula mentions.
    inputs: Vec<(PropId, Var)>,
    outputs: Vec<(PropId, Var)>,
}

impl Arena {
    pub fn new(
        formulas: &mut Formulas,
        formula: FormulaId,
        is_output: &[bool],
        first: Side,
        techniques: &Techniques,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let manager = Manager::new(budget);
        let (mut alphabet, mut signals) = (Alphabet::exact(&manager), Vec::new());
        for p in in_order_of_use(formulas, formula) {
            let var = manager.new_var();
            alphabet.declare(formulas.literal(p, true), var);
            signals.push((p, var));
        }
        let monitor = Monitor::new(formulas, formula, &mut alphabet, Memory::History)?;
        drop(alphabet);
        // The diagrams are small now, so a good order is cheap to find.
        manager.reorder();
        let (outputs, inputs) = signals.iter().partition(|(p, _)| is_output[p.index()]);
        let layers = layers(&monitor, techniques.heavy_flag_nodes, &manager)?;
        let shallow_tree = techniques.shallow_tree;
        Ok(Self { manager, monitor, layers, first, shallow_tree, inputs, outputs })
    }

    /// Keeps the layers to the states that a play can reach, if those are quick to find.
    pub fn keep_to_reachable_states(&mut self) -> Result<(), Stop> {
        if let Some(reached) = self.manager.attempt(REACHING_EFFORT, || self.reachable())? {
            for layer in self.layers.iter_mut().filter(|layer| !layer.is_decided()) {
                layer.states = reached.cofactor(&layer.flags);
            }
        }
        self.manager.check()
    }

    fn reachable(&self) -> Result<Bdd, Stop> {
        let (manager, mut latches) = (&self.manager, self.monitor.latches.clone());
        latches.sort_by_cached_key(|l| (l.next.size() <= HEAVY_NODES, manager.level(l.var)));
        let (mut state, mut parts) = (Vec::new(), Vec::new());
        for Latch { var, next } in latches {
            let copy = manager.new_var_below([var]);
            state.push((var, copy));
            parts.push(manager.literal(copy, true).iff(&next));
        }
        let start = manager.cube(state.iter().map(|&(var, _)| (var, false)));
        let open = self.layers.iter().filter(|layer| !layer.is_decided());
        let open = manager.any(open.map(|layer| layer.flags.clone()));
        let letters = [Side::System, Side::Environment].map(|side| self.vars(side)).concat();
        Image::new(letters, manager).with(state, parts).closure(&start, &open)
    }

    /// The signals that a player sets.
    pub fn signals(&self, side: Side) -> &[(PropId, Var)] {
        if side == Side::System { &self.outputs } else { &self.inputs }
    }

    pub fn vars(&self, side: Side) -> Vec<Var> {
        self.signals(side).iter().map(|&(_, var)| var).collect()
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
