//! Specifications: text to formulas and back.
//!
//! Bytes become a [`Source`] (`decode`, `latex`), then tokens (`lexer`), then a flat syntax tree
//! (`statements`, `expression`, or the reader of another tool's syntax), which is checked
//! (`wellformed`, `warnings`) and lowered into a store of [`Formulas`] (`lower`). Each of these steps is
//! linear and none recurses. Where reading fails, `hints` and `foreign` say why.
//!
//! A file with parameters, indices, loops, variables or macros (`form`) takes one more step: each
//! statement is expanded (`expand`) as soon as it is read, within a limit. The tree that comes out
//! is a plain one.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod automaton;
mod bounds;
mod cite;
mod comparison;
mod control;
mod cursor;
mod decode;
mod diagnostic;
mod document;
mod expand;
mod expression;
mod extent;
mod foreign;
mod form;
mod formula;
mod guarantees;
mod hints;
mod include;
mod independent;
mod instances;
pub mod json;
mod latex;
mod lexer;
mod linear;
mod lower;
#[doc(hidden)]
pub mod misplaced;
mod mlsolver;
mod open;
mod plain;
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

pub use automaton::{AUTOMATON_FORMAT, is_automaton};
pub use comparison::{Comparison, Step};
pub use control::{Control, Factor, Power};
pub use cursor::{Cursor, Lexeme, Span};
pub use diagnostic::Diagnostic;
pub use foreign::Foreign;
pub use form::{Arithmetic, Relation};
pub use formula::{
    AgentId, CoalitionId, EquationId, Fixpoint, FormulaId, Formulas, Node, PropId, Quantifier,
    VarId,
};
pub use guarantees::Guarantee;
pub use instances::Instances;
pub use linear::{Ltl, parse_ltl, parse_ltl_in};
pub use precedence::too_deep;
pub use print::{quoted_agent, quoted_label};
pub use read::{
    MAX_AGENTS, MAX_BOUNDED_STEPS, MAX_BYTES, MAX_CONTROLLED, MAX_EXPANSION, MAX_NESTING,
    ReadOptions, Syntax, Vocabulary, parse,
};
pub use source::Source;
pub use spec::{Requirement, Spec};
pub use spelling::nearest;
pub use validity::NEGATED_CLAIM;
