//! Specifications: text to formulas and back.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod formula;
mod spec;

pub use formula::{
    AgentId, CoalitionId, Fixpoint, FormulaId, Formulas, Node, PropId, Quantifier, VarId,
};
pub use spec::{Requirement, Spec};
