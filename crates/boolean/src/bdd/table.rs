//! The nodes, and the hash table that keeps them unique.
//!
//! An edge is a node's index times two, plus one if it is complemented. High edges never are.
//!
//! The hash table is probed linearly. A slot holds a node's index and, in the bits that the index
//! leaves over, a part of its hash, so a search seldom reads a node other than the one it wants.

use amc_base::{Stop, try_reserve};

use crate::bdd::cache::Cache;
use crate::bdd::clock::Clock;
use crate::tuning::{FIRST_CAPACITY, NODES_PER_ENTRY};

pub(crate) type Edge = u32;

pub(crate) const TRUE: Edge = 0;
pub(crate) const FALSE: Edge = 1;

/// The variable of the terminal, and its level, which lies below all others.
pub(crate) const TERMINAL: u32 = u32::MAX;

/// The variable of a node on the free list.
pub(crate) const FREE: u32 = u32::MAX - 1;

/// Edges leave their highest bit to the cache.
const MAX_NODES: usize = 1 << 30;

#[derive(Clone, Copy, Debug)]
#[repr(align(16))]
pub(crate) struct Node {
    pub var: u32,
    /// On the free list, the index of the next node; 0 ends the list.
    pub low: Edge,
    pub high: Edge,
    /// How many handles point to it. During a reordering, its parents count too.
    pub references: u32,
}

/// Why an operation gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interruption {
    /// The budget or the allowed work is spent.
    Stopped(Stop),
    /// The nodes in use reached [`Table::limit`].
    Crowded,
    /// The table could not grow.
    NoMemory,
    /// The recursion reached the end of the stack.
    NoStack,
}

#[derive(Debug)]
pub(crate) struct Table {
    pub nodes: Vec<Node>,
    /// 0 is an empty slot. At most half of them are taken.
    slots: Vec<u32>,
    free: u32,
    /// Nodes in use, garbage included.
    pub used: usize,
    /// An operation that needs more nodes than this gives up, so that the order can be improved.
    pub limit: usize,
    /// The table does not grow beyond this many nodes.
    pub most_nodes: usize,
    pub level_of: Vec<u32>,
    pub var_at: Vec<u32>,
    /// For each variable, whether it stays directly below the one that it is below now.
    pub is_tied: Vec<bool>,
    /// Counts the changes to the levels of the variables.
    pub order_version: u64,
    /// A bit for each node, for walks over the diagrams. All are clear between walks.
    pub marks: Vec<u64>,
    pub cache: Cache,
    pub clock: Clock,
    /// Why the last operation that returned nothing did so.
    pub interruption: Interruption,
}

impl Table {
    pub fn new(clock: Clock) -> Self {
        Self {
            nodes: vec![Node { var: TERMINAL, low: TRUE, high: TRUE, references: 0 }],
            slots: vec![0; 2 * FIRST_CAPACITY],
            free: 0,
            used: 1,
            limit: usize::MAX,
            most_nodes: MAX_NODES,
            level_of: Vec::new(),
            var_at: Vec::new(),
            is_tied: Vec::new(),
            order_version: 0,
            marks: vec![0; FIRST_CAPACITY / 64],
            cache: Cache::new(FIRST_CAPACITY),
            clock,
            interruption: Interruption::Crowded,
        }
    }

    #[inline]
    pub fn node(&self, f: Edge) -> &Node {
        &self.nodes[f as usize / 2]
    }

    #[inline]
    pub fn var(&self, f: Edge) -> u32 {
        self.node(f).var
    }

    #[inline]
    pub fn level(&self, f: Edge) -> u32 {
        match self.level_of.get(self.var(f) as usize) {
            Some(&level) => level,
            None => TERMINAL,
        }
    }

    /// The cofactors by a variable that is not below the top of `f`.
    #[inline]
    pub fn split(&self, f: Edge, var: u32) -> (Edge, Edge) {
        let node = self.node(f);
        if node.var == var { (node.low ^ (f & 1), node.high ^ (f & 1)) } else { (f, f) }
    }

