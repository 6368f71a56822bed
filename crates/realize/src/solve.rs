//! Emerson-Lei games, by fixpoints that follow the Zielonka tree of the condition.
//!
//! A subgame is a node of the tree and two sets of transitions: the player wins by taking a `won`
//! one, or by keeping to the `allowed` ones for ever and meeting the node's condition.
//!
//! - If the node's marks may all recur, the player must win every child, where leaving the child's
//!   marks counts as a win: a greatest fixpoint. A counter says which child's turn it is.
//! - If they may not, it is enough to win some child, or to reach states already won: a least
//!   fixpoint, which needs no memory.
//!
//! For GR(1) conditions this is the usual triple fixpoint.

use amc_base::Stop;
use amc_base::deep;
use amc_boolean::bdd::{Bdd, Var};
use amc_ltl::{Child, Zielonka};

use crate::arena::Arena;
use crate::{Problem, Side};

/// The memory of a strategy at one depth of the tree. A play stays in one node of each depth from
/// some point on, so those nodes can share it.
#[derive(Default)]
pub struct Counter {
    pub now: Vec<Var>,
    pub next: Vec<Var>,
}

#[derive(Clone)]
struct Subgame {
    node: Bdd,
    won: Bdd,
    allowed: Bdd,
    depth: usize,
}

struct Region {
    states: Bdd,
    /// If they were asked for: transitions, with the counters' steps, that win from those states.
    moves: Bdd,
}

pub struct Solver<'a> {
    arena: &'a Arena,
    tree: Zielonka<'a>,
    side: Side,
    moves_first: bool,
    own: Bdd,
    other: Bdd,
    pub counters: Vec<Counter>,
}

impl<'a> Solver<'a> {
    pub fn new(arena: &'a Arena, problem: &Problem, side: Side) -> Self {
        let (read, set) = problem.signals(side);
        let [other, own] = [read, set].map(|signals| arena.manager.set(arena.vars(signals)));
        let tree = Zielonka::new(&arena.monitor.acceptance);
        Self {
            arena,
            tree,
            side,
            moves_first: problem.moves_first(side),
            own,
            other,
            counters: Vec::new(),
        }
    }

    pub fn wins(&mut self) -> Result<bool, Stop> {
        Ok(Arena::has_start(&self.whole_game(false)?.states))
    }

    /// Moves that win from the start however the player chooses among them, if it wins at all.
    pub fn winning_moves(&mut self) -> Result<Option<Bdd>, Stop> {
        let Region { states, moves } = self.whole_game(true)?;
        Ok(Arena::has_start(&states).then(|| moves & states))
    }

    fn whole_game(&mut self, with_moves: bool) -> Result<Region, Stop> {
        let manager = &self.arena.manager;
        let node = self.arena.monitor.acceptance.condition.signed(self.side == Side::System);
        let game = Subgame {
            node,
            won: manager.constant(false),
            allowed: manager.constant(true),
            depth: 0,
        };
        let region = self.solve(game, with_moves)?;
        manager.check()?;
        Ok(region)
    }

    fn solve(&mut self, mut game: Subgame, with_moves: bool) -> Result<Region, Stop> {
        game.node = self.without_settled_marks(&game);
        let children = self.tree.children(&game.node)?;
        deep(|| match Zielonka::accepts(&game.node) {
            true => self.win_all(&game, &children, with_moves),
            false => self.win_some(&game, &children, with_moves),
        })
    }

    /// Marks that all allowed transitions have, or none, need no level of the tree.
    fn without_settled_marks(&self, game: &Subgame) -> Bdd {
        let settled = game.node.support().into_iter().filter_map(|var| {
            let mark = &self.arena.monitor.acceptance.marks[&var];
            let occurs = game.allowed.meets(mark);
            (!occurs || game.allowed.implies(mark)).then_some((var, occurs))
        });
        game.node.cofactor(&self.arena.manager.cube(settled))
    }

    /// The states in which the player can make the next transition won, or allowed and in `good`.
    fn force(&self, game: &Subgame, good: &Bdd) -> Bdd {
        if self.moves_first {
            let lost = !&game.won;
            let spoilt = lost.and_exists(&!&game.allowed, &self.other)
                | lost.and_exists(&!good, &self.other);
            (!spoilt).exists(&self.own)
        } else {
            (game.won.exists(&self.own) | game.allowed.and_exists(good, &self.own))
                .forall(&self.other)
        }
    }

