//! Labelled graphs and game structures as tables, DOT, SVG and HTML.
//!
//! [`Graph`] is what every picture is made from, be it of a model, a controller or an automaton.
//! Text is escaped where it is written out, so callers pass names as they are.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod branches;
mod clauses;
mod dot;
mod graph;
mod grid;
mod layout;
mod page;
mod picture;
pub mod strategies;
mod svg;
mod table;
mod text;
mod tuning;

pub use graph::{Graph, Node, NodeId, Shape};
pub use page::{Formula, page};
pub use picture::{dot, svg};
pub use table::table;
pub use text::columns;
