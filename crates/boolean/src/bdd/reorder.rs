//! Rudell's sifting: each variable in turn moves through the order and stays where the diagrams
//! were smallest. Nodes are rewritten in place, so handles stay valid.
//!
//! A swap makes only nodes of the sinking variable, so it looks for them in a small hash table of
//! its own. The table of all nodes is rebuilt once, at the end.

use crate::bdd::table::{Edge, FREE, Node, Table, hash};
use crate::tuning::MAX_GROWTH;

struct Sifter<'a> {
    table: &'a mut Table,
    /// The indices of each variable's nodes.
    nodes_of: Vec<Vec<u32>>,
    /// In a swap: the nodes of the sinking variable that have a child of the rising one.
    tangled: Vec<u32>,
    /// In a swap: the indices of the sinking variable's other nodes, by hash; 0 is an empty slot.
    slots: Vec<u32>,
}

impl Table {
    /// Sifts the variables with the most nodes first, until it has done about this many steps.
    /// The table must hold no garbage.
    pub fn sift(&mut self, effort: u64) {
        let mut nodes_of = vec![Vec::new(); self.level_of.len()];
        for (index, node) in (0..).zip(&self.nodes).filter(|(_, node)| node.var < FREE) {
            nodes_of[node.var as usize].push(index);
        }
        let mut vars = self.var_at.clone();
        let size = |var: u32| {
            let partner = self.is_tied.get(var as usize + 1).filter(|&&is_tied| is_tied);
            nodes_of[var as usize].len() + partner.map_or(0, |_| nodes_of[var as usize + 1].len())
        };
        vars.retain(|&var| !self.is_tied[var as usize] && size(var) > 1);
        vars.sort_by_key(|&var| std::cmp::Reverse(size(var)));

        self.count_parents(1);
        let enough = self.clock.steps + effort;
        let mut sifter = Sifter { table: self, nodes_of, tangled: Vec::new(), slots: Vec::new() };
        for var in vars {
            if sifter.table.clock.steps > enough {
                break;
            }
            sifter.place(var);
        }
        self.count_parents(-1);
        self.order_version += 1;
        self.rebuild_hash_table();
        self.cache.clear();
    }

    /// Adds each node's parents to its references, or takes them away again.
    fn count_parents(&mut self, change: i32) {
        for index in 1..self.nodes.len() {
            let node = self.nodes[index];
            if node.var != FREE {
                self.refer(node.low, change);
                self.refer(node.high, change);
            }
        }
    }

    #[inline]
    fn refer(&mut self, f: Edge, change: i32) {
        let references = &mut self.nodes[f as usize / 2].references;
        *references = references.wrapping_add_signed(change);
    }
}

