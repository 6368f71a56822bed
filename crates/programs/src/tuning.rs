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

/// The steps in a diagram after which a job outside the race first tries another order.
pub(crate) const FIRST_ATTEMPT_STEPS: u64 = 1 << 18;

// Writing ISPL.

/// The most bytes in one formula. ISPL has no abbreviations, so a shared part is written again.
pub(crate) const LONGEST_FORMULA: usize = 1 << 20;
