//! The numbers that trade time against size and memory. None can change a verdict.

// Word automata.

/// Simulation costs time quadratic in the edges, so automata with more are left as they are.
pub(crate) const MOST_SIMULATED_EDGES: usize = 600;

/// An abstracting alphabet looks into no connective whose operands have more nodes than this.
pub(crate) const TRANSPARENT_NODES: usize = 150;

/// Finding needless moves takes quadratic time, so longer lists are left as they are.
pub(crate) const MOST_PRUNED_MOVES: usize = 2048;

/// The most levels of a degeneralised automaton that one edge is split for. Each costs a condition
/// as long as the levels that it skips.
pub(crate) const MOST_LEVEL_EDGES: usize = 16;

// Monitors.

/// A latch that reads more variables than this starts at the top of the order.
pub(crate) const LOCAL_SUPPORT: usize = 12;

/// Up to this many states, a latch for each is better than determinising.
pub(crate) const FEW_STATES: usize = 8;

/// How many times larger than the Büchi automaton a deterministic one may be, and still be better.
pub(crate) const DETERMINISTIC_GROWTH: usize = 16;

/// A formula that is judged once, and looks more steps ahead than this, is not worth a record of
/// that many letters.
pub(crate) const LONGEST_HISTORY: u32 = 4;

// The search for a lasso.

/// The loops' common multiple may be this many times the longest of them. Beyond that the parts
/// are solved together, which tends to find loops that agree.
pub(crate) const MAX_STRETCH: usize = 1024;

/// The gates that a solver may gain before it is replaced, unless replacing proves futile.
pub(crate) const FIRST_SLACK: usize = 128;

/// The spent switches and outdated clauses that a solver may hold, beside one per gate and lemma.
pub(crate) const MOST_STALE_CLAUSES: usize = 2000;

/// Shrinking a core ends after this many members in a row turn out to be needed.
pub(crate) const CORE_PATIENCE: usize = 12;

/// The walk spends this many times the effort of the guesses.
pub(crate) const WALK_SHARE: u64 = 4;

/// Below this effort the walk runs alone, so easy formulas pay nothing.
pub(crate) const FIRST_GUESS_EFFORT: u64 = 1000;

/// The most pairs of a subformula and a position in one guess, which bounds its memory.
pub(crate) const MOST_GUESS_CELLS: usize = 1 << 20;

/// From this level on, a blind run gets a share of the work.
pub(crate) const DEEP_LEVEL: usize = 8;

/// How many earlier states are searched for one that contains the present state. An equal one is
/// found at any distance.
pub(crate) const LOOK_BACK: usize = 64;

/// Wishes are given up one at a time this often, and by halves from then on.
pub(crate) const CAREFUL_TRIES: usize = 4;

/// The costs by which a step chooses among ways to meet a formula, each far above the one before:
/// setting a proposition,
pub(crate) const PROP_COST: u64 = 1;

/// leaving an obligation to the next step,
pub(crate) const OWED_COST: u64 = 1 << 10;

/// and putting off an eventuality.
pub(crate) const POSTPONED_COST: u64 = 1 << 20;

/// The effort for each subformula with which a lasso is only guessed. It reaches about eight positions.
pub(crate) const SHORT_GUESS_EFFORT: u64 = 64;

/// A path formula with more temporal operators than this may have a deterministic automaton that
/// takes seconds to build.
pub(crate) const TANGLED_OPERATORS: usize = 6;