impl Sifter<'_> {
    fn place(&mut self, var: u32) {
        let start = self.table.level_of[var as usize];
        let last = self.table.var_at.len() as u32 - 1;
        let (mut best_size, mut best_level) = (self.table.used, start);
        for end in if start < last / 2 { [0, last] } else { [last, 0] } {
            while self.step(var, start) {}
            while self.table.used * 100 <= best_size * MAX_GROWTH && self.step(var, end) {
                if self.table.used < best_size {
                    best_size = self.table.used;
                    best_level = self.table.level_of[var as usize];
                }
            }
        }
        while self.step(var, best_level) {}
    }

    /// Moves a variable past its neighbour towards `goal`, unless it is there or a limit is reached.
    /// Tied variables move as one.
    fn step(&mut self, var: u32, goal: u32) -> bool {
        let level = self.table.level_of[var as usize];
        if level == goal || self.table.clock.poll().is_err() {
            return false;
        }
        let (table, level) = (&*self.table, level as usize);
        let is_tied =
            |level: usize| table.var_at.get(level).is_some_and(|&it| table.is_tied[it as usize]);
        let top =
            if level < goal as usize { level } else { level - 1 - usize::from(is_tied(level - 1)) };
        let middle = top + 1 + usize::from(is_tied(top + 1));
        let end = middle + 1 + usize::from(is_tied(middle + 1));
        let swaps = (0..end - middle).flat_map(|risen| (top + risen..middle + risen).rev());
        end <= table.var_at.len() && swaps.into_iter().all(|level| self.swap(level).is_some())
    }

    /// Exchanges the variable at this level with the one below it, if there is memory for that.
    fn swap(&mut self, level: usize) -> Option<()> {
        let (x, y) = (self.table.var_at[level], self.table.var_at[level + 1]);
        let count = self.nodes_of[x as usize].len();
        while self.table.used + 2 * count > self.table.capacity() {
            self.table.double()?;
        }
        self.table.var_at.swap(level, level + 1);
        self.table.level_of.swap(x as usize, y as usize);
        self.table.clock.steps += 1 + count as u64 / 8;

        // A node of x that does not depend on y just sinks.
        let mut tangled = std::mem::take(&mut self.tangled);
        let table = &*self.table;
        let nodes = &mut self.nodes_of[x as usize];
        tangled.resize(count, 0);
        let mut sinking = 0;
        // Without a branch, which the processor could not predict.
        for at in 0..count {
            let index = nodes[at];
            let node = &table.nodes[index as usize];
            nodes[sinking] = index;
            tangled[at - sinking] = index;
            sinking += usize::from((table.var(node.low) != y) & (table.var(node.high) != y));
        }
        nodes.truncate(sinking);
        tangled.truncate(count - sinking);
        if !tangled.is_empty() {
            self.table.clock.steps += tangled.len() as u64;
            self.hash_nodes_of(x, 2 * tangled.len());
            for &index in &tangled {
                self.turn(index, x, y);
            }
            self.drop_orphans(y);
            self.nodes_of[y as usize].append(&mut tangled);
        }
        self.tangled = tangled;
        Some(())
    }

    /// Fills the small hash table, and leaves room for so many more.
    fn hash_nodes_of(&mut self, var: u32, more: usize) {
        let nodes = &self.nodes_of[var as usize];
        self.slots.clear();
        self.slots.resize((2 * (nodes.len() + more)).next_power_of_two(), 0);
        let mask = self.slots.len() - 1;
        for &index in nodes {
            let node = &self.table.nodes[index as usize];
            let mut at = hash(0, node.low, node.high) as usize & mask;
            while self.slots[at] != 0 {
                at = (at + 1) & mask;
            }
            self.slots[at] = index;
        }
    }

    /// Rewrites a node that tests x and then y as one that tests y and then x.
    fn turn(&mut self, index: u32, x: u32, y: u32) {
        let old = self.table.nodes[index as usize];
        let (f00, f01) = self.table.split(old.low, y);
        let (f10, f11) = self.table.split(old.high, y);
        let low = self.acquire(x, f00, f10);
        let high = self.acquire(x, f01, f11);
        self.table.refer(old.low, -1);
        self.table.refer(old.high, -1);
        let node = &mut self.table.nodes[index as usize];
        (node.var, node.low, node.high) = (y, low, high);
    }

    /// `if var { high } else { low }`, with one more reference.
    #[inline]
    fn acquire(&mut self, var: u32, low: Edge, high: Edge) -> Edge {
        if low == high {
            self.table.refer(low, 1);
            return low;
        }
        let sign = high & 1;
        let (low, high) = (low ^ sign, high ^ sign);
        let mask = self.slots.len() - 1;
        let mut at = hash(0, low, high) as usize & mask;
        while let index @ 1.. = self.slots[at] {
            let node = &mut self.table.nodes[index as usize];
            if (node.low, node.high) == (low, high) {
                node.references += 1;
                return 2 * index + sign;
            }
            at = (at + 1) & mask;
        }
        let index = self.table.allocate(Node { var, low, high, references: 1 });
        self.table.refer(low, 1);
        self.table.refer(high, 1);
        self.slots[at] = index;
        self.nodes_of[var as usize].push(index);
        2 * index + sign
    }

    /// A swap orphans only nodes of the rising variable: their children have found new parents.
    fn drop_orphans(&mut self, var: u32) {
        self.nodes_of[var as usize].retain(|&index| {
            let node = self.table.nodes[index as usize];
            if node.references == 0 {
                self.table.refer(node.low, -1);
                self.table.refer(node.high, -1);
                self.table.release(index);
            }
            node.references > 0
        });
    }
}
