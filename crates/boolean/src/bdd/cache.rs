//! The cache that makes the operations polynomial: a lossy map from operands to results.

use amc_base::try_reserve;

use crate::bdd::table::{Edge, hash};

/// An operation on two operands. Its code takes the place of a third, and is no edge.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum Binary {
    And = NOT_AN_EDGE,
    Xor,
    Meets,
    Cofactor,
    Restrict,
    /// The second operand is the number of a substitution.
    Compose,
}

const NOT_AN_EDGE: u32 = 1 << 31;

/// An operation with its operands. All zeros stand for none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Key([u32; 3]);

impl Key {
    #[inline]
    pub fn binary(operation: Binary, f: Edge, g: u32) -> Self {
        Self([f, g, operation as u32])
    }

    #[inline]
    pub fn ite(f: Edge, g: Edge, h: Edge) -> Self {
        Self([f, g, h])
    }

    #[inline]
    pub fn and_exists(f: Edge, g: Edge, cube: Edge) -> Self {
        Self([f | NOT_AN_EDGE, g, cube])
    }

    #[inline]
    pub fn hash(self) -> u32 {
        hash(self.0[2], self.0[0], self.0[1])
    }

    /// The operands that are edges, some of them twice.
    fn edges(self) -> [Edge; 3] {
        let Self([f, g, h]) = self;
        if h == Binary::Compose as u32 {
            [f; 3]
        } else if h >= NOT_AN_EDGE {
            [f, g, g]
        } else {
            [f & !NOT_AN_EDGE, g, h]
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(16))]
struct Entry {
    key: Key,
    result: Edge,
}

/// Its length is a power of two.
#[derive(Debug)]
pub(crate) struct Cache(Vec<Entry>);

impl Cache {
    pub fn new(length: usize) -> Self {
        Self(vec![Entry::default(); length])
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn place(&self, hash: u32) -> usize {
        hash as usize & (self.0.len() - 1)
    }

    #[inline]
    pub fn get(&self, key: Key, hash: u32) -> Option<Edge> {
        let entry = &self.0[self.place(hash)];
        (entry.key == key).then_some(entry.result)
    }

    #[inline]
    pub fn put(&mut self, key: Key, hash: u32, result: Edge) {
        let place = self.place(hash);
        self.0[place] = Entry { key, result };
    }

    pub fn clear(&mut self) {
        self.0.fill(Entry::default());
    }

    /// Forgets the entries that mention a node that is not alive.
    pub fn retain(&mut self, is_alive: impl Fn(Edge) -> bool) {
        for entry in &mut self.0 {
            let [f, g, h] = entry.key.edges();
            if !(is_alive(f) & is_alive(g) & is_alive(h) & is_alive(entry.result)) {
                *entry = Entry::default();
            }
        }
    }

    /// Grows to this length and keeps its entries. Without the memory for that, it stays as it is.
    pub fn grow(&mut self, length: usize) {
        if length > self.0.len() && try_reserve(&mut self.0, length).is_some() {
            // Each entry is then in its new place, among others where it is merely never found.
            while self.0.len() < length {
                self.0.extend_from_within(..);
            }
        }
    }
}
