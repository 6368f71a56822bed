//! Binary decision diagrams that start at once and reorder themselves.
//!
//! Word automata need a fresh manager for each path formula, so creating one must cost next to
//! nothing. Synthesis games have no variable order that is good in advance, so the manager must
//! sift while it works. And a single operation must stop when the [`Budget`](amc_limits::Budget)
//! does. The libraries that do the second are written in C.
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
