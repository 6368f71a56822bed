//! The numbers that steer the lazy search. None can change a verdict.
//!
//! Effort is counted in *ticks* of roughly ten nanoseconds, never by the clock, so that a search
//! can be repeated.

/// The least ticks of exploration between two solutions of the partial game. Solving has a fixed
/// cost that tiny rounds would pay again and again.
pub const LEAST_EXPLORATION: u64 = 2_000;
/// Exploration as a multiple of the cost of solving, after the builder has won the partial game.
/// The strategy is likely to last, so solving can wait.
pub const EXPLORATION_AFTER_WIN: u64 = 8;
/// The same after the builder has lost it: the new letters may not last.
pub const EXPLORATION_AFTER_LOSS: u64 = 1;

/// Directions that are followed in order at a letter's first visit. If it has more, a sample finds
/// a losing one sooner than the order does.
pub const FEW_DIRECTIONS: u32 = 12;
/// The most directions in a sample, which costs time quadratic in the demands.
pub const SAMPLE: usize = 128;
/// The factor by which the followed directions of a letter grow at each visit. Each visit lists
/// them from the start, so they must grow geometrically.
pub const DIRECTION_GROWTH: u32 = 8;

/// The most atoms in a clause that is kept at the first use of its core. A long clause slows every
/// query, and most serve once.
pub const SHORT_LEMMA: usize = 6;

/// Conflicts that an attempt to drop one state from a core may cost; few attempts need any.
pub const SHRINK_CONFLICTS: u64 = 100;
/// Cores are shrunk while there is credit for it. Each core earns 1, and a dropped state this much.
pub const SHRINK_REWARD: i64 = 40;
/// The credit that a failed attempt costs, and that each state of a core must be covered by.
pub const SHRINK_PENALTY: i64 = 4;
pub const SHRINK_DEPOSIT: i64 = 8;
/// The credit at the start: enough to find out whether shrinking pays.
pub const FIRST_SHRINK_CREDIT: i64 = 10 * SHRINK_REWARD;

/// A position that escapes a cycle gets one more letter for each so many that it has. Setting up
/// the query costs as much as it has letters, so one at a time would be quadratic.
pub const LETTERS_PER_EXTRA: usize = 3;

/// How many won sets one lookup compares. A miss costs only the reuse.
pub const WON_CANDIDATES: usize = 32;
