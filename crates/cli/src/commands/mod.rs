//! One file for each command: its arguments, and the jobs that they ask for.

pub mod check;
pub mod dump;
pub mod parity;
pub mod realize;
