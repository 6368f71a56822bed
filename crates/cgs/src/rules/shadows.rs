//! Drops rules that an earlier one always takes the moves away from.
//!
//! A rule with one condition left uses up those moves of its agent, and a later rule that needs one
//! of them never decides. Without this, lists that differ only in such rules look different, and
//! the search may meet exponentially many.

use super::ANY;
use crate::model::State;
use crate::tuning::WORTH_A_PASS;
use amc_base::Rows;

#[derive(Default)]
pub(super) struct Shadows {
    /// The moves of each condition of each rule as bits; 0 if they do not fit.
    moves: Vec<u64>,
    /// For each agent, the moves used up so far.
    used: Vec<u64>,
}

impl Shadows {
    pub fn new(state: &State, agents: usize) -> Self {
        if state.rules.len() < WORTH_A_PASS {
            return Self::default();
        }
        let bits = |moves: &[u32]| {
            moves.iter().try_fold(0, |bits, &at| Some(bits | 1u64.checked_shl(at)?))
        };
        let conditions = state.rules.iter().flat_map(|rule| &rule.when);
        Self {
            moves: conditions.map(|(_, moves)| bits(moves).unwrap_or(0)).collect(),
            used: vec![0; agents],
        }
    }

    /// `asked` has the agents of each rule's conditions, and `joint` the moves that are fixed.
    pub fn remove(&mut self, rules: &mut Vec<u32>, asked: &Rows, joint: &[u32]) {
        if rules.len() <= WORTH_A_PASS {
            return;
        }
        self.used.fill(0);
        rules.retain(|&rule| {
            let (mut open, mut last) = (0, (0, 0));
            for at in asked.span(rule) {
                let (agent, moves) = (asked.items[at] as usize, self.moves[at]);
                if joint[agent] == ANY {
                    if moves != 0 && moves & !self.used[agent] == 0 {
                        return false;
                    }
                    (open, last) = (open + 1, (agent, moves));
                }
            }
            if open == 1 {
                self.used[last.0] |= last.1;
            }
            true
        });
    }
}
