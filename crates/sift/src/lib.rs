//! Binary decision diagrams that start at once and reorder themselves.
//!
//! `amc-bdd`, which wraps OxiDD, does not serve here. Its order is fixed, and synthesis games have
//! none that is good in advance: with sifting held back, the three-master AMBA arbiter took seven
//! times as long, and two of eleven larger competition files went from half a second to not
//! finishing in three. Its managers also start two threads each, while word automata want a fresh
//! manager for every path formula.
//!
//! Once the budget is spent, operations return `false` at once. That keeps `?` out of Boolean
//! expressions, at a price: **check the budget before acting on a result**, and in every loop.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod apply;
mod handle;
mod manager;
mod reorder;
mod table;

pub use handle::Bdd;
pub use manager::{Manager, Substitution, Var};
