//! The LCGS modelling language and the other formats of CGAAL.
//!
//! A model goes from text through `tokens`, `parse` and `resolve` to a [`Program`]. The symbolic
//! engine works from that; for the explicit one, an [`Explorer`] generates its states (`states`,
//! `step`, `lanes`, `classes`), and a [`Quest`] steers one towards a goal. JSON games become plain
//! models, and formulas of either format become specifications.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod atl;
mod classes;
mod explorer;
mod expr;
mod fault;
mod json;
mod json_formula;
mod json_game;
mod lanes;
mod moves;
mod names;
mod parse;
mod program;
mod quest;
mod resolve;
mod scope;
mod states;
mod step;
mod tokens;

pub use atl::read_atl;
pub use explorer::Explorer;
pub use expr::{Bounds, Expr, ExprId, Exprs, Op};
pub use json_formula::read_json_formula;
pub use json_game::{is_json_game, read_json_game};
pub use names::Names;
pub use program::{Action, Hazard, Player, Program, Variable};
pub use quest::Quest;
