//! Walks over the nodes: those of one diagram, and all that are alive, to collect the garbage.

use crate::bdd::table::{Edge, FALSE, Table};

#[inline]
fn is_marked(marks: &[u64], f: Edge) -> bool {
    marks[f as usize / 128] >> (f / 2 % 64) & 1 == 1
}

impl Table {
    #[inline]
    pub fn is_marked(&self, f: Edge) -> bool {
        is_marked(&self.marks, f)
    }

    /// Marks a node, and tells whether it is an inner one that was not marked before.
    #[inline]
    fn mark(&mut self, f: Edge) -> bool {
        let is_new = f > FALSE && !self.is_marked(f);
        self.marks[f as usize / 128] |= 1 << (f / 2 % 64);
        is_new
    }

    /// An edge to each inner node of a diagram.
    pub fn nodes_of(&mut self, root: Edge) -> Vec<Edge> {
        let mut found = Vec::new();
        if self.mark(root) {
            found.push(root);
        }
        // Breadth first, so that the processor can wait for several nodes at once.
        let mut done = 0;
        while let Some(&f) = found.get(done) {
            let node = *self.node(f);
            for child in [node.low, node.high] {
                if self.mark(child) {
                    found.push(child);
                }
            }
            done += 1;
        }
        self.marks[0] = 0;
        for &f in &found {
            self.marks[f as usize / 128] = 0;
        }
        found
    }

    /// Frees the nodes that no handle reaches. Cached results about the others are kept.
    pub fn collect_garbage(&mut self) {
        self.marks[0] = 1;
        let mut stack = Vec::new();
        for root in (1..self.nodes.len() as u32).map(|index| 2 * index) {
            if self.node(root).references > 0 && self.mark(root) {
                stack.push(root);
            }
            while let Some(f) = stack.pop() {
                let node = *self.node(f);
                for child in [node.low, node.high] {
                    if self.mark(child) {
                        stack.push(child);
                    }
                }
            }
        }
        self.release_unmarked();
        self.rebuild_hash_table();
        self.cache.retain(|f| is_marked(&self.marks, f));
        self.marks.fill(0);
    }
}
