//! The line that shows a long run is alive: on a terminal only, and only after a second.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use amc_solver::Budget;

use crate::terminal;

const FIRST: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(200);

pub struct Progress {
    start: Instant,
    due: Instant,
}

impl Progress {
    /// `None` if nobody is watching.
    pub fn new() -> Option<Self> {
        let capable = std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        let start = Instant::now();
        (capable && std::io::stderr().is_terminal()).then_some(Self { start, due: start + FIRST })
    }

    pub fn due(&self) -> Instant {
        self.due
    }

    /// Shows the state of one job, if it is time to.
    pub fn show(&mut self, subject: impl FnOnce() -> String, budget: &Budget) {
        let now = Instant::now();
        if now < self.due {
            return;
        }
        self.due = now + INTERVAL;
        let stats = budget.stats();
        let phase = stats.running.last().unwrap_or(&"working");
        let seconds = (now - self.start).as_secs();
        let mut line = format!("{}{phase}, {seconds} s, {} MiB", subject(), resident_bytes() >> 20);
        line.extend(
            stats.sizes.iter().rev().take(3).map(|(name, size)| format!(", {name} {size}")),
        );
        terminal::progress(&line);
    }
}

/// The memory that the process holds now.
pub fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64)
}
