//! The parity game for path formulas that are about neither safety nor reachability.
//!
//! Safra's construction determinises the pairs over letters that are a joint move and a view. The
//! coalition picks the move, and the others the view.

use amc_base::{Budget, Stop};
use amc_parity::{Game, Player, Solution, Vertex};
use amc_safra::{Forest, Stepper};

use super::pairs::Pairs;
use super::{Knowledge, Outcome};
use crate::check::product::Interner;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position {
    /// A forest, and the priority of the step to it. The coalition is to move.
    At(u32, u32),
    /// A forest and a joint move.
    Moved(u32, u32),
}

pub(super) struct Forests {
    forests: Interner<Forest>,
    positions: Interner<Position>,
    starts: Vec<Vertex>,
    game: Game,
    solution: Solution,
}

impl Forests {
    /// The most promising move in each forest often wins, and leads to far fewer than all moves do.
    pub fn solve(pairs: &Pairs, starts: &[&[u32]], budget: &Budget) -> Result<Self, Stop> {
        let greedy = Self::with_moves(1, pairs, starts, budget)?;
        if greedy.starts().all(|(wins, _)| wins) {
            return Ok(greedy);
        }
        drop(greedy);
        Self::with_moves(usize::MAX, pairs, starts, budget)
    }

    fn with_moves(
        most: usize,
        pairs: &Pairs,
        starts: &[&[u32]],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (mut forests, mut positions) = (Interner::default(), Interner::default());
        let (mut stepper, mut game, mut edge_count) = (Stepper::default(), Game::default(), 0);
        let mut start = |belief: &&[u32]| {
            let (forest, _) = stepper.step(&Forest::default(), |_, _| {}, belief);
            Vertex(
                positions.insert_full(Position::At(forests.insert_full(forest).0 as u32, 0)).0
                    as u32,
            )
        };
        let starts = starts.iter().map(&mut start).collect();
        while let Some(&position) = positions.get_index(game.vertex_count()) {
            let mut next = Vec::new();
            let (owner, priority) = match position {
                Position::At(forest, priority) => {
                    let belief = forests[forest as usize].states();
                    let moves = pairs.promising_moves(belief, |it| pairs.is_doomed(it), budget)?;
                    next.extend(moves.into_iter().take(most).map(|it| Position::Moved(forest, it)));
                    (Player::Even, priority)
                }
                Position::Moved(forest, joint) => {
                    for belief in pairs.next_beliefs(forests[forest as usize].states(), joint) {
                        budget.check()?;
                        let view = pairs.view(belief[0]);
                        let edges = |pair: u32, out: &mut Vec<(u32, bool)>| {
                            out.extend(
                                pairs.edges(pair, joint).filter(|it| pairs.view(it.0) == view),
                            );
                        };
                        let (forest, event) = stepper.step(&forests[forest as usize], edges, &[]);
                        next.push(Position::At(
                            forests.insert_full(forest).0 as u32,
                            event.rejecting_priority(),
                        ));
                    }
                    (Player::Odd, 0)
                }
            };
            edge_count += next.len();
            u32::try_from(edge_count).map_err(|_| Stop::Memory)?;
            game.push(
                owner,
                priority,
                next.into_iter().map(|it| Vertex(positions.insert_full(it).0 as u32)),
            );
        }
        budget.count("forests of beliefs", forests.len() as u64);
        let solution = amc_parity::solve(&game, budget)?;
        Ok(Self { forests, positions, starts, game, solution })
    }

    /// For each start, whether the coalition wins, and what it knows.
    pub fn starts(&self) -> impl Iterator<Item = (bool, Knowledge)> {
        self.starts
            .iter()
            .map(|&it| (self.solution.winner(it) == Player::Even, Knowledge::Forest(it.0)))
    }

    pub fn pairs_of(&self, vertex: u32) -> &[u32] {
        let (Position::At(forest, _) | Position::Moved(forest, _)) =
            self.positions[vertex as usize];
        self.forests[forest as usize].states()
    }

    /// The move that wins with all that may follow, or each move with what refutes it.
    pub fn steps(&self, pairs: &Pairs, vertex: u32) -> Vec<Outcome> {
        let mut steps = Vec::new();
        for &moved in self.solution.moves(&self.game, Vertex(vertex)) {
            if let Position::Moved(_, joint) = self.positions[moved.index()] {
                let next = self.solution.moves(&self.game, moved).iter();
                steps.push((joint, next.map(|it| Knowledge::Forest(it.0)).collect()));
            }
        }
        if self.solution.winner(Vertex(vertex)) == Player::Odd {
            steps.extend(pairs.doomed_steps(self.pairs_of(vertex)));
        }
        steps
    }
}
