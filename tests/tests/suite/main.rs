//! End-to-end tests of the library, in one binary so that it is linked once.

mod api;
mod cores;
mod corpus;
mod effort;
mod explanations;
mod laws;
mod proofs;
mod public;
mod verdicts;
mod wide;
