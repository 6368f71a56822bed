//! The generalisation of Zielonka's algorithm due to Chatterjee, Henzinger and Piterman.
//!
//! There can be thousands of conditions, each listed by few edges. So the subgame in which the even
//! player cannot reach a good priority of one is grown from those edges, not cut out of the whole.

use std::sync::Arc;

use amc_base::{Budget, Marks, Stop, deep};
use rustc_hash::FxHashMap;

use super::{Arena, Layer, Phase, Priority, Solution, Strategies, Strategy, Vertex};

/// Who wins where in a subgame.
struct Regions<A: Arena> {
    even: Vec<Vertex>,
    odd: Vec<Vertex>,
    strategies: Strategies<A::Position, A::Move>,
}

impl<A: Arena> Default for Regions<A> {
    fn default() -> Self {
        Self { even: Vec::new(), odd: Vec::new(), strategies: Vec::new() }
    }
}

/// Solves the whole game.
pub fn solve<A: Arena>(arena: &A, budget: &Budget) -> Result<Solution<A::Position, A::Move>, Stop> {
    let count = arena.vertex_count();
    let mut solver = Solver {
        arena,
        budget,
        depth: vec![1; count],
        level: 1,
        answer: vec![0; count],
        blame: vec![None; count],
        taken: Marks::default(),
        counted: Marks::default(),
        counts: vec![0; count],
        ticks: 0,
    };
    // The recursion needs a successor for every vertex, so the odd player's dead ends go first.
    let mut vertices: Vec<Vertex> = (0..count as u32).collect();
    let mut easy = Regions::default();
    let stuck = vertices.iter().copied().filter(|&v| arena.successors(v).is_empty()).collect();
    solver.remove_even_attractor(stuck, &mut easy);
    vertices.retain(|&v| solver.has(v));
    let Regions { mut strategies, odd: lost, .. } = solver.subgame(vertices)?;
    strategies.append(&mut easy.strategies);
    Ok(Solution {
        strategies,
        lost,
        answer: solver.answer,
        blame: solver.blame,
        ticks: solver.ticks,
    })
}

struct Solver<'a, A> {
    arena: &'a A,
    budget: &'a Budget,
    /// The current subgame is the vertices whose depth is `level`.
    depth: Vec<u32>,
    level: u32,
    answer: Vec<Vertex>,
    blame: Vec<Option<u32>>,
    /// Scratch space of the attractors.
    taken: Marks,
    counted: Marks,
    counts: Vec<u32>,
    ticks: u64,
}

/// A priority, and an edge that lists it.
type Listing = (Priority, Vertex);

