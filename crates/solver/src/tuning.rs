//! The numbers that steer the choice of method. None can change a verdict.
//!
//! Effort is counted in the search's *ticks*, of roughly ten nanoseconds.

use std::time::Duration;

/// Only the last so many parts may go to the search for a lasso, which is costly to set up.
pub const MOST_LASSOS: usize = 16;

/// The ticks of a part's first turn, which the search has to itself. Most questions end within it.
pub const HEAD_START: u64 = 100_000;
/// The least ticks of a helper's turn, below which changing turns costs more than the work.
pub const LEAST_TURN: u64 = 20_000;
/// The ticks in one unit of the small-model search, which is about a microsecond.
pub const TICKS_PER_UNIT: u64 = 100;
/// Ticks for each state of the automaton, where the small-model search goes first. That is enough
/// to encode the shapes with one or two states.
pub const SMALL_MODEL_START: u64 = 4_000;
/// Bytes of stack for the helpers' thread: twice what a main thread usually has.
pub const HELPER_STACK: usize = 16 << 20;

/// The ticks of a probe's first turn, enough to refute a handful of small formulas.
pub const FIRST_PROBE: u64 = 10_000;
/// A probe that needs more ticks is not the small conflict that it was meant to find.
pub const LONGEST_PROBE: u64 = 64 * FIRST_PROBE;
/// A small conflict is mostly found within these ticks and a first turn for each conjunct. Each
/// later tick counts for so many, which leaves the time to the search.
pub const EARLY_PROBES: u64 = 4_000_000;
pub const LATE_PROBE_COST: u64 = 8;

/// A model of the assumptions of a valid claim can be far harder to find than the proof. The search
/// for one gets as long as the proof took, and at least this long.
pub const VACUITY_PATIENCE: Duration = Duration::from_secs(1);

/// How many partial valuations a wide `controls` or `owns` is tried with, round by round. The last
/// allows each value of 16 propositions, and as many conjunctions again.
pub const HINTS: [usize; 4] = [2, 6, 18, 66];
/// The rounds in which instances of those are added, before all are. Each adds one at least.
pub const MOST_REFINEMENTS: usize = 40;
/// A program with more joint moves is not searched for the valuations that occur: one step could
/// take longer than the symbolic engine needs for all.
pub const MOVES_TO_OBSERVE: usize = 1 << 12;

/// The ticks that the other helpers get before the game is tried on decision diagrams.
pub const DIAGRAMS_START: u64 = 2_000_000;
/// The steps of the first attempt on diagrams, and the factor to the next. Each starts afresh.
pub const FIRST_DIAGRAM_STEPS: u64 = 50_000;
pub const DIAGRAM_GROWTH: u64 = 4;
/// The ticks that one step on diagrams counts for.
pub const TICKS_PER_STEP: u64 = 4;
