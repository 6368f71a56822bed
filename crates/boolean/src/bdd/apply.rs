//! The recursive operations.
//!
//! Each returns nothing if it is [interrupted](Interruption). The manager then removes the cause,
//! if it can, and tries again.

use amc_base::Stop;

use crate::bdd::cache::{Binary, Key};
use crate::bdd::table::{Edge, FALSE, Interruption, TRUE, Table};
use crate::tuning::{BUSY_CACHE, STEPS_PER_ENTRY};

/// A substitution, as [`Table::compose`] needs it.
pub(crate) struct Images<'a> {
    /// Names it in the cache.
    pub id: u32,
    pub of_var: &'a [Option<Edge>],
    /// No variable from this level down has an image.
    pub end: u32,
}

/// Roughly where the stack ends now. It grows towards lower addresses.
#[inline(always)]
pub(crate) fn stack_pointer() -> usize {
    let local = 0u8;
    (&raw const local).addr()
}

impl Table {
    #[inline(always)]
    fn cached(&mut self, key: Key, step: impl FnOnce(&mut Self) -> Option<Edge>) -> Option<Edge> {
        let hash = key.hash();
        if let Some(result) = self.cache.get(key, hash) {
            return Some(result);
        }
        self.clock.steps += 1;
        if self.clock.steps >= self.clock.next_poll || stack_pointer() < self.clock.stack_floor {
            self.may_go_on()?;
        }
        let result = step(self)?;
        self.cache.put(key, hash, result);
        Some(result)
    }

    #[cold]
    #[inline(never)]
    fn may_go_on(&mut self) -> Option<()> {
        if let Err(why) = self.poll() {
            return self.interrupt(Interruption::Stopped(why));
        }
        if stack_pointer() < self.clock.stack_floor {
            return self.interrupt(Interruption::NoStack);
        }
        Some(())
    }

    /// Reports the ticks that are due, lets the cache keep up with the work, and checks the limits.
    #[cold]
    pub fn poll(&mut self) -> Result<(), Stop> {
        let length = self.cache.len();
        if length < BUSY_CACHE && self.clock.steps >= length as u64 * STEPS_PER_ENTRY {
            self.cache.grow(2 * length);
        }
        self.clock.poll()
    }

    /// The higher of the top variables of two diagrams.
    #[inline]
    fn top(&self, f: Edge, g: Edge) -> u32 {
        if self.level(f) <= self.level(g) { self.var(f) } else { self.var(g) }
    }

    /// Its easy cases are inlined, since they end half of the calls.
    #[inline(always)]
    pub fn and(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        let (f, g) = (f.min(g), f.max(g));
        if f == TRUE || f == g {
            return Some(g);
        }
        if f == FALSE || f == g ^ 1 {
            return Some(FALSE);
        }
        self.and_of_nodes(f, g)
    }

    fn and_of_nodes(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        self.cached(Key::binary(Binary::And, f, g), |table| {
            let var = table.top(f, g);
            let ((f0, f1), (g0, g1)) = (table.split(f, var), table.split(g, var));
            let low = table.and(f0, g0)?;
            let high = table.and(f1, g1)?;
            // Often one operand implies the other, and its node need not be looked for.
            if (low, high) == (f0, f1) {
                Some(f)
            } else if (low, high) == (g0, g1) {
                Some(g)
            } else {
                table.make(var, low, high)
            }
        })
    }

    #[inline(always)]
    pub fn or(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        Some(self.and(f ^ 1, g ^ 1)? ^ 1)
    }

