//! The numbers that trade time against size and memory. None can change a verdict.

/// Attractors take this many vertices at a time, so that their cache misses overlap.
pub(crate) const ATTRACTOR_BATCH: usize = 32;

/// How often the verifier takes the highest priority off a component before it halves the
/// priorities instead. Most components fall apart at once.
pub(crate) const PEELINGS: u32 = 3;

/// A solver's first turn may look at the whole game this many times.
pub(crate) const FIRST_PASSES: u64 = 6;

/// Tangle learning gets this many times as much work, since it blows up less often.
pub(crate) const TANGLE_SHARE: u64 = 8;
