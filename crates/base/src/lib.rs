//! What every stage of `amc` may use: budgets and statistics, a few containers, strongly connected
//! components, and deep recursion.
//!
//! Every long computation takes a [`Budget`] and polls it. A poll is an atomic load: a watcher
//! thread reads the clock and the memory, and exists only while there is a limit to watch.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod budget;
mod components;
mod fault;
mod marks;
mod memory;
mod needless;
mod rows;
mod slices;
mod sorted;
mod stats;

pub use budget::{Budget, Limits, Stop};
pub use components::Components;
pub use fault::{Abort, Fault};
pub use marks::Marks;
pub use memory::{allocation_may_fail, try_reserve};
pub use needless::drop_needless;
pub use rows::Rows;
pub use slices::SliceTable;
pub use sorted::is_subset;
pub use stats::{Phase, Stats};

/// Bytes of stack that one level of a recursion may use, with all that it calls.
const RED_ZONE: usize = 128 << 10;
/// Bytes by which the stack grows. Much less, and a recursion that hovers at the border would spend
/// its time mapping memory.
const STACK_SEGMENT: usize = 2 << 20;

/// Runs one level of a recursion that may be as deep as the input, growing the stack if need be.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, STACK_SEGMENT, level)
}

/// Declares a type of ids that count from 0.
#[macro_export]
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            /// The id as an index into a table.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
