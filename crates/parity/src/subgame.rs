//! The part of a game that is still undecided, and attractors within it.
//!
//! Vertices leave the subgame onto the trail of their provisional winner, and come back when a
//! solver backtracks. With a trail for each player, taking back one's winnings costs nothing for
//! the other's. A vertex watches one successor that keeps it out of an attractor, as a SAT solver's
//! clause watches a literal, so that nothing needs recounting on the way back.

use amc_base::{Budget, Stop};

use crate::game::{Game, Player, Vertex};
use crate::solution::Solution;
use crate::tuning::ATTRACTOR_BATCH;

const PRESENT: u32 = u32::MAX;

/// A moment in the search: the lengths of the two trails.
#[derive(Clone, Copy)]
pub(crate) struct Mark([u32; 2]);

impl Mark {
    #[inline]
    fn length(self, player: Player) -> usize {
        self.0[player as usize] as usize
    }
}

/// What an attractor asks about a vertex, kept together since large games are bound by memory.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct Cell {
    /// The place on the trail of `holder`, or `PRESENT`.
    place: u32,
    holder: Player,
    watched: Vertex,
    /// Its predecessors are `sources` from here to the next cell's start.
    first_source: u32,
    owner: Player,
}

pub(crate) struct Subgame<'a> {
    pub game: &'a Game,
    pub budget: &'a Budget,
    /// The vertices removed for each player, oldest first.
    trails: [Vec<Vertex>; 2],
    /// Provisional for removed vertices, meaningless for present ones.
    pub solution: Solution,
    /// Edges and vertices looked at so far.
    pub work: u64,
    cells: Vec<Cell>,
    /// Where among its successors each vertex last found one to watch.
    resume: Vec<u32>,
    sources: Vec<Vertex>,
    /// The vertices by falling priority, and each one's place in that order.
    ranked: Vec<Vertex>,
    rank: Vec<u32>,
    /// A bit for each rank, set for at least the present vertices.
    candidates: Vec<u64>,
    /// Scratch: edges into a batch.
    incoming: Vec<(Vertex, Vertex)>,
}

impl<'a> Subgame<'a> {
    /// The whole game, less what dead ends and loops decide: every present vertex can move.
    pub fn new(game: &'a Game, budget: &'a Budget) -> Result<Self, Stop> {
        let size = game.vertex_count();
        let (source_starts, sources) = predecessors(game, budget)?;
        let ranked = by_falling_priority(game);
        let mut rank = vec![0; size];
        for (at, vertex) in ranked.iter().enumerate() {
            rank[vertex.index()] = at as u32;
        }
        let cell = |(vertex, first_source): (Vertex, u32)| {
            let real = vertex.index() < size;
            let owner = if real { game.owner(vertex) } else { Player::Even };
            let watched = real.then(|| game.successors(vertex).first()).flatten();
            let watched = *watched.unwrap_or(&vertex);
            Cell { place: PRESENT, holder: owner, watched, first_source, owner }
        };
        let mut subgame = Self {
            game,
            budget,
            trails: [Vec::with_capacity(size), Vec::with_capacity(size)],
            solution: Solution {
                winners: vec![Player::Even; size],
                choices: vec![Vertex::NONE; size],
            },
            work: 0,
            cells: (0..).map(Vertex).zip(source_starts).map(cell).collect(),
            resume: vec![0; size],
            incoming: Vec::new(),
            sources,
            ranked,
            rank,
            candidates: vec![u64::MAX; size.div_ceil(64)],
        };
        for player in [Player::Even, Player::Odd] {
            let start = subgame.mark();
            for vertex in game.vertices() {
                let (successors, owns) = (game.successors(vertex), game.owner(vertex) == player);
                let stays = || match owns {
                    true => successors.contains(&vertex),
                    false => successors == [vertex],
                };
                let good = Player::favoured_by(game.priority(vertex)) == player;
                if (!owns && successors.is_empty() || good && stays()) && subgame.is_present(vertex)
                {
                    subgame.remove(vertex, player, vertex);
                }
            }
            subgame.attract(player, start)?;
        }
        Ok(subgame)
    }

    pub fn into_solution(mut self) -> Solution {
        for vertex in self.game.vertices() {
            if self.game.owner(vertex) != self.solution.winner(vertex) {
                self.solution.choices[vertex.index()] = Vertex::NONE;
            }
        }
        self.solution
    }

    #[inline]
    pub fn is_present(&self, vertex: Vertex) -> bool {
        self.cells[vertex.index()].place == PRESENT
    }

    #[inline]
    pub fn was_present(&self, vertex: Vertex, at: Mark) -> bool {
        let cell = &self.cells[vertex.index()];
        cell.place as usize >= at.length(cell.holder)
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark([self.trails[0].len() as u32, self.trails[1].len() as u32])
    }

    /// The vertices removed for `player` since a mark, oldest first.
    #[inline]
    pub fn removed(&self, player: Player, since: Mark) -> &[Vertex] {
        &self.trails[player as usize][since.length(player)..]
    }

    pub fn is_empty(&self) -> bool {
        self.trails[0].len() + self.trails[1].len() == self.ranked.len()
    }

    /// The player whom the highest present priority favours.
    pub fn favourite(&mut self, cursor: &mut usize) -> Option<Player> {
        self.top(cursor).map(|top| Player::favoured_by(self.game.priority(top)))
    }

    /// Removes a vertex of the highest present priority, if that favours `player`.
    pub fn remove_head(&mut self, player: Player, cursor: &mut usize) -> Option<Vertex> {
        let head = self.top(cursor)?;
        (Player::favoured_by(self.game.priority(head)) == player).then(|| {
            self.remove(head, player, Vertex::NONE);
            head
        })
    }

