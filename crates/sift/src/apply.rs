//! The recursive operations, and the cache that makes them polynomial.
//!
//! Each returns nothing if the table reaches its limit or the budget is spent. The manager then
//! collects garbage, perhaps reorders, and tries again.

use crate::table::{Edge, FALSE, TRUE, Table, hash};

const MAX_CACHE: usize = 1 << 21;

#[derive(Clone, Copy)]
enum Op {
    And = 1,
    Ite,
    AndExists,
    Compose,
    Restrict,
    Cofactor,
    Meets,
}

type Key = [u32; 3];

fn key(op: Op, f: Edge, g: u32, h: u32) -> Key {
    [f | (op as u32) << 29, g, h]
}

/// A lossy map from operands to results.
#[derive(Debug)]
pub(crate) struct Cache(Vec<(Key, Edge)>);

impl Cache {
    pub fn new(size: usize) -> Self {
        Self(vec![([0; 3], 0); size])
    }

    pub fn clear(&mut self) {
        self.0.fill(([0; 3], 0));
    }

    pub fn grow(&mut self, size: usize) {
        if size.min(MAX_CACHE) > self.0.len() {
            let old = std::mem::replace(self, Self::new(size.min(MAX_CACHE)));
            for (key, result) in old.0.into_iter().filter(|(key, _)| key[0] != 0) {
                self.put(key, result);
            }
        }
    }

    #[inline]
    fn slot(&self, [f, g, h]: Key) -> usize {
        hash(h, f, g) & (self.0.len() - 1)
    }

    #[inline]
    fn get(&self, key: Key) -> Option<Edge> {
        let (found, result) = self.0[self.slot(key)];
        (found == key).then_some(result)
    }

    #[inline]
    fn put(&mut self, key: Key, result: Edge) {
        let slot = self.slot(key);
        self.0[slot] = (key, result);
    }
}

impl Table {
    #[inline(always)]
    fn cached(&mut self, key: Key, work: impl FnOnce(&mut Self) -> Option<Edge>) -> Option<Edge> {
        if let Some(result) = self.cache.get(key) {
            return Some(result);
        }
        self.work += 1;
        if self.work.is_multiple_of(1 << 12) {
            self.check().ok()?;
            // Operations that make few nodes can still need a large cache.
            self.cache.grow((self.work as usize / 64).next_power_of_two().min(1 << 18));
        }
        let result = work(self)?;
        self.cache.put(key, result);
        Some(result)
    }

    #[inline]
    fn top(&self, f: Edge, g: Edge) -> u32 {
        self.var_at[self.level(f).min(self.level(g)) as usize]
    }

    pub fn and(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        let (f, g) = (f.min(g), f.max(g));
        if f == TRUE || f == g {
            return Some(g);
        }
        if f == FALSE || f == g ^ 1 {
            return Some(FALSE);
        }
        self.cached(key(Op::And, f, g, 0), |table| {
            let var = table.top(f, g);
            let ((f0, f1), (g0, g1)) = (table.split(f, var), table.split(g, var));
            let (low, high) = (table.and(f0, g0)?, table.and(f1, g1)?);
            table.make(var, low, high)
        })
    }

    fn or(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        Some(self.and(f ^ 1, g ^ 1)? ^ 1)
    }

    /// `TRUE` if `f & g` is satisfiable, and `FALSE` if not. Makes no node.
    pub fn meets(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        let (f, g) = (f.min(g), f.max(g));
        if f == FALSE || g == FALSE || f == g ^ 1 {
            return Some(FALSE);
        }
        if f == TRUE || f == g {
            return Some(TRUE);
        }
        self.cached(key(Op::Meets, f, g, 0), |table| {
            let var = table.top(f, g);
            let ((f0, f1), (g0, g1)) = (table.split(f, var), table.split(g, var));
            if table.meets(f0, g0)? == TRUE { Some(TRUE) } else { table.meets(f1, g1) }
        })
    }

