//! Rudell's sifting: each variable in turn moves through the order and stays where the diagrams
//! were smallest. Nodes are rewritten in place, so handles stay valid.

use crate::table::{Edge, FREE, Table};

/// A variable turns round once the diagrams are this many percent of their best size.
const MAX_GROWTH: usize = 115;

struct Sifter<'a> {
    table: &'a mut Table,
    /// Parents plus handles, per node.
    references: Vec<u32>,
    nodes_of: Vec<Vec<u32>>,
    moving: Vec<u32>,
}

impl Table {
    /// Sifts the variables with the most nodes first, until it has done about this much work.
    /// The table must hold no garbage.
    pub fn sift(&mut self, effort: u64) {
        let mut references = self.handles.clone();
        let mut nodes_of = vec![Vec::new(); self.level_of.len()];
        for (at, node) in self.nodes.iter().enumerate().skip(1).filter(|(_, n)| n.var != FREE) {
            references[node.low as usize / 2] += 1;
            references[node.high as usize / 2] += 1;
            nodes_of[node.var as usize].push(at as u32);
        }
        let mut vars = self.var_at.clone();
        vars.retain(|&var| nodes_of[var as usize].len() > 1);
        vars.sort_by_key(|&var| std::cmp::Reverse(nodes_of[var as usize].len()));
        let enough = self.work + effort;
        let mut sifter = Sifter { table: self, references, nodes_of, moving: Vec::new() };
        for var in vars {
            if sifter.table.work > enough {
                break;
            }
            sifter.place(var);
        }
    }
}

impl Sifter<'_> {
    fn place(&mut self, var: u32) {
        let start = self.table.level_of[var as usize];
        let last = self.table.var_at.len() as u32 - 1;
        let mut best = (self.table.used, start);
        for end in if start < last / 2 { [0, last] } else { [last, 0] } {
            while self.step(var, start) {}
            while self.table.used * 100 <= best.0 * MAX_GROWTH && self.step(var, end) {
                if self.table.used < best.0 {
                    best = (self.table.used, self.table.level_of[var as usize]);
                }
            }
        }
        while self.step(var, best.1) {}
    }

    /// Moves a variable one level towards `goal`, unless it is there or the budget is spent.
    fn step(&mut self, var: u32, goal: u32) -> bool {
        let level = self.table.level_of[var as usize];
        let moves = level != goal && self.table.check().is_ok();
        if moves {
            self.swap(if level < goal { level } else { level - 1 } as usize);
        }
        moves
    }

    /// Exchanges the variable at this level with the one below it.
    fn swap(&mut self, level: usize) {
        let (x, y) = (self.table.var_at[level], self.table.var_at[level + 1]);
        self.table.var_at.swap(level, level + 1);
        self.table.level_of.swap(x as usize, y as usize);
        self.table.work += 1 + self.nodes_of[x as usize].len() as u64 / 8;

        let mut moving = std::mem::take(&mut self.moving);
        let table = &*self.table;
        self.nodes_of[x as usize].retain(|&at| {
            let node = &table.nodes[at as usize];
            let stays = table.var(node.low) != y && table.var(node.high) != y;
            if !stays {
                moving.push(at);
            }
            stays
        });
        for &at in &moving {
            let old = self.table.nodes[at as usize];
            let (f00, f01) = self.table.split(old.low, y);
            let (f10, f11) = self.table.split(old.high, y);
            let (low, high) = (self.acquire(x, f00, f10), self.acquire(x, f01, f11));
            self.references[old.low as usize / 2] -= 1;
            self.references[old.high as usize / 2] -= 1;
            self.table.unlink(at);
            let node = &mut self.table.nodes[at as usize];
            (node.var, node.low, node.high) = (y, low, high);
            self.table.link(at);
        }
        if !moving.is_empty() {
            self.table.work += moving.len() as u64;
            self.drop_orphans(y);
            self.nodes_of[y as usize].append(&mut moving);
        }
        self.moving = moving;
    }

    fn acquire(&mut self, var: u32, low: Edge, high: Edge) -> Edge {
        let before = self.table.used;
        let edge = self.table.find_or_add(var, low, high);
        if self.table.used > before {
            self.references.resize(self.table.nodes.len(), 0);
            self.references[low as usize / 2] += 1;
            self.references[high as usize / 2] += 1;
            self.nodes_of[var as usize].push(edge / 2);
        }
        self.references[edge as usize / 2] += 1;
        edge
    }

    /// A swap orphans only nodes of the rising variable: their children have found new parents.
    fn drop_orphans(&mut self, var: u32) {
        self.nodes_of[var as usize].retain(|&at| {
            let alive = self.references[at as usize] > 0;
            if !alive {
                let node = self.table.nodes[at as usize];
                self.references[node.low as usize / 2] -= 1;
                self.references[node.high as usize / 2] -= 1;
                self.table.unlink(at);
                self.table.release(at);
            }
            alive
        });
    }
}