    /// How many nodes there is room for.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.slots.len() / 2
    }

    /// Gives up the running operation.
    #[cold]
    pub fn interrupt<T>(&mut self, why: Interruption) -> Option<T> {
        self.interruption = why;
        None
    }

    /// `if var { high } else { low }`, where `var` lies above both.
    #[inline]
    pub fn make(&mut self, var: u32, low: Edge, high: Edge) -> Option<Edge> {
        if low == high {
            return Some(low);
        }
        let sign = high & 1;
        let (low, high) = (low ^ sign, high ^ sign);
        let (hash, mask) = (hash(var, low, high), self.slots.len() as u32 - 1);
        let mut at = hash & mask;
        while let slot @ 1.. = self.slots[at as usize] {
            if slot ^ hash <= mask {
                let node = &self.nodes[(slot & mask) as usize];
                if (node.var, node.low, node.high) == (var, low, high) {
                    return Some(2 * (slot & mask) + sign);
                }
            }
            at = (at + 1) & mask;
        }
        if self.used >= self.limit.min(self.capacity()) {
            return Some(self.grow_and_make(var, low, high)? + sign);
        }
        let index = self.allocate(Node { var, low, high, references: 0 });
        self.slots[at as usize] = hash & !mask | index;
        Some(2 * index + sign)
    }

    #[cold]
    #[inline(never)]
    fn grow_and_make(&mut self, var: u32, low: Edge, high: Edge) -> Option<Edge> {
        if self.used >= self.limit {
            return self.interrupt(Interruption::Crowded);
        }
        if self.double().is_none() {
            return self.interrupt(Interruption::NoMemory);
        }
        self.link_all();
        self.cache.grow(self.capacity() / NODES_PER_ENTRY);
        self.make(var, low, high)
    }

    /// Doubles the capacity, if there is memory for it. The hash table is then empty.
    pub fn double(&mut self) -> Option<()> {
        let capacity = Some(2 * self.capacity()).filter(|&nodes| nodes <= self.most_nodes)?;
        try_reserve(&mut self.nodes, capacity)?;
        try_reserve(&mut self.marks, capacity / 64)?;
        try_reserve(&mut self.slots, 2 * capacity)?;
        self.marks.resize(capacity / 64, 0);
        self.slots.clear();
        self.slots.resize(2 * capacity, 0);
        Some(())
    }

    /// Stores a node, without entering it in the hash table. There must be room.
    #[inline]
    pub fn allocate(&mut self, node: Node) -> u32 {
        self.used += 1;
        if self.free == 0 {
            self.nodes.push(node);
            return self.nodes.len() as u32 - 1;
        }
        let index = self.free;
        self.free = std::mem::replace(&mut self.nodes[index as usize], node).low;
        index
    }

    /// Puts a node on the free list. The hash table is then stale until it is rebuilt.
    #[inline]
    pub fn release(&mut self, index: u32) {
        self.nodes[index as usize] = Node { var: FREE, low: self.free, high: 0, references: 0 };
        self.free = index;
        self.used -= 1;
    }

    /// Frees all nodes but the marked ones. The lowest indices will be used first.
    pub fn release_unmarked(&mut self) {
        self.free = 0;
        self.used = self.nodes.len();
        for index in (1..self.nodes.len() as u32).rev() {
            if !self.is_marked(2 * index) {
                self.release(index);
            }
        }
    }

    pub fn rebuild_hash_table(&mut self) {
        self.slots.fill(0);
        self.link_all();
    }

    /// Enters every node in the hash table, which must be empty.
    fn link_all(&mut self) {
        let mask = self.slots.len() as u32 - 1;
        for (index, node) in (0..).zip(&self.nodes).filter(|(_, node)| node.var < FREE) {
            let hash = hash(node.var, node.low, node.high);
            let mut at = hash & mask;
            while self.slots[at as usize] != 0 {
                at = (at + 1) & mask;
            }
            self.slots[at as usize] = hash & !mask | index;
        }
    }
}

#[inline]
pub(crate) fn hash(a: u32, b: u32, c: u32) -> u32 {
    let pair = (u64::from(b) << 32 | u64::from(c)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mixed = (pair ^ (pair >> 32) ^ u64::from(a)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    (mixed >> 32) as u32
}