    /// A present vertex of the highest priority. None has a rank below `cursor`, which moves on.
    fn top(&mut self, cursor: &mut usize) -> Option<Vertex> {
        while !self.is_empty() {
            let word = &mut self.candidates[*cursor / 64];
            if *word == 0 {
                *cursor = (*cursor / 64 + 1) * 64;
                continue;
            }
            *cursor = *cursor / 64 * 64 + word.trailing_zeros() as usize;
            let vertex = self.ranked[*cursor];
            if self.cells[vertex.index()].place == PRESENT {
                return Some(vertex);
            }
            *word &= *word - 1;
        }
        None
    }

    #[inline]
    pub fn remove(&mut self, vertex: Vertex, winner: Player, choice: Vertex) {
        let (cell, trail) = (&mut self.cells[vertex.index()], &mut self.trails[winner as usize]);
        (cell.place, cell.holder) = (trail.len() as u32, winner);
        trail.push(vertex);
        self.solution.winners[vertex.index()] = winner;
        self.solution.choices[vertex.index()] = choice;
    }

    /// Brings back the vertices removed for `player` since a mark.
    pub fn restore(&mut self, player: Player, since: Mark) {
        for vertex in self.trails[player as usize].drain(since.length(player)..) {
            self.work += 1;
            self.cells[vertex.index()].place = PRESENT;
            let rank = self.rank[vertex.index()] as usize;
            self.candidates[rank / 64] |= 1 << (rank % 64);
        }
    }

    /// Brings back all vertices removed since a mark.
    pub fn restore_all(&mut self, since: Mark) {
        self.restore(Player::Even, since);
        self.restore(Player::Odd, since);
    }

    /// Removes all from where `player` can force the play into what it has won since a mark.
    pub fn attract(&mut self, player: Player, since: Mark) -> Result<(), Stop> {
        let mut next = since.length(player);
        let mut incoming = std::mem::take(&mut self.incoming);
        while let waiting @ [_, ..] = &self.trails[player as usize][next..] {
            self.budget.check()?;
            incoming.clear();
            let batch = &waiting[..waiting.len().min(ATTRACTOR_BATCH)];
            for &target in batch {
                let [first, end] =
                    [0, 1].map(|k| self.cells[target.index() + k].first_source as usize);
                incoming.extend(self.sources[first..end].iter().map(|&source| (source, target)));
            }
            next += batch.len();
            self.work += (batch.len() + incoming.len()) as u64;
            // Without a branch, so that no load waits for the one before it.
            let mut live = 0;
            for at in 0..incoming.len() {
                let edge = incoming[at];
                incoming[live] = edge;
                live += usize::from(self.is_present(edge.0));
            }
            for &(source, target) in &incoming[..live] {
                let cell = self.cells[source.index()];
                if cell.place == PRESENT && (cell.owner == player || !self.can_stay(source)) {
                    self.remove(source, player, target);
                }
            }
        }
        self.incoming = incoming;
        Ok(())
    }

    /// A successor that `player` has won since a mark.
    pub fn successor_won_by(&self, player: Player, from: Vertex, since: Mark) -> Option<Vertex> {
        self.game.successors(from).iter().copied().find(|&to| {
            let Cell { place, holder, .. } = self.cells[to.index()];
            place != PRESENT && holder == player && place as usize >= since.length(player)
        })
    }

    /// Whether the vertex has a present successor.
    #[inline]
    pub fn can_stay(&mut self, vertex: Vertex) -> bool {
        if self.is_present(self.cells[vertex.index()].watched) {
            return true;
        }
        let successors = self.game.successors(vertex);
        let resume = self.resume[vertex.index()] as usize;
        let mut places = (resume..successors.len()).chain(0..resume);
        let Some(at) = places.find(|&at| self.is_present(successors[at])) else { return false };
        self.resume[vertex.index()] = at as u32;
        self.cells[vertex.index()].watched = successors[at];
        true
    }
}

fn predecessors(game: &Game, budget: &Budget) -> Result<(Vec<u32>, Vec<Vertex>), Stop> {
    let mut starts = vec![0u32; game.vertex_count() + 1];
    for vertex in game.vertices() {
        budget.check()?;
        for target in game.successors(vertex) {
            starts[target.index()] += 1;
        }
    }
    let mut total = 0;
    for start in &mut starts {
        total += *start;
        *start = total;
    }
    let mut sources = vec![Vertex(0); total as usize];
    for vertex in game.vertices().rev() {
        budget.check()?;
        for target in game.successors(vertex) {
            starts[target.index()] -= 1;
            sources[starts[target.index()] as usize] = vertex;
        }
    }
    Ok((starts, sources))
}

fn by_falling_priority(game: &Game) -> Vec<Vertex> {
    let mut ranked: Vec<Vertex> = game.vertices().collect();
    let highest = game.priorities.iter().copied().max().unwrap_or(0) as usize;
    if highest > 4 * ranked.len() {
        ranked.sort_by_cached_key(|&vertex| std::cmp::Reverse(game.priority(vertex)));
        return ranked;
    }
    let mut next = vec![0u32; highest + 1];
    for &priority in &game.priorities {
        next[priority as usize] += 1;
    }
    let mut total = 0;
    for slot in next.iter_mut().rev() {
        total += std::mem::replace(slot, total);
    }
    for vertex in game.vertices() {
        let slot = &mut next[game.priority(vertex) as usize];
        ranked[*slot as usize] = vertex;
        *slot += 1;
    }
    ranked
}
