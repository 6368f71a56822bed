//! States that nothing satisfies, because the refuter wins from them even if every literal is true.
//!
//! The game is played on the automaton itself, a single trace at a time, so it needs no Safra
//! forest. It finds the least fixpoints that have no way out, such as `mu x. AG (AX x | EX x)`.

use amc_acg::{Acg, State, StateId};
use amc_base::{Budget, Stop};
use amc_parity::{Game, Player, Vertex};

pub fn states(acg: &Acg, budget: &Budget) -> Result<Vec<StateId>, Stop> {
    let mut game = Game::default();
    for q in acg.ids() {
        // A player who must move and cannot loses, so literals are the refuter's.
        let owner = if let State::Any(_) = acg[q] { Player::Even } else { Player::Odd };
        game.push(owner, acg[q].colour().0, acg[q].successors().iter().map(|r| Vertex(r.0)));
    }
    let solution = amc_parity::solve(&game, budget)?;
    Ok(acg.ids().filter(|q| solution.winner(Vertex(q.0)) == Player::Odd).collect())
}
