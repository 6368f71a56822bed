//! The numbers that trade time against size and memory. None can change a verdict.

// Rules.

/// Finding the dead rules is NP-hard, and only a warning is at stake. So a state's search may look
/// at each rule this often.
pub(crate) const LOOKS_PER_RULE: u64 = 32;

/// All states share so many looks more, about 50 ms' worth.
pub(crate) const SPARE_LOOKS: u64 = 1 << 20;

/// Up to this many joint moves, trying each is quicker than setting up a search.
pub(crate) const FEW_JOINT_MOVES: usize = 16;

/// Below this much work, a state is not worth keeping track of.
pub(crate) const WORTH_A_DIAGRAM: u64 = 2000;

/// A list of this many rules is given a diagram at once, if that takes this much work for each.
pub(crate) const LONG_RULE_LIST: u64 = 64;

/// Lists this short are quicker to search again than to remember.
pub(crate) const WORTH_REMEMBERING: usize = 4;

/// Shorter lists are not searched for rules that earlier ones hide.
pub(crate) const WORTH_A_PASS: usize = 8;

// The model checker.

/// Conditions nest no deeper than this, so that walking them needs little stack.
pub(crate) const MOST_CONDITION_DEPTH: u32 = 6;

/// The looks at nodes that merging a plan may take. It can need as many rounds as there are nodes,
/// and only makes the plan easier to read.
pub(crate) const MERGE_EFFORT: usize = 1 << 24;

/// A set is compared with this many smaller ones, to drop it if it contains one.
pub(crate) const SUBSET_COMPARISONS: usize = 16;

/// A coalition that does not see the state has its joint moves listed. This many, in all states
/// together, take some gigabytes.
pub(crate) const MOST_OBSERVED_MOVES: usize = 1 << 27;

/// States of a generated game that are searched for the valuations that occur. Beyond about as many
/// as there can be valuations, it is quicker to list those.
pub const STATES_TO_OBSERVE: usize = 1 << 16;
