//! Listing the joint moves of a state, and gathering their outcomes by what a coalition plays.

use rustc_hash::FxHashSet;

use crate::tuning::LONG_SET;

/// Counts through the joint moves of the players in `order`; the first changes fastest.
pub(crate) struct Odometer<'a> {
    enabled: &'a [Vec<u32>],
    order: &'a [usize],
    /// For each player of `order`, the place of its action among the enabled ones.
    places: Vec<usize>,
    is_done: bool,
}

impl<'a> Odometer<'a> {
    pub fn new(enabled: &'a [Vec<u32>], order: &'a [usize]) -> Self {
        Self { enabled, order, places: vec![0; order.len()], is_done: false }
    }

    /// Tells `set` each player's action in the next joint move; false if none is left.
    #[inline]
    pub fn next(&mut self, mut set: impl FnMut(usize, u32)) -> bool {
        if self.is_done {
            return false;
        }
        let mut carries = true;
        for (&player, place) in self.order.iter().zip(&mut self.places) {
            let enabled = &self.enabled[player];
            set(player, enabled[*place]);
            *place += usize::from(carries);
            carries = *place == enabled.len();
            *place *= usize::from(!carries);
        }
        self.is_done = carries;
        true
    }
}

/// The number of joint moves of some players.
pub(crate) fn joint_moves(enabled: &[Vec<u32>], players: &[usize]) -> u64 {
    players.iter().map(|&player| enabled[player].len() as u64).fold(1, u64::saturating_mul)
}

/// Cuts a stream of outcomes into sets of `replies` each, and drops most repeated sets.
pub(crate) struct Grouper {
    replies: u64,
    left: u64,
    set: Vec<u32>,
    long: usize,
    sets: u64,
    seen: FxHashSet<Box<[u32]>>,
}

impl Grouper {
    pub fn new(replies: u64) -> Self {
        let (set, seen) = Default::default();
        Self { replies, left: replies, set, long: LONG_SET, sets: 0, seen }
    }

    /// Hands each set to `emit` once it is whole, in ascending order.
    #[inline]
    pub fn push(&mut self, outcome: u32, emit: impl FnOnce(&[u32])) {
        self.set.push(outcome);
        self.left -= 1;
        if self.left == 0 || self.set.len() >= self.long {
            self.set.sort_unstable();
            self.set.dedup();
            self.long = LONG_SET.max(2 * self.set.len());
        }
        if self.left == 0 {
            // Looking for repeats pays only where there are many sets.
            let set = &self.set[..];
            if self.sets < 16 || !self.seen.contains(set) && self.seen.insert(set.into()) {
                emit(set);
            }
            self.set.clear();
            (self.left, self.sets) = (self.replies, self.sets + 1);
        }
    }
}
