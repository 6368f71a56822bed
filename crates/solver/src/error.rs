//! The error of the modules that read their own input.

use std::fmt;

use amc_base::Stop;
use amc_syntax::Diagnostic;

use crate::Fault;

/// Why [`check`](crate::check), [`realize`](crate::realize) or [`parity`](crate::parity) has no
/// answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input is faulty, or its parts do not fit each other.
    Input(Diagnostic),
    /// A limit was reached.
    Stopped(Stop),
    /// The answer failed its check: a bug.
    Fault(Fault),
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(diagnostic)
    }
}

impl From<Stop> for Error {
    fn from(why: Stop) -> Self {
        Self::Stopped(why)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(diagnostic) => diagnostic.fmt(f),
            Self::Stopped(why) => why.fmt(f),
            Self::Fault(fault) => fault.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
