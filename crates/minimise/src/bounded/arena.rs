//! The unknown model: its labels, who moves in each state, and where the moves lead.
//!
//! Only a few agents move in any one state, and the solver picks which. So the joint moves stay few
//! however many agents there are.

use amc_acg::{Coalition, Modality};
use amc_base::{Budget, Stop};
use amc_boolean::sat::{Lit, Sat};
use amc_cgs::Model;

use super::{Play, Problem, Shape};
use crate::table::{Mover, Table};

pub(super) struct Arena {
    play: Play,
    pub places: Vec<Place>,
}

/// One state of the unknown model.
pub(super) struct Place {
    pub labels: Vec<Lit>,
    pub successors: Vec<Lit>,
    /// Per mover and agent `a`, whether the mover is `a` or a later agent; one more at the end.
    seats: Vec<Vec<Lit>>,
    /// Per joint move, its successor. If several are allowed, any will do. Empty in turns.
    cells: Vec<Vec<Lit>>,
}

impl Arena {
    pub fn new(
        sat: &mut Sat,
        problem: &Problem,
        shape: Shape,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (movers, joint_moves) = match shape.play {
            Play::InTurns => (1, 0),
            Play::AtOnce { movers, moves } => (movers, moves.pow(movers as u32)),
        };
        let mut places = Vec::new();
        for _ in 0..shape.states {
            budget.check()?;
            let successors = sat.vars(shape.states);
            sat.add(successors.iter().copied());
            let cells: Vec<_> = (0..joint_moves).map(|_| sat.vars(shape.states)).collect();
            for cell in &cells {
                sat.add(cell.iter().copied());
                cell.iter().zip(&successors).for_each(|(&leads, &edge)| sat.add([!leads, edge]));
            }
            for (to, &edge) in successors.iter().enumerate().filter(|_| !cells.is_empty()) {
                sat.add(cells.iter().map(|cell| cell[to]).chain([!edge]));
            }
            let labels = sat.vars(problem.propositions.len());
            let seats = seats(sat, movers, problem.agent_count());
            places.push(Place { labels, successors, seats, cells });
        }
        let arena = Self { play: shape.play, places };
        if problem.has_choices() {
            arena.number_breadth_first(sat);
        } else {
            arena.form_a_lasso(sat);
        }
        Ok(arena)
    }

    /// Of all the ways to number one model's states, leaves those in which no state is first
    /// reached from an earlier state than the one before it.
    fn number_breadth_first(&self, sat: &mut Sat) {
        let mut before: Vec<Lit> = Vec::new();
        for to in 1..self.places.len() {
            let mut reached = vec![sat.constant(false)];
            for from in 0..to {
                let now = if from + 1 == to { sat.constant(true) } else { sat.var() };
                let (earlier, edge) = (reached[from], self.places[from].successors[to]);
                sat.add([!now, earlier, edge]);
                sat.add([now, !earlier]);
                sat.add([now, !edge]);
                reached.push(now);
            }
            reached.iter().zip(&before).for_each(|(&this, &that)| sat.add([!this, that]));
            before = reached;
        }
    }

    /// Where every demand is on all successors, one path of a model is a model.
    fn form_a_lasso(&self, sat: &mut Sat) {
        for (from, place) in self.places.iter().enumerate().rev().skip(1) {
            for (to, &edge) in place.successors.iter().enumerate() {
                sat.add([if to == from + 1 { edge } else { !edge }]);
            }
        }
    }

    /// Per successor, whether a way to serve an atom may lead there, given that `wanted` holds.
    /// `inside` says which movers belong to the atom's coalition.
    pub fn outcomes(
        &self,
        sat: &mut Sat,
        place: &Place,
        modality: Modality,
        inside: &[Lit],
        wanted: Lit,
    ) -> Vec<Lit> {
        let outcomes = sat.vars(place.successors.len());
        sat.add(outcomes.iter().copied().chain([!wanted]));
        outcomes.iter().zip(&place.successors).for_each(|(&taken, &edge)| sat.add([!taken, edge]));
        let Play::AtOnce { moves, .. } = self.play else {
            let picks = if modality == Modality::Box { inside[0] } else { !inside[0] };
            for (&taken, &edge) in outcomes.iter().zip(&place.successors) {
                sat.add([!wanted, picks, !edge, taken]);
            }
            return outcomes;
        };
        let conditions = match modality {
            Modality::Box => commitment(sat, inside, moves, wanted),
            Modality::Diamond => replies(sat, inside, moves, wanted),
        };
        for (condition, cell) in conditions.iter().zip(&place.cells) {
            for (&leads, &taken) in cell.iter().zip(&outcomes) {
                sat.add(condition.iter().map(|&lit| !lit).chain([!leads, taken]));
            }
        }
        outcomes
    }

