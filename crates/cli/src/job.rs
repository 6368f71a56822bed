//! The work on one input, what it is given, and how it can fail.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::time::Instant;

use amc_solver::input::Diagnostic;
use amc_solver::{Budget, Stop};

use crate::report::{Report, Status};

pub type Outcome = Result<Report, Failure>;

/// Everything from reading an input to rendering its answer, so that the limits cover it all.
/// It prints nothing but warnings and writes no file: it may be given up at any moment.
pub struct Job {
    pub name: String,
    work: Box<dyn FnOnce(&Context) -> Outcome + Send>,
}

impl Job {
    pub fn new(name: String, work: impl FnOnce(&Context) -> Outcome + Send + 'static) -> Self {
        Self { name, work: Box::new(work) }
    }

    pub fn perform(self, context: &Context) -> Outcome {
        catch_unwind(AssertUnwindSafe(|| (self.work)(context)))
            .unwrap_or_else(|_| Err(Failure::bug("an internal check failed")))
    }
}

/// What a job works with.
pub struct Context {
    pub budget: Budget,
    /// How many threads this job may use.
    pub threads: usize,
    /// Whether the answer is printed as JSON.
    pub json: bool,
    /// Whether the report's text will be shown; it is not with `--json` or several files.
    pub wants_text: bool,
    pub start: Instant,
    /// Set as soon as they are known, so that `--json` has them with `unknown` too.
    pub agents: OnceLock<Vec<String>>,
    /// The verdict, once only a file is still to be made. It is told even if a limit stops that.
    pub verdict: OnceLock<&'static str>,
}

impl Context {
    /// Whether more than the verdict will be shown.
    pub fn shows_details(&self) -> bool {
        self.json || self.wants_text
    }

    /// Records the agents for `--json`; the first call counts.
    pub fn set_agents(&self, names: impl IntoIterator<Item = impl Into<String>>) {
        self.agents.get_or_init(|| names.into_iter().map(Into::into).collect());
    }
}

/// Why there is no verdict.
#[derive(Debug)]
pub enum Failure {
    /// Bad input or usage.
    Input(Diagnostic),
    /// A limit was reached.
    Stopped(Stop),
    /// An answer failed the program's own check.
    Bug(String),
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Input(Diagnostic::about("", message))
    }

    pub fn bug(fault: impl fmt::Display) -> Self {
        Self::Bug(fault.to_string())
    }

    pub fn status(&self) -> Status {
        match self {
            Self::Input(_) => Status::BadInput,
            Self::Stopped(_) => Status::Unknown,
            Self::Bug(_) => Status::Bug,
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(diagnostic)
    }
}

impl From<amc_solver::Error> for Failure {
    fn from(error: amc_solver::Error) -> Self {
        match error {
            amc_solver::Error::Input(diagnostic) => diagnostic.into(),
            amc_solver::Error::Stopped(why) => why.into(),
            fault => Self::bug(fault),
        }
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(diagnostic) => diagnostic.fmt(f),
            Self::Stopped(stop) => stop.fmt(f),
            Self::Bug(fault) => {
                write!(
                    f,
                    "error: {fault}\n  help: this is a bug in amc; please report it with the input"
                )
            }
        }
    }
}
