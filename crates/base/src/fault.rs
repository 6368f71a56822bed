//! Failed self-checks.

use std::fmt;

use crate::Stop;

/// An answer failed the solver's own check. This is a bug in the solver, unless the
/// specification has game logic, of which `Spec::refuse_game_logic` tells beforehand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(#[doc(hidden)] pub String);

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Fault {}

/// Why a computation that checks its answer has none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Abort {
    Stopped(Stop),
    Fault(Fault),
}

impl Abort {
    pub fn fault(what: impl Into<String>) -> Self {
        Self::Fault(Fault(what.into()))
    }

    /// The limit that was reached, for a caller that can make do at a limit but not with a fault.
    pub fn into_stop(self) -> Result<Stop, Fault> {
        match self {
            Self::Stopped(why) => Ok(why),
            Self::Fault(fault) => Err(fault),
        }
    }
}

impl From<Stop> for Abort {
    fn from(why: Stop) -> Self {
        Self::Stopped(why)
    }
}

impl From<Fault> for Abort {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}
