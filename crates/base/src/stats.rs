//! Where the time went and how large each stage grew.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::budget::lock;

/// Times and sizes by name, in order of first use. The names are for people and may change.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// Time spent in each finished phase, summed over threads.
    pub times: Vec<(&'static str, Duration)>,
    /// The size of each stage.
    pub sizes: Vec<(&'static str, u64)>,
    /// The phases under way, oldest first.
    pub running: Vec<&'static str>,
}

impl Stats {
    pub(crate) fn add_size(&mut self, name: &'static str, amount: u64) {
        *entry(&mut self.sizes, name) += amount;
    }
}

fn entry<'a, T: Default>(table: &'a mut Vec<(&'static str, T)>, name: &'static str) -> &'a mut T {
    let at = table.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
        table.push((name, T::default()));
        table.len() - 1
    });
    &mut table[at].1
}

/// A phase under way; dropping it records its time.
#[must_use]
#[derive(Debug)]
pub struct Phase {
    stats: Arc<Mutex<Stats>>,
    name: &'static str,
    start: Instant,
}

impl Phase {
    pub(crate) fn begin(stats: Arc<Mutex<Stats>>, name: &'static str) -> Self {
        lock(&stats).running.push(name);
        Self { stats, name, start: Instant::now() }
    }
}

impl Drop for Phase {
    fn drop(&mut self) {
        let mut stats = lock(&self.stats);
        *entry(&mut stats.times, self.name) += self.start.elapsed();
        if let Some(at) = stats.running.iter().rposition(|name| *name == self.name) {
            stats.running.remove(at);
        }
    }
}
