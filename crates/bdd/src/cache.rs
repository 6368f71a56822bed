//! The operation cache, through which a running operation is measured and stopped.
//!
//! OxiDD cannot interrupt an operation, and its cache has a fixed size that is paid for at the
//! start. But every recursive step asks the cache, so this one counts the steps, grows with the
//! work, and answers every question with a constant once the budget has ended. The operation then
//! unwinds at once, and [`crate::Manager`] throws its result away.

// OxiDD marks its cache unsafe because the entries are not reference counted.
#![allow(unsafe_code)]

use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

use amc_limits::Budget;
use oxidd_cache::direct::DMApplyCache;
use oxidd_core::util::{DropWith, Own, Ref};
use oxidd_core::{ApplyCache, HasApplyCache, Manager, ManagerEventSubscriber};
use oxidd_rules_bdd::complement_edge::{BCDDOp, BCDDTerminal};
use rustc_hash::FxHasher;

use crate::STEPS_PER_TICK;
use crate::store::{Edge, Store};

/// The number of entries of each table in turn, as powers of two.
const SIZES: [u32; 6] = [12, 15, 17, 19, 21, 23];

type Table<'id> = DMApplyCache<Store<'id>, BCDDOp, FxHasher, 4>;

pub(crate) type Tick = Box<dyn Fn() + Send + Sync>;

/// One thread at a time operates on a store, so the counters need no atomic addition.
pub(crate) struct Cache<'id> {
    tables: [OnceLock<Table<'id>>; SIZES.len()],
    /// The table in use. Those before it are never read again.
    current: AtomicUsize,
    /// Held while garbage is collected and while `current` changes.
    busy: AtomicBool,
    steps: AtomicU64,
    /// The step count at which an attempt is given up.
    limit: AtomicU64,
    stopped: AtomicBool,
    budget: Budget,
    tick: Tick,
}

impl<'id> Cache<'id> {
    pub(crate) fn new(budget: Budget, tick: Tick) -> Self {
        let cache = Self {
            tables: Default::default(),
            current: AtomicUsize::new(0),
            busy: AtomicBool::new(false),
            steps: AtomicU64::new(0),
            limit: AtomicU64::new(u64::MAX),
            stopped: AtomicBool::new(false),
            budget,
            tick,
        };
        cache.table();
        cache
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps.load(Relaxed)
    }

    pub(crate) fn limit(&self) -> u64 {
        self.limit.load(Relaxed)
    }

    /// Call it between operations only.
    pub(crate) fn set_limit(&self, limit: u64) {
        self.limit.store(limit, Relaxed);
        self.stopped.store(self.budget.check().is_err() || self.steps() >= limit, Relaxed);
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }

    #[inline]
    fn table(&self) -> &Table<'id> {
        let at = self.current.load(Relaxed);
        // SAFETY: the table in use hears of every collection through `pre_gc` and `post_gc`, and
        // `busy` keeps it from being replaced between the two. Variables are never reordered.
        self.tables[at].get_or_init(|| unsafe { Table::with_capacity(1 << SIZES[at]) })
    }

    #[cold]
    fn on_tick(&self, steps: u64) {
        (self.tick)();
        self.stopped.store(self.budget.check().is_err() || steps >= self.limit(), Relaxed);
        let at = self.current.load(Relaxed);
        if at + 1 < SIZES.len() && steps >= 8 << SIZES[at] && !self.busy.swap(true, Acquire) {
            self.current.store(at + 1, Relaxed);
            self.busy.store(false, Release);
        }
    }
}

impl<'id> ApplyCache<Store<'id>, BCDDOp> for Cache<'id> {
    #[inline(always)]
    fn get_extended<const E: usize, const N: usize>(
        &self,
        store: &Store<'id>,
        operator: BCDDOp,
        operands: (&[Ref<'_, Edge<'id>>], &[u32]),
    ) -> Option<([Own<Edge<'id>>; E], [u32; N])> {
        let steps = self.steps() + 1;
        self.steps.store(steps, Relaxed);
        if steps.is_multiple_of(STEPS_PER_TICK) {
            self.on_tick(steps);
        }
        if self.is_stopped() {
            let constant = |_| store.get_terminal(BCDDTerminal).expect("the terminal is static");
            return Some((std::array::from_fn(constant), [0; N]));
        }
        self.table().get_extended(store, operator, operands)
    }

    #[inline(always)]
    fn add_extended(
        &self,
        store: &Store<'id>,
        operator: BCDDOp,
        operands: (&[Ref<'_, Edge<'id>>], &[u32]),
        values: (&[Ref<'_, Edge<'id>>], &[u32]),
    ) {
        if !self.is_stopped() {
            self.table().add_extended(store, operator, operands, values);
        }
    }

    fn clear(&self, store: &Store<'id>) {
        self.table().clear(store);
    }
}

impl<'id> ManagerEventSubscriber<Store<'id>> for Cache<'id> {
    fn pre_gc(&self, store: &Store<'id>) {
        while self.busy.swap(true, Acquire) {
            std::thread::yield_now();
        }
        self.table().pre_gc(store);
    }

    unsafe fn post_gc(&self, store: &Store<'id>) {
        // SAFETY: the caller pairs this with `pre_gc`, which went to the same table.
        unsafe { self.table().post_gc(store) };
        self.busy.store(false, Release);
    }
}

impl<'id> DropWith<Edge<'id>> for Cache<'id> {
    fn drop_with(self, _: impl Fn(Own<Edge<'id>>)) {}
}

impl<'id> HasApplyCache<Store<'id>, BCDDOp> for Cache<'id> {
    type ApplyCache = Self;

    #[inline]
    fn apply_cache(&self) -> &Self {
        self
    }

    fn apply_cache_mut(&mut self) -> &mut Self {
        self
    }
}
