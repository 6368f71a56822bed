//! What follows when the builder wins part of the partial game: where the strategy meets nothing
//! unexplored the win is established, and elsewhere the refuter gets more directions.

use amc_base::Rows;
use amc_parity::conjunction::{Strategies, Vertex, for_each_choice};
use rustc_hash::FxHashSet;

use super::arena::{LetterId, PositionId, Status};
use super::explore::{Explorer, Task};
use super::partial::{Item, PartialGame, ROOT};
use crate::Switch;

/// Returns whether the root is among the positions that have a strategy.
pub fn confirm(
    explorer: &mut Explorer,
    game: &PartialGame,
    strategies: Strategies<PositionId, LetterId>,
    round: u64,
) -> bool {
    let mut played: FxHashSet<(PositionId, LetterId)> = FxHashSet::default();
    for_each_choice(&strategies, |position, letter| _ = played.insert((position, letter)));
    let allowed = |from: Vertex, to: Vertex| match game.item(from) {
        Item::Position(position) => played.contains(&(position, game.letter(to))),
        _ => true,
    };
    let wins_root = strategies.iter().any(|(position, _)| *position == game.position(ROOT));
    if wins_root {
        let reached = reachable(&game.forward, vec![ROOT], allowed);
        let unfinished = game.unfinished.iter().filter(|&&v| reached[v as usize]);
        schedule(explorer, unfinished.map(|&v| game.letter(v)));
    }
    let doubtful = reachable(&game.backward, game.unfinished.clone(), |to, from| allowed(from, to));
    let reuse = explorer.automaton.switches.is_on(Switch::WonSets);
    if reuse || wins_root && !doubtful[ROOT as usize] {
        for (position, strategy) in strategies {
            if game.vertex(Item::Position(position)).is_some_and(|v| !doubtful[v as usize]) {
                explorer.arena[position].status = Status::Won { round, strategy };
                if reuse {
                    explorer.won.insert(position);
                }
            }
        }
    }
    wins_root
}

/// Asks for letters at the positions that these letters lead to, and then for more directions.
fn schedule(explorer: &mut Explorer, letters: impl Iterator<Item = LetterId>) {
    let mut later = Vec::new();
    for letter in letters {
        let arena = &explorer.arena;
        if !arena[letter].complete {
            later.push(Task::Widen(letter));
        }
        let targets = arena[letter].edges.iter().map(|&(edge, _)| arena.target(edge));
        explorer.schedule(targets.filter(|&target| arena[target].needs_letter()).collect());
    }
    explorer.tasks.extend(later);
}

/// Which vertices can be reached from `open` along allowed edges.
fn reachable(
    edges: &Rows,
    mut open: Vec<Vertex>,
    allowed: impl Fn(Vertex, Vertex) -> bool,
) -> Vec<bool> {
    let mut reached = vec![false; edges.len()];
    open.iter().for_each(|&v| reached[v as usize] = true);
    while let Some(from) = open.pop() {
        for &to in edges.row(from) {
            if !reached[to as usize] && allowed(from, to) {
                reached[to as usize] = true;
                open.push(to);
            }
        }
    }
    reached
}
