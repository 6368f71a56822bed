//! Which algorithm runs when.
//!
//! Zielonka's algorithm finishes most games in a few passes. What it leaves is split into strongly
//! connected components, and on each it takes ever longer turns with tangle learning, so that a
//! game is slow only if it is hard for both.

use amc_base::{Budget, Stop};

use crate::components::Components;
use crate::game::{Game, Player, Vertex};
use crate::solution::Solution;
use crate::subgame::Subgame;
use crate::tangles::Learner;
use crate::tuning::{FIRST_PASSES, TANGLE_SHARE};
use crate::zielonka;

/// The winner of every vertex, with a positional winning strategy for each player.
pub fn solve(game: &Game, budget: &Budget) -> Result<Solution, Stop> {
    let mut subgame = Subgame::new(game, budget)?;
    zielonka::solve(&mut subgame, FIRST_PASSES * pass(game))?;
    if !subgame.is_empty() {
        by_components(&mut subgame)?;
    }
    Ok(subgame.into_solution())
}

fn pass(game: &Game) -> u64 {
    (game.vertex_count() + game.targets.len()) as u64
}

/// Solves each component as a game of its own, once all that it leads to is decided.
fn by_components(subgame: &mut Subgame) -> Result<(), Stop> {
    let (game, budget) = (subgame.game, subgame.budget);
    let open: Vec<Vertex> = game.vertices().filter(|&vertex| subgame.is_present(vertex)).collect();
    let mut components = Vec::new();
    let keep = |members: &[Vertex]| components.push(members.to_vec());
    Components::default().each_cyclic(&open, &open, |v| game.successors(v), budget, keep)?;
    let mut image = vec![Vertex::NONE; game.vertex_count()];
    for mut members in components {
        members.retain(|&vertex| subgame.is_present(vertex));
        members.sort_unstable();
        (0..).zip(&members).for_each(|(number, vertex)| image[vertex.index()] = Vertex(number));
        let mut part = Game::default();
        for &vertex in &members {
            budget.check()?;
            let inside = game.successors(vertex).iter().filter(|&&to| subgame.is_present(to));
            part.push(
                game.owner(vertex),
                game.priority(vertex),
                inside.map(|to| image[to.index()]),
            );
        }
        let solution = in_turns(&part, budget)?;
        for player in [Player::Even, Player::Odd] {
            let start = subgame.mark();
            for local in part.vertices().filter(|&local| solution.winner(local) == player) {
                let choice = solution.choice(local).map_or(Vertex::NONE, |to| members[to.index()]);
                subgame.remove(members[local.index()], player, choice);
            }
            subgame.attract(player, start)?;
        }
    }
    Ok(())
}

fn in_turns(game: &Game, budget: &Budget) -> Result<Solution, Stop> {
    let (mut subgame, mut learner) = (Subgame::new(game, budget)?, Learner::new(game));
    let mut turn = FIRST_PASSES * pass(game);
    while !subgame.is_empty() {
        learner.solve(&mut subgame, turn.saturating_mul(TANGLE_SHARE))?;
        turn = turn.saturating_mul(2);
        zielonka::solve(&mut subgame, turn)?;
    }
    Ok(subgame.into_solution())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify;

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
    fn zielonka_keeps_to_its_turn_on_a_chain_of_components() {
        let (mut game, budget) = (Game::default(), Budget::unlimited());
        for link in 0..2_000u32 {
            let successors = [2 * link + 1].into_iter().chain((2 * link).checked_sub(2));
            game.push(!Player::favoured_by(link), link, successors.map(Vertex));
            game.push(Player::Even, 0, [Vertex(2 * link)]);
        }
        let mut subgame = Subgame::new(&game, &budget).unwrap();
        zielonka::solve(&mut subgame, 2 * pass(&game)).unwrap();
        assert!(subgame.work < 6 * pass(&game), "{}", subgame.work);
        assert_eq!(verify(&game, &solve(&game, &budget).unwrap(), &budget), Ok(Ok(())));
    }

    #[test]
    fn zielonka_takes_linear_work_on_a_path() {
        let (mut game, budget, length) = (Game::default(), Budget::unlimited(), 2_000u32);
        for at in 0..length {
            let neighbours =
                at.checked_sub(1).into_iter().chain((at + 1 < length).then_some(at + 1));
            game.push(Player::favoured_by(at), at, neighbours.map(Vertex));
        }
        let mut subgame = Subgame::new(&game, &budget).unwrap();
        zielonka::solve(&mut subgame, FIRST_PASSES * pass(&game)).unwrap();
        assert!(subgame.is_empty());
        assert_eq!(verify(&game, &subgame.into_solution(), &budget), Ok(Ok(())));
    }

    #[test]
    fn any_schedule_of_the_solvers_passes_the_verifier() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), Budget::unlimited());
        for _ in 0..10_000 {
            let game = random_game(&mut rng);
            let mut solutions = vec![solve(&game, &budget).unwrap()];
            for (first, second) in [(u64::MAX, 0), (0, u64::MAX), (rng.u64(..400), 1)] {
                let mut subgame = Subgame::new(&game, &budget).unwrap();
                let mut learner = Learner::new(&game);
                while !subgame.is_empty() {
                    zielonka::solve(&mut subgame, first).unwrap();
                    learner.solve(&mut subgame, second).unwrap();
                }
                solutions.push(subgame.into_solution());
            }
            let mut subgame = Subgame::new(&game, &budget).unwrap();
            by_components(&mut subgame).unwrap();
            solutions.push(subgame.into_solution());
            for solution in &solutions {
                assert_eq!(verify(&game, solution, &budget), Ok(Ok(())), "{game:?}");
            }
        }
    }
}
