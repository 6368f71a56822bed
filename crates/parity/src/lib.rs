//! Parity games: solvers, verifier and the PGSolver format.
//!
//! The highest priority seen for ever decides a play: [`Player::Even`] wins if it is even. A player
//! who must move and cannot loses.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod components;
mod game;
mod pgsolver;
mod solution;
mod subgame;
mod tangles;
mod verify;
mod zielonka;

use amc_limits::{Budget, Stop};

pub use game::{Game, Player, Vertex};
pub use pgsolver::{GameFile, Mistake};
pub use solution::Solution;
pub use verify::{Flaw, verify};

/// Zielonka's algorithm may first look at the whole game this many times.
const FIRST_PASSES: u64 = 6;
/// Tangle learning then gets this many times as much work, since it blows up less often.
const TANGLE_SHARE: u64 = 8;

/// The winner of every vertex, with a positional winning strategy for each player.
///
/// Two algorithms take ever longer turns on what is still undecided, so that a game is hard only
/// if it is hard for both.
pub fn solve(game: &Game, budget: &Budget) -> Result<Solution, Stop> {
    let mut subgame = subgame::Subgame::new(game, budget)?;
    let mut turn = FIRST_PASSES * (game.vertex_count() + game.targets.len()) as u64;
    let mut learner = None;
    while !subgame.is_empty() {
        zielonka::solve(&mut subgame, turn)?;
        if !subgame.is_empty() {
            let learner = learner.get_or_insert_with(|| tangles::Learner::new(game));
            learner.solve(&mut subgame, turn.saturating_mul(TANGLE_SHARE))?;
        }
        turn = turn.saturating_mul(2);
    }
    Ok(subgame.into_solution())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::subgame::Subgame;

    fn random_game(rng: &mut fastrand::Rng) -> Game {
        let mut game = Game::default();
        let size = rng.u32(1..60);
        let (priorities, least_degree) = (rng.u32(1..=size + 1), rng.usize(0..8).min(1));
        let (stretch, reach) = (if rng.bool() { 1 } else { 1001 }, rng.u32(1..=size));
        for at in 0..size {
            let successors: Vec<_> = (0..rng.usize(least_degree..4))
                .map(|_| Vertex((at + size - 2.min(size) + rng.u32(0..reach + 3)) % size))
                .collect();
            let owner = Player::favoured_by(rng.u32(..));
            game.push(owner, rng.u32(0..priorities) * stretch, successors);
        }
        game
    }

    #[test]
    fn any_schedule_of_the_solvers_passes_the_verifier() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), Budget::unlimited());
        for _ in 0..10_000 {
            let game = random_game(&mut rng);
            let mut solutions = vec![solve(&game, &budget).unwrap()];
            for (first, second) in [(u64::MAX, 0), (0, u64::MAX), (rng.u64(..400), 1)] {
                let mut subgame = Subgame::new(&game, &budget).unwrap();
                let mut learner = tangles::Learner::new(&game);
                while !subgame.is_empty() {
                    zielonka::solve(&mut subgame, first).unwrap();
                    learner.solve(&mut subgame, second).unwrap();
                }
                solutions.push(subgame.into_solution());
            }
            for solution in &solutions {
                assert_eq!(verify(&game, solution, &budget), Ok(Ok(())), "{game:?}");
            }
        }
    }
}
