//! Running under `ulimit -v` or `-d`, as on a cluster.
//!
//! There the system refuses an allocation, and Rust would abort. This allocator instead halts the
//! thread that asked and raises a flag, which the runner takes as it takes `--memory`: the answer is
//! `unknown`, and the other files go on.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Bytes that are held back, so that there is room to report.
const RESERVE: usize = 4 << 20;

/// By default there is a thread for so many bytes. Each takes addresses for its stack and its heap.
const BYTES_PER_THREAD: u64 = 512 << 20;

/// A halted thread waits this long for the process to end, and then aborts it.
const HALT: Duration = Duration::from_secs(10);

static IS_WATCHED: AtomicBool = AtomicBool::new(false);
static IS_EXHAUSTED: AtomicBool = AtomicBool::new(false);

/// The system's limit on this process. While it exists, someone must poll [`Ulimit::is_reached`].
pub struct Ulimit {
    bytes: u64,
    reserve: Vec<u8>,
}

impl Ulimit {
    /// `None` if there is no limit.
    pub fn watch() -> Option<Self> {
        let bytes = limit_in_bytes()?;
        let reserve = std::hint::black_box(Vec::with_capacity(RESERVE));
        // The stack of a deep recursion is mapped directly, and a refusal is a panic.
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if panic.location().is_some_and(|place| place.file().contains("stacker")) {
                halt();
            }
            report(panic);
        }));
        IS_WATCHED.store(true, Ordering::Relaxed);
        let limit = Self { bytes, reserve };
        limit_heaps(limit.threads());
        Some(limit)
    }

    /// How many threads there is room for.
    pub fn threads(&self) -> usize {
        (self.bytes / BYTES_PER_THREAD).max(1) as usize
    }

    /// Whether some thread has been refused memory that it needs.
    pub fn is_reached(&mut self) -> bool {
        let is_reached = IS_EXHAUSTED.load(Ordering::Relaxed);
        if is_reached {
            self.reserve = Vec::new();
        }
        is_reached
    }
}

#[cfg(unix)]
fn limit_in_bytes() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().filter_map(|it| getrlimit(it).current).min()
}

#[cfg(not(unix))]
fn limit_in_bytes() -> Option<u64> {
    None
}

/// glibc gives each thread a heap of its own, and 64 MiB of addresses with it. The six threads of a
/// check, which take turns, would leave nothing of `ulimit -v 400000`.
#[allow(unsafe_code)]
fn limit_heaps(_count: usize) {
    // SAFETY: it takes two numbers, and no other thread has been started.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, _count.min(1024) as i32);
    }
}

#[cold]
fn halt() {
    if IS_WATCHED.load(Ordering::Relaxed) && !amc_solver::allocation_may_fail() {
        IS_EXHAUSTED.store(true, Ordering::Relaxed);
        std::thread::sleep(HALT);
    }
}

#[inline]
fn unless_refused(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        halt();
    }
    memory
}

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

// SAFETY: every call goes to `System` with its arguments, and returns what that returns. `halt`
// neither allocates nor unwinds. Stable Rust has no safe way to hear of a refused allocation.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unless_refused(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unless_refused(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unless_refused(unsafe { System.realloc(memory, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
