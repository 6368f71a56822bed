//! Binary decision diagrams that obey a [`Budget`], over OxiDD.
//!
//! A [`Manager`] is cheap to start and grows with the work. Its variables are numbered from 0 in
//! their fixed order, 0 on top. Every operation ends soon after the budget does.
//!
//! The symbolic model checker uses it: it keeps a few long-lived managers with fixed orders. Word
//! automata and synthesis use `amc-sift`, since they need a manager per formula and reordering in
//! mid-operation, while an OxiDD manager starts two threads and does not sift.
//!
//! This crate is internal to `amc`: use `amc-solver`.

mod cache;
mod recursions;
mod store;
#[cfg(test)]
mod tests;

use std::cell::Cell;

use amc_limits::{Budget, Stop};
use oxidd_core::function::{BooleanFunction, Function as _, FunctionSubst};
use oxidd_core::util::{AllocResult, Subst};
use oxidd_core::{HasApplyCache, Manager as _, ManagerRef};
use oxidd_rules_bdd::complement_edge::EdgeTag;
use rustc_hash::FxHashSet;

use crate::cache::Cache;
use crate::recursions::{CONSTANT, level, split};
use crate::store::{Function, Shared, Store};

/// The recursive steps between two looks at the budget; a step takes about 100 ns.
pub const STEPS_PER_TICK: u64 = 1 << 12;

/// Garbage is left alone below this many nodes, since collecting it empties the cache.
const FIRST_COLLECTION: usize = 1 << 22;

/// A Boolean function. Equal functions of one manager are `==`, and `!` is free.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bdd(Function);

impl Bdd {
    pub fn is_false(&self) -> bool {
        !self.0.satisfiable()
    }

    pub fn is_true(&self) -> bool {
        self.0.valid()
    }

    /// The top variable, and the function with it true and with it false; none for a constant.
    pub fn branch(&self) -> Option<(u32, Bdd, Bdd)> {
        let (high, low) = self.0.cofactors()?;
        Some((self.0.with_manager_shared(|store, f| level(store, f)), Bdd(high), Bdd(low)))
    }

    /// The value under an assignment.
    pub fn eval(&self, mut assignment: impl FnMut(u32) -> bool) -> bool {
        self.0.with_manager_shared(|store, f| {
            let mut f = f;
            while level(store, f) != CONSTANT {
                let top = level(store, f);
                let (high, low) = split(store, f, top);
                f = if assignment(top) { high } else { low };
            }
            recursions::value(store, f) == Some(true)
        })
    }

    /// The true variables, in order, of the least satisfying assignment.
    pub fn pick(&self) -> Option<Vec<u32>> {
        let (mut rest, mut chosen) = (self.clone(), Vec::new());
        while let Some((var, high, low)) = rest.branch() {
            chosen.extend(low.is_false().then_some(var));
            rest = if low.is_false() { high } else { low };
        }
        rest.is_true().then_some(chosen)
    }

    /// The number of inner nodes.
    pub fn size(&self) -> usize {
        self.levels().len()
    }

    /// The variables that it depends on, in order.
    pub fn support(&self) -> Vec<u32> {
        let mut levels = self.levels();
        levels.sort_unstable();
        levels.dedup();
        levels
    }

    fn levels(&self) -> Vec<u32> {
        self.0.with_manager_shared(|store, root| {
            let (mut stack, mut seen, mut levels) = (vec![root], FxHashSet::default(), Vec::new());
            while let Some(f) = stack.pop() {
                let top = level(store, f);
                if top != CONSTANT && seen.insert(f.with_tag(EdgeTag::None)) {
                    levels.push(top);
                    stack.extend(<[_; 2]>::from(split(store, f, top)));
                }
            }
            levels
        })
    }
}

impl std::ops::Not for &Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        Bdd(self.0.not().expect("negation only flips a tag"))
    }
}

impl std::ops::Not for Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        !&self
    }
}

impl std::fmt::Debug for Bdd {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Bdd({} nodes)", self.size())
    }
}

/// Functions to put in the place of variables, all at once. Keep it to reuse cached results.
pub struct Substitution(Subst<Function>);

impl Substitution {
    /// Each variable may occur once.
    pub fn new(pairs: impl IntoIterator<Item = (u32, Bdd)>) -> Self {
        let (vars, functions): (Vec<_>, Vec<_>) = pairs.into_iter().map(|(v, f)| (v, f.0)).unzip();
        Self(Subst::new(vars, functions))
    }
}

/// The owner of the nodes, for one thread at a time. It starts two idle threads, so share one
/// among many small jobs.
pub struct Manager {
    shared: Shared,
    budget: Budget,
    vars: Cell<u32>,
    /// The step count at which to look at the garbage, and the node count at which to collect it.
    collection: Cell<(u64, usize)>,
}

impl Manager {
    pub fn new(budget: &Budget) -> Self {
        Self::with_tick(budget, || {})
    }

    /// A manager that calls `tick` every [`STEPS_PER_TICK`] steps, even within an operation.
    /// Cancelling a child budget from there limits the effort deterministically.
    pub fn with_tick(budget: &Budget, tick: impl Fn() + Send + Sync + 'static) -> Self {
        Self {
            shared: store::open(Cache::new(budget.clone(), Box::new(tick))),
            budget: budget.clone(),
            vars: Cell::new(0),
            collection: Cell::new((FIRST_COLLECTION as u64, FIRST_COLLECTION)),
        }
    }

