//! One file for each command: its arguments, and the jobs that they ask for.

pub mod check;
mod decision;
pub mod dump;
pub mod parity;
pub mod realize;
mod reasons;
pub mod sat;
pub mod show;
pub mod synth;
pub mod valid;
pub mod verify;
