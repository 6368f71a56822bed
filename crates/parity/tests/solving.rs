//! Solutions pass the verifier, and wrong ones do not.

use amc_limits::Budget;
use amc_parity::{Flaw, Game, Player, Solution, Vertex, solve, verify};

fn random_game(rng: &mut fastrand::Rng) -> Game {
    let mut game = Game::default();
    let size = rng.u32(1..60);
    let (priorities, least_degree) = (rng.u32(1..=size + 1), rng.usize(0..8).min(1));
    let stretch = if rng.bool() { 1 } else { 1001 };
    for _ in 0..size {
        let successors: Vec<_> =
            (0..rng.usize(least_degree..4)).map(|_| Vertex(rng.u32(0..size))).collect();
        game.push(Player::favoured_by(rng.u32(..)), rng.u32(0..priorities) * stretch, successors);
    }
    game
}

fn check(game: &Game, solution: &Solution) -> Result<(), Flaw> {
    verify(game, solution, &Budget::unlimited()).unwrap()
}

#[test]
fn every_solution_passes_the_verifier() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let game = random_game(&mut rng);
        let solution = solve(&game, &Budget::unlimited()).unwrap();
        assert_eq!(check(&game, &solution), Ok(()), "{game:?}");
    }
}

#[test]
fn the_verifier_rejects_a_region_that_the_opponent_can_leave() {
    let mut game = Game::default();
    game.push(Player::Odd, 2, [Vertex(0), Vertex(1)]);
    game.push(Player::Odd, 1, [Vertex(1)]);
    let claim = Solution::claim([(Player::Even, None), (Player::Odd, Some(Vertex(1)))]);
    assert_eq!(check(&game, &claim), Err(Flaw::Leaves(Vertex(0))));
}

#[test]
fn the_verifier_rejects_a_losing_cycle_inside_a_winning_one() {
    let mut game = Game::default();
    game.push(Player::Odd, 2, [Vertex(1)]);
    game.push(Player::Odd, 1, [Vertex(0), Vertex(1)]);
    let claim = Solution::claim([(Player::Even, None); 2]);
    assert_eq!(check(&game, &claim), Err(Flaw::LosingCycle(Vertex(1))));
}

#[test]
fn the_verifier_rejects_a_move_along_no_edge() {
    let mut game = Game::default();
    game.push(Player::Even, 2, []);
    for choice in [None, Some(Vertex(0))] {
        let claim = Solution::claim([(Player::Even, choice)]);
        assert_eq!(check(&game, &claim), Err(Flaw::NoMove(Vertex(0))));
    }
}
