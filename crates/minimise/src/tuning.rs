//! The numbers that trade time against the size of a model. None can change a verdict.
//!
//! Effort is counted in units of about a microsecond.

// The SAT search for small models.

/// The most clauses that are held at a time, which keeps memory to a few hundred MiB.
pub(crate) const MAX_CLAUSES: u64 = 3_000_000;

/// The numbers of states that are tried. A model with fewer also fits, so they may grow by half.
pub(crate) const SIZES: [usize; 14] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128];

/// The pairs of movers and moves that are tried, by the number of their joint moves.
pub(crate) const WIDTHS: [(usize, usize); 6] = [(2, 2), (2, 3), (3, 2), (2, 4), (3, 3), (4, 2)];

/// The shapes that are under way at a time, each with a SAT solver in memory.
pub(crate) const MAX_ATTEMPTS: usize = 6;

/// A new shape joins when each one under way has had this many times the cost of encoding it.
pub(crate) const HEAD_START: u64 = 8;

/// The least effort of a turn, below which changing turns costs more than the work.
pub(crate) const MIN_SLICE: u64 = 500;

// `--smallest`.

/// The bound on moves is the highest up to `MAX_MOVES` that allows at most `MAX_JOINT_MOVES`,
/// and never below 2.
pub(crate) const MAX_MOVES: usize = 4;

/// The encoding has a successor for each joint move of a state, so there may be only this many.
pub(crate) const MAX_JOINT_MOVES: usize = 32;

/// The effort of a shape's first turn, which settles those with a few states.
pub(crate) const FIRST_SLICE: u64 = 20_000;

/// Where no proof fits in memory, the search ends once a turn of this effort has found nothing.
pub(crate) const LAST_SLICE: u64 = 2_000_000;

// Tidying the model that `synth` found.

/// The effort for finding a smaller model afresh, which a user does not notice.
pub(crate) const SEARCH_EFFORT: u64 = 40_000;

/// The effort for leaving out moves and labels, before any has paid off.
pub(crate) const PRUNE_EFFORT: u64 = 20_000;

/// The most effort for folding the states of a larger model in batches, and the most checks.
pub(crate) const BATCH_EFFORT: u64 = 2_000_000;
pub(crate) const BATCH_CHECKS: u64 = 64;

/// Models of up to this many states are read by people, and get four times the pruning.
pub(crate) const READABLE_STATES: usize = 32;

/// An edit that is kept earns back this many times its cost, so effort goes where it pays.
pub(crate) const PRUNING_REWARD: u64 = 4;

/// The most effort that can be earned on one model.
pub(crate) const MAX_EARNINGS: u64 = 250_000;

/// The effort that may go into tables of joint moves, beyond a share that grows with the rules.
pub(crate) const TABLE_ALLOWANCE: u64 = 20_000;

/// Merging can make moves equal, which can make more states equal.
pub(crate) const MERGE_ROUNDS: usize = 3;

/// The most joint moves that are ever listed.
pub(crate) const MOST_TABLE_CELLS: usize = 1024;

/// How many successors are tried for each next rule.
pub(crate) const RULE_SEEDS: usize = 6;

// Names.

/// If a state's labels make a name of more characters than this, all states are numbered instead.
pub(crate) const LONGEST_STATE_NAME: usize = 32;

/// The characters of a list of changes in a move's name, so that two such moves fit a table's row.
pub(crate) const LONGEST_MOVE_NAME: usize = 36;

/// The looks at rules that may go into finding what the moves of one state do, if it has no table.
pub(crate) const SAMPLING_EFFORT: usize = 100_000;
