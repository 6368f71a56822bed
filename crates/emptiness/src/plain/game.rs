//! Lemma 4: the builder (even) picks a letter and the refuter (odd) a direction. The specification
//! has a model exactly if the builder wins.

use amc_base::{Budget, Stop};
use amc_parity::{Game, Player, Solution, Vertex};
use indexmap::IndexSet;

use super::deterministic::Deterministic;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position {
    Builder {
        tree: usize,
        priority: u32,
    },
    Refuter {
        tree: usize,
        pick: usize,
    },
    /// Where the builder goes when no letter is legal; other tools allow no dead ends.
    Stuck,
}

pub struct EmptinessGame {
    pub arena: Game,
    pub solution: Solution,
    positions: IndexSet<Position>,
}

impl EmptinessGame {
    pub fn of(automaton: &Deterministic, budget: &Budget) -> Result<Self, Stop> {
        let mut arena = Game::default();
        let mut positions = IndexSet::from([Position::Builder { tree: 0, priority: 0 }]);
        while let Some(&position) = positions.get_index(arena.vertex_count()) {
            budget.check()?;
            let (owner, priority, next): (_, _, IndexSet<Position>) = match position {
                Position::Stuck => (Player::Odd, 1, [Position::Stuck].into()),
                Position::Builder { tree, priority } => match automaton.steps[tree].len() {
                    0 => (Player::Even, priority, [Position::Stuck].into()),
                    picks => (
                        Player::Even,
                        priority,
                        (0..picks).map(|pick| Position::Refuter { tree, pick }).collect(),
                    ),
                },
                Position::Refuter { tree, pick } => {
                    let builder = |&(event, tree)| Position::Builder {
                        tree,
                        priority: automaton.priority(event),
                    };
                    (Player::Odd, 0, automaton.steps[tree][pick].iter().map(builder).collect())
                }
            };
            arena.push(
                owner,
                priority,
                next.into_iter().map(|p| Vertex(positions.insert_full(p).0 as u32)),
            );
        }
        let solution = amc_parity::solve(&arena, budget)?;
        Ok(Self { arena, solution, positions })
    }

    pub fn builder_wins(&self) -> bool {
        self.solution.winner(Vertex(0)) == Player::Even
    }

    /// The vertex in the names of the deterministic stage.
    pub fn describe(&self, vertex: Vertex) -> String {
        match self.positions[vertex.index()] {
            Position::Builder { tree, .. } => format!("t{tree}"),
            Position::Refuter { tree, pick } => format!("t{tree} letter {}", pick + 1),
            Position::Stuck => "no legal letter".into(),
        }
    }
}
