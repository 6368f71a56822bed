//! What the solver gives back.

use std::fmt;

use amc_base::Stop;
use amc_cgs::Model;

/// Whether a specification has a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Some game structure meets it.
    Satisfiable,
    /// None does.
    Unsatisfiable,
    /// The search was stopped first.
    Unknown(Stop),
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Satisfiable => "satisfiable",
            Self::Unsatisfiable => "unsatisfiable",
            Self::Unknown(_) => "unknown",
        })
    }
}

/// A verdict, with whatever was asked for beside it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The verdict.
    pub verdict: Verdict,
    /// A model that has passed the model checker.
    pub model: Option<Model>,
    /// Requirements that clash.
    pub core: Option<Core>,
    /// How they clash, as text for people.
    pub explanation: Option<String>,
    /// A proof of unsatisfiability that the checker has accepted, if the solver gives
    /// [`proofs`](crate::Solver::proofs) and no limit was reached first.
    pub proof: Option<String>,
    /// Whether the core, or the model of [`Solver::smallest`](crate::Solver::smallest), is proved
    /// minimal. It is `Some(false)` too if a limit cut short the tidying of any other model.
    pub minimal: Option<bool>,
    /// The number of moves per agent up to which `minimal` and `lower_bound` are proved.
    pub move_bound: Option<usize>,
    /// From [`Solver::smallest`](crate::Solver::smallest): no model within `move_bound` has fewer
    /// states than this. It is the size of the model if that is minimal.
    pub lower_bound: Option<usize>,
}

impl From<Verdict> for Answer {
    fn from(verdict: Verdict) -> Self {
        Self {
            verdict,
            model: None,
            core: None,
            explanation: None,
            proof: None,
            minimal: None,
            move_bound: None,
            lower_bound: None,
        }
    }
}

/// Requirements that have no model together, with the specification's agents, its `var`s and its
/// `turn_based`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Core {
    /// Indices into [`Spec::requirements`](crate::Spec::requirements), ascending.
    pub requirements: Vec<usize>,
    /// Whether they were shown to have a model without `turn_based`.
    pub satisfiable_with_simultaneous_moves: bool,
    /// Whether they were shown to have a model with an agent that they do not mention.
    pub satisfiable_with_one_more_agent: bool,
}
