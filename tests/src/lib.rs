//! What the end-to-end tests and the differential fuzzer share: random specifications and games,
//! and the checks that any answer must pass.

pub mod draft;
pub mod fuzz;
pub mod game;
pub mod generate;
pub mod oracle;
pub mod semantics;