    fn win_all(
        &mut self,
        game: &Subgame,
        children: &[Child],
        with_moves: bool,
    ) -> Result<Region, Stop> {
        let arena = self.arena;
        let (mut states, mut staying) =
            (arena.manager.constant(true), arena.manager.constant(true));
        let (mut turn, mut confirmed) = (0, 0);
        let child_game = |child: &Child, staying: &Bdd| {
            let allowed = &game.allowed & staying;
            let won = &allowed & &child.exits | &game.won;
            Subgame {
                node: child.condition.clone(),
                won,
                allowed: allowed & !&child.exits,
                depth: game.depth + 1,
            }
        };
        loop {
            arena.manager.check()?;
            // Dropping the states that cannot stay is far cheaper than solving a child.
            let mut kept = self.force(game, &staying) & &states;
            if kept == states {
                if confirmed == children.len() {
                    break;
                }
                kept &= self.solve(child_game(&children[turn], &staying), false)?.states;
                (turn, confirmed) = ((turn + 1) % children.len(), confirmed + 1);
            }
            if kept != states {
                if game.depth == 0 && !Arena::has_start(&kept) {
                    return Ok(Region { states: kept, moves: arena.manager.constant(false) });
                }
                (staying, confirmed) = (arena.leading_to(&kept), 0);
                states = kept;
            }
        }
        let mut moves = arena.manager.constant(false);
        if with_moves && children.is_empty() {
            moves = &game.allowed & &staying | &game.won;
        } else if with_moves {
            let turns = self.turns(game.depth, children.len());
            for (at, child) in children.iter().enumerate() {
                let inner = self.solve(child_game(child, &staying), true)?.moves & &states;
                let count = child.exits.ite(&turns[(at + 1) % turns.len()].1, &turns[at].1);
                moves |= inner & count & &turns[at].0;
            }
        }
        Ok(Region { states, moves })
    }

    /// For each child, "it is its turn" and "it will be". Unused numbers count as the last child's.
    fn turns(&mut self, depth: usize, children: usize) -> Vec<(Bdd, Bdd)> {
        let manager = &self.arena.manager;
        self.counters.resize_with(self.counters.len().max(depth + 1), Counter::default);
        let (counter, width) =
            (&mut self.counters[depth], children.next_power_of_two().ilog2() as usize);
        while counter.now.len() < width {
            counter.next.push(manager.new_var_at(0));
            counter.now.push(manager.new_var_at(0));
        }
        let number = |bits: &[Var], at| manager.number(&bits[..width], at);
        let mut turns: Vec<_> =
            (0..children).map(|at| (number(&counter.now, at), number(&counter.next, at))).collect();
        turns[children - 1].0 =
            manager.any((children - 1..1 << width).map(|at| number(&counter.now, at)));
        turns
    }

    fn win_some(
        &mut self,
        game: &Subgame,
        children: &[Child],
        with_moves: bool,
    ) -> Result<Region, Stop> {
        let arena = self.arena;
        let [mut states, mut arriving, mut moves] =
            [false; 3].map(|value| arena.manager.constant(value));
        let (mut turn, mut exhausted) = (0, 0);
        loop {
            arena.manager.check()?;
            let progress = || &game.allowed & &arriving | &game.won;
            let mut ring = self.force(game, &arriving) & !&states;
            if !ring.is_false() {
                if with_moves {
                    moves |= progress() & &ring;
                }
            } else if exhausted == children.len() {
                return Ok(Region { states, moves });
            } else {
                let child = &children[turn];
                let allowed = &game.allowed & !&child.exits;
                let inner = Subgame {
                    node: child.condition.clone(),
                    won: progress(),
                    allowed,
                    depth: game.depth + 1,
                };
                ring = self.solve(inner.clone(), false)?.states & !&states;
                if with_moves && !ring.is_false() {
                    moves |= self.solve(inner, true)?.moves & &ring;
                }
                (turn, exhausted) = ((turn + 1) % children.len(), exhausted + 1);
            }
            if !ring.is_false() {
                states |= ring;
                if game.depth == 0 && Arena::has_start(&states) {
                    return Ok(Region { states, moves });
                }
                (arriving, exhausted) = (arena.leading_to(&states), 0);
            }
        }
    }
}
