//! Runs the differential fuzzer for a while. Case `n` of a run has the seed `--seed` plus `n`.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use amc_tests::fuzz::{Case, Outcome};

const USAGE: &str = "usage: fuzz [--seed N] [--seconds N] [--size OPERATORS] [--failures N]";

struct Options {
    seed: u64,
    seconds: u64,
    size: u64,
    /// The run ends after this many.
    failures: u64,
}

fn options() -> Option<Options> {
    let mut options =
        Options { seed: fastrand::u32(..).into(), seconds: 60, size: 10, failures: 5 };
    let mut words = std::env::args().skip(1);
    while let Some(name) = words.next() {
        *match name.as_str() {
            "--seed" => &mut options.seed,
            "--seconds" => &mut options.seconds,
            "--size" => &mut options.size,
            "--failures" => &mut options.failures,
            _ => return None,
        } = words.next()?.parse().ok()?;
    }
    Some(options)
}

fn main() -> ExitCode {
    let Some(options) = options() else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    println!("from seed {}, at size {}", options.seed, options.size);
    let (start, mut outcomes, mut failures) = (Instant::now(), Vec::new(), 0);
    let mut seed = options.seed;
    while start.elapsed() < Duration::from_secs(options.seconds) && failures < options.failures {
        let case = Case::new(seed, options.size as usize);
        match case.check() {
            Ok(outcome) => {
                if outcome.timed_out && outcome.compared {
                    println!("seed {seed}: slower than the plain construction\n{case}");
                }
                outcomes.push(outcome);
            }
            Err(failure) => {
                failures += 1;
                // The first panic has shown its place; those met while shrinking would bury it.
                let hook = std::panic::take_hook();
                std::panic::set_hook(Box::new(|_| {}));
                println!("seed {seed}: {}", failure.shrunk());
                std::panic::set_hook(hook);
            }
        }
        seed = seed.wrapping_add(1);
    }
    let count = |test: fn(&Outcome) -> bool| outcomes.iter().filter(|o| test(o)).count();
    println!("{failures} failed, {} passed:", outcomes.len());
    println!("  {} satisfiable", count(|o| o.satisfiable == Some(true)));
    println!("  {} unsatisfiable", count(|o| o.satisfiable == Some(false)));
    println!("  {} with a checked proof", count(|o| o.proved));
    println!("  {} confirmed by the definitions", count(|o| o.confirmed));
    println!("  {} compared with the plain construction", count(|o| o.compared));
    println!("  {} compared with the decision diagrams", count(|o| o.on_diagrams));
    println!("  {} with Safra forests", count(|o| o.built_forests));
    println!("  {} with a race", count(|o| o.raced));
    println!("  {} with a time-out", count(|o| o.timed_out));
    if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
