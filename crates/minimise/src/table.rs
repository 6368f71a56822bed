//! A state's transitions as a table of joint moves, for states that have few. In a table, equal
//! moves are plain to see, and a short list of rules can be worked out afresh.

use amc_cgs::{Rule, State};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tuning::{MOST_TABLE_CELLS, RULE_SEEDS};

/// One dimension of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mover {
    pub agent: u32,
    pub moves: usize,
}

/// The successor under each joint move. The first mover's move varies fastest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Table {
    pub movers: Vec<Mover>,
    pub cells: Vec<u32>,
}

/// A set of moves for each mover.
type Cube = Vec<Vec<u32>>;

impl Table {
    /// The table of a state, unless it is too large.
    pub fn of(state: &State) -> Option<Self> {
        let mover = |agent: usize| Mover { agent: agent as u32, moves: state.move_count(agent) };
        let movers: Vec<Mover> =
            (0..state.moves.len()).map(mover).filter(|m| m.moves > 1).collect();
        let fits =
            |size: usize, m: &Mover| Some(size * m.moves).filter(|&size| size <= MOST_TABLE_CELLS);
        let mut table = Self { cells: vec![0; movers.iter().try_fold(1, fits)?], movers };
        for rule in
            state.rules.iter().rev().filter(|rule| rule.when.iter().all(|c| !c.1.is_empty()))
        {
            let listed = |m: &Mover| rule.when.iter().find(|(agent, _)| *agent == m.agent);
            let moves = |m: &Mover| listed(m).map_or_else(|| all(m), |(_, moves)| moves.clone());
            for cell in table.cells_in(&table.movers.iter().map(moves).collect()) {
                table.cells[cell] = rule.to;
            }
        }
        Some(table)
    }

    fn cells_in(&self, cube: &Cube) -> Vec<usize> {
        let mut cells = Vec::with_capacity(cube.iter().map(Vec::len).product());
        cells.push(0);
        let mut stride = 1;
        for (mover, moves) in self.movers.iter().zip(cube) {
            // Each further move gets a copy of the cells so far, and the first gets those themselves.
            let count = cells.len();
            moves.iter().skip(1).for_each(|_| cells.extend_from_within(..count));
            for (run, &played) in cells.chunks_mut(count).zip(moves) {
                run.iter_mut().for_each(|cell| *cell += played as usize * stride);
            }
            stride *= mover.moves;
        }
        cells
    }

    /// The successors when the mover in this place plays this move.
    pub fn slice(&self, place: usize, played: u32) -> Vec<u32> {
        let stride: usize = self.movers[..place].iter().map(|mover| mover.moves).product();
        let runs = self.cells.chunks(stride).skip(played as usize);
        runs.step_by(self.movers[place].moves).flatten().copied().collect()
    }

    /// Keeps the first of moves that have the same effect, and only movers who still have a choice.
    pub fn without_repeats(&self) -> Self {
        let distinct = |(place, mover): (usize, &Mover)| {
            let mut seen = FxHashSet::default();
            (0..mover.moves as u32).filter(|&m| seen.insert(self.slice(place, m))).collect()
        };
        self.select(&self.movers.iter().enumerate().map(distinct).collect())
    }

    /// Orders each mover's moves by their effect, so that most tables that differ only in that
    /// order become equal.
    pub fn sorted(mut self) -> Self {
        for place in 0..self.movers.len() {
            let mut order: Cube = self.movers.iter().map(all).collect();
            order[place].sort_by_cached_key(|&played| {
                let mut successors = self.slice(place, played);
                successors.sort_unstable();
                successors
            });
            self = self.select(&order);
        }
        self
    }

    /// The table of these moves, in this order.
    fn select(&self, kept: &Cube) -> Self {
        let movers = self.movers.iter().zip(kept).filter(|(_, moves)| moves.len() > 1);
        Self {
            movers: movers.map(|(mover, kept)| Mover { moves: kept.len(), ..*mover }).collect(),
            cells: self.cells_in(kept).into_iter().map(|cell| self.cells[cell]).collect(),
        }
    }

