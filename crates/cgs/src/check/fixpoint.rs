//! Fixpoint formulas, decided by their evaluation game.
//!
//! The subformulas with free variables become gates; closed ones are evaluated beforehand. A
//! position is a gate and a state, the prover picks at disjunctions and the refuter at
//! conjunctions, and a binder's priority is at least that of all binders within it. Alternation and
//! unguarded variables need nothing more. For an automaton it is the acceptance game, in which a
//! state has its colour.

use std::rc::Rc;

use amc_base::Stop;
use amc_parity::{Game, Player, Solution, Vertex};
use amc_syntax::{CoalitionId, Fixpoint, FormulaId, Node, Quantifier};
use rustc_hash::FxHashMap;

use super::table::Table;
use super::{Run, States};
use crate::game::Halt;

pub(super) enum Gate {
    Closed(FormulaId, States),
    /// The player picks one of these gates, in the same state.
    Pick(Player, Vec<usize>),
    /// The coalition picks a choice for this formula; the gate before this one is the `Answer`.
    Step(FormulaId, Quantifier, CoalitionId, Rc<Table>),
    /// The others pick a successor of a choice, and the game goes on at this gate.
    Answer(Player, Rc<Table>, usize),
}

#[derive(Default)]
struct Circuit {
    /// Each gate with its priority.
    gates: Vec<(Gate, u32)>,
    /// The gate of each formula, and the highest priority within it.
    known: FxHashMap<FormulaId, (usize, u32)>,
}

/// A solved evaluation game. The even player is the prover, and vertex `s` is the formula in `s`.
pub(super) struct Evaluation {
    pub gates: Vec<(Gate, u32)>,
    /// For each vertex, its gate and its state; at an `Answer`, its choice.
    pub positions: Vec<(u32, u32)>,
    pub game: Game,
    pub solution: Solution,
}

impl Circuit {
    fn add(&mut self, gate: Gate) -> usize {
        self.gates.push((gate, 0));
        self.gates.len() - 1
    }

    /// Makes a reserved gate the head of a fixpoint, and returns its priority.
    fn bind(&mut self, at: usize, kind: Fixpoint, gate: Gate, inner: u32) -> u32 {
        let priority = inner + u32::from((inner % 2 == 1) != (kind == Fixpoint::Least));
        self.gates[at] = (gate, priority);
        priority
    }
}

