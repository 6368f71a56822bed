//! The examples and the corpus get their recorded verdicts, whichever way they are solved.

use std::io::Write;
use std::process::{Command, Stdio};

use amc_solver::{Budget, Switches};
use amc_tests::oracle::{Setup, diagram_verdict, holds, plain_verdict, verdict};

use crate::corpus::{self, Known};

/// Reads pairs of a model and a specification, and prints the result for each.
const VERIFIER: &str = "
import json, sys
from verify_model import Model, parse
for model, text in json.load(sys.stdin):
    try:
        print(Model(json.loads(model)).satisfies(parse(text)))
    except NotImplementedError:
        print('ATL*')
";

/// Has a checker that shares no code with `amc` look at the models, if it is there.
fn verify_elsewhere(models: &[(String, String)]) {
    let Some(tools) = corpus::beside_checkout("tools") else { return };
    let mut python = Command::new("python3");
    python
        .args(["-B", "-c", VERIFIER])
        .current_dir(tools)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = python.spawn().unwrap();
    child.stdin.take().unwrap().write_all(&serde_json::to_vec(models).unwrap()).unwrap();
    let results = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(results.lines().count(), models.len());
    for (result, (model, text)) in results.lines().zip(models) {
        assert_ne!(result, "False", "{text}\n{model}");
    }
    assert!(results.lines().filter(|&result| result == "True").count() > models.len() / 2);
}

fn assert_models(cases: &[Known]) {
    let mut models = Vec::new();
    for case in cases {
        let (spec, text) = (case.spec(), case.text.as_str());
        let answer = Setup::default().solver(Budget::unlimited()).synth(&spec).expect(text);
        assert_eq!(verdict(&answer), Some(case.satisfiable), "{text}");
        assert_eq!(answer.model.is_some(), case.satisfiable, "{text}");
        if let Some(model) = answer.model {
            assert!(holds(&model, &spec), "{text}");
            models.push((model.to_json(), case.plain_text()));
        }
    }
    verify_elsewhere(&models);
}

fn assert_verdicts<'a>(setup: &Setup, cases: impl IntoIterator<Item = &'a Known>) {
    for case in cases {
        let answer = setup.solver(Budget::unlimited()).sat(&case.spec()).expect(&case.text);
        assert_eq!(verdict(&answer), Some(case.satisfiable), "{}\n{setup}", case.text);
    }
}

#[test]
fn the_examples_get_their_verdicts_and_true_models() {
    assert_models(&corpus::examples());
}

#[test]
fn the_corpus_gets_its_verdicts_and_true_models() {
    assert_models(&corpus::small());
}

#[test]
fn the_families_get_their_verdicts_and_true_models() {
    for case in corpus::families() {
        // The solver returns only a model that has passed the checker.
        let answer = Setup::default().solver(Budget::unlimited()).synth(&case.spec());
        assert_eq!(verdict(&answer.expect(&case.text)), Some(case.satisfiable), "{}", case.text);
    }
}

#[test]
fn no_single_switch_changes_a_verdict() {
    let cases = corpus::small();
    for &name in Switches::NAMES {
        assert_verdicts(&Setup { off: vec![name], threads: 1 }, &cases);
    }
}

#[test]
fn neither_all_switches_together_nor_threads_change_a_verdict() {
    let cases = corpus::small();
    assert_verdicts(&Setup::default(), &cases);
    assert_verdicts(&Setup { off: Switches::NAMES.to_vec(), threads: 1 }, &cases);
    assert_verdicts(&Setup { off: vec!["head-start"], threads: 2 }, &cases);
}

#[test]
fn the_plain_construction_agrees_with_the_corpus() {
    let (cases, mut answered) = (corpus::small(), 0);
    for case in &cases {
        if let Some(found) = plain_verdict(&case.spec(), &Budget::unlimited()) {
            assert_eq!(found, case.satisfiable, "{}", case.text);
            answered += 1;
        }
    }
    assert!(answered * 10 >= cases.len() * 9, "it answers only {answered}");
}

#[test]
fn the_decision_diagrams_agree_with_the_corpus() {
    let mut answered = [0; 2];
    for case in corpus::small() {
        if let Some(found) = diagram_verdict(&case.spec(), Budget::unlimited()).unwrap() {
            assert_eq!(found, case.satisfiable, "{}", case.text);
            answered[usize::from(found)] += 1;
        }
    }
    assert!(answered.iter().all(|&count| count > 300), "they answer only {answered:?}");
}
