//! Binary decision diagrams with complement edges, which obey a budget and can reorder themselves.
//!
//! A [`Manager`] starts in microseconds, grows with the work, and belongs to one thread. `table`
//! holds its nodes, `apply` the recursive operations and `cache` their results. `store` decides when
//! to collect garbage (`walk`) and when to sift (`reorder`).
//!
//! Each operation has two forms. A method of the manager, such as [`Manager::and`], returns a
//! `Result`, which fails once the budget is spent or the system has no more memory to give. The
//! operators and methods of a [`Bdd`] return `false` instead. That keeps `?` out of Boolean
//! expressions, at a price: **call [`Manager::check`] before acting on such a result**, and in every
//! loop.
//!
//! # Why not OxiDD
//!
//! OxiDD 0.13 is faster at neither job. These are CPU seconds for whole commands, on one thread of an
//! AMD EPYC, with the same callers over each package:
//!
//! | job | input | this package | OxiDD |
//! |---|---|---|---|
//! | symbolic checking | the 610 of CGAAL's checks that take under 4 s | 12.9 | 19.0 |
//! | word automata | the 27 ATL* and CTL* instances of the families | 0.06 | 0.06 |
//! | `realize` | the sample of 90 TLSF files | 0.18 | 0.22 |
//! | `realize` | 36 instances from SYNTCOMP that take 0.05 to 2 s | 11.2 | 31.0, one cut off at 10 |
//!
//! OxiDD cannot sift in mid-operation, so in the last three rows it was given the order that sifting
//! had ended with, for free. Each of its managers also reserves a stack of 1 GiB, which `ulimit -v`
//! and `ulimit -d` count.
//!
//! Prefetching and huge pages gained nothing here, so there is no `unsafe`.

mod apply;
mod cache;
mod checked;
mod clock;
mod handle;
mod manager;
mod reorder;
mod store;
mod table;
#[cfg(test)]
mod tests;
mod walk;

pub use crate::tuning::STEPS_PER_TICK;
pub use handle::Bdd;
pub use manager::{Manager, Substitution, Var};
