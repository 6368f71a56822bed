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
/// The same for finding the builder new letters all over the region that it has lost.
pub const ESCAPES_AFTER_LOSS: u64 = 4;

/// Directions that are followed in order at a letter's first visit. If it has more, a sample finds
/// a losing one sooner than the order does.
pub const FEW_DIRECTIONS: u32 = 12;
/// A sample has a direction for this many demands, and for more if they are of fewer kinds than this.
/// Each direction costs a look at every kind.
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

/// The ticks for each state of the automaton after which its empty states are looked for. Most
/// searches end sooner, and the look then costs a small share.
pub const EMPTY_STATES_START: u64 = 2_000;

/// How many failures to end the traces of some components are kept, and held against a position.
pub const UNFULFILLED_CORES: usize = 64;

/// How many won sets one lookup compares. A miss costs only the reuse.
pub const WON_CANDIDATES: usize = 32;

/// A core of a cycle that has grown this often is a long chain, which costs a query for each link.
/// The whole position is tried in its place.
pub const MOST_GROWTH_STEPS: usize = 32;
/// Up to this many new cores are held against a position one by one, and more through their trie.
pub const FEW_CORES: usize = 16;

/// Dives get this fraction of exploration. Their work is lost only if the builder changes course.
pub const DIVE_SHARE: u64 = 8;
/// The ticks before the first dive. Easy questions end within them.
pub const FIRST_DIVE: u64 = 50_000;

/// The search for a letter to reuse may cost this fraction of all exploration, even if it finds none.
pub const REUSE_SHARE: u64 = 32;
/// The ticks that it may spend at the start: enough to find out whether it pays.
pub const FIRST_REUSE_CREDIT: u64 = 20_000;
/// The ticks that a find earns for each active state. It saves a SAT query, and all successors.
pub const REUSE_REWARD: u64 = 200;
/// The 64-bit words at which the index of letters stops growing.
pub const MOST_INDEX_WORDS: usize = 1 << 23;

/// The rounds in which the states of a model are told apart by their strategy's memory. Each costs a
/// pass over them, and after the last none is merged.
pub const MOST_REFINEMENTS: usize = 32;

// The game on decision diagrams.

/// Larger automata are left to the search: their diagrams would have too many variables.
pub const MOST_SYMBOLIC_STATES: usize = 20_000;
/// A constraint on more variables than this says nothing about which belong together.
pub const WIDEST_TIE: usize = 64;
/// Constraints are joined while the result has at most this many nodes.
pub const CLUSTER_NODES: usize = 5_000;
