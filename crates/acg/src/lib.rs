//! Automata over concurrent game structures (ACGs), and Schewe and Finkbeiner's steps on them.
//!
//! | module | in the paper | what it does |
//! |---|---|---|
//! | [`translate`] | Theorem 1 | formulas to an ACG |
//! | [`word`] | | the word automata that stand for ATL* paths |
//! | [`epsilon`] | Lemma 1 | follows the ε-moves under one letter |
//! | [`directions`] | Theorem 2 | which atoms one successor must serve together |
//! | [`bounding`] | Theorem 2 | finitely many moves that realise the directions |
//! | [`universal`] | Lemmas 2 and 3 | the ways in which a trace can be rejected |
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod automaton;
pub mod bounding;
pub mod directions;
pub mod epsilon;
mod json;
pub mod translate;
pub mod universal;
pub mod word;

pub use automaton::{
    Acg, Atom, Clash, Coalition, Colour, Modality, Origin, Rewriting, State, StateId, StrategyId,
};
pub use translate::{Shortcuts, translate, translate_linear};