    pub fn ite(&mut self, f: Edge, g: Edge, h: Edge) -> Option<Edge> {
        let (f, g, h) = if f & 1 == 0 { (f, g, h) } else { (f ^ 1, h, g) };
        if f == TRUE || g == h {
            return Some(g);
        }
        let g = if g | 1 == f | 1 { g & 1 } else { g };
        let h = if h | 1 == f | 1 { h & 1 ^ 1 } else { h };
        match (g, h) {
            (TRUE, _) => return self.or(f, h),
            (FALSE, _) => return self.and(f ^ 1, h),
            (_, TRUE) => return self.or(f ^ 1, g),
            (_, FALSE) => return self.and(f, g),
            _ => {}
        }
        let sign = g & 1;
        let (g, h) = (g ^ sign, h ^ sign);
        let result = self.cached(key(Op::Ite, f, g, h), |table| {
            let level = table.level(f).min(table.level(g)).min(table.level(h));
            let var = table.var_at[level as usize];
            let [(f0, f1), (g0, g1), (h0, h1)] = [f, g, h].map(|f| table.split(f, var));
            let (low, high) = (table.ite(f0, g0, h0)?, table.ite(f1, g1, h1)?);
            table.make(var, low, high)
        });
        Some(result? ^ sign)
    }

    /// What is left of a conjunction of literals from this level down.
    #[inline]
    fn cube_from(&self, mut cube: Edge, level: u32) -> Edge {
        while self.level(cube) < level {
            let (low, high) = self.split(cube, self.var(cube));
            cube = if low == FALSE { high } else { low };
        }
        cube
    }

    pub fn and_exists(&mut self, f: Edge, g: Edge, cube: Edge) -> Option<Edge> {
        let (f, g) = if f == g { (TRUE, g) } else { (f.min(g), f.max(g)) };
        if f == FALSE || g == FALSE || f == g ^ 1 {
            return Some(FALSE);
        }
        if g == TRUE {
            return Some(TRUE);
        }
        let var = self.top(f, g);
        let cube = self.cube_from(cube, self.level_of[var as usize]);
        if cube <= FALSE {
            return self.and(f, g);
        }
        self.cached(key(Op::AndExists, f, g, cube), |table| {
            let ((f0, f1), (g0, g1)) = (table.split(f, var), table.split(g, var));
            let quantified = table.var(cube) == var;
            let low = table.and_exists(f0, g0, cube)?;
            if quantified && low == TRUE {
                return Some(TRUE);
            }
            let high = table.and_exists(f1, g1, cube)?;
            if quantified { table.or(low, high) } else { table.make(var, low, high) }
        })
    }

    pub fn cofactor(&mut self, f: Edge, cube: Edge) -> Option<Edge> {
        if f <= FALSE {
            return Some(f);
        }
        let cube = self.cube_from(cube, self.level(f));
        if cube <= FALSE {
            return Some(f);
        }
        let result = self.cached(key(Op::Cofactor, f & !1, cube, 0), |table| {
            let var = table.var(f);
            let (f0, f1) = table.split(f & !1, var);
            match table.split(cube, var) {
                (FALSE, _) => table.cofactor(f1, cube),
                (_, FALSE) => table.cofactor(f0, cube),
                _ => {
                    let (low, high) = (table.cofactor(f0, cube)?, table.cofactor(f1, cube)?);
                    table.make(var, low, high)
                }
            }
        });
        Some(result? ^ (f & 1))
    }

    /// Coudert and Madre's `restrict`.
    pub fn restrict(&mut self, f: Edge, care: Edge) -> Option<Edge> {
        if f <= FALSE || care <= FALSE {
            return Some(f);
        }
        if f | 1 == care | 1 {
            return Some(f ^ care);
        }
        let result = self.cached(key(Op::Restrict, f & !1, care, 0), |table| {
            let var = table.top(f, care);
            let ((f0, f1), (c0, c1)) = (table.split(f & !1, var), table.split(care, var));
            if f0 == f1 {
                let either = table.or(c0, c1)?;
                table.restrict(f0, either)
            } else if c0 == FALSE {
                table.restrict(f1, c1)
            } else if c1 == FALSE {
                table.restrict(f0, c0)
            } else {
                let (low, high) = (table.restrict(f0, c0)?, table.restrict(f1, c1)?);
                table.make(var, low, high)
            }
        });
        Some(result? ^ (f & 1))
    }

    /// Replaces each variable that has an image. `id` names the images in the cache.
    pub fn compose(&mut self, f: Edge, images: &[Option<Edge>], id: u32) -> Option<Edge> {
        if f <= FALSE {
            return Some(f);
        }
        let result = self.cached(key(Op::Compose, f & !1, id, 0), |table| {
            let var = table.var(f);
            let (f0, f1) = table.split(f & !1, var);
            let (low, high) = (table.compose(f0, images, id)?, table.compose(f1, images, id)?);
            let image = match images.get(var as usize) {
                Some(&Some(image)) => image,
                _ => table.make(var, FALSE, TRUE)?,
            };
            table.ite(image, high, low)
        });
        Some(result? ^ (f & 1))
    }
}
