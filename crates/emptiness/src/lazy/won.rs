//! Won sets: a position whose active states are among those of a won position is won.

use amc_base::is_subset;

use super::arena::{Arena, PositionId};
use crate::tuning::WON_CANDIDATES;

#[derive(Default)]
pub struct WonSets {
    /// For each state, the won positions at which it is active.
    holders: Vec<Vec<PositionId>>,
    /// Not indexed yet: after the last round, nobody asks.
    recent: Vec<PositionId>,
}

impl WonSets {
    pub fn insert(&mut self, position: PositionId) {
        self.recent.push(position);
    }

    /// A won position that demands all that this one does.
    pub fn above(&mut self, arena: &Arena, position: PositionId) -> Option<PositionId> {
        for won in self.recent.drain(..) {
            for q in arena.active(won) {
                self.holders.resize(self.holders.len().max(q.index() + 1), Vec::new());
                self.holders[q.index()].push(won);
            }
        }
        let active = arena.active(position);
        let holders = active.iter().map(|q| self.holders.get(q.index()).map_or(&[][..], |h| h));
        let rarest = holders.min_by_key(|holders| holders.len())?;
        let mut candidates = rarest.iter().rev().take(WON_CANDIDATES).copied();
        candidates.find(|&won| is_subset(active, arena.active(won)))
    }
}
