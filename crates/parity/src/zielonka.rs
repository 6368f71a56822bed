//! Zielonka's recursive algorithm, on an explicit stack.
//!
//! A call removes the attractor of the highest priorities, solves the rest, and is done unless the
//! opponent can draw one of those top vertices into its own winnings. It returns with its whole
//! subgame on the trails. This is the quickest way on most games, and exponential on some.

use amc_base::Stop;

use crate::game::{Player, Vertex};
use crate::subgame::{Mark, Subgame};

/// A call that waits for the solution of the rest of its subgame.
struct Call {
    player: Player,
    /// The trails, the count of heads and the cursor when it began.
    start: Mark,
    heads: usize,
    cursor: usize,
}

/// Solves the subgame, or after about `effort` leaves on the trails only what is decided for good.
pub(crate) fn solve(subgame: &mut Subgame, effort: u64) -> Result<(), Stop> {
    let deadline = subgame.work.saturating_add(effort);
    let (mut calls, mut heads, mut cursor) = (Vec::new(), Vec::new(), 0);
    loop {
        if subgame.work >= deadline {
            if let Some(&Call { start, .. }) = calls.first() {
                subgame.restore_all(start);
            }
            return Ok(());
        }
        while let Some(player) = subgame.favourite(&mut cursor) {
            calls.push(Call { player, start: subgame.mark(), heads: heads.len(), cursor });
            let mut attracted = subgame.mark();
            while let Some(head) = subgame.remove_head(player, &mut cursor) {
                heads.push(head);
                subgame.attract(player, attracted)?;
                attracted = subgame.mark();
            }
        }
        let Some(call) = calls.pop() else { return Ok(()) };
        if !holds_heads(subgame, &call, &heads[call.heads..]) {
            concede(subgame, &call, &heads[call.heads..])?;
            cursor = call.cursor;
        }
        heads.truncate(call.heads);
    }
}

/// Whether the player can keep the play from every head within its winnings; picks how.
fn holds_heads(subgame: &mut Subgame, call: &Call, heads: &[Vertex]) -> bool {
    heads.iter().all(|&head| {
        subgame.work += subgame.game.successors(head).len() as u64;
        let owner = subgame.game.owner(head);
        let choice = subgame.successor_won_by(owner, head, call.start);
        subgame.solution.choices[head.index()] = choice.unwrap_or(Vertex::NONE);
        choice.is_some() == (owner == call.player)
    })
}

/// Leaves the attractor of the opponent's winnings on its trail, and brings back the rest.
fn concede(subgame: &mut Subgame, call: &Call, heads: &[Vertex]) -> Result<(), Stop> {
    let opponent = !call.player;
    subgame.restore(call.player, call.start);
    // Any other vertex is attracted only after one that lies nearer to a head.
    let start = subgame.mark();
    for &head in heads {
        if subgame.game.owner(head) == call.player {
            if !subgame.can_stay(head) {
                subgame.remove(head, opponent, Vertex::NONE);
            }
        } else if let Some(choice) = subgame.successor_won_by(opponent, head, call.start) {
            subgame.remove(head, opponent, choice);
        }
    }
    subgame.attract(opponent, start)
}
