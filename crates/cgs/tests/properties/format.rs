//! The model format: what is written can be read, and what is wrong is named.

use amc_cgs::{Model, holds};
use amc_limits::Budget;
use amc_syntax::{Diagnostic, Source};
use fastrand::Rng;

use crate::random;

const COINS: &str = r#"{"format": "amc-cgs", "version": 1, "agents": ["a", "b"], "propositions": ["same"],
"initial": "toss", "states": [
{"name": "toss", "labels": [], "moves": {"a": ["heads", "tails"], "b": ["heads", "tails"]},
"transitions": [{"when": {"a": ["heads"], "b": ["heads"]}, "to": "match"}, {"to": "toss"}]},
{"name": "match", "labels": ["same"], "transitions": [{"to": "match"}]}]}"#;

const DOOR: &str = r#"{"format": "amc-cgs", "version": 2, "agents": ["guest", "host"], "scheduler": "strong",
"fairness": [{"agent": "host", "kind": "weak", "moves": ["open"]}], "initial": "shut", "states": [
{"name": "shut", "moves": {"guest": ["knock"], "host": ["read", "open"]},
"transitions": [{"when": {"host": ["open"]}, "to": "ajar"}, {"to": "shut"}]},
{"name": "ajar", "labels": ["open"], "transitions": [{"to": "ajar"}]}]}"#;

fn read(text: &str) -> Result<Model, Diagnostic> {
    Model::from_json(&Source::new("model.json", text))
}

#[test]
fn a_written_model_reads_back_the_same_and_is_version_1_without_fairness() {
    let mut rng = Rng::with_seed(11);
    for _ in 0..200 {
        let mut model =
            if rng.bool() { random::model(&mut rng, 5) } else { random::fair_model(&mut rng, 5) };
        model.states[0].name = "</script>\"\\\n\u{1F686}".into();
        let json = model.to_json();
        assert_eq!(json.contains("\"version\": 1"), model.fairness.is_empty());
        assert_eq!(read(&json).unwrap(), model);
    }
    let door = read(DOOR).unwrap();
    assert_eq!(read(&door.to_json()).unwrap(), door);
}

#[test]
fn free_keys_are_skipped_however_deep() {
    let deep = format!(
        r#"{{"$schema": "x", "x-deep": {}{}, "format""#,
        "[".repeat(100_000),
        "]".repeat(100_000)
    );
    let text = COINS.replace(r#"{"format""#, &deep).replace(r#"{"to""#, r#"{"x-note": 1, "to""#);
    assert_eq!(read(&text).unwrap(), read(COINS).unwrap());
}

#[test]
fn each_mistake_is_shown_with_its_place_and_its_cure() {
    let cases = [
        (COINS, r#", {"to": "toss"}"#, "", 4, "no transition when `a` plays", "add a rule"),
        (COINS, r#""to": "toss""#, r#""to": "tosss""#, 4, "unknown state `tosss`", "`toss`?"),
        (COINS, r#""initial": "toss""#, r#""initial": 0"#, 2, "found a number", "double quotes"),
        (
            COINS,
            r#""labels": ["same"]"#,
            r#""label": ["same"]"#,
            5,
            "unknown key `label`",
            "`labels`?",
        ),
        (
            COINS,
            r#""labels": ["same"]"#,
            r#""labels": ["sane"]"#,
            5,
            "unknown proposition",
            "`same`?",
        ),
        (COINS, r#""labels": []"#, r#""labels": [], "labels": []"#, 3, "given twice", "keep one"),
        (COINS, r#""name": "match""#, r#""name": "toss""#, 5, "defined twice", "rename"),
        (COINS, r#""b": ["heads"]"#, r#""b": ["head"]"#, 4, "unknown move", "`heads`?"),
        (COINS, r#""b": ["heads"]"#, r#""a": ["heads"]"#, 4, "given twice", "keep one"),
        (COINS, r#""b": ["heads"]"#, r#""umpire": ["heads"]"#, 4, "unknown agent", "`agents`"),
        (COINS, r#""b": ["heads", "tails"]"#, r#""b": []"#, 3, "has no move", "leave it out"),
        (COINS, r#"["a", "b"]"#, "[]", 1, "0 agents", "between 1"),
        (COINS, r#""version": 1"#, r#""version": 3, "clocks": 0"#, 1, "unknown version", "1 and 2"),
        (COINS, r#""amc-cgs""#, r#""other""#, 1, "not allowed", "amc-cgs"),
        (COINS, r#"{"to": "match"}"#, "{}", 5, "`to` is missing", "add"),
        (COINS, r#"{"to": "match"}"#, r#"{"to": "match"},"#, 5, "not JSON", "remove the comma"),
        (COINS, "]}]}", "]}", 5, "not JSON", "ends too early"),
        (DOOR, r#""version": 2"#, r#""version": 1"#, 1, "no fairness", "\"version\": 2"),
        (DOOR, r#""kind": "weak""#, r#""kind": "mild""#, 2, "not allowed", "\"strong\""),
        (DOOR, r#""moves": ["open"]"#, r#""moves": ["opens"]"#, 2, "no move `opens`", "`open`?"),
        (
            DOOR,
            r#"{"host": ["open"]}"#,
            r#"{"host": [], "guest": []}"#,
            4,
            "only one agent",
            "each agent",
        ),
        (DOOR, r#", {"to": "shut"}"#, "", 4, "no transition when", "add a rule"),
    ];
    for (good, old, new, line, message, cure) in cases {
        let error = read(&good.replace(old, new)).expect_err(new);
        assert_eq!(error.position().map(|(line, _)| line), Some(line), "{error}");
        assert!(error.message().contains(message) && error.to_string().contains(cure), "{error}");
    }
}

#[test]
fn a_damaged_file_is_refused_or_is_a_complete_game() {
    let (mut rng, mut accepted) = (Rng::with_seed(12), 0);
    let spec = random::spec("<<a>> F same | <<guest>> F open | AG EF !same");
    for _ in 0..6000 {
        let original = [COINS, DOOR][rng.usize(..2)];
        let mut pieces: Vec<&str> =
            original.split_inclusive(['"', ',', '[', ']', '{', '}']).collect();
        for _ in 0..rng.usize(1..3) {
            let (at, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
            match rng.u32(..4) {
                0 => drop(pieces.drain(at..pieces.len().min(at + other % 12))),
                1 => pieces[at] = pieces[other],
                2 => pieces
                    .insert(at, ["\\ud800", "é", "\n", "null", "1e999", "\\", "x-"][other % 7]),
                _ => pieces.swap(at, other),
            }
        }
        match read(&pieces.concat()) {
            Ok(model) => {
                accepted += 1;
                assert!(holds(&model, &spec, &Budget::unlimited()).is_ok());
                assert_eq!(read(&model.to_json()).unwrap(), model);
            }
            Err(error) => assert!(error.position().is_some(), "{error}"),
        }
    }
    assert!(accepted > 30, "only {accepted} files were accepted");
}
