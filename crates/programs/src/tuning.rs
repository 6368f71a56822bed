//! The numbers that trade time against size and memory. None can change a verdict.

// The explicit engine.

/// Above this many outcomes in a set, repeats are dropped while it is being gathered.
pub(crate) const LONG_SET: usize = 1 << 12;

/// Fewer joint moves than this are simply listed.
pub(crate) const FEW_JOINT_MOVES: u64 = 48;

/// The sets of a coalition are compared in pairs up to this many.
pub(crate) const FEW_SETS: usize = 2048;

/// About how many numbers all the remembered classes may take.
pub(crate) const ROOM_FOR_CLASSES: usize = 1 << 24;

/// The guided search gives up once it has met this many states.
pub(crate) const MOST_GUIDED_STATES: usize = 1 << 17;

// Listing a program as a model.

/// The most states. A page for that many is tens of MB.
pub(crate) const MOST_LISTED_STATES: usize = 100_000;

/// The most joint moves of all states together. Each is a rule of some hundred bytes at first.
pub(crate) const MOST_LISTED_JOINT_MOVES: u64 = 1_000_000;

// The symbolic engine.

/// Neighbouring relations are joined while the result has at most this many nodes.
pub(crate) const CLUSTER_NODES: usize = 50_000;

/// The same in the orders for ISPL, whose models have many more variables and smaller diagrams.
pub(crate) const SMALL_CLUSTER_NODES: usize = 2000;

/// The steps in a diagram, spent on steps of the game, after which one whole relation is first tried.
/// A debug build tries early, so that the small models of the tests take that way too.
pub(crate) const FIRST_WHOLE_STEPS: u64 = if cfg!(debug_assertions) { 100 } else { 20_000 };

/// That relation is kept if it has at most this many nodes for each such step in a step of the game.
pub(crate) const WHOLE_NODES_PER_STEP: u64 = 2;

/// An item is a hub if it meets others this many times as often as the median one does.
pub(crate) const HUB_DEGREE: usize = 3;

/// In the order by effect, how many times it counts that one action changes several variables.
pub(crate) const JOINT_CHANGE_WEIGHT: usize = 3;

/// Where more items meet than this, they do not draw each other near: the pairs would be too many.
pub(crate) const LARGEST_CLIQUE: usize = 24;

/// The most items that are tried in every place, which takes quadratic time.
pub(crate) const MOST_SIFTED_ITEMS: usize = 2000;

// The race between them. Work is counted in units of about a nanosecond.

/// The work of the shortest turn, below which changing threads costs more.
pub(crate) const SHORTEST_TURN: u64 = 1_000_000;

/// The work spent looking for faults once every verdict is known.
pub(crate) const FAULT_SEARCH_WORK: u64 = 2_000_000_000;

/// How many times over a lane is charged for its work while its twin does better.
pub(crate) const LAGGARD_CHARGE: u64 = 8;

/// The work of one step in a diagram.
pub(crate) const DIAGRAM_STEP_WORK: u64 = 80;

/// The explorer's work is handed on in batches of this much, since that takes a lock.
pub(crate) const WORK_BATCH: u64 = 50_000;

/// The explicit engine's start on the others: small models are done before a diagram is built.
pub(crate) const HEAD_START: u64 = 3_000_000;

/// For ISPL, the start that the two likeliest methods have on the others.
pub(crate) const LATE_START: u64 = 60_000_000;

/// For ISPL, how many times over the methods that seldom win are charged.
pub(crate) const RARE_RATE: u64 = 6;

/// The steps in a diagram after which a job outside the race first tries another order.
pub(crate) const FIRST_ATTEMPT_STEPS: u64 = 1 << 18;

// Writing ISPL.

/// The most bytes in one formula. ISPL has no abbreviations, so a shared part is written again.
pub(crate) const LONGEST_FORMULA: usize = 1 << 20;
