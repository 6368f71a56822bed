//! Every method gives the same answers, and the right ones.

mod corpus;
mod ispl;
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
    let mut formulas: Vec<String> = (0..20).map(|at| random::amc(rng, 1 + at % 6, 0)).collect();
    for quantifier in ["A", "E", "AG E"] {
        let [p, q, r] = [(); 3].map(|()| random::literal(rng));
        formulas.push(format!("{quantifier} {}", random::path(rng, 3, false)));
        formulas.push(format!("{} (G ({p} | {q}) & G F {q} & G F {r})", random::quantifier(rng)));
        formulas.push(format!("{} (F G {p} | F G {r})", random::quantifier(rng)));
    }
    let text = format!("agents c, a, b; turn_based; {}", formulas.join(";\n"));
    let spec = random::spec(&text);
    (text, spec)
}
