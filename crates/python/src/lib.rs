//! The Python module `amc`: a thin layer over `amc-solver`. Its types are in `amc.pyi`.

mod answer;
mod games;
mod input;
mod model;
mod questions;
mod run;

use pyo3::exceptions::{PyRuntimeError, PyUserWarning, PyValueError};
use pyo3::{create_exception, pymodule};

create_exception!(amc, InputError, PyValueError, "A specification or a model is not well-formed.");
create_exception!(amc, InputWarning, PyUserWarning, "The input is legal, but likely a mistake.");
create_exception!(amc, SelfCheckError, PyRuntimeError, "An answer failed its check: a bug in amc.");

/// Satisfiability, synthesis and model checking for the alternating-time mu-calculus, ATL and ATL*.
#[pymodule]
mod amc {
    #[pymodule_export]
    use crate::answer::Answer;
    #[pymodule_export]
    use crate::games::{Solution, Strategy, parity, realize};
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::questions::{check, sat, synth, valid, verify};
    #[pymodule_export]
    use crate::{InputError, InputWarning, SelfCheckError};

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python's name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
