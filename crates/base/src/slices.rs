//! Interned slices in one flat array. Positions and letters number in the millions, and a box for
//! each key, as `indexmap` would need, doubles both their memory and the time to find them.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

pub struct SliceTable<T> {
    items: Vec<T>,
    bounds: Vec<usize>,
    /// Ids with half of their hash, so that growing never reads the slices.
    index: HashTable<(u32, u32)>,
}

impl<T> Default for SliceTable<T> {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0], index: HashTable::new() }
    }
}

impl<T: Copy + Eq + Hash> SliceTable<T> {
    /// The slice's id, counting from 0, and whether it is new.
    pub fn intern(&mut self, slice: &[T]) -> (u32, bool) {
        let spread = |half: u32| u64::from(half) << 32 | u64::from(half);
        let hash = FxBuildHasher.hash_one(slice) as u32;
        let same = |&(id, half): &(u32, u32)| half == hash && self.get(id) == slice;
        if let Some(&(id, _)) = self.index.find(spread(hash), same) {
            return (id, false);
        }
        let id = self.bounds.len() as u32 - 1;
        self.items.extend_from_slice(slice);
        self.bounds.push(self.items.len());
        self.index.insert_unique(spread(hash), (id, hash), |&(_, half)| spread(half));
        (id, true)
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[T] {
        &self.items[self.bounds[id as usize]..self.bounds[id as usize + 1]]
    }
}
