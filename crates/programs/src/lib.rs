//! Games written as programs, and the engines that check them.
//!
//! A reader (`lcgs` or `ispl`) turns text into a [`Program`]. The `explicit` engine generates its states one
//! by one, and the `symbolic` one holds sets of them as decision diagrams. Which is quicker cannot
//! be told beforehand, so `check` races them.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod check;
mod comparisons;
mod explicit;
mod expr;
mod ispl;
mod lcgs;
mod program;
mod symbolic;
mod tuning;

pub use check::{Engine, Report, check_model, check_program, covers};
#[doc(hidden)]
pub use check::{Method, check_by};
pub use explicit::explorer::Explorer;
pub use explicit::guided::GuidedSearch;
pub use explicit::listing::list_states;
pub use expr::{Bounds, Expr, ExprId, Exprs, Op};
pub use ispl::{Ispl, write_ispl};
pub use lcgs::atl::read_atl;
pub use lcgs::json_formula::read_json_formula;
pub use lcgs::json_game::{is_json_game, read_json_game};
pub use lcgs::names::Names;
pub use program::{Action, Hazard, Player, Program, Variable};
#[doc(hidden)]
pub use symbolic::layout::Order;
