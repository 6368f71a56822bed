//! Zielonka's recursive algorithm, on an explicit stack.
//!
//! A call removes the attractor of the highest priorities, solves the rest, and is done unless the
//! opponent can draw one of those top vertices into its own winnings. It returns with its whole
//! subgame on the trail. This is the quickest way on most games, and exponential on some.

use amc_limits::Stop;

use crate::game::{Player, Vertex};
use crate::subgame::Subgame;

/// A call that waits for the solution of the rest of its subgame.
struct Call {
    player: Player,
    /// The length of the trail, the count of heads and the cursor when it began.
    trail: usize,
    heads: usize,
    cursor: usize,
}

pub(crate) fn solve(subgame: &mut Subgame) -> Result<(), Stop> {
    let (mut calls, mut heads, mut cursor) = (Vec::new(), Vec::new(), 0);
    loop {
        while let Some(top) = subgame.top(&mut cursor) {
            let player = Player::favoured_by(subgame.game.priority(top));
            calls.push(Call { player, trail: subgame.trail.len(), heads: heads.len(), cursor });
            while let Some(head) = subgame.top(&mut cursor)
                && Player::favoured_by(subgame.game.priority(head)) == player
            {
                heads.push(head);
                subgame.remove(head, player, Vertex::NONE);
                subgame.attract(player, subgame.trail.len() - 1)?;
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

/// A successor within the call's subgame that `player` has won.
fn successor_won_by(
    subgame: &Subgame,
    call: &Call,
    from: Vertex,
    player: Player,
) -> Option<Vertex> {
    subgame.game.successors(from).iter().copied().find(|&to| {
        subgame.was_present(to, call.trail)
            && !subgame.is_present(to)
            && subgame.solution.winner(to) == player
    })
}

/// Whether the player can keep the play from every head within its winnings; picks how.
fn holds_heads(subgame: &mut Subgame, call: &Call, heads: &[Vertex]) -> bool {
    heads.iter().all(|&head| {
        let owner = subgame.game.owner(head);
        let choice = successor_won_by(subgame, call, head, owner);
        subgame.solution.choices[head.index()] = choice.unwrap_or(Vertex::NONE);
        choice.is_some() == (owner == call.player)
    })
}

/// Leaves the attractor of the opponent's winnings on the trail, and brings back the rest.
fn concede(subgame: &mut Subgame, call: &Call, heads: &[Vertex]) -> Result<(), Stop> {
    let opponent = !call.player;
    subgame.restore(call.trail, |_, winner| winner == opponent);
    // Any other vertex is attracted only after one that lies nearer to a head.
    let start = subgame.trail.len();
    for &head in heads {
        if subgame.game.owner(head) == call.player {
            if !subgame.can_stay(head) {
                subgame.remove(head, opponent, Vertex::NONE);
            }
        } else if let Some(choice) = successor_won_by(subgame, call, head, opponent) {
            subgame.remove(head, opponent, choice);
        }
    }
    subgame.attract(opponent, start)
}