    pub fn xor(&mut self, f: Edge, g: Edge) -> Option<Edge> {
        let sign = (f ^ g) & 1;
        let (f, g) = (f.min(g) & !1, f.max(g) & !1);
        if f == g {
            return Some(FALSE ^ sign);
        }
        if f == TRUE {
            return Some(g ^ 1 ^ sign);
        }
        let result = self.cached(Key::binary(Binary::Xor, f, g), |table| {
            let var = table.top(f, g);
            let ((f0, f1), (g0, g1)) = (table.split(f, var), table.split(g, var));
            let low = table.xor(f0, g0)?;
            let high = table.xor(f1, g1)?;
            table.make(var, low, high)
        });
        Some(result? ^ sign)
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
        self.cached(Key::binary(Binary::Meets, f, g), |table| {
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
        // Within its branches, the condition is a constant.
        let g = if g | 1 == f | 1 { g & 1 } else { g };
        let h = if h | 1 == f | 1 { h & 1 ^ 1 } else { h };
        match (g, h) {
            (TRUE, _) => return self.or(f, h),
            (FALSE, _) => return self.and(f ^ 1, h),
            (_, TRUE) => return self.or(f ^ 1, g),
            (_, FALSE) => return self.and(f, g),
            _ if g == h ^ 1 => return self.xor(f, h),
            _ => {}
        }
        let sign = g & 1;
        let (g, h) = (g ^ sign, h ^ sign);
        let result = self.cached(Key::ite(f, g, h), |table| {
            let level = table.level(f).min(table.level(g)).min(table.level(h));
            let var = table.var_at[level as usize];
            let (f0, f1) = table.split(f, var);
            let (g0, g1) = table.split(g, var);
            let (h0, h1) = table.split(h, var);
            let low = table.ite(f0, g0, h0)?;
            let high = table.ite(f1, g1, h1)?;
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

    #[inline(always)]
    pub fn and_exists(&mut self, f: Edge, g: Edge, cube: Edge) -> Option<Edge> {
        let (f, g) = if f == g { (TRUE, g) } else { (f.min(g), f.max(g)) };
        if f == FALSE || g == FALSE || f == g ^ 1 {
            return Some(FALSE);
        }
        if g == TRUE {
            return Some(TRUE);
        }
        self.and_exists_of_nodes(f, g, cube)
    }

    fn and_exists_of_nodes(&mut self, f: Edge, g: Edge, cube: Edge) -> Option<Edge> {
        let cube = self.cube_from(cube, self.level(f).min(self.level(g)));
        if cube <= FALSE {
            return self.and(f, g);
        }
        self.cached(Key::and_exists(f, g, cube), |table| {
            let var = table.top(f, g);
            let ((f0, f1), (g0, g1)) = (table.split(f, var), table.split(g, var));
            if table.var(cube) != var {
                let low = table.and_exists(f0, g0, cube)?;
                let high = table.and_exists(f1, g1, cube)?;
                return table.make(var, low, high);
            }
            let rest = table.node(cube).high;
            let low = table.and_exists(f0, g0, rest)?;
            // An operand that equals `low` has no variable to quantify, and bounds the other branch.
            if low == TRUE || low == f1 || low == g1 {
                return Some(low);
            }
            let high = table.and_exists(f1, g1, rest)?;
            table.or(low, high)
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
        let result = self.cached(Key::binary(Binary::Cofactor, f & !1, cube), |table| {
            let var = table.var(f);
            let (f0, f1) = table.split(f & !1, var);
            match table.split(cube, var) {
                (FALSE, _) => table.cofactor(f1, cube),
                (_, FALSE) => table.cofactor(f0, cube),
                _ => {
                    let low = table.cofactor(f0, cube)?;
                    let high = table.cofactor(f1, cube)?;
                    if (low, high) == (f0, f1) { Some(f & !1) } else { table.make(var, low, high) }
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
        let result = self.cached(Key::binary(Binary::Restrict, f & !1, care), |table| {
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
                let low = table.restrict(f0, c0)?;
                let high = table.restrict(f1, c1)?;
                table.make(var, low, high)
            }
        });
        Some(result? ^ (f & 1))
    }

    /// Replaces each variable that has an image.
    pub fn compose(&mut self, f: Edge, images: &Images<'_>) -> Option<Edge> {
        if self.level(f) >= images.end {
            return Some(f);
        }
        let result = self.cached(Key::binary(Binary::Compose, f & !1, images.id), |table| {
            let node = *table.node(f);
            let low = table.compose(node.low, images)?;
            let high = table.compose(node.high, images)?;
            let below = table.level(low).min(table.level(high));
            let image = match images.of_var.get(node.var as usize) {
                Some(&Some(image)) => image,
                _ if table.level(f) < below => return table.make(node.var, low, high),
                _ => table.make(node.var, FALSE, TRUE)?,
            };
            // A renaming that keeps the order, as from one state to the next, needs no `ite`.
            let var = table.var(image);
            if table.level(image) < below && table.split(image, var) == (FALSE, TRUE) {
                table.make(var, low, high)
            } else {
                table.ite(image, high, low)
            }
        });
        Some(result? ^ (f & 1))
    }
}
