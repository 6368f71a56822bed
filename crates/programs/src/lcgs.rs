//! The LCGS modelling language and the other formats of CGAAL.
//!
//! A model goes from text through `tokens`, `parse` and `resolve` to a program. JSON games become
//! plain models, and formulas of either format become specifications.

pub(crate) mod atl;
pub(crate) mod json;
pub(crate) mod json_formula;
pub(crate) mod json_game;
pub(crate) mod names;
pub(crate) mod parse;
pub(crate) mod resolve;
pub(crate) mod scope;
pub(crate) mod tokens;
