//! Tangle learning (van Dijk, "Attracting Tangles to Solve Parity Games").
//!
//! A tangle is a strongly connected set in which one player has a strategy that wins every cycle,
//! so that the opponent must leave it. A pass splits the game into attractors of falling priority,
//! attracting known tangles as if each were one vertex of the opponent, and learns the tangles at
//! the bottom of each. The last attractor always holds a new one. A tangle with no way out is won.
//! Unlike Zielonka's algorithm, this never solves the same part twice.

use std::ops::Range;

use amc_base::Stop;

use crate::components::Components;
use crate::game::{Game, Player, Vertex};
use crate::subgame::{Mark, Subgame};

struct Tangle {
    player: Player,
    members: Range<usize>,
    exits: Range<usize>,
    /// The last attractor that looked at its members.
    visit: u64,
}

/// The attractor under construction: what `player` has won since `start`.
#[derive(Clone, Copy)]
struct Region {
    player: Player,
    start: Mark,
}

#[derive(Default)]
struct Store {
    tangles: Vec<Tangle>,
    /// Each member with the move that the tangle's player makes there.
    members: Vec<(Vertex, Vertex)>,
    exits: Vec<Vertex>,
    /// For each player and vertex, that player's tangles with an exit there.
    entering: [Vec<Vec<u32>>; 2],
    /// For each player, the members of tangles without an exit that this pass found.
    won: [Vec<(Vertex, Vertex)>; 2],
    marks: Vec<u64>,
    clock: u64,
}

pub(crate) struct Learner {
    store: Store,
    components: Components,
}

impl Learner {
    pub fn new(game: &Game) -> Self {
        let size = game.vertex_count();
        let entering = [vec![Vec::new(); size], vec![Vec::new(); size]];
        let store = Store { entering, marks: vec![0; size], ..Store::default() };
        Self { store, components: Components::default() }
    }

    /// Makes passes for about `effort`, and leaves on the trails what is decided for good.
    pub fn solve(&mut self, subgame: &mut Subgame, effort: u64) -> Result<(), Stop> {
        let deadline = subgame.work.saturating_add(effort);
        while !subgame.is_empty() && subgame.work < deadline {
            let decided = subgame.mark();
            self.pass(subgame)?;
            subgame.restore_all(decided);
            for player in [Player::Even, Player::Odd] {
                let region = Region { player, start: subgame.mark() };
                for (vertex, choice) in self.store.won[player as usize].drain(..) {
                    subgame.remove(vertex, player, choice);
                }
                self.store.clock += 1;
                self.store.attract(subgame, region, region.start)?;
            }
        }
        Ok(())
    }

    fn pass(&mut self, subgame: &mut Subgame) -> Result<(), Stop> {
        let (decided, mut cursor, mut heads) = (subgame.mark(), 0, Vec::new());
        while let Some(player) = subgame.favourite(&mut cursor) {
            let region = Region { player, start: subgame.mark() };
            self.store.clock += 1;
            heads.clear();
            let mut attracted = region.start;
            while let Some(head) = subgame.remove_head(player, &mut cursor) {
                heads.push(head);
                self.store.attract(subgame, region, attracted)?;
                attracted = subgame.mark();
            }
            heads.retain(|&head| stays_within(subgame, region, head));
            if heads.is_empty() {
                continue;
            }
            let (game, solution) = (subgame.game, &subgame.solution);
            // A head that cannot stay has no move, and so lies on no cycle.
            let moves = |vertex| match solution.moves(game, vertex) {
                [Vertex::NONE] => &[],
                moves => moves,
            };
            let learn = |members: &[Vertex]| self.store.learn(subgame, region, decided, members);
            let part = subgame.removed(player, region.start);
            self.components.each_cyclic(part, &heads, moves, subgame.budget, learn)?;
        }
        Ok(())
    }
}

/// Whether the player can keep the play from a head out of the lower regions; picks how.
fn stays_within(subgame: &mut Subgame, region: Region, head: Vertex) -> bool {
    if subgame.game.owner(head) != region.player {
        return !subgame.can_stay(head);
    }
    let choice = subgame.successor_won_by(region.player, head, region.start);
    subgame.solution.choices[head.index()] = choice.unwrap_or(Vertex::NONE);
    choice.is_some()
}

impl Store {
    /// Attracts vertices and tangles to what the region has gained since `next`.
    fn attract(
        &mut self,
        subgame: &mut Subgame,
        region: Region,
        mut next: Mark,
    ) -> Result<(), Stop> {
        while !subgame.removed(region.player, next).is_empty() {
            subgame.attract(region.player, next)?;
            let since = std::mem::replace(&mut next, subgame.mark());
            for at in 0..subgame.removed(region.player, since).len() {
                let target = subgame.removed(region.player, since)[at];
                for &id in &self.entering[region.player as usize][target.index()] {
                    subgame.work += 1;
                    let tangle = &mut self.tangles[id as usize];
                    let exits = &mut self.exits[tangle.exits.clone()];
                    if tangle.visit == self.clock {
                        continue;
                    }
                    if let Some(open) = exits.iter().position(|&exit| subgame.is_present(exit)) {
                        exits.swap(0, open);
                        continue;
                    }
                    tangle.visit = self.clock;
                    let members = &self.members[tangle.members.clone()];
                    if members.iter().all(|&(member, _)| subgame.was_present(member, region.start))
                    {
                        for &(member, choice) in members {
                            if subgame.is_present(member) {
                                subgame.remove(member, tangle.player, choice);
                            }
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Keeps a component of the region if all its exits lead to higher regions.
    fn learn(&mut self, subgame: &Subgame, region: Region, decided: Mark, members: &[Vertex]) {
        self.clock += 1;
        for member in members {
            self.marks[member.index()] = self.clock;
        }
        let first_exit = self.exits.len();
        for &to in members.iter().flat_map(|&from| subgame.solution.moves(subgame.game, from)) {
            if std::mem::replace(&mut self.marks[to.index()], self.clock) == self.clock {
                continue;
            }
            if subgame.was_present(to, region.start) {
                return self.exits.truncate(first_exit);
            }
            if subgame.was_present(to, decided) {
                self.exits.push(to);
            }
        }
        let strategy = members.iter().map(|&at| (at, subgame.solution.choices[at.index()]));
        let (player, exits) = (region.player, first_exit..self.exits.len());
        if exits.is_empty() {
            return self.won[player as usize].extend(strategy);
        }
        for exit in &self.exits[exits.clone()] {
            self.entering[player as usize][exit.index()].push(self.tangles.len() as u32);
        }
        let members = self.members.len()..self.members.len() + members.len();
        self.members.extend(strategy);
        self.tangles.push(Tangle { player, members, exits, visit: 0 });
    }
}
