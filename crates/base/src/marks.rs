//! A set of small integers that is emptied in constant time.
//!
//! The solver visits a small part of a large automaton millions of times, so clearing a bit set
//! would cost more than the visit.

/// A set of indices. It grows on demand.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    /// An index is in the set if its stamp is above `floor`.
    stamps: Vec<u32>,
    floor: u32,
}

impl Marks {
    pub fn clear(&mut self) {
        self.floor += 1;
        if self.floor == u32::MAX {
            *self = Self::default();
        }
    }

    /// Returns whether the index is new.
    #[inline]
    pub fn insert(&mut self, index: usize) -> bool {
        if index >= self.stamps.len() {
            self.stamps.resize(index + 1, 0);
        }
        std::mem::replace(&mut self.stamps[index], self.floor + 1) <= self.floor
    }

    #[inline]
    pub fn contains(&self, index: usize) -> bool {
        self.stamps.get(index).is_some_and(|&stamp| stamp > self.floor)
    }
}
