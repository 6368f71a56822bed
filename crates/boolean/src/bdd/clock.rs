//! The count of recursive steps: a deterministic measure of work, and the time to poll the budget.

use amc_base::{Budget, Stop};

use crate::tuning::STEPS_PER_TICK;

pub(crate) struct Clock {
    pub steps: u64,
    /// The reading at which a running operation must call [`Clock::poll`].
    pub next_poll: u64,
    /// The lowest address of the stack that a running operation may use.
    pub stack_floor: usize,
    /// The reading at which operations stop.
    deadline: u64,
    next_tick: u64,
    pub on_tick: Option<Box<dyn Fn()>>,
    pub out_of_memory: bool,
    budget: Budget,
}

impl Clock {
    pub fn new(budget: Budget) -> Self {
        Self {
            steps: 0,
            next_poll: STEPS_PER_TICK,
            stack_floor: 0,
            deadline: u64::MAX,
            next_tick: STEPS_PER_TICK,
            on_tick: None,
            out_of_memory: false,
            budget,
        }
    }

    #[inline]
    pub fn check(&self) -> Result<(), Stop> {
        self.budget.check()?;
        if self.out_of_memory {
            return Err(Stop::Memory);
        }
        if self.steps >= self.deadline { Err(Stop::Timeout) } else { Ok(()) }
    }

    /// Reports the ticks that are due, and checks the limits.
    pub fn poll(&mut self) -> Result<(), Stop> {
        while self.steps >= self.next_tick {
            self.next_tick += STEPS_PER_TICK;
            if let Some(tick) = &self.on_tick {
                tick();
            }
        }
        self.next_poll = self.next_tick.min(self.deadline);
        self.check()
    }

    pub fn deadline(&self) -> u64 {
        self.deadline
    }

    pub fn set_deadline(&mut self, deadline: u64) {
        self.deadline = deadline;
        self.next_poll = self.next_tick.min(deadline);
    }
}

impl std::fmt::Debug for Clock {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Clock({})", self.steps)
    }
}
