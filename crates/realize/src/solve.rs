//! Emerson-Lei games, by Zielonka's recursion along the Zielonka tree of the condition.
//!
//! A node of the tree favours the player who wins if all its marks recur. For each child, that
//! player's attractor to the marks that the child lacks is taken away, and the rest is solved. What
//! the other player wins there, it wins for good. If that is nothing for any child, the favoured
//! player wins what is left, with a counter that says which child's turn it is.
//!
//! For GR(1) conditions this is the usual triple fixpoint. Deeper trees can be factorially large,
//! so there each subgame drops the marks that do not occur in it, and is solved only once.

use amc_base::{Stop, deep};
use amc_boolean::bdd::Bdd;
use amc_ltl::{Child, Zielonka};
use rustc_hash::FxHashMap;

use crate::Side;
use crate::arena::Arena;
use crate::game::{Board, Subgame};
use crate::strategy::Counters;
use crate::tuning::MOST_SOLVED_SUBGAMES;

pub fn system_wins(arena: &Arena) -> Result<bool, Stop> {
    Ok(solve_layers(arena, Side::System, None)?.is_some())
}

/// Transitions, with the counters' steps, that win from the start however the player chooses among
/// them, if it wins at all.
pub fn winning_moves(
    arena: &Arena,
    side: Side,
    counters: &mut Counters,
) -> Result<Option<Bdd>, Stop> {
    solve_layers(arena, side, Some(counters))
}

fn solve_layers(
    arena: &Arena,
    hero: Side,
    mut counters: Option<&mut Counters>,
) -> Result<Option<Bdd>, Stop> {
    let manager = &arena.manager;
    let (mut regions, mut all_moves) = (Vec::new(), manager.constant(false));
    for (at, layer) in arena.layers.iter().enumerate() {
        let board = Board::new(arena, layer, hero, &regions);
        // Once no later layer has a cycle, it is cheap to see what a region means for the start.
        let later = &arena.layers[at + 1..];
        let is_last = later.iter().all(|layer| layer.stay.is_false() || layer.is_decided());
        let wins_start = |region: &Bdd| wins_start(arena, hero, &regions, region);
        let mut solver = Solver {
            board: &board,
            tree: Zielonka::new(&layer.acceptance),
            shallow_tree: arena.shallow_tree,
            counters: counters.as_deref_mut(),
            wins_start: is_last.then_some(&wins_start),
            solved: FxHashMap::default(),
        };
        let Region { states, moves } = solver.whole_layer(hero)?;
        if counters.is_some() {
            all_moves |= layer.stay.ite(&moves, &board.escapes) & &states & &layer.flags;
        }
        regions.push(states);
    }
    manager.check()?;
    Ok(has_start(&regions).then_some(all_moves))
}

fn has_start(regions: &[Bdd]) -> bool {
    regions.last().is_some_and(|states| states.eval(|_| false))
}

/// Whether the hero wins the start if it wins `region` in the next layer, the last with cycles.
fn wins_start(arena: &Arena, hero: Side, below: &[Bdd], region: &Bdd) -> Result<bool, Stop> {
    let mut regions = [below, std::slice::from_ref(region)].concat();
    for layer in &arena.layers[regions.len()..] {
        if layer.is_decided() {
            regions.push(layer.acceptance.condition.signed(hero == Side::System));
            continue;
        }
        let board = Board::new(arena, layer, hero, &regions);
        let mut game = board.whole();
        board.shrink(&mut game)?;
        regions.push(game.high);
    }
    Ok(has_start(&regions))
}

struct Region {
    states: Bdd,
    /// If they were asked for: how to win from those states that were open.
    moves: Bdd,
}

type Probe<'a> = &'a dyn Fn(&Bdd) -> Result<bool, Stop>;

struct Solver<'a> {
    board: &'a Board<'a>,
    tree: Zielonka<'a>,
    shallow_tree: usize,
    counters: Option<&'a mut Counters>,
    wins_start: Option<Probe<'a>>,
    /// For a node and the live transitions of a subgame, the open states that the hero wins.
    solved: FxHashMap<(Bdd, Bdd), Bdd>,
}

