//! The game in step with a Büchi automaton for the paths that the coalition does not want.
//!
//! A pair is a state, and where a run is after reading it. For `f U g` the run ends at `g`, so those
//! states drop out of every belief, and the coalition can win without ever knowing when. Solving
//! this graph with perfect information takes little time, and prunes and guides the search.

use std::ops::Range;
use std::rc::Rc;

use amc_base::{Budget, Components, Rows, Stop};
use amc_parity::{Game, Player, Solution, Vertex};
use fixedbitset::FixedBitSet;

use super::{Knowledge, Outcome, Views};
use crate::check::States;
use crate::check::product::Interner;

/// The distance of a pair from which the coalition cannot end the run.
const ENDLESS: u32 = u32::MAX;

/// An edge of the automaton, with the states in which it can be taken.
pub(super) struct Edge {
    pub states: States,
    pub target: u32,
    pub accepts: bool,
}

pub(super) struct Pairs {
    pub views: Rc<Views>,
    /// For each start, its view and its belief.
    pub starts: Vec<(u32, Vec<u32>)>,
    /// Whether some cycle has an accepting edge, and whether one has none. Doomed and harmless pairs
    /// do not count.
    pub has_accepting_cycle: bool,
    pub has_rejecting_cycle: bool,
    graph: Graph,
    pair_views: Vec<u32>,
    /// With perfect information. The coalition is even; see [`Graph::game`] for the vertices.
    solution: Solution,
    /// The pairs that no accepting run passes, and that are left out of beliefs.
    harmless: FixedBitSet,
    /// The steps in which the coalition can end the run with perfect information.
    distances: Vec<u32>,
}

struct Graph {
    pairs: Interner<(u32, u32)>,
    /// For each pair its first row, and then their number. A pair has a row for each joint move, or
    /// none if the automaton accepts whatever follows.
    first_row: Vec<u32>,
    /// Twice the next pair, plus one if the edge accepts.
    edges: Rows,
}

impl Graph {
    /// Adds the ends of the edges that can be taken on reading a state.
    fn read(pairs: &mut Interner<(u32, u32)>, edges: &[Edge], state: u32, out: &mut Vec<u32>) {
        for edge in edges.iter().filter(|edge| edge.states[state as usize]) {
            out.push(
                2 * pairs.insert_full((state, edge.target)).0 as u32 + u32::from(edge.accepts),
            );
        }
    }

    fn grow(
        &mut self,
        views: &Views,
        automaton: &[Vec<Edge>],
        budget: &Budget,
    ) -> Result<(), Stop> {
        let accepts_all = |(at, edges): (u32, &Vec<Edge>)| {
            edges.iter().any(|it| it.target == at && it.accepts && it.states.is_full())
        };
        let accepts_all: Vec<bool> = (0..).zip(automaton).map(accepts_all).collect();
        while let Some(&(state, run)) = self.pairs.get_index(self.first_row.len() - 1) {
            for joint in views.joint_moves(state).filter(|_| !accepts_all[run as usize]) {
                budget.check()?;
                for &next in views.post(state, joint) {
                    Self::read(
                        &mut self.pairs,
                        &automaton[run as usize],
                        next,
                        &mut self.edges.items,
                    );
                }
                // Every pair, row and edge becomes at most two vertices or edges of a parity game.
                let size = self.pairs.len() + self.edges.len() + self.edges.items.len();
                u32::try_from(2 * size).map_err(|_| Stop::Memory)?;
                self.edges.close();
            }
            self.first_row.push(self.edges.len() as u32);
        }
        Ok(())
    }

    fn rows(&self, pair: u32) -> Range<u32> {
        self.first_row[pair as usize]..self.first_row[pair as usize + 1]
    }

    fn all_edges(&self, pair: u32) -> impl Iterator<Item = u32> {
        self.rows(pair).flat_map(|row| self.edges.row(row)).copied()
    }

    fn row_vertex(&self, row: u32) -> Vertex {
        Vertex(2 * self.pairs.len() as u32 + row)
    }

    /// Its vertices are numbered as the ends of edges are, and then come the rows.
    fn game(&self, budget: &Budget) -> Result<Game, Stop> {
        let mut game = Game::default();
        for end in 0..2 * self.pairs.len() as u32 {
            budget.check()?;
            game.push(Player::Even, end % 2, self.rows(end / 2).map(|row| self.row_vertex(row)));
        }
        for row in 0..self.edges.len() as u32 {
            budget.check()?;
            game.push(Player::Odd, 0, self.edges.row(row).iter().copied().map(Vertex));
        }
        Ok(game)
    }
}

