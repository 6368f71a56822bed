//! What the end-to-end tests and the differential fuzzer share: random specifications and models,
//! and the checks that any answer must pass.

pub mod draft;
pub mod fuzz;
pub mod generate;
pub mod models;
pub mod oracle;
