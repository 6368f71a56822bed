//! The flag that long computations poll, and the thread that raises it.

use std::fmt;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

use crate::stats::{Phase, Stats};

const WATCH_INTERVAL: Duration = Duration::from_millis(2);

/// How long a computation may run and how large the process may grow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Wall-clock time from the creation of the [`Budget`].
    pub time: Option<Duration>,
    /// Resident memory of the whole process, in bytes.
    pub memory: Option<u64>,
}

impl Limits {
    /// Sets the time limit.
    #[must_use]
    pub fn with_time(mut self, time: Duration) -> Self {
        self.time = Some(time);
        self
    }

    /// Sets the memory limit, in MiB.
    #[must_use]
    pub fn with_memory_mib(mut self, mib: u64) -> Self {
        self.memory = Some(mib.saturating_mul(1 << 20));
        self
    }
}

/// Why a computation ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The time limit passed.
    Timeout = 1,
    /// The memory limit was reached, or a table outgrew what it can index.
    Memory = 2,
    /// [`Budget::cancel`] was called.
    Cancelled = 3,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Timeout => "the time limit was reached",
            Self::Memory => "the memory limit was reached",
            Self::Cancelled => "cancelled",
        })
    }
}

impl std::error::Error for Stop {}

#[derive(Debug, Default)]
struct Flag {
    raised: AtomicU8,
    children: Mutex<Vec<Weak<Flag>>>,
}

impl Flag {
    fn raise(&self, why: Stop) {
        let children = lock(&self.children);
        let order = Ordering::Relaxed;
        if self.raised.compare_exchange(0, why as u8, order, order).is_ok() {
            for child in children.iter().filter_map(Weak::upgrade) {
                child.raise(why);
            }
        }
    }
}

/// Running limits, a way to cancel, and the statistics so far. Clones share all three.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    flag: Arc<Flag>,
    /// Kept alive so that their watchers go on while only a child is in use.
    ancestors: Vec<Arc<Flag>>,
    stats: Arc<Mutex<Stats>>,
}

impl Budget {
    /// A budget that ends only when it is cancelled.
    pub fn unlimited() -> Self {
        Self::default()
    }

    /// A budget whose clock starts now.
    pub fn new(limits: Limits) -> Self {
        Self::default().watched(limits)
    }

    fn watched(self, limits: Limits) -> Self {
        if limits.time == Some(Duration::ZERO) {
            // Quick work could be done before a watcher has started.
            self.flag.raise(Stop::Timeout);
        } else if limits != Limits::default() {
            let (flag, start) = (Arc::downgrade(&self.flag), Instant::now());
            let watcher = std::thread::Builder::new().stack_size(64 << 10);
            if watcher.spawn(move || watch(&flag, limits, start)).is_err() {
                self.flag.raise(Stop::Memory);
            }
        }
        self
    }

    /// Stops every computation that runs on this budget; callable from any thread.
    pub fn cancel(&self) {
        self.flag.raise(Stop::Cancelled);
    }

    /// Fails once a limit is reached. Cheap enough for an inner loop.
    #[inline]
    pub fn check(&self) -> Result<(), Stop> {
        match self.flag.raised.load(Ordering::Relaxed) {
            0 => Ok(()),
            1 => Err(Stop::Timeout),
            2 => Err(Stop::Memory),
            _ => Err(Stop::Cancelled),
        }
    }

    /// The statistics so far.
    pub fn stats(&self) -> Stats {
        lock(&self.stats).clone()
    }

    /// A budget that ends with this one and can also be cancelled alone, as in a race.
    #[doc(hidden)]
    pub fn child(&self) -> Self {
        let mut child = self.clone();
        child.ancestors.push(std::mem::take(&mut child.flag));
        let mut children = lock(&self.flag.children);
        children.retain(|flag| flag.strong_count() > 0);
        children.push(Arc::downgrade(&child.flag));
        if let Err(why) = self.check() {
            child.flag.raise(why);
        }
        child
    }

    /// A [child](Self::child) that also ends after some time.
    #[doc(hidden)]
    pub fn child_for(&self, time: Duration) -> Self {
        self.child().watched(Limits::default().with_time(time))
    }

    /// Charges the time until the guard is dropped to the named phase.
    #[doc(hidden)]
    pub fn phase(&self, name: &'static str) -> Phase {
        Phase::begin(Arc::clone(&self.stats), name)
    }

    /// Adds to a named size. It takes a lock, so count in batches.
    #[doc(hidden)]
    pub fn count(&self, name: &'static str, amount: u64) {
        lock(&self.stats).add_size(name, amount);
    }
}

fn watch(flag: &Weak<Flag>, limits: Limits, start: Instant) {
    let resident = || memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64);
    loop {
        std::thread::sleep(limits.time.map_or(WATCH_INTERVAL, |t| t.min(WATCH_INTERVAL)));
        let Some(flag) = flag.upgrade() else { return };
        if limits.time.is_some_and(|time| start.elapsed() >= time) {
            return flag.raise(Stop::Timeout);
        }
        if limits.memory.is_some_and(|bytes| resident() >= bytes) {
            return flag.raise(Stop::Memory);
        }
    }
}

/// The data behind these locks is valid after any panic, so poisoning is ignored.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome(budget: &Budget) -> Stop {
        loop {
            match budget.check() {
                Ok(()) => std::thread::yield_now(),
                Err(why) => return why,
            }
        }
    }

    #[test]
    fn each_limit_gives_its_own_reason() {
        let timed = |nanos| Budget::new(Limits::default().with_time(Duration::from_nanos(nanos)));
        assert_eq!((timed(0).check(), outcome(&timed(1))), (Err(Stop::Timeout), Stop::Timeout));
        let small = Budget::new(Limits::default().with_memory_mib(0));
        assert_eq!(outcome(&small), Stop::Memory);
    }

    #[test]
    fn cancelling_reaches_children_but_not_parents() {
        let parent = Budget::unlimited();
        let (first, second) = (parent.child(), parent.child().child());
        first.cancel();
        assert_eq!((parent.check(), second.check()), (Ok(()), Ok(())));
        parent.cancel();
        assert_eq!(second.check(), Err(Stop::Cancelled));
        assert_eq!(parent.child().check(), Err(Stop::Cancelled));
    }
}
