//! The numbers that trade time against size and memory. None can change a verdict.

/// A latch is heavy if its next value has more nodes than this.
pub(crate) const HEAVY_NODES: usize = 40;

/// Each heavy latch can double the cases, so only this many count as such.
pub(crate) const HEAVY_LATCHES: usize = 5;

/// Parts of a transition relation are joined while the result has at most this many nodes.
pub(crate) const CLUSTER_NODES: usize = 1000;

/// An edge is split by the values of its outputs if that gives no more edges than this.
pub(crate) const MOST_EDGE_CASES: usize = 16;

/// The steps on diagrams that numbering a circuit's states afresh may take.
pub(crate) const RECODING_EFFORT: u64 = 500_000;

/// The edges that it may list before states are merged.
pub(crate) const RECODING_EDGES: usize = 2000;

/// How many operators deep the model checker follows the opponent's aim. Each can multiply the
/// cases.
pub(crate) const CASE_DEPTH: usize = 8;
