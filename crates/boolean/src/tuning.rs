//! The numbers that trade time against memory. None can change a result.

// Decision diagrams, tuned on CGAAL's examples and on SYNTCOMP's files.

/// The recursive steps between two looks at the budget. A step takes about 80 ns.
pub const STEPS_PER_TICK: u64 = 1 << 12;

/// The nodes that a new table has room for. Word automata start a manager for each formula.
pub(crate) const FIRST_CAPACITY: usize = 128;

/// Nodes for each entry of the cache. A larger cache saves fewer steps than it makes slower.
pub(crate) const NODES_PER_ENTRY: usize = 2;

/// Operations that make few nodes can still need a large cache, so it also grows to an entry for
/// this many steps, up to [`BUSY_CACHE`] entries.
pub(crate) const STEPS_PER_ENTRY: u64 = 16;
pub(crate) const BUSY_CACHE: usize = 1 << 18;

/// The nodes at which garbage is first collected under a fixed order. Model checking meets dead
/// nodes again, so they are worth keeping.
pub(crate) const FIRST_COLLECTION: usize = 1 << 19;

/// The same where the order changes by itself. Only a collection shows that sifting is due.
pub(crate) const FIRST_COLLECTION_IF_REORDERING: usize = 1 << 14;

/// Up to this many nodes, which fit the processor's caches, each collection doubles the threshold.
pub(crate) const ROOMY: usize = 1 << 17;

/// The next collection waits for at least this many nodes for each that is alive.
pub(crate) const ROOM_PER_LIVE_NODE: usize = 3;

/// Fewer live nodes than this are not worth reordering.
pub(crate) const FIRST_SIFT: usize = 3000;

/// The steps that one reordering may take, for each live node and for each step since the last.
pub(crate) const SIFT_PER_NODE: u64 = 300;
pub(crate) const SIFT_PER_STEP: u64 = 4;

/// A sifted variable turns round once the diagrams are this many percent of their best size.
pub(crate) const MAX_GROWTH: usize = 115;

/// The bytes of stack that a recursion leaves to whatever it calls.
pub(crate) const STACK_MARGIN: usize = 64 << 10;

/// The bytes of the first stack of its own that an operation gets; each further one is double.
pub(crate) const FIRST_NEW_STACK: usize = 4 << 20;

// Clause learning.

/// The factor by which a conflict counts more than the one before; MiniSat's decay of 0.95.
pub(crate) const ACTIVITY_GROWTH: f32 = 1.05;

/// Activities are scaled down at this value, well before an `f32` overflows.
pub(crate) const ACTIVITY_CEILING: f32 = 1e20;

/// The learnt clauses at which the less useful ones are first forgotten. The problems are easy, so
/// few are worth their watches.
pub(crate) const FIRST_LEMMA_LIMIT: usize = 1000;

/// The clauses by which that limit grows each time, which keeps the solver complete.
pub(crate) const LEMMA_LIMIT_STEP: usize = 25;

/// The conflicts in one unit of the restart sequence.
pub(crate) const RESTART_UNIT: u64 = 64;
