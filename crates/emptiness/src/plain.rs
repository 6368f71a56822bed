//! The plain pipeline: every letter, every direction, Safra trees everywhere, one parity game, and
//! nothing learned. Only small specifications get through it.

mod deterministic;
mod directions;
mod game;
mod letters;
mod universal;

use amc_base::{Budget, Stop};

pub use deterministic::Deterministic;
pub use game::EmptinessGame;
pub use letters::{Letter, flows};
pub use universal::{Branch, Pick, Universal};

/// Why a stage was not built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GaveUp {
    /// It takes more steps than the [`Effort`] allows.
    TooLarge,
    Stopped(Stop),
}

impl From<Stop> for GaveUp {
    fn from(why: Stop) -> Self {
        Self::Stopped(why)
    }
}

/// Every stage is exponential, so each pays here for what it builds.
pub struct Effort<'a> {
    pub steps_left: usize,
    pub budget: &'a Budget,
}

impl Effort<'_> {
    pub fn spend(&mut self, steps: usize) -> Result<(), GaveUp> {
        self.steps_left = self.steps_left.checked_sub(steps + 1).ok_or(GaveUp::TooLarge)?;
        Ok(self.budget.check()?)
    }
}
