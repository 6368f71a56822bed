//! Carrying on with the remaining files in a fresh process image.
//!
//! A thread cannot be killed, and an allocator need not give memory back. So when a run over
//! several files passes `--memory`, the process replaces itself, which does both, and picks up at
//! the first file whose answer is not printed yet.

use crate::report::Status;

const VARIABLE: &str = "AMC_RESTART";

/// How far a run has come.
pub struct Restart {
    /// How many answers have been printed.
    pub printed: usize,
    /// The files before this one run one at a time.
    pub alone_until: usize,
    /// The exit status so far.
    pub status: Status,
    /// Whether an earlier file may have left memory behind in this image.
    pub answered_since: bool,
}

impl Default for Restart {
    fn default() -> Self {
        Self { printed: 0, alone_until: 0, status: Status::Answer, answered_since: false }
    }
}

impl Restart {
    /// What the previous image of this very process left.
    pub fn inherited() -> Option<Self> {
        let text = std::env::var(VARIABLE).ok()?;
        let numbers: Vec<usize> = text.split(' ').map_while(|word| word.parse().ok()).collect();
        let [process, printed, alone_until, status] = numbers[..] else { return None };
        let status = *Status::ALL.get(status)?;
        let state = Self { printed, alone_until, status, answered_since: false };
        (process == std::process::id() as usize).then_some(state)
    }

    /// Replaces the process. It returns only where that is not possible.
    pub fn restart(&self) {
        #[cfg(unix)]
        if let Ok(program) = std::env::current_exe() {
            use std::os::unix::process::CommandExt;
            let Self { printed, alone_until, status, .. } = *self;
            let state =
                format!("{} {printed} {alone_until} {}", std::process::id(), status as usize);
            let mut command = std::process::Command::new(program);
            _ = command.args(std::env::args_os().skip(1)).env(VARIABLE, state).exec();
        }
    }
}