impl Run<'_> {
    pub(super) fn evaluation(&mut self, binder: FormulaId) -> Result<Evaluation, Halt> {
        let mut circuit = Circuit::default();
        self.open_gate(&mut circuit, binder)?;
        let (gates, count) = (circuit.gates, self.arena.len() as u32);
        let mut positions: Vec<(u32, u32)> = (0..count).map(|state| (0, state)).collect();
        let mut vertices = vec![Vec::new(); gates.len()];
        vertices[0] = (0..count).collect();
        let (mut game, mut next, mut edges) = (Game::default(), Vec::new(), 0);
        while let Some(&(at, place)) = positions.get(game.vertex_count()) {
            self.arena.budget.check()?;
            let (gate, priority) = &gates[at as usize];
            let owner = successors(&gates, at as usize, gate, place, &mut next);
            edges += next.len();
            u32::try_from(edges).map_err(|_| Stop::Memory)?;
            let vertex = |(gate, place): (usize, u32)| {
                if vertices[gate].is_empty() {
                    vertices[gate] = match &gates[gate].0 {
                        Gate::Answer(_, table, _) => vec![u32::MAX; table.choice_count()],
                        _ => vec![u32::MAX; count as usize],
                    };
                }
                let vertex = &mut vertices[gate][place as usize];
                if *vertex == u32::MAX {
                    *vertex = positions.len() as u32;
                    positions.push((gate as u32, place));
                }
                Vertex(*vertex)
            };
            game.push(owner, *priority, next.drain(..).map(vertex));
        }
        drop(vertices);
        let solution = amc_parity::solve(&game, self.arena.budget)?;
        Ok(Evaluation { gates, positions, game, solution })
    }

    fn gate(&mut self, circuit: &mut Circuit, f: FormulaId) -> Result<(usize, u32), Halt> {
        if let Some(&known) = circuit.known.get(&f) {
            return Ok(known);
        }
        let made = match self.formulas().is_closed(f) {
            true => (circuit.add(Gate::Closed(f, self.proved(f)?)), 0),
            false => amc_base::deep(|| self.open_gate(circuit, f))?,
        };
        circuit.known.insert(f, made);
        Ok(made)
    }

    /// The gate for a binder or an open formula. It comes before the gates of its operands.
    fn open_gate(&mut self, circuit: &mut Circuit, f: FormulaId) -> Result<(usize, u32), Halt> {
        let at = circuit.add(Gate::Pick(Player::Even, Vec::new()));
        let node = self.formulas()[f].clone();
        let operands: Vec<FormulaId> = match node {
            Node::Fix(_, x, body) => {
                circuit.known.insert(self.checker.spec.formulas.var(x), (at, 0));
                vec![body]
            }
            Node::Equation(q) => {
                circuit.known.insert(f, (at, 0));
                vec![self.formulas().equation(q).1]
            }
            Node::Quantified(_, _, path) if self.formulas().is_simple_path(path) => {
                self.formulas()[path].children().collect()
            }
            Node::And(ref parts) | Node::Or(ref parts) => parts.to_vec(),
            _ => unreachable!("variables are bound, and never free in a nested path formula"),
        };
        let (mut gates, mut highest) = (Vec::new(), 0);
        for operand in operands {
            let (gate, priority) = self.gate(circuit, operand)?;
            gates.push(gate);
            highest = highest.max(priority);
        }
        match node {
            Node::Fix(kind, ..) => {
                highest = circuit.bind(at, kind, Gate::Pick(Player::Even, gates), highest)
            }
            Node::Quantified(side, who, path) => {
                let (table, path) = (self.table(who)?, &self.formulas()[path]);
                let after = if matches!(path, Node::Next(_)) { gates[0] } else { at };
                circuit.add(Gate::Answer(!chooser(side), Rc::clone(&table), after));
                let step = circuit.add(Gate::Step(f, side, who, table));
                let (kind, player) = match path {
                    Node::Next(_) => return Ok((step, highest)),
                    Node::Until(..) => (Fixpoint::Least, Player::Even),
                    _ => (Fixpoint::Greatest, Player::Odd),
                };
                let later = circuit.add(Gate::Pick(!player, vec![gates[0], step]));
                highest =
                    circuit.bind(at, kind, Gate::Pick(player, vec![gates[1], later]), highest);
            }
            Node::Equation(q) => {
                circuit.gates[at] = (Gate::Pick(Player::Even, gates), self.formulas().equation(q).0)
            }
            Node::And(_) => circuit.gates[at].0 = Gate::Pick(Player::Odd, gates),
            _ => circuit.gates[at].0 = Gate::Pick(Player::Even, gates),
        }
        Ok((at, highest))
    }
}

fn chooser(side: Quantifier) -> Player {
    if side == Quantifier::Can { Player::Even } else { Player::Odd }
}

/// Lists the positions after this one and returns its owner, who loses if there are none.
fn successors(
    gates: &[(Gate, u32)],
    at: usize,
    gate: &Gate,
    place: u32,
    next: &mut Vec<(usize, u32)>,
) -> Player {
    let verdict = |gate: usize| match &gates[gate].0 {
        Gate::Closed(_, states) => {
            Some(if states[place as usize] { Player::Even } else { Player::Odd })
        }
        _ => None,
    };
    match gate {
        Gate::Closed(..) => verdict(at).map_or(Player::Even, |winner| !winner),
        Gate::Pick(player, operands) => {
            if operands.iter().any(|&gate| verdict(gate) == Some(*player)) {
                return !*player;
            }
            next.extend(operands.iter().filter(|&&g| verdict(g).is_none()).map(|&g| (g, place)));
            *player
        }
        Gate::Step(_, _, _, table) if !table.is_expanded(place) => Player::Even,
        Gate::Step(_, side, _, table) => {
            next.extend(table.choices(place).map(|choice| (at - 1, choice)));
            chooser(*side)
        }
        Gate::Answer(player, table, after) => {
            next.extend(table.successors(place).iter().map(|&state| (*after, state)));
            *player
        }
    }
}
