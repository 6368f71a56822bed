//! The nodes, the hash table that keeps them unique, and garbage collection.
//!
//! An edge is a node's index times two, plus one if it is complemented. High edges never are.

use amc_limits::{Budget, Stop};

use crate::apply::Cache;

pub(crate) type Edge = u32;

pub(crate) const TRUE: Edge = 0;
pub(crate) const FALSE: Edge = 1;

/// The variable of a node on the free list.
pub(crate) const FREE: u32 = u32::MAX;

/// Edges leave three bits for the cache to name the operation.
pub(crate) const MAX_NODES: usize = 1 << 28;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub var: u32,
    pub low: Edge,
    pub high: Edge,
    /// The next node in its bucket or on the free list; 0 ends both.
    pub next: u32,
}

/// Variable 0 belongs to the terminal and lies below all others.
#[derive(Debug)]
pub(crate) struct Table {
    pub nodes: Vec<Node>,
    /// How many handles point to each node.
    pub handles: Vec<u32>,
    buckets: Vec<u32>,
    free: u32,
    /// Nodes in use, garbage included.
    pub used: usize,
    /// An operation that needs more nodes than this gives up, so that garbage can be collected.
    pub limit: usize,
    pub level_of: Vec<u32>,
    pub var_at: Vec<u32>,
    pub cache: Cache,
    pub budget: Budget,
    /// Recursive steps so far: a deterministic clock.
    pub work: u64,
    /// The reading of that clock at which operations stop.
    pub deadline: u64,
}

impl Table {
    pub fn new(budget: Budget) -> Self {
        Self {
            nodes: vec![Node { var: 0, low: TRUE, high: TRUE, next: 0 }],
            handles: vec![0],
            buckets: vec![0; 128],
            free: 0,
            used: 1,
            limit: 1 << 14,
            level_of: vec![u32::MAX],
            var_at: Vec::new(),
            cache: Cache::new(128),
            budget,
            work: 0,
            deadline: u64::MAX,
        }
    }

    pub fn check(&self) -> Result<(), Stop> {
        self.budget.check()?;
        match self.limit {
            0 => Err(Stop::Memory),
            _ if self.work >= self.deadline => Err(Stop::Timeout),
            _ => Ok(()),
        }
    }

    #[inline]
    pub fn var(&self, f: Edge) -> u32 {
        self.nodes[f as usize / 2].var
    }

    #[inline]
    pub fn level(&self, f: Edge) -> u32 {
        self.level_of[self.var(f) as usize]
    }

    /// The cofactors by a variable that is not below the top of `f`.
    #[inline]
    pub fn split(&self, f: Edge, var: u32) -> (Edge, Edge) {
        let node = &self.nodes[f as usize / 2];
        if node.var == var { (node.low ^ (f & 1), node.high ^ (f & 1)) } else { (f, f) }
    }

    /// `if var { high } else { low }`, or nothing if the table is at its limit.
    #[inline]
    pub fn make(&mut self, var: u32, low: Edge, high: Edge) -> Option<Edge> {
        (self.used < self.limit).then(|| self.find_or_add(var, low, high))
    }

    #[inline]
    pub fn find_or_add(&mut self, var: u32, low: Edge, high: Edge) -> Edge {
        if low == high {
            return low;
        }
        let sign = high & 1;
        let wanted = Node { var, low: low ^ sign, high: high ^ sign, next: 0 };
        let mut at = self.buckets[self.bucket(&wanted)];
        while at != 0 {
            let node = &self.nodes[at as usize];
            if (node.var, node.low, node.high) == (var, wanted.low, wanted.high) {
                return 2 * at + sign;
            }
            at = node.next;
        }
        if self.used >= self.buckets.len() {
            self.rehash(4 * self.buckets.len());
        }
        self.used += 1;
        let at = if self.free == 0 {
            self.nodes.push(wanted);
            self.handles.push(0);
            self.nodes.len() as u32 - 1
        } else {
            let at = self.free;
            self.free = std::mem::replace(&mut self.nodes[at as usize], wanted).next;
            at
        };
        self.link(at);
        2 * at + sign
    }

    #[inline]
    fn bucket(&self, node: &Node) -> usize {
        hash(node.var, node.low, node.high) & (self.buckets.len() - 1)
    }

    #[inline]
    pub fn link(&mut self, at: u32) {
        let bucket = self.bucket(&self.nodes[at as usize]);
        self.nodes[at as usize].next = std::mem::replace(&mut self.buckets[bucket], at);
    }

    pub fn unlink(&mut self, at: u32) {
        let node = self.nodes[at as usize];
        let bucket = self.bucket(&node);
        let mut before = self.buckets[bucket];
        if before == at {
            self.buckets[bucket] = node.next;
            return;
        }
        while self.nodes[before as usize].next != at {
            before = self.nodes[before as usize].next;
        }
        self.nodes[before as usize].next = node.next;
    }

    /// Puts a node that is in no bucket on the free list.
    pub fn release(&mut self, at: u32) {
        self.nodes[at as usize] = Node { var: FREE, low: 0, high: 0, next: self.free };
        self.free = at;
        self.used -= 1;
    }

    fn rehash(&mut self, size: usize) {
        self.buckets.clear();
        self.buckets.resize(size, 0);
        self.cache.grow(size);
        for at in 1..self.nodes.len() {
            if self.nodes[at].var != FREE {
                self.link(at as u32);
            }
        }
    }

    /// Frees the nodes that no handle reaches.
    pub fn collect(&mut self) {
        let mut live: Vec<bool> = self.handles.iter().map(|&count| count > 0).collect();
        let mut stack: Vec<usize> = (1..live.len()).filter(|&at| live[at]).collect();
        live[0] = true;
        while let Some(at) = stack.pop() {
            for child in [self.nodes[at].low, self.nodes[at].high] {
                if !std::mem::replace(&mut live[child as usize / 2], true) {
                    stack.push(child as usize / 2);
                }
            }
        }
        (self.free, self.used) = (0, self.nodes.len());
        for at in (1..live.len()).rev().filter(|&at| !live[at]) {
            self.release(at as u32);
        }
        self.rehash(self.buckets.len());
        self.cache.clear();
    }
}

#[inline]
pub(crate) fn hash(a: u32, b: u32, c: u32) -> usize {
    let mixed = (u64::from(b) << 32 | u64::from(c)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mixed = (mixed ^ (mixed >> 32) ^ u64::from(a)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    (mixed >> 32) as usize
}
