//! The owner of the nodes: its variables, its limits, and the diagrams that are built from nothing.

use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;

use amc_base::{Budget, Stop};

use crate::bdd::Bdd;
use crate::bdd::apply::Images;
use crate::bdd::clock::Clock;
use crate::bdd::store::Store;
use crate::bdd::table::{Edge, FALSE, TRUE, Table};

/// A variable, numbered from 0 in the order of creation. Its level may change; its number does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

/// A set of variables and the diagrams over them. Clones share both.
#[derive(Clone, Debug)]
pub struct Manager(Rc<RefCell<Store>>);

/// Functions to put in the place of variables, all at once. Keep it to reuse cached results.
#[derive(Debug)]
pub struct Substitution {
    id: u32,
    images: Vec<Option<Edge>>,
    /// Keeps the images alive.
    pairs: Vec<(Var, Bdd)>,
    /// The level below the lowest variable that is replaced, in some version of the order.
    end: Cell<Option<(u64, u32)>>,
}

impl Substitution {
    pub(crate) fn images(&self, table: &Table) -> Images<'_> {
        let end = match self.end.get() {
            Some((version, end)) if version == table.order_version => end,
            _ => self
                .pairs
                .iter()
                .fold(0, |end, (var, _)| end.max(table.level_of[var.0 as usize] + 1)),
        };
        self.end.set(Some((table.order_version, end)));
        Images { id: self.id, of_var: &self.images, end }
    }
}

impl Manager {
    /// A manager that improves its order whenever the diagrams have grown.
    pub fn new(budget: &Budget) -> Self {
        Self(Rc::new(RefCell::new(Store::new(Clock::new(budget.clone()), true))))
    }

    /// A manager whose order changes only at [`Manager::reorder`].
    pub fn with_fixed_order(budget: &Budget) -> Self {
        Self(Rc::new(RefCell::new(Store::new(Clock::new(budget.clone()), false))))
    }

    #[inline]
    pub(crate) fn table(&self) -> RefMut<'_, Table> {
        RefMut::map(self.0.borrow_mut(), |store| &mut store.table)
    }

    #[inline]
    pub(crate) fn run(&self, operation: impl Fn(&mut Table) -> Option<Edge>) -> Result<Bdd, Stop> {
        let edge = self.0.borrow_mut().run(operation)?;
        Ok(Bdd::new(self, edge))
    }

    /// What an operation gives where it cannot return its failure: `false`, until [`Manager::check`].
    #[inline]
    pub(crate) fn unchecked(&self, result: Result<Bdd, Stop>) -> Bdd {
        result.unwrap_or_else(|_| self.constant(false))
    }

    /// Fails if a limit is reached, in which case results that were no `Result` may be wrong.
    pub fn check(&self) -> Result<(), Stop> {
        self.table().clock.check()
    }

    /// Calls `tick` after every [`STEPS_PER_TICK`](crate::STEPS_PER_TICK) steps, even within an
    /// operation. It may block or cancel the budget, but must not use this manager.
    pub fn on_tick(&self, tick: impl Fn() + 'static) {
        self.table().clock.on_tick = Some(Box::new(tick));
    }

    /// The recursive steps so far: a deterministic measure of the work done.
    pub fn work(&self) -> u64 {
        self.table().clock.steps
    }

    /// Behaves as if time were up once this much more [work](Self::work) is done.
    pub fn limit_work(&self, steps: u64) {
        let clock = &mut self.table().clock;
        clock.set_deadline(clock.deadline().min(clock.steps.saturating_add(steps)));
    }

    /// The result of `task`, or none if it takes more than so many steps.
    pub fn attempt<T>(
        &self,
        steps: u64,
        task: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let outer = self.table().clock.deadline();
        self.limit_work(steps);
        let result = task();
        let is_cut_short = self.check().is_err();
        self.table().clock.set_deadline(outer);
        self.check()?;
        if is_cut_short { Ok(None) } else { result.map(Some) }
    }

    /// The most nodes that were in use at one time.
    pub fn peak_nodes(&self) -> usize {
        self.table().nodes.len()
    }

    /// A new variable at the bottom of the order.
    pub fn new_var(&self) -> Var {
        let level = self.table().var_at.len();
        self.new_var_at(level)
    }

    /// A new variable at this level; those from there on move down.
    pub fn new_var_at(&self, level: usize) -> Var {
        let table = &mut *self.table();
        let var = table.level_of.len() as u32;
        table.level_of.push(0);
        table.is_tied.push(false);
        table.var_at.insert(level, var);
        table.order_version += 1;
        for (level, &var) in table.var_at.iter().enumerate().skip(level) {
            table.level_of[var as usize] = level as u32;
        }
        Var(var)
    }

    /// Two new variables at this level, which no reordering parts. The second follows in number.
    pub fn new_pair_at(&self, level: usize) -> Var {
        let (first, second) = (self.new_var_at(level), self.new_var_at(level + 1));
        self.table().is_tied[second.0 as usize] = true;
        first
    }

    /// Such a pair at the bottom of the order.
    pub fn new_pair(&self) -> Var {
        let level = self.table().var_at.len();
        self.new_pair_at(level)
    }

    /// A new variable just below the lowest of `others`, or at the top if there are none.
    pub fn new_var_below(&self, others: impl IntoIterator<Item = Var>) -> Var {
        self.new_var_at(others.into_iter().fold(0, |level, var| level.max(self.level(var) + 1)))
    }

    /// The present place of a variable in the order, 0 being the top.
    pub fn level(&self, var: Var) -> usize {
        self.table().level_of[var.0 as usize] as usize
    }

    /// Whether the order changes by itself.
    pub fn reorders(&self) -> bool {
        self.0.borrow().reorders
    }

    /// Looks for a better order now.
    pub fn reorder(&self) {
        self.0.borrow_mut().reorder();
    }

    pub fn constant(&self, value: bool) -> Bdd {
        Bdd::new(self, if value { TRUE } else { FALSE })
    }

    /// A literal is made even after the budget has ended, so that it always has its variable.
    pub fn literal(&self, var: Var, value: bool) -> Bdd {
        let mut table = self.table();
        let limit = std::mem::replace(&mut table.limit, usize::MAX);
        let edge = table.make(var.0, FALSE, TRUE);
        table.limit = limit;
        drop(table);
        match edge {
            Some(edge) => Bdd::new(self, edge ^ u32::from(!value)),
            None => self.cube([(var, value)]),
        }
    }

    /// The conjunction of these literals.
    pub fn cube(&self, literals: impl IntoIterator<Item = (Var, bool)>) -> Bdd {
        self.unchecked(self.try_cube(literals))
    }

    /// A set of variables, in the form that quantifiers take.
    pub fn set(&self, vars: impl IntoIterator<Item = Var>) -> Bdd {
        self.unchecked(self.try_set(vars))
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

    /// Each variable may occur once.
    pub fn substitution(&self, pairs: impl IntoIterator<Item = (Var, Bdd)>) -> Substitution {
        let pairs: Vec<(Var, Bdd)> = pairs.into_iter().collect();
        let mut images = Vec::new();
        for (var, image) in &pairs {
            images.resize(images.len().max(var.0 as usize + 1), None);
            images[var.0 as usize] = Some(image.edge);
        }
        let mut store = self.0.borrow_mut();
        store.substitutions += 1;
        Substitution { id: store.substitutions, images, pairs, end: Cell::new(None) }
    }
}