    /// A short list of rules with this table. Finding the shortest is NP-hard, so this is greedy.
    pub fn rules(&self) -> Vec<Rule> {
        let mut counts: FxHashMap<u32, usize> = FxHashMap::default();
        self.cells.iter().for_each(|&to| *counts.entry(to).or_default() += 1);
        let commonest = self.cells.iter().copied().max_by_key(|to| counts[to]);
        let saving = self.cover(commonest);
        if saving.len() == counts.len() {
            return saving;
        }
        std::cmp::min_by_key(saving, self.cover(None), Vec::len)
    }

    /// Takes the widest rule again and again, leaving the cells that lead to `last` to the end.
    fn cover(&self, last: Option<u32>) -> Vec<Rule> {
        let mut open = vec![true; self.cells.len()];
        let mut rules = Vec::new();
        loop {
            let mut seeds: Vec<usize> = Vec::new();
            for cell in (0..open.len()).filter(|&cell| open[cell]) {
                if seeds.iter().all(|&seed| self.cells[seed] != self.cells[cell]) {
                    seeds.push(cell);
                }
                if seeds.len() == RULE_SEEDS {
                    break;
                }
            }
            let candidates = seeds.iter().filter(|&&seed| Some(self.cells[seed]) != last);
            let widened = candidates.rev().map(|&seed| (self.widen(seed, &open), self.cells[seed]));
            let gain = |cube: &Cube| self.cells_in(cube).iter().filter(|&&cell| open[cell]).count();
            let best = widened.max_by_key(|(cube, _)| gain(cube));
            let Some((cube, to)) = best.filter(|_| seeds.len() > 1) else {
                rules.push(Rule::otherwise(self.cells[seeds[0]]));
                return rules;
            };
            self.cells_in(&cube).into_iter().for_each(|cell| open[cell] = false);
            let narrow = self.movers.iter().zip(cube).filter(|(m, moves)| moves.len() < m.moves);
            rules.push(Rule { when: narrow.map(|(m, moves)| (m.agent, moves)).collect(), to });
        }
    }

    /// A cube around a cell whose open cells all have the same successor.
    fn widen(&self, seed: usize, open: &[bool]) -> Cube {
        let mut rest = seed;
        let digit = |mover: &Mover| {
            let played = rest % mover.moves;
            rest /= mover.moves;
            vec![played as u32]
        };
        let mut cube: Cube = self.movers.iter().map(digit).collect();
        let agrees = |cell: &usize| !open[*cell] || self.cells[*cell] == self.cells[seed];
        // Dropping an agent from a rule helps a reader more than adding moves, so it comes first.
        for whole_agents_only in [true, false] {
            for (place, mover) in self.movers.iter().enumerate() {
                let before = std::mem::take(&mut cube[place]);
                let (mut fitting, mut useful) = (0, Vec::new());
                for played in all(mover) {
                    cube[place] = vec![played];
                    let cells = self.cells_in(&cube);
                    if cells.iter().all(agrees) {
                        fitting += 1;
                        useful.extend(cells.iter().any(|&cell| open[cell]).then_some(played));
                    }
                }
                cube[place] = match (fitting == mover.moves, whole_agents_only) {
                    (true, _) => all(mover),
                    (false, true) => before,
                    (false, false) => useful,
                };
            }
        }
        cube
    }

    /// A state with these transitions, and numbers for names.
    pub fn to_state(&self, labels: Vec<u32>, agents: usize) -> State {
        let mut moves = vec![Vec::new(); agents];
        for mover in &self.movers {
            moves[mover.agent as usize] = crate::moves::numbered(mover.moves);
        }
        State { name: String::new(), labels, moves, rules: self.rules() }
    }
}

fn all(mover: &Mover) -> Vec<u32> {
    (0..mover.moves as u32).collect()
}
