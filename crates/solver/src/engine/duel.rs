//! A refutation that follows just two traces, and so needs no determinisation.
//!
//! The builder resolves the disjunctions on both traces and the refuter the conjunctions; the
//! traces step together where one successor must serve both atoms. The refuter wins if they clash
//! or one is rejected. That shows that one formula simulates the negation of the other, in a game
//! of quadratic size where the whole game may need every Safra tree. If he loses, nothing follows.

use std::sync::Arc;

use amc_acg::directions::compatible;
use amc_acg::universal::ThreatId;
use amc_acg::{State, StateId};
use amc_limits::{Budget, Stop};
use amc_syntax::AgentId;

use super::arena::{Arena, Direction, LabelId, MemoryId, PositionId, Priority};
use super::letters::separates;
use super::view::{Item, View};
use super::watches::{ALARM, QUIET};
use super::{Automaton, zielonka};

/// Beyond this many pairs the duel is given up.
const MOST_PAIRS: usize = 200_000;
/// Duels start from pairs among this many of the roots.
const MOST_ROOTS: usize = 32;
const TICKS_PER_MOVE: u64 = 30;

type Pair = [StateId; 2];

pub struct Duel {
    automaton: Arc<Automaton>,
    arena: Arena,
    /// The two roots behind each first move of the refuter, by their places.
    openings: Vec<([usize; 2], PositionId)>,
    /// The positions up to here have their moves.
    expanded: usize,
    solved_at: usize,
    pub ticks: u64,
}

impl Duel {
    pub fn new(automaton: Arc<Automaton>, roots: &[StateId]) -> Self {
        let (arena, openings) = (Arena::default(), Vec::new());
        let mut duel = Self { automaton, arena, openings, expanded: 1, solved_at: 0, ticks: 0 };
        let start = duel.arena.position(&mut Vec::new(), MemoryId(0));
        let mut moves = Vec::new();
        for second in 0..roots.len().min(MOST_ROOTS) {
            for first in 0..second {
                let position = duel.position([roots[first], roots[second]]);
                duel.openings.push(([first, second], position));
                moves.push((Vec::new(), position));
            }
        }
        duel.add_letter(start, moves);
        duel
    }

    pub fn is_over(&self) -> bool {
        self.solved_at == self.arena.positions.len() || self.expanded > MOST_PAIRS
    }

    /// Works for about `effort` ticks. Returns the places of two roots that contradict each other.
    pub fn advance(&mut self, effort: u64, budget: &Budget) -> Result<Option<[usize; 2]>, Stop> {
        let until = self.ticks + effort;
        while self.expanded < self.arena.positions.len() && self.ticks < until {
            budget.check()?;
            self.expand(PositionId(self.expanded as u32));
            self.expanded += 1;
        }
        if self.expanded < self.arena.positions.len() && self.expanded < 4 * self.solved_at {
            return Ok(None);
        }
        let mut view = View::default();
        view.rebuild(&self.arena, PositionId(0));
        let solution = zielonka::solve(&self.arena, &view, budget)?;
        self.solved_at = self.expanded;
        self.ticks += solution.ticks + view.size() as u64;
        if !solution.regions.lost.contains(&0) {
            return Ok(None);
        }
        let opening = view.forward.of(solution.answer[view.forward.of(0)[0] as usize])[0];
        let chosen = self.openings.iter().find(|(_, p)| view.item(opening) == Item::Position(*p));
        Ok(chosen.map(|(roots, _)| *roots))
    }

    fn position(&mut self, pair: Pair) -> PositionId {
        self.arena.position(&mut pair.to_vec(), MemoryId(0))
    }

    fn expand(&mut self, position: PositionId) {
        let automaton = Arc::clone(&self.automaton);
        let pair: Pair = [0, 1].map(|side| self.arena.active(position)[side]);
        let states = pair.map(|q| &automaton.acg[q]);
        let moves = |side: usize| {
            let moved = move |&to: &StateId| if side == 0 { [to, pair[1]] } else { [pair[0], to] };
            states[side].epsilon_moves().iter().map(move |to| (moved(to), [side == 0, side == 1]))
        };
        let clash = match states {
            [State::Literal(p, sign), State::Literal(q, other)] => p == q && sign != other,
            _ => pair.contains(&StateId::FALSE),
        };
        let side_with = |kind: fn(&State) -> bool| states.iter().position(|state| kind(state));
        // The builder commits as early as can be, and the refuter as late.
        let letters: Vec<Vec<(Pair, [bool; 2])>> = if clash {
            let defeat = Priority { threat: ThreatId(u32::MAX), value: ALARM };
            return self.add_letter(position, vec![(vec![defeat], position)]);
        } else if let Some(side) = side_with(|state| matches!(state, State::Any(_))) {
            moves(side).map(|only| vec![only]).collect()
        } else if let [State::Atom(a), State::Atom(b)] = states {
            let together = self.served_together(pair);
            vec![together.then_some(([a.target, b.target], [true; 2])).into_iter().collect()]
        } else {
            vec![moves(0).chain(moves(1)).collect()]
        };
        for letter in letters {
            let arrival =
                |(to, moved)| (priorities(&automaton, pair, to, moved), self.position(to));
            let arrivals = letter.into_iter().map(arrival).collect();
            self.add_letter(position, arrivals);
        }
    }

    fn served_together(&self, pair: Pair) -> bool {
        let acg = &self.automaton.acg;
        let [a, b] = pair.map(|q| acg.atom(q));
        if self.automaton.turn_based {
            return (0..acg.agent_count as u32).all(|agent| !separates(acg, &pair, AgentId(agent)));
        }
        a.strategy.is_some() && a.strategy == b.strategy
            || compatible(acg, (a.modality, a.coalition), (b.modality, b.coalition))
    }

    fn add_letter(&mut self, position: PositionId, moves: Vec<(Vec<Priority>, PositionId)>) {
        self.ticks += TICKS_PER_MOVE * (1 + moves.len() as u64);
        let letter = self.arena.letter(&[self.arena.letters.len() as u32]);
        for (priorities, to) in moves {
            let arrival = self.arena.arrival(&priorities, to);
            self.arena[letter].arrivals.push((arrival, Direction::Nth(0)));
        }
        self.arena[position].choices.push((letter, LabelId(0)));
    }
}

/// Each trace has its own copy of the threats. A trace that waits sees no colour.
fn priorities(automaton: &Automaton, from: Pair, to: Pair, moved: [bool; 2]) -> Vec<Priority> {
    let Automaton { acg, threats, .. } = automaton;
    let mut all = Vec::new();
    for side in 0..2 {
        for threat in threats.around(from[side]).filter(|&t| threats.contains(t, to[side])) {
            let bad = moved[side] && acg[from[side]].colour() >= threats[threat].lowest_bad;
            let copy = ThreatId(2 * threat.0 + side as u32);
            all.push(Priority { threat: copy, value: if bad { ALARM } else { QUIET } });
        }
    }
    all.sort_unstable();
    all
}
