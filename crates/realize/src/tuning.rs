//! The numbers that trade time against size and memory. None can change a verdict.

/// The numbers that tests vary, down to turning a technique off.
pub(crate) struct Techniques {
    /// Signals are fixed and invariants applied in turns, at most this often.
    pub simplifying_rounds: usize,
    /// Whether conjuncts without common outputs are solved apart.
    pub splits: bool,
    /// An arena is cut into layers if the next value of some flag has more nodes than this.
    pub heavy_flag_nodes: usize,
    /// The steps on diagrams that solving may take before the reachable states are looked for.
    pub first_effort: u64,
    /// Below a node of the Zielonka tree with fewer levels than this, looking at which transitions
    /// are left costs more than it saves.
    pub shallow_tree: usize,
}

pub(crate) const TECHNIQUES: Techniques = Techniques {
    simplifying_rounds: 3,
    splits: true,
    heavy_flag_nodes: HEAVY_NODES,
    first_effort: 100_000,
    shallow_tree: 3,
};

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

/// The steps on diagrams that applying invariants may take: this many, and some for each formula.
pub(crate) const INVARIANT_EFFORT: u64 = 100_000;
pub(crate) const INVARIANT_EFFORT_PER_NODE: u64 = 50;

/// Parts are looked for under this many nested premises. TLSF has two.
pub(crate) const PREMISE_DEPTH: usize = 3;

/// A clock is a latch that is constant after this many steps at the latest.
pub(crate) const CLOCK_STEPS: usize = 6;

/// Each flag can double the layers. If there are more than this, only the heavy ones count.
pub(crate) const MOST_FLAGS: usize = 8;

/// An arena stays in one piece if there would be more edges than this between its layers.
pub(crate) const MOST_LAYER_EDGES: usize = 400;

/// The steps on diagrams that finding the reachable states may take.
pub(crate) const REACHING_EFFORT: u64 = 5_000_000;

/// The solved subgames that are kept; their diagrams stay alive and slow down sifting.
pub(crate) const MOST_SOLVED_SUBGAMES: usize = 4096;