    pub fn read_model(&self, sat: &Sat, problem: &Problem) -> Model {
        let chosen = |lits: &[Lit]| -> Vec<u32> {
            (0..).zip(lits).filter(|&(_, &lit)| sat.holds(lit)).map(|(at, _)| at).collect()
        };
        let state = |place: &Place| {
            let (moves, cells) = match self.play {
                Play::InTurns => (chosen(&place.successors).len(), chosen(&place.successors)),
                Play::AtOnce { moves, .. } => {
                    (moves, place.cells.iter().map(|cell| chosen(cell)[0]).collect())
                }
            };
            let mover = |seat: &Vec<Lit>| Mover { agent: chosen(seat).len() as u32 - 1, moves };
            let table = Table { movers: place.seats.iter().map(mover).collect(), cells };
            table.without_repeats().to_state(chosen(&place.labels), problem.agent_count())
        };
        let states = self.places.iter().map(state).collect();
        Model::new(problem.agents.clone(), problem.propositions.clone(), states)
    }
}

impl Place {
    /// Per mover, whether it belongs to the coalition.
    pub fn membership(&self, sat: &mut Sat, coalition: &Coalition) -> Vec<Lit> {
        let belongs = |seat: &Vec<Lit>| {
            let (yes, no) = (sat.constant(true), sat.constant(false));
            let candidates = (0..seat.len() - 1).filter(|&a| seat[a] != no && seat[a + 1] != yes);
            match candidates.clone().filter(|&agent| coalition.contains(agent)).count() {
                0 => no,
                count if count == candidates.clone().count() => yes,
                _ => {
                    let inside = sat.var();
                    for agent in candidates {
                        let value = if coalition.contains(agent) { inside } else { !inside };
                        sat.add([!seat[agent], seat[agent + 1], value]);
                    }
                    inside
                }
            }
        };
        self.seats.iter().map(belongs).collect()
    }
}

/// Distinct agents for the movers, in ascending order.
fn seats(sat: &mut Sat, movers: usize, agents: usize) -> Vec<Vec<Lit>> {
    let mut seats: Vec<Vec<Lit>> = Vec::new();
    for mover in 0..movers {
        let open = mover + 1..=agents - movers + mover;
        let at_least = |a| if open.contains(&a) { sat.var() } else { sat.constant(a <= mover) };
        let seat: Vec<Lit> = (0..=agents).map(at_least).collect();
        seat.windows(2).for_each(|pair| sat.add([pair[0], !pair[1]]));
        for (&theirs, &mine) in seats.last().into_iter().flatten().zip(&seat[1..]) {
            sat.add([!theirs, mine]);
        }
        seats.push(seat);
    }
    seats
}

/// Per joint move, the literals under which it agrees with the move that the coalition commits to.
fn commitment(sat: &mut Sat, inside: &[Lit], moves: usize, wanted: Lit) -> Vec<Vec<Lit>> {
    let mut conditions = vec![Vec::new()];
    for &member in inside {
        let mut allowed = vec![wanted; moves];
        if member != sat.constant(false) {
            allowed = sat.vars(moves);
            sat.add(allowed.iter().copied().chain([!wanted]));
            allowed.iter().for_each(|&played| sat.add([!wanted, member, played]));
        }
        let extended = |&played: &Lit| conditions.iter().map(move |c| [&c[..], &[played]].concat());
        conditions = allowed.iter().flat_map(extended).collect();
    }
    conditions
}

/// Per joint move, the literal under which it is the reply to the coalition's part of it. Starting
/// from all joint moves, each mover outside the coalition in turn may swap its move for another.
fn replies(sat: &mut Sat, inside: &[Lit], moves: usize, wanted: Lit) -> Vec<Vec<Lit>> {
    let mut pending = vec![wanted; moves.pow(inside.len() as u32)];
    for (mover, &member) in inside.iter().enumerate() {
        if member == sat.constant(true) {
            continue;
        }
        let (swapped, stride) = (sat.vars(pending.len()), moves.pow(mover as u32));
        for (cell, &open) in pending.iter().enumerate() {
            let first = cell - cell / stride % moves * stride;
            if cell == first || open != pending[first] {
                sat.add((0..moves).map(|played| swapped[first + played * stride]).chain([!open]));
            }
            sat.add([!open, !member, swapped[cell]]);
        }
        pending = swapped;
    }
    pending.into_iter().map(|reply| vec![reply]).collect()
}