impl Pairs {
    pub fn new(
        views: Rc<Views>,
        automaton: &[Vec<Edge>],
        starts: &[u32],
        drops_harmless: bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut graph =
            Graph { pairs: Interner::default(), first_row: vec![0], edges: Rows::default() };
        let start = |&state: &u32| {
            let mut ends = Vec::new();
            Graph::read(&mut graph.pairs, &automaton[0], state, &mut ends);
            let mut belief = Vec::from_iter(ends.into_iter().map(|end| end / 2));
            sort_as_set(&mut belief);
            (views.of(state), belief)
        };
        let starts = starts.iter().map(start).collect();
        graph.grow(&views, automaton, budget)?;
        let mut pairs = Self {
            pair_views: graph.pairs.iter().map(|&(state, _)| views.of(state)).collect(),
            views,
            starts,
            has_accepting_cycle: false,
            has_rejecting_cycle: false,
            solution: amc_parity::solve(&graph.game(budget)?, budget)?,
            harmless: FixedBitSet::with_capacity(graph.pairs.len()),
            distances: Vec::new(),
            graph,
        };
        pairs.survey_cycles(drops_harmless, budget)?;
        pairs
            .starts
            .iter_mut()
            .for_each(|(_, belief)| belief.retain(|&it| !pairs.harmless[it as usize]));
        pairs.measure_distances(budget)?;
        Ok(pairs)
    }

    fn survey_cycles(&mut self, drops_harmless: bool, budget: &Budget) -> Result<(), Stop> {
        let count = self.graph.pairs.len();
        let edges = |pair: u32| {
            let is_open = !self.is_doomed(pair);
            self.graph.all_edges(pair).take_while(move |_| is_open)
        };
        let (mut harmless, mut accepting) = (FixedBitSet::with_capacity(count), false);
        let mut components = vec![u32::MAX; count];
        let targets = |pair| edges(pair).map(|end| end / 2);
        Components::default().search(0..count as u32, targets, |members, _| {
            members.iter().for_each(|&pair| components[pair as usize] = members[0]);
            let (mut accepts, mut leads_to_harm) = (false, self.is_doomed(members[0]));
            for end in members.iter().flat_map(|&pair| edges(pair)) {
                if components[end as usize / 2] == members[0] {
                    accepts |= end % 2 == 1;
                } else {
                    leads_to_harm |= !harmless[end as usize / 2];
                }
            }
            accepting |= accepts;
            if drops_harmless && !accepts && !leads_to_harm {
                harmless.extend(members.iter().map(|&pair| pair as usize));
            }
        });
        let (rest, mut rejecting) = (|| harmless.zeroes().map(|pair| pair as u32), false);
        let plain = |pair| edges(pair).filter(|end| end % 2 == 0).map(|end| end / 2);
        Components::default().each_cyclic(rest(), rest(), plain, budget, |_| rejecting = true)?;
        (self.harmless, self.has_accepting_cycle, self.has_rejecting_cycle) =
            (harmless, accepting, rejecting);
        Ok(())
    }

    /// An attractor: a row counts down its edges, and a pair is reached with its first row.
    fn measure_distances(&mut self, budget: &Budget) -> Result<(), Stop> {
        let (graph, count) = (&self.graph, self.graph.pairs.len());
        let sources = graph.edges.transposed(2 * count);
        let owners =
            Vec::from_iter((0..count as u32).flat_map(|pair| graph.rows(pair).map(move |_| pair)));
        let mut open =
            Vec::from_iter((0..owners.len() as u32).map(|row| graph.edges.row(row).len()));
        let (mut distances, mut queue) = (vec![ENDLESS; count], Vec::new());
        let mut reach = |pair: u32, distance: u32, queue: &mut Vec<(u32, u32)>| {
            if distances[pair as usize] == ENDLESS {
                distances[pair as usize] = distance;
                queue.push((pair, distance));
            }
        };
        self.harmless.ones().for_each(|pair| reach(pair as u32, 0, &mut queue));
        for (&pair, _) in owners.iter().zip(&open).filter(|(_, open)| **open == 0) {
            reach(pair, 1, &mut queue);
        }
        let mut next = 0;
        while let Some(&(pair, distance)) = queue.get(next) {
            budget.check()?;
            next += 1;
            for &row in [2 * pair, 2 * pair + 1].iter().flat_map(|&end| sources.row(end)) {
                open[row as usize] -= 1;
                if open[row as usize] == 0 {
                    reach(owners[row as usize], distance + 1, &mut queue);
                }
            }
        }
        self.distances = distances;
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.graph.pairs.len()
    }

