//! Wrong solutions do not pass the verifier.

use amc_base::Budget;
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

/// Whether the play can return to `top` without seeing a higher priority.
fn is_top_of_a_cycle(game: &Game, top: Vertex) -> bool {
    let (mut seen, mut open) = (vec![false; game.vertex_count()], game.successors(top).to_vec());
    while let Some(vertex) = open.pop() {
        if game.priority(vertex) <= game.priority(top)
            && !std::mem::replace(&mut seen[vertex.index()], true)
        {
            open.extend(game.successors(vertex));
        }
    }
    seen[top.index()]
}

#[test]
fn the_verifier_finds_a_losing_cycle_exactly_where_there_is_one() {
    let (mut rng, mut rejected) = (fastrand::Rng::with_seed(3), 0);
    for _ in 0..5_000 {
        // A two-way chain whose priorities rise, so that components nest deeply.
        let (mut game, size) = (Game::default(), rng.u32(2..80));
        for at in 0..size {
            let priority = if at % 2 == 0 { at + 2 } else { at };
            let priority = if rng.u32(..size) == 0 { rng.u32(..size) } else { priority };
            let extra = (rng.u32(..size) == 0).then(|| rng.u32(..size));
            let next = at.checked_sub(1).into_iter().chain((at + 1 < size).then_some(at + 1));
            game.push(Player::Odd, priority, next.chain(extra).map(Vertex));
        }
        let loses = |top| game.priority(top) % 2 == 1 && is_top_of_a_cycle(&game, top);
        match check(&game, &Solution::claim(game.vertices().map(|_| (Player::Even, None)))) {
            Ok(()) => assert!(!game.vertices().any(loses), "{game:?}"),
            Err(flaw) => {
                assert!(matches!(flaw, Flaw::LosingCycle(top) if loses(top)), "{game:?}");
                rejected += 1;
            }
        }
    }
    assert!((500..4_500).contains(&rejected), "{rejected}");
}
