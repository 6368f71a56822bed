//! Every method gives the same answers, and the right ones.

mod corpus;
mod listed;
mod programs;
#[allow(dead_code, reason = "shared with the tests of the explicit engine")]
#[path = "../../../cgs/tests/properties/random.rs"]
mod random;
mod scale;

use amc_programs::Program;
use amc_syntax::{Source, Spec};
use fastrand::Rng;

fn program(text: &str) -> Program {
    Program::read(&Source::new("test.lcgs", text)).unwrap_or_else(|error| panic!("{error}"))
}

/// Many requirements over `a, b, c` and `p, q, r`, as text and as read.
fn requirements(rng: &mut Rng) -> (String, Spec) {
    let formulas: Vec<String> = (0..20).map(|at| random::amc(rng, 1 + at % 6, 0)).collect();
    let text = format!("agents c, a, b; turn_based; {}", formulas.join(";\n"));
    let spec = random::spec(&text);
    (text, spec)
}