impl<A: Arena> Solver<'_, A> {
    #[inline]
    fn has(&self, vertex: Vertex) -> bool {
        self.depth[vertex as usize] == self.level
    }

    fn remove(&mut self, vertices: &[Vertex]) {
        vertices.iter().for_each(|&v| self.depth[v as usize] = self.level - 1);
    }

    /// Solves a part of the current subgame in which every vertex has a successor.
    fn subgame(&mut self, mut vertices: Vec<Vertex>) -> Result<Regions<A>, Stop> {
        let mut regions = Regions::default();
        self.level += 1;
        vertices.iter().for_each(|&v| self.depth[v as usize] = self.level);
        while !vertices.is_empty() {
            self.budget.check()?;
            deep(|| self.remove_dominion(&vertices, &mut regions))?;
            vertices.retain(|&v| self.has(v));
        }
        self.level -= 1;
        Ok(regions)
    }

    /// Decides some of the subgame and removes it.
    fn remove_dominion(
        &mut self,
        vertices: &[Vertex],
        regions: &mut Regions<A>,
    ) -> Result<(), Stop> {
        let mut listings: Vec<Listing> = Vec::new();
        let mut edges = 0;
        for &v in vertices.iter().filter(|&&v| self.arena.layer(v) == Layer::Edge) {
            listings.extend(self.arena.priorities(v).iter().map(|&priority| (priority, v)));
            edges += 1;
        }
        sort(&mut listings);
        self.ticks += (vertices.len() + 2 * listings.len()) as u64;
        let conditions = || listings.chunk_by(|a, b| a.0.condition == b.0.condition);
        // A condition that some edge does not list has the least priority 0.
        match conditions().find(|all| all.len() == edges && all[0].0.value % 2 == 1) {
            Some(listings) => self.least_is_odd(vertices, listings, regions),
            None => self.all_least_are_even(vertices, conditions(), regions),
        }
    }

    /// The least priority of some condition is odd: the even player must stay away from it.
    fn least_is_odd(
        &mut self,
        vertices: &[Vertex],
        listings: &[Listing],
        regions: &mut Regions<A>,
    ) -> Result<(), Stop> {
        let least = listings[0].0;
        let bad = listings.iter().take_while(|(priority, _)| *priority == least).map(|&(_, v)| v);
        self.odd_attractor(bad.clone().collect());
        let rest = vertices.iter().copied().filter(|&v| !self.taken.contains(v as usize));
        let mut inner = self.subgame(rest.collect())?;
        if inner.even.is_empty() {
            bad.for_each(|v| self.blame[v as usize] = Some(least.condition));
            self.remove(vertices);
            regions.odd.extend(vertices);
        } else {
            regions.strategies.append(&mut inner.strategies);
            self.remove_even_attractor(inner.even, regions);
        }
        Ok(())
    }

    /// The even player wins if that player can deal with each condition alone.
    fn all_least_are_even<'l>(
        &mut self,
        vertices: &[Vertex],
        conditions: impl Iterator<Item = &'l [Listing]>,
        regions: &mut Regions<A>,
    ) -> Result<(), Stop> {
        let mut phases = Vec::new();
        let odd_before = regions.odd.len();
        for listings in conditions {
            let Some(odd) = listings.iter().position(|(p, _)| p.value % 2 == 1) else { continue };
            let not_good = listings[odd..].iter().map(|&(_, v)| v).filter(|&v| self.has(v));
            let (mut strategies, trap) = self.reach_good_edge(not_good.collect());
            let mut inner = self.subgame(trap)?;
            if inner.odd.is_empty() {
                strategies.append(&mut inner.strategies);
                strategies.sort_unstable_by_key(|(position, _)| *position);
                let Priority { condition, value: threshold } = listings[odd].0;
                phases.push(Phase { condition, threshold, strategies });
            } else {
                let lost = self.odd_attractor(inner.odd);
                self.remove(&lost);
                regions.odd.extend(lost);
            }
        }
        if regions.odd.len() > odd_before {
            return Ok(());
        }
        // Where no condition needs attention any move will do; one that is played anyway is best.
        let mut played = FxHashMap::default();
        for (position, strategy) in phases.iter().flat_map(|phase| &phase.strategies) {
            played.insert(*position, strategy.choice);
        }
        let round: Option<Arc<[_]>> = (!phases.is_empty()).then(|| phases.into());
        for &v in vertices.iter().filter(|&&v| self.arena.layer(v) == Layer::Position) {
            let position = self.arena.position_name(v);
            let choice = played.get(&position).copied().unwrap_or_else(|| {
                let inside = self.arena.successors(v).iter().find(|&&next| self.has(next));
                self.arena.move_name(*inside.expect("every vertex of a subgame has a successor"))
            });
            regions.strategies.push((position, Strategy { choice, round: round.clone() }));
        }
        self.remove(vertices);
        regions.even.extend(vertices);
        Ok(())
    }

    /// The strategies that force an edge outside `not_good`, from the positions that those edges
    /// lead to; and the subgame in which that cannot be forced.
    fn reach_good_edge(
        &mut self,
        not_good: Vec<Vertex>,
    ) -> (Strategies<A::Position, A::Move>, Vec<Vertex>) {
        let arena = self.arena;
        // Put those edges and their positions in `taken`, and count for each move how many it has.
        self.taken.clear();
        self.counted.clear();
        let mut positions = Vec::new();
        for &edge in &not_good {
            self.taken.insert(edge as usize);
            let position = arena.successors(edge)[0];
            if self.taken.insert(position as usize) {
                positions.push(position);
            }
            self.ticks += arena.predecessors(edge).len() as u64;
            for &choice in arena.predecessors(edge) {
                if self.counted.insert(choice as usize) {
                    self.counts[choice as usize] = 0;
                }
                self.counts[choice as usize] += 1;
            }
        }
        // A position is attracted if a move of it has only good edges. `counted` marks those too.
        let mut attracted: Vec<(Vertex, Vertex)> = Vec::new();
        for &position in &positions {
            let good =
                |&&choice: &&Vertex| self.has(choice) && !self.counted.contains(choice as usize);
            if let Some(&choice) = arena.successors(position).iter().find(good) {
                self.counted.insert(position as usize);
                attracted.push((position, choice));
            }
        }
        // An edge into an attracted position is as good as a good one.
        let mut next = 0;
        while let Some(&(position, _)) = attracted.get(next) {
            next += 1;
            let edges = arena.predecessors(position).iter();
            let edges = edges.filter(|&&edge| self.taken.contains(edge as usize));
            for &choice in edges.flat_map(|&edge| arena.predecessors(edge)) {
                self.counts[choice as usize] -= 1;
                if self.counts[choice as usize] == 0 && self.has(choice) {
                    for &owner in arena.predecessors(choice) {
                        if self.taken.contains(owner as usize)
                            && self.counted.insert(owner as usize)
                        {
                            attracted.push((owner, choice));
                        }
                    }
                }
            }
        }
        // The trap is the other positions, with their moves and the edges into them.
        let trapped = |position: Vertex| !self.counted.contains(position as usize);
        positions.retain(|&position| trapped(position));
        let mut trap = not_good;
        trap.retain(|&edge| trapped(arena.successors(edge)[0]));
        for &choice in positions.iter().flat_map(|&position| arena.successors(position)) {
            if self.has(choice) && self.taken.insert(choice as usize) {
                trap.push(choice);
            }
        }
        trap.append(&mut positions);
        (attracted.into_iter().map(|(from, to)| positional(arena, from, to)).collect(), trap)
    }

    /// Removes a region that the even player wins, with its attractor.
    fn remove_even_attractor(&mut self, won: Vec<Vertex>, regions: &mut Regions<A>) {
        let arena = self.arena;
        let won = self.attract(won, Layer::Move, |_, from, to| {
            if arena.layer(from) == Layer::Position {
                regions.strategies.push(positional(arena, from, to));
            }
        });
        self.remove(&won);
        regions.even.extend(won);
    }

    fn odd_attractor(&mut self, targets: Vec<Vertex>) -> Vec<Vertex> {
        self.attract(targets, Layer::Position, |answer, from, to| answer[from as usize] = to)
    }

    /// The attractor against the player who chooses in the layer `opposed`. It is also left in
    /// `taken`. `choose` hears the attracting player's choices.
    fn attract(
        &mut self,
        mut region: Vec<Vertex>,
        opposed: Layer,
        mut choose: impl FnMut(&mut [Vertex], Vertex, Vertex),
    ) -> Vec<Vertex> {
        let arena = self.arena;
        self.taken.clear();
        self.counted.clear();
        region.iter().for_each(|&v| _ = self.taken.insert(v as usize));
        let mut next = 0;
        while let Some(&to) = region.get(next) {
            next += 1;
            self.ticks += 1 + arena.predecessors(to).len() as u64;
            for &from in arena.predecessors(to) {
                let at = from as usize;
                if !self.has(from) || self.taken.contains(at) {
                    continue;
                }
                if arena.layer(from) == opposed {
                    if self.counted.insert(at) {
                        let inside = arena.successors(from).iter().filter(|&&v| self.has(v));
                        self.counts[at] = inside.count() as u32;
                    }
                    self.counts[at] -= 1;
                    if self.counts[at] > 0 {
                        continue;
                    }
                } else {
                    choose(&mut self.answer, from, to);
                }
                self.taken.insert(at);
                region.push(from);
            }
        }
        region
    }
}

/// Sorts by priority. There are usually far fewer priorities than listings, so it counts them.
fn sort(listings: &mut [Listing]) {
    let mut places: FxHashMap<Priority, usize> = FxHashMap::default();
    for (priority, _) in listings.iter() {
        *places.entry(*priority).or_default() += 1;
    }
    let mut counts: Vec<_> = places.iter_mut().collect();
    counts.sort_unstable();
    let mut total = 0;
    for (_, count) in counts {
        total += std::mem::replace(count, total);
    }
    let unsorted = listings.to_vec();
    for listing in unsorted {
        let place = places.get_mut(&listing.0).expect("it was counted");
        listings[*place] = listing;
        *place += 1;
    }
}

fn positional<A: Arena>(
    arena: &A,
    position: Vertex,
    choice: Vertex,
) -> (A::Position, Strategy<A::Position, A::Move>) {
    (arena.position_name(position), Strategy { choice: arena.move_name(choice), round: None })
}