    pub fn state(&self, pair: u32) -> u32 {
        self.graph.pairs[pair as usize].0
    }

    pub fn view(&self, pair: u32) -> u32 {
        self.pair_views[pair as usize]
    }

    /// Whether the others can make the run accept even if the coalition sees the pair.
    pub fn is_doomed(&self, pair: u32) -> bool {
        self.solution.winner(Vertex(2 * pair)) == Player::Odd
    }

    /// Whether the others can keep the run going even if the coalition sees the pair.
    pub fn is_endless(&self, pair: u32) -> bool {
        self.distances[pair as usize] == ENDLESS
    }

    /// There are none once the automaton accepts whatever follows.
    pub fn joint_moves(&self, pair: u32) -> Range<u32> {
        0..self.graph.rows(pair).len() as u32
    }

    /// The next pairs that are not harmless, each with whether the edge accepts.
    pub fn edges(&self, pair: u32, joint: u32) -> impl Iterator<Item = (u32, bool)> {
        let ends = self.graph.edges.row(self.graph.rows(pair).start + joint).iter();
        ends.map(|end| (end / 2, end % 2 == 1)).filter(|&(pair, _)| !self.harmless[pair as usize])
    }

    /// Where the others go from a doomed pair.
    pub fn answer(&self, pair: u32, joint: u32) -> u32 {
        let vertex = self.graph.row_vertex(self.graph.rows(pair).start + joint);
        self.solution.choice(vertex).expect("the others win after every move").0 / 2
    }

    /// The pairs that a joint move may lead to from a belief, with repeats.
    pub fn post(&self, belief: &[u32], joint: u32) -> impl Iterator<Item = u32> {
        belief.iter().flat_map(move |&pair| self.edges(pair, joint)).map(|(pair, _)| pair)
    }

    /// The joint moves that may lead from a belief to a doomed pair, each with such a pair.
    pub fn doomed_steps(&self, belief: &[u32]) -> impl Iterator<Item = Outcome> {
        self.joint_moves(belief[0]).filter_map(|joint| {
            let pair = self.post(belief, joint).find(|&pair| self.is_doomed(pair))?;
            Some((joint, vec![Knowledge::Doomed(pair)]))
        })
    }

    /// The next belief for each view that is possible and leaves something to do.
    pub fn next_beliefs(&self, belief: &[u32], joint: u32) -> Vec<Vec<u32>> {
        let mut next = Vec::from_iter(self.post(belief, joint));
        sort_as_set(&mut next);
        next.sort_by_key(|&pair| self.view(pair));
        next.chunk_by(|&a, &b| self.view(a) == self.view(b)).map(<[u32]>::to_vec).collect()
    }

    /// The joint moves that lead to no hopeless pair. First come those that leave the least in
    /// doubt, and of these the ones that get nearest to an end.
    pub fn promising_moves(
        &self,
        belief: &[u32],
        is_hopeless: impl Fn(u32) -> bool,
        budget: &Budget,
    ) -> Result<Vec<u32>, Stop> {
        let mut ranked = Vec::new();
        for joint in self.joint_moves(belief[0]) {
            budget.check()?;
            if !self.post(belief, joint).any(&is_hopeless) {
                let next = self.next_beliefs(belief, joint);
                let distance = next.iter().flatten().map(|&it| self.distances[it as usize]).max();
                ranked.push((next.iter().map(Vec::len).max(), distance, joint));
            }
        }
        ranked.sort_unstable();
        Ok(ranked.into_iter().map(|(.., joint)| joint).collect())
    }
}

/// Sorts and drops repeats: by a set of bits where that has no more words than there are numbers.
fn sort_as_set(numbers: &mut Vec<u32>) {
    let (Some(&least), Some(&most)) = (numbers.iter().min(), numbers.iter().max()) else { return };
    let span = (most - least) as usize + 1;
    if span / 64 > numbers.len() {
        numbers.sort_unstable();
        return numbers.dedup();
    }
    let mut bits = FixedBitSet::with_capacity(span);
    numbers.drain(..).for_each(|number| bits.insert((number - least) as usize));
    numbers.extend(bits.ones().map(|offset| least + offset as u32));
}
