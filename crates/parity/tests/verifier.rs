//! Wrong solutions do not pass the verifier.

use amc_limits::Budget;
use amc_parity::{Flaw, Game, Player, Solution, Vertex, verify};

fn check(game: &Game, solution: &Solution) -> Result<(), Flaw> {
    verify(game, solution, &Budget::unlimited()).unwrap()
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
