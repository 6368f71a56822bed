//! Sets as ascending slices.

/// Whether every member of `small` is in `large`.
#[inline]
pub fn is_subset<T: Ord>(small: &[T], large: &[T]) -> bool {
    let Some(spare) = large.len().checked_sub(small.len()) else { return false };
    if small.last() > large.last() {
        return false;
    }
    // The places in `large` that are passed over.
    let mut skipped = 0;
    for (at, element) in small.iter().enumerate() {
        while skipped < spare && large[at + skipped] < *element {
            skipped += 1;
        }
        if large[at + skipped] != *element {
            return false;
        }
    }
    true
}