impl Solver<'_> {
    fn whole_layer(&mut self, hero: Side) -> Result<Region, Stop> {
        let (board, with_moves) = (self.board, self.counters.is_some());
        let node = board.layer.acceptance.condition.signed(hero == Side::System);
        if board.layer.is_decided() {
            return Ok(Region { moves: node.clone(), states: node });
        }
        let mut game = board.whole();
        let mut moves = game.low.clone();
        board.shrink(&mut game)?;
        board.grow(&mut game, with_moves.then_some(&mut moves))?;
        let inner = self.solve(game, node, 0, with_moves)?;
        Ok(Region { states: inner.states, moves: moves | inner.moves })
    }

    /// Both attractors of the subgame must be complete.
    fn solve(
        &mut self,
        mut game: Subgame,
        mut node: Bdd,
        depth: usize,
        with_moves: bool,
    ) -> Result<Region, Stop> {
        let (board, manager) = (self.board, node.manager().clone());
        let mut moves = manager.constant(false);
        // The subgames passed through on the way, each with its open states.
        let mut passed = Vec::new();
        // The next child to try, and how many in a row have given their player nothing.
        let (mut turn, mut fruitless) = (0, 0);
        while game.low != game.high {
            manager.check()?;
            if fruitless == 0 {
                if let (0, Some(wins_start)) = (depth, self.wins_start)
                    && (wins_start(&game.low)? || !wins_start(&game.high)?)
                {
                    break;
                }
                node = self.without_settled_marks(&node, &game.allowed);
                if self.is_deep(&node)? {
                    let live = board.live(&mut game);
                    node = self.without_settled_marks(&node, &live);
                    let key = (node.clone(), live);
                    if let Some(won) = self.solved.get(&key).filter(|_| !with_moves) {
                        game.low |= won;
                        break;
                    }
                    passed.push((key, &game.high & !&game.low));
                }
            }
            let (children, is_favoured) = (self.tree.children(&node)?, Zielonka::accepts(&node));
            if fruitless == children.len() {
                if is_favoured {
                    if with_moves {
                        moves |= self.in_turns(&game, &children, depth)?;
                    }
                    game.low = game.high.clone();
                }
                break;
            }
            let child = &children[turn % children.len()];
            (turn, fruitless) = (turn + 1, fruitless + 1);
            if is_favoured {
                let kept = self.favoured_child(&game, child, depth, false)?.states;
                if kept != game.high {
                    (game.high, fruitless) = (kept, 0);
                    board.shrink(&mut game)?;
                }
            } else {
                let mut inner = Subgame { allowed: &game.allowed & !&child.exits, ..game.clone() };
                board.shrink(&mut inner)?;
                let mut solve = |with_moves| {
                    deep(|| {
                        self.solve(inner.clone(), child.condition.clone(), depth + 1, with_moves)
                    })
                };
                let won = solve(false)?.states;
                if won != game.low {
                    if with_moves {
                        moves |= solve(true)?.moves & &won;
                    }
                    (game.low, fruitless) = (won, 0);
                    board.grow(&mut game, with_moves.then_some(&mut moves))?;
                }
            }
        }
        if self.solved.len() > MOST_SOLVED_SUBGAMES {
            self.solved.clear();
        }
        self.solved.extend(passed.into_iter().map(|(key, open)| (key, open & &game.low)));
        manager.check()?;
        Ok(Region { states: game.low, moves })
    }

    /// A child of a node that favours the hero, for whom leaving the child's marks is a win.
    fn favoured_child(
        &mut self,
        game: &Subgame,
        child: &Child,
        depth: usize,
        with_moves: bool,
    ) -> Result<Region, Stop> {
        let won = &game.allowed & &child.exits | &game.won;
        let mut inner = Subgame { won, allowed: &game.allowed & !&child.exits, ..game.clone() };
        let mut moves = child.exits.manager().constant(false);
        self.board.grow(&mut inner, with_moves.then_some(&mut moves))?;
        let rest = deep(|| self.solve(inner, child.condition.clone(), depth + 1, with_moves))?;
        Ok(Region { states: rest.states, moves: moves | rest.moves })
    }

    /// The moves in a subgame that the hero wins, and whose node favours it.
    fn in_turns(&mut self, game: &Subgame, children: &[Child], depth: usize) -> Result<Bdd, Stop> {
        let manager = game.low.manager();
        let Some(counters) = self.counters.as_mut().filter(|_| !children.is_empty()) else {
            return Ok(&game.high & !&game.low & (&game.allowed | &game.won));
        };
        let turns = counters.turns(depth, children.len(), manager);
        let mut moves = Vec::new();
        for (at, child) in children.iter().enumerate() {
            let inner = self.favoured_child(game, child, depth, true)?.moves;
            let count = child.exits.ite(&turns[(at + 1) % turns.len()].1, &turns[at].1);
            moves.push(inner & count & &turns[at].0);
        }
        Ok(manager.any(moves))
    }

    /// Marks that all of some transitions have, or none, need no level of the tree.
    fn without_settled_marks(&self, node: &Bdd, transitions: &Bdd) -> Bdd {
        let settled = node.support().into_iter().filter_map(|var| {
            let mark = &self.board.layer.acceptance.marks[&var];
            let occurs = transitions.meets(mark);
            (!occurs || transitions.implies(mark)).then_some((var, occurs))
        });
        node.cofactor(&node.manager().cube(settled))
    }

    fn is_deep(&mut self, node: &Bdd) -> Result<bool, Stop> {
        let mut node = node.clone();
        for _ in 0..self.shallow_tree {
            let children = self.tree.children(&node)?;
            let Some(child) = children.first() else { return Ok(false) };
            node = child.condition.clone();
        }
        Ok(true)
    }
}
