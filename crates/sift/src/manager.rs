//! The owner of the nodes. It creates variables, and decides when to collect and when to reorder.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use amc_limits::{Budget, Stop};

use crate::Bdd;
use crate::table::{Edge, FALSE, MAX_NODES, TRUE, Table};

/// Up to this many nodes, the table doubles at each collection whether or not it must.
const ROOMY: usize = 1 << 19;

/// Fewer live nodes than this are not worth reordering.
const FIRST_SIFT: usize = 3000;

/// The work that one reordering may do, for each live node and for each step since the last one.
const SIFT_PER_NODE: u64 = 300;
const SIFT_PER_STEP: u64 = 4;

/// A generous bound on the stack that operations use per variable.
const STACK_PER_LEVEL: usize = 1024;

/// A variable. Its place in the order may change; its number does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub(crate) u32);

#[derive(Debug)]
pub(crate) struct Shared {
    pub table: RefCell<Table>,
    /// The number of live nodes at which to reorder next.
    next_sift: Cell<usize>,
    /// The table's clock when it was last reordered.
    sifted_at: Cell<u64>,
    substitutions: Cell<u32>,
}

/// A set of variables and the diagrams over them. Clones share both.
#[derive(Clone, Debug)]
pub struct Manager(pub(crate) Rc<Shared>);

/// Functions to put in the place of variables, all at once.
#[derive(Debug)]
pub struct Substitution {
    pub(crate) id: u32,
    pub(crate) images: Vec<Option<Edge>>,
    _keep_alive: Vec<Bdd>,
}

impl Manager {
    pub fn new(budget: &Budget) -> Self {
        Self(Rc::new(Shared {
            table: RefCell::new(Table::new(budget.clone())),
            next_sift: Cell::new(FIRST_SIFT),
            sifted_at: Cell::new(0),
            substitutions: Cell::new(0),
        }))
    }

    /// Fails if the budget is spent, in which case results so far may be wrong.
    pub fn check(&self) -> Result<(), Stop> {
        self.0.table.borrow().check()
    }

    /// Behaves as if time were up once this much more [work](Self::work) is done.
    pub fn limit_work(&self, steps: u64) {
        let table = &mut *self.0.table.borrow_mut();
        table.deadline = table.deadline.min(table.work.saturating_add(steps));
    }

    /// A deterministic measure of the work done so far.
    pub fn work(&self) -> u64 {
        self.0.table.borrow().work
    }

    /// The most nodes that were in use at one time.
    pub fn peak_nodes(&self) -> usize {
        self.0.table.borrow().nodes.len()
    }

    pub fn constant(&self, value: bool) -> Bdd {
        Bdd::new(self, if value { TRUE } else { FALSE })
    }

    /// A new variable at the bottom of the order.
    pub fn new_var(&self) -> Var {
        let level = self.0.table.borrow().var_at.len();
        self.new_var_at(level)
    }

    /// A new variable at this level; those from there on move down.
    pub fn new_var_at(&self, level: usize) -> Var {
        let table = &mut *self.0.table.borrow_mut();
        let var = table.level_of.len() as u32;
        table.level_of.push(0);
        table.var_at.insert(level, var);
        for (level, &var) in table.var_at.iter().enumerate().skip(level) {
            table.level_of[var as usize] = level as u32;
        }
        Var(var)
    }

    /// A new variable just below the lowest of `others`, or at the top if there are none.
    pub fn new_var_below(&self, others: impl IntoIterator<Item = Var>) -> Var {
        self.new_var_at(others.into_iter().map(|var| self.level(var) + 1).max().unwrap_or(0))
    }

    /// The present place of a variable in the order, 0 being the top.
    pub fn level(&self, var: Var) -> usize {
        self.0.table.borrow().level_of[var.0 as usize] as usize
    }

    pub fn literal(&self, var: Var, value: bool) -> Bdd {
        let edge = self.0.table.borrow_mut().find_or_add(var.0, FALSE, TRUE);
        Bdd::new(self, edge ^ u32::from(!value))
    }

    /// The conjunction of these literals.
    pub fn cube(&self, literals: impl IntoIterator<Item = (Var, bool)>) -> Bdd {
        self.all(literals.into_iter().map(|(var, value)| self.literal(var, value)))
    }

    /// A set of variables, in the form that quantifiers take.
    pub fn set(&self, vars: impl IntoIterator<Item = Var>) -> Bdd {
        self.cube(vars.into_iter().map(|var| (var, true)))
    }

    /// The cube in which `bits`, least significant first, spell `value`.
    pub fn number(&self, bits: &[Var], value: usize) -> Bdd {
        self.cube(bits.iter().enumerate().map(|(at, &var)| (var, value >> at & 1 == 1)))
    }

    /// The conjunction, taken in pairs so that long lists do not cost quadratic time.
    pub fn all(&self, parts: impl IntoIterator<Item = Bdd>) -> Bdd {
        let mut parts: Vec<Bdd> = parts.into_iter().collect();
        while parts.len() > 1 {
            parts = parts.chunks(2).map(|pair| &pair[0] & &pair[pair.len() - 1]).collect();
        }
        parts.pop().unwrap_or_else(|| self.constant(true))
    }

    pub fn any(&self, parts: impl IntoIterator<Item = Bdd>) -> Bdd {
        !self.all(parts.into_iter().map(|part| !part))
    }

    pub fn substitution(&self, pairs: impl IntoIterator<Item = (Var, Bdd)>) -> Substitution {
        let (mut images, mut kept) = (Vec::new(), Vec::new());
        for (var, image) in pairs {
            images.resize(images.len().max(var.0 as usize + 1), None);
            images[var.0 as usize] = Some(image.edge);
            kept.push(image);
        }
        let id = self.0.substitutions.replace(self.0.substitutions.get() + 1);
        Substitution { id, images, _keep_alive: kept }
    }

    /// Looks for a better order now.
    pub fn reorder(&self) {
        let table = &mut *self.0.table.borrow_mut();
        table.collect();
        self.sift(table);
    }

    fn sift(&self, table: &mut Table) {
        let (before, since) = (table.used, table.work - self.0.sifted_at.get());
        table.sift(SIFT_PER_NODE * table.used as u64 + SIFT_PER_STEP * since);
        self.0.sifted_at.set(table.work);
        // An order that hardly improved is likely to stay good for longer.
        let patience = if 4 * table.used > 3 * before { 3 } else { 2 };
        self.0.next_sift.set(FIRST_SIFT.max(patience * table.used));
    }

    /// Runs an operation, making room for it as often as it takes.
    pub(crate) fn run(&self, operation: impl Fn(&mut Table) -> Option<Edge>) -> Bdd {
        let mut table = self.0.table.borrow_mut();
        let stack = (table.var_at.len() + 32) * STACK_PER_LEVEL;
        let mut retried = false;
        table.work += 1;
        let edge = loop {
            if table.check().is_err() {
                break FALSE;
            }
            if let Some(edge) = stacker::maybe_grow(stack, 2 * stack, || operation(&mut table)) {
                break edge;
            }
            if table.check().is_ok() {
                self.make_room(&mut table, std::mem::replace(&mut retried, true));
            }
        };
        drop(table);
        Bdd::new(self, edge)
    }

    fn make_room(&self, table: &mut Table, retried: bool) {
        table.collect();
        if table.used >= self.0.next_sift.get() {
            self.sift(table);
        }
        if retried || table.limit < ROOMY {
            table.limit *= 2;
        }
        table.limit = table.limit.max(3 * table.used);
        if table.limit > MAX_NODES / 2 {
            table.limit = 0;
        }
    }
}
