//! Specifications: text to formulas and back.
//!
//! Bytes become a [`Source`] (`decode`), then tokens (`lexer`), then a flat syntax tree
//! (`statements`, `expression`), which is checked (`wellformed`, `warnings`) and lowered into a
//! store of [`Formulas`] (`lower`). Every step is linear and none recurses.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod decode;
mod diagnostic;
mod document;
mod expression;
mod formula;
mod independent;
mod lexer;
mod lower;
mod mlsolver;
mod open;
mod precedence;
mod print;
mod read;
mod source;
mod spec;
mod spelling;
mod statements;
mod tatl;
mod token;
mod tree;
mod validity;
mod warnings;
mod wellformed;

pub use diagnostic::Diagnostic;
pub use formula::{
    AgentId, CoalitionId, Fixpoint, FormulaId, Formulas, Node, PropId, Quantifier, VarId,
};
pub use read::{
    Ltl, MAX_AGENTS, MAX_BYTES, MAX_CONTROLLED, MAX_NESTING, ReadOptions, Syntax, parse, parse_ltl,
};
pub use source::Source;
pub use spec::{Control, Requirement, Spec};
pub use spelling::nearest;
