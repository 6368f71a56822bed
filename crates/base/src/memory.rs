//! Allocations that their caller can do without.

use std::cell::Cell;

thread_local! {
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
}

/// Makes room for `length` items in all, unless the system refuses.
pub fn try_reserve<T>(array: &mut Vec<T>, length: usize) -> Option<()> {
    MAY_FAIL.set(true);
    let reserved = array.try_reserve_exact(length.saturating_sub(array.len()));
    MAY_FAIL.set(false);
    reserved.ok()
}

/// For an allocator: whether this thread's caller goes on if it is refused.
pub fn allocation_may_fail() -> bool {
    MAY_FAIL.get()
}
