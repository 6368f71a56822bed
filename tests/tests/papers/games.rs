//! Small random games as plain tables, and the way to ask the checker about them.

use amc_solver::check::{Options, Report, System, check};
use amc_solver::model::Format;
use amc_solver::{Budget, Error, ReadOptions, Source};
use fastrand::Rng;
use serde_json::{Value, json};

/// A game of `a` and `b`, who have two moves each.
#[derive(Clone, Debug)]
pub struct Game {
    /// For each state, whether `p` and `q` hold.
    pub labels: Vec<[bool; 2]>,
    /// By state, move of `a`, and move of `b`.
    pub next: Vec<[[usize; 2]; 2]>,
}

pub const PROPOSITIONS: [&str; 2] = ["p", "q"];
/// The coalitions, by the number that has a bit for each member.
pub const COALITIONS: [&str; 4] = ["", "a", "b", "a, b"];

impl Game {
    pub fn random(rng: &mut Rng, most_states: usize) -> Self {
        let count = rng.usize(2..=most_states);
        let labels = (0..count).map(|_| [rng.bool(), rng.bool()]).collect();
        let mut row = |_| [(); 2].map(|()| [(); 2].map(|()| rng.usize(..count)));
        Self { labels, next: (0..count).map(&mut row).collect() }
    }

    pub fn states(&self) -> std::ops::Range<usize> {
        0..self.next.len()
    }

    /// For each joint move of a coalition, the successors that it leaves open.
    pub fn posts(&self, state: usize, coalition: usize) -> Vec<Vec<usize>> {
        let post = |own: usize| {
            let joints = (0..4).filter(|joint| joint & coalition == own);
            let mut post = Vec::from_iter(joints.map(|it| self.next[state][it & 1][it >> 1]));
            post.sort_unstable();
            post.dedup();
            post
        };
        (0..4).filter(|own| own & !coalition == 0).map(post).collect()
    }

    /// The model that starts in state 0. Each state also has a label `at0`, `at1`, ... of its own.
    pub fn json(&self) -> Value {
        let state = |at: usize| {
            let holding = PROPOSITIONS.iter().zip(self.labels[at]).filter(|it| it.1);
            let labels = holding.map(|it| it.0.to_string()).chain([format!("at{at}")]);
            let rule = |joint: usize| {
                let when =
                    json!({"a": [format!("m{}", joint & 1)], "b": [format!("m{}", joint >> 1)]});
                json!({"when": when, "to": format!("s{}", self.next[at][joint & 1][joint >> 1])})
            };
            // Moves are known by their names, not by their places.
            let moves = if at.is_multiple_of(2) { ["m0", "m1"] } else { ["m1", "m0"] };
            json!({"name": format!("s{at}"), "labels": Vec::from_iter(labels),
                   "moves": {"a": moves, "b": moves}, "transitions": Vec::from_iter((0..4).map(rule))})
        };
        let own = self.states().map(|at| format!("at{at}"));
        let propositions = Vec::from_iter(PROPOSITIONS.map(String::from).into_iter().chain(own));
        json!({"format": "amc-cgs", "version": 3, "agents": ["a", "b"], "propositions": propositions,
               "initial": "s0", "states": Vec::from_iter(self.states().map(state))})
    }
}

pub fn system(model: &Value) -> Result<System, Error> {
    System::read(&Source::new("model.json", model.to_string()), &Budget::unlimited())
}

#[track_caller]
fn report(model: &Value, spec: &str, options: &Options) -> Report {
    let system = system(model).unwrap();
    let read = system.read_spec(&Source::new("spec", spec), &ReadOptions::default()).unwrap();
    check(&system, &read, options, &Budget::unlimited()).unwrap()
}

/// The verdict on each requirement.
#[track_caller]
pub fn verdicts(model: &Value, spec: &str) -> Vec<bool> {
    report(model, spec, &Options::default()).results().map(|(_, holds)| holds).collect()
}

/// For each requirement, its verdict and its strategies as JSON.
#[track_caller]
pub fn strategies(model: &Value, spec: &str) -> Vec<Value> {
    let report = report(model, spec, &Options::default().with_strategies(true));
    serde_json::from_str(&report.strategies(Format::Json).unwrap().text).unwrap()
}

#[track_caller]
pub fn holds(model: &Value, spec: &str) -> bool {
    !verdicts(model, spec).contains(&false)
}
