//! The model format: what is written can be read, and what is wrong is named.

use amc_base::Budget;
use amc_cgs::{Model, holds, read_model};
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

fn warnings(text: &str) -> Vec<String> {
    let read = read_model(&Source::new("model.json", text), &Budget::unlimited());
    read.unwrap().unwrap().1.iter().map(Diagnostic::to_string).collect()
}

#[test]
fn an_escaped_name_is_the_name_that_it_shows() {
    for (escaped, plain) in [
        (r"e\u0301te\u0301", "été"),
        (r"\u00e9t\u00e9", "été"),
        (r"\ufb01nish", "finish"),
        (r"lo\u200bng\u00ad", "long"),
        (r"two\u00a0words", "two words"),
    ] {
        for name in ["same", "a", "toss", "heads"].map(|name| format!("\"{name}\"")) {
            let spelt = |spelling: &str| format!("\"{spelling}\"");
            let defined_so =
                COINS.replacen(&name, &spelt(escaped), 1).replace(&name, &spelt(plain));
            let used_so = COINS.replacen(&name, &spelt(plain), 1).replace(&name, &spelt(escaped));
            let expected = read(&COINS.replace(&name, &spelt(plain))).unwrap();
            for model in [defined_so, used_so].map(|text| read(&text).unwrap()) {
                assert_eq!(
                    (&model.agents, &model.propositions),
                    (&expected.agents, &expected.propositions)
                );
                assert_eq!(model.states[0].rules, expected.states[0].rules);
                assert_eq!(model.states[1].labels, expected.states[1].labels);
            }
        }
    }
    let door = DOOR.replacen("\"open\"", r#""\u00f6""#, 1).replace("\"open\"", r#""o\u0308""#);
    assert_eq!(read(&door).unwrap().fairness, read(DOOR).unwrap().fairness);
}

#[test]
fn states_whose_names_differ_only_in_their_escapes_stay_apart() {
    let text = COINS.replace("\"toss\"", r#""e\u0301""#).replace("\"match\"", r#""\u00e9""#);
    assert_eq!(read(&text).unwrap().states[0].rules, read(COINS).unwrap().states[0].rules);
}

#[test]
fn a_misspelt_name_does_not_pass_for_a_free_key() {
    let condition = |agent: &str, key: &str| {
        let text = COINS.replace(r#"{"a": ["heads"], "b""#, &format!(r#"{{{key}: ["heads"], "b""#));
        text.replace("\"a\"", agent)
    };
    for (agent, key) in [("x-player", "x-palyer"), ("$bank", "$bnak"), ("xplayer", "x-player")] {
        let error = read(&condition(&format!("{agent:?}"), &format!("{key:?}"))).unwrap_err();
        assert!(error.to_string().contains(&format!("did you mean `{agent}`")), "{error}");
    }
    let by_state = DOOR.replace(r#""moves": ["open"]"#, r#""moves": {"x-shtu": ["open"]}"#);
    assert!(read(&by_state.replace("\"shut\"", "\"x-shut\"")).is_err());
    for (agent, key) in [("\"x-player\"", "\"x-p\""), ("\"alice\"", "\"x-alice\"")] {
        assert!(warnings(&condition(agent, key))[0].contains("read as a note"), "{key}");
    }
    let notes = r#""when": {"x-note": "heads", "x-tags": ["draft"], "$comment": [], "#;
    let annotated = COINS.replace(r#""when": {"#, notes).replace("\"a\"", "\"x-node\"");
    assert_eq!(warnings(&annotated), [""; 0]);
}

#[test]
fn a_rule_that_can_never_apply_is_told_why() {
    for (rule, reason) in [
        (r#"{"when": {"a": []}, "to": "toss"}"#, "empty list"),
        (r#"{"when": {"b": ["heads"], "a": ["heads"]}, "to": "toss"}"#, "take all its joint moves"),
        (r#"{"to": "match"}"#, "has no condition"),
    ] {
        let found =
            warnings(&COINS.replace(r#"{"to": "toss"}"#, &format!(r#"{rule}, {{"to": "toss"}}"#)));
        assert!(found.len() == 1 && found[0].contains(reason), "{found:?}");
    }
    assert_eq!([warnings(COINS), warnings(DOOR)].concat(), [""; 0]);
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
        (COINS, r#""version": 1"#, r#""version": 4, "clocks": 0"#, 1, "unknown version", "2 and 3"),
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