    /// Adds variables below the present ones and returns the first. It empties the cache.
    pub fn add_vars(&self, count: u32) -> u32 {
        self.vars.set(self.vars.get() + count);
        self.shared.with_manager_exclusive(|store| store.add_vars(count).start)
    }

    /// The recursive steps so far: a deterministic measure of effort.
    pub fn steps(&self) -> u64 {
        self.shared.with_manager_shared(|store| store.apply_cache().steps())
    }

    /// The result of `work`, or none if it takes more than about so many steps.
    pub fn attempt<T>(
        &self,
        steps: u64,
        work: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let outer = self.shared.with_manager_shared(|store| store.apply_cache().limit());
        let set_limit =
            |limit| self.shared.with_manager_shared(|s| s.apply_cache().set_limit(limit));
        set_limit(outer.min(self.steps().saturating_add(steps)));
        let result = work();
        set_limit(outer);
        match result {
            Err(Stop::Cancelled) if self.budget.check().is_ok() && self.steps() < outer => Ok(None),
            result => result.map(Some),
        }
    }

    pub fn constant(&self, value: bool) -> Bdd {
        let make = |store: &Store<'_>| if value { Function::t(store) } else { Function::f(store) };
        Bdd(self.shared.with_manager_shared(make))
    }

    pub fn var(&self, var: u32) -> Result<Bdd, Stop> {
        self.run(|store| Function::var(store, var))
    }

    /// The conjunction of the variables, which is how a set of them is given to a quantifier.
    pub fn cube(&self, vars: impl IntoIterator<Item = u32>) -> Result<Bdd, Stop> {
        self.assignment(vars.into_iter().map(|var| (var, true)))
    }

    /// The conjunction of the literals.
    pub fn assignment(&self, literals: impl IntoIterator<Item = (u32, bool)>) -> Result<Bdd, Stop> {
        let mut literals: Vec<_> = literals.into_iter().collect();
        literals.sort_unstable();
        literals.iter().rev().try_fold(self.constant(true), |below, &(var, sign)| {
            let var = self.var(var)?;
            self.and(&if sign { var } else { !var }, &below)
        })
    }

    pub fn and(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        self.run(|_| f.0.and(&g.0))
    }

    pub fn or(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        self.run(|_| f.0.or(&g.0))
    }

    /// `f & !g`.
    pub fn minus(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        self.run(|_| g.0.imp_strict(&f.0))
    }

    pub fn xor(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        self.run(|_| f.0.xor(&g.0))
    }

    pub fn iff(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Stop> {
        self.run(|_| f.0.equiv(&g.0))
    }

    pub fn ite(&self, condition: &Bdd, then: &Bdd, otherwise: &Bdd) -> Result<Bdd, Stop> {
        self.run(|_| condition.0.ite(&then.0, &otherwise.0))
    }

    pub fn exists(&self, f: &Bdd, cube: &Bdd) -> Result<Bdd, Stop> {
        self.and_exists(f, &self.constant(true), cube)
    }

    pub fn forall(&self, f: &Bdd, cube: &Bdd) -> Result<Bdd, Stop> {
        Ok(!self.exists(&!f, cube)?)
    }

    /// `exists cube. f & g`, without building the conjunction.
    pub fn and_exists(&self, f: &Bdd, g: &Bdd, cube: &Bdd) -> Result<Bdd, Stop> {
        self.run(|store| {
            let [f, g, cube] = [f, g, cube].map(|bdd| bdd.0.as_edge(store));
            Ok(Function::from_edge(store, recursions::and_exists(store, f, g, cube)?))
        })
    }

    /// A function, usually smaller, that equals `f` where `care` holds.
    pub fn simplify(&self, f: &Bdd, care: &Bdd) -> Result<Bdd, Stop> {
        self.run(|store| {
            let edge = recursions::simplify(store, f.0.as_edge(store), care.0.as_edge(store))?;
            Ok(Function::from_edge(store, edge))
        })
    }

    /// `f` with `by` added to each of its variables, as from a state to the next. They must exist.
    pub fn shift(&self, f: &Bdd, by: i32) -> Result<Bdd, Stop> {
        self.run(|store| {
            Ok(Function::from_edge(store, recursions::shift(store, f.0.as_edge(store), by)?))
        })
    }

    pub fn substitute(&self, f: &Bdd, substitution: &Substitution) -> Result<Bdd, Stop> {
        self.run(|_| f.0.substitute(&substitution.0))
    }

    fn run(&self, op: impl FnOnce(&Store<'_>) -> AllocResult<Function>) -> Result<Bdd, Stop> {
        // An operation recurses once a variable, and may nest two others.
        let stack = (64 << 10) + 1024 * self.vars.get() as usize;
        let result = stacker::maybe_grow(stack, 2 * stack, || {
            self.shared.with_manager_shared(|store| {
                self.collect_garbage(store);
                let result = op(store).map_err(|_| Stop::Memory);
                if store.apply_cache().is_stopped() { Err(Stop::Cancelled) } else { result }
            })
        });
        self.budget.check()?;
        result.map(Bdd)
    }

    fn collect_garbage(&self, store: &Store<'_>) {
        let (steps, (due, mut limit)) = (store.apply_cache().steps(), self.collection.get());
        if steps >= due {
            if store.num_inner_nodes() >= limit {
                store.gc();
                limit = limit.max(2 * store.num_inner_nodes());
            }
            self.collection.set((steps + limit as u64 / 8, limit));
        }
    }
}
