//! Specifications: text to formulas and back.
//!
//! Bytes become a [`Source`] (`decode`, `latex`), then tokens (`lexer`), then a flat syntax tree
//! (`statements`, `expression`, or the reader of another tool's syntax), which is checked
//! (`wellformed`, `warnings`) and lowered into a store of [`Formulas`] (`lower`). Every step is
//! linear and none recurses. Where reading fails, `hints` and `foreign` say why.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod bounds;
mod cite;
mod cursor;
mod decode;
mod diagnostic;
mod document;
mod expression;
mod foreign;
mod formula;
mod guarantees;
mod hints;
mod independent;
mod latex;
mod lexer;
mod linear;
mod lower;
mod mlsolver;
mod open;
mod precedence;
mod print;
mod read;
mod source;
mod spec;
mod spelling;
mod spot;
mod statements;
mod tatl;
mod token;
mod tree;
mod validity;
mod warnings;
mod wellformed;
mod written;

pub use cursor::{Cursor, Lexeme, Span};
pub use diagnostic::Diagnostic;
pub use foreign::Foreign;
pub use formula::{
    AgentId, CoalitionId, Fixpoint, FormulaId, Formulas, Node, PropId, Quantifier, VarId,
};
pub use guarantees::Guarantee;
pub use linear::{Ltl, parse_ltl, parse_ltl_in};
pub use precedence::too_deep;
pub use read::{
    MAX_AGENTS, MAX_BOUNDED_STEPS, MAX_BYTES, MAX_CONTROLLED, MAX_NESTING, ReadOptions, Syntax,
    parse,
};
pub use source::Source;
pub use spec::{Control, Requirement, Spec};
pub use spelling::nearest;
pub use validity::NEGATED_CLAIM;
