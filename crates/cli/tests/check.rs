//! `amc check` on listed models: names, fairness, strategies and limits.

mod common;

use common::{Scratch, amc, amc_with_input, root};
use serde_json::json;

const GATE: &str = "examples/train_gate.json";
const ASYNC_GATE: &str = "examples/train_gate_async.json";
const ANSWERED: &str = "AG (request -> AF !request)";

fn verdict(model: &str, formula: &str, more: &[&str]) -> String {
    amc(&[&["check", model, "-e", formula], more].concat()).verdict().to_owned()
}

fn example(path: &str) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

#[test]
fn the_railway_crossing_meets_its_requirements_in_both_structures() {
    for model in [GATE, ASYNC_GATE] {
        let run = amc(&["check", model, "examples/train_gate.amc"]);
        assert_eq!(run.verdict(), "holds");
        for name in ["can_bar", "cannot_drag", "can_cooperate", "can_evict"] {
            assert!(run.stdout.contains(&format!("holds  {name}\n")), "{run:?}");
        }
    }
}

#[test]
fn a_request_is_sure_to_be_answered_with_fairness_and_not_without() {
    assert_eq!(verdict(ASYNC_GATE, ANSWERED, &[]), "holds");
    assert_eq!(verdict(ASYNC_GATE, ANSWERED, &["--no-fairness"]), "fails");
    let unfair = Scratch::new();
    let model = unfair.write("unfair.json", example(ASYNC_GATE).replace("\"weak\"", "\"unfair\""));
    assert_eq!(verdict(&model, ANSWERED, &[]), "fails");
}

#[test]
fn only_strong_fairness_forces_a_move_that_comes_and_goes() {
    let scratch = Scratch::new();
    for (kind, expected) in [("weak", "fails"), ("strong", "holds")] {
        let fairness = format!(
            r#""version": 2, "fairness": [{{"agent": "ctr", "kind": "{kind}", "moves": ["grant"]}}]"#
        );
        let model = scratch.write("gate.json", example(GATE).replace("\"version\": 1", &fairness));
        assert_eq!(verdict(&model, "<<train>> F in_gate", &[]), expected);
        assert_eq!(verdict(&model, "!<<ctr>> G out_of_gate", &[]), expected);
    }
}

#[test]
fn a_fixpoint_is_refused_under_fairness_only() {
    let fixpoint = "mu x. in_gate | <> x";
    amc(&["check", ASYNC_GATE, "-e", fixpoint])
        .assert_refused("no meaning in a model with fairness");
    assert_eq!(verdict(ASYNC_GATE, fixpoint, &["--no-fairness"]), "holds");
}

#[test]
fn names_that_do_not_fit_the_model_are_refused_with_a_cure() {
    amc(&["check", GATE, "-e", "EF in_gat"]).assert_refused("did you mean `in_gate`?");
    amc(&["check", GATE, "-e", "<<trian>> F in_gate"]).assert_refused("did you mean `train`?");
    amc(&["check", GATE, "-e", "agents train; EF in_gate"]).assert_refused("`ctr` is not declared");
    amc(&["check", GATE, "-e", "true", "--agents", "train,ctr,car"])
        .assert_refused("no agent `car`");
    amc(&["check", "examples/train_gate.amc", GATE]).assert_refused("name the model first");
}

#[test]
fn without_a_list_of_propositions_another_name_is_false() {
    let model = example(GATE).replace("\"propositions\"", "\"x-propositions\"");
    let run = amc_with_input(&["check", "-", "-e", "AG !in_gat"], model.as_bytes());
    assert_eq!(run.verdict(), "holds");
    assert!(run.stderr.contains("did you mean `in_gate`?"), "{run:?}");
}

#[test]
fn each_requirement_and_turn_based_gets_its_own_result() {
    let run =
        amc(&["check", ASYNC_GATE, "-e", "turn_based; may: EF in_gate; AF in_gate", "--json"]);
    let results = json!([
        {"name": "may", "verdict": "holds"},
        {"name": "#2", "verdict": "fails"},
        {"name": "turn_based", "verdict": "fails"}
    ]);
    assert_eq!((&run.json()["verdict"], &run.json()["requirements"]), (&json!("fails"), &results));
    assert_eq!(verdict(GATE, "turn_based; true", &[]), "holds");
    assert_eq!(amc(&["check", GATE, "-e", "false", "--expect", "holds"]).status, 1);
}

#[test]
fn several_specifications_get_a_line_each() {
    let scratch = Scratch::new();
    let (bad, wrong) = (scratch.write("bad.amc", "EF"), scratch.write("wrong.amc", "in_gate"));
    let run = amc(&["check", GATE, "examples/train_gate.amc", &bad, &wrong]);
    assert_eq!(
        run.stdout,
        format!("examples/train_gate.amc: holds\n{bad}: error\n{wrong}: fails\n")
    );
    assert_eq!(run.status, 2);
}

#[test]
fn both_engines_answer_and_the_symbolic_one_says_what_it_cannot_do() {
    for engine in ["explicit", "symbolic"] {
        assert_eq!(
            amc(&["check", GATE, "examples/train_gate.amc", "--engine", engine]).verdict(),
            "holds"
        );
    }
    assert_eq!(verdict(GATE, "G F in_gate", &["--engine", "symbolic"]), "fails");
    amc(&["check", GATE, "-e", "<<ctr>> X X in_gate", "--engine", "symbolic"])
        .assert_refused("nested path");
    amc(&["check", ASYNC_GATE, "-e", ANSWERED, "--engine", "symbolic"]).assert_refused("fairness");
}

#[test]
fn a_failed_invariant_comes_with_its_trace_and_a_failed_liveness_with_its_lasso() {
    let explained = |model, formula| {
        let run = amc(&["check", model, "-e", formula, "--strategy", "--json", "--no-fairness"]);
        let strategy = run.json()["strategies"][0]["strategies"][0].clone();
        let states = strategy["positions"].as_array().unwrap().iter().map(|at| at["state"].clone());
        json!([strategy["kind"], states.collect::<Vec<_>>()])
    };
    assert_eq!(
        explained(GATE, "AG out_of_gate"),
        json!(["trace", ["away", "asked", "granted", "inside"]])
    );
    assert_eq!(
        explained(ASYNC_GATE, "G (request -> F !request)"),
        json!(["lasso", ["away", "asked"]])
    );
}

#[test]
fn strategies_are_written_in_each_format_and_names_stay_text() {
    let scratch = Scratch::new();
    let model = scratch.write("gate.json", example(GATE).replace("reject", r#"</svg>\"no\""#));
    for (file, move_name) in [
        ("s.svg", "&lt;/svg&gt;"),
        ("s.dot", r#"\"no\""#),
        ("s.json", r#"\"no\""#),
        ("s.txt", "\"no\""),
    ] {
        assert_eq!(
            verdict(&model, "request | <<train>> F in_gate", &["-o", &scratch.path(file)]),
            "fails"
        );
        assert!(scratch.read(file).contains(move_name), "{}", scratch.read(file));
    }
    amc(&["check", GATE, "-e", "true", "-o", &scratch.path("s.html")]).assert_refused("`.svg`");
}

#[test]
fn rules_that_are_hard_to_cover_obey_the_time_limit() {
    // No two of 40 agents can avoid sharing one of 39 holes, which a search takes long to see.
    let (agents, holes): (Vec<_>, Vec<_>) =
        (0..40).map(|at| (format!("a{at}"), format!("h{at}"))).unzip();
    let moves: serde_json::Map<_, _> =
        agents.iter().map(|agent| (agent.clone(), json!(holes[1..]))).collect();
    let pairs = (0..40).flat_map(|a| (0..a).map(move |b| (a, b)));
    let rules: Vec<_> = pairs
        .flat_map(|(a, b)| {
            holes[1..].iter().map(
                move |h| json!({"when": {format!("a{a}"): [h], format!("a{b}"): [h]}, "to": "s"}),
            )
        })
        .collect();
    let states = json!([{"name": "s", "moves": moves, "transitions": rules}]);
    let model = json!({"format": "amc-cgs", "version": 1, "agents": agents, "initial": "s", "states": states});
    let run = amc_with_input(
        &["check", "-", "-e", "true", "--timeout", "0.3"],
        model.to_string().as_bytes(),
    );
    assert_eq!((run.status, run.stdout.lines().next()), (3, Some("unknown")), "{run:?}");
}

#[test]
fn a_warning_about_the_model_is_shown_once_and_declaring_a_proposition_ends_its_own() {
    let scratch = Scratch::new();
    let model = |more: &str| {
        let states = r#"[{"name": "s", "transitions": [{"to": "s"}, {"to": "s"}]}]"#;
        let head = r#""format": "amc-cgs", "version": 1, "agents": ["a"], "initial": "s""#;
        scratch.write("m.json", format!(r#"{{{head}, {more} "states": {states}}}"#))
    };
    let spec = scratch.write("s.amc", "AG !crash");
    let counts = |model: &str| {
        let stderr = amc(&["check", model, &spec, &spec]).stderr;
        ["can never apply", "labels no state"].map(|words| stderr.matches(words).count())
    };
    assert_eq!(counts(&model("")), [1, 2]);
    assert_eq!(counts(&model(r#""propositions": ["crash"],"#)), [1, 0]);
}

#[test]
fn strategies_put_failures_first_number_the_states_and_keep_within_120_columns() {
    let flags: String = (0..30)
        .map(|at| format!("a_long_flag_{at} : [0 .. 1] init 0; a_long_flag_{at}' = level > 0;\n"))
        .collect();
    let program = format!(
        "player user = hand; level : [0 .. 2] init 0; level' = min(2, level + user.turn); {flags}
         label full = level == 2; template hand [rest] 1; [turn] 1; endtemplate"
    );
    let spec = format!("can: <<user>> F full; never: AG ({}!full)", "!full & ".repeat(30));
    let run = |flags: &[&str]| {
        amc_with_input(
            &[&["check", "-", "-e", &spec, "--strategy"], flags].concat(),
            program.as_bytes(),
        )
    };
    let text = run(&[]).stdout;
    assert!(
        text.starts_with("fails\n  holds  can\n  fails  never\n\nnever fails: AG (!full & "),
        "{text}"
    );
    assert!(text.contains("\ncan holds: <<user>> F full\n"), "{text}");
    assert!(text.lines().all(|line| line.chars().count() <= 120), "{text}");
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        words.contains(
            "0 s0 level=0 user: turn 1 s1 level:=1 user: turn 2 s2 level:=2 +a_long_flag_0"
        ),
        "{text}"
    );

    let json = run(&["--json"]).json();
    assert_eq!(json["strategies"][0]["requirement"], "can");
    let state = json["strategies"][0]["strategies"][0]["positions"][0]["state"].as_str().unwrap();
    assert!(state.starts_with("(level=0 a_long_flag_0=0 "), "{state}");
}

#[test]
fn strategies_quote_formulas_as_they_were_written() {
    let shown = |spec| amc(&["check", GATE, "-e", spec, "--strategy"]).stdout;
    let text = shown("AG (in_gate -> <<train>> (G F in_gate -> F (out_of_gate)))");
    assert!(
        text.contains("  A trace that breaks AG (in_gate -> <<train>> (G F in_gate -> "),
        "{text}"
    );
    let inner = "  The answer to train that breaks <<train>> (G F in_gate -> F (out_of_gate)):\n";
    assert!(text.contains(inner), "{text}");

    let text = shown("for i in 1..1 { claim bar[i]: AG <<ctr>> F (out_of_gate & i = 1); }");
    assert!(
        text.contains("bar[1] holds: AG <<ctr>> F (out_of_gate & i = 1), where i = 1\n"),
        "{text}"
    );
    assert!(text.contains("The strategy of ctr for <<ctr>> F out_of_gate:\n"), "{text}");
    let text = shown("AGEF in_gate");
    assert!(text.contains(" for EF in_gate:\n"), "{text}");
}

#[test]
fn a_model_in_ispl_brings_its_formulas_and_is_told_of_its_dead_ends() {
    let (scratch, text) = (Scratch::new(), example("examples/channel.ispl"));
    let run = amc(&["check", "examples/channel.ispl", "--strategy"]);
    assert!(
        run.stdout.contains("A lasso that breaks AF done") && run.stderr.is_empty(),
        "{}",
        run.stdout
    );
    let run = amc(&["check", "examples/channel.ispl", "--no-fairness"]);
    assert!(run.stdout.contains("fails  #2"));

    let run = amc(&["check", &scratch.write("stuck", text.replace("Other : {rest};", ""))]);
    for words in [":22:3: warning: deadlock: Sender has no action", "   2  Sender.done=true"] {
        assert!(run.stderr.contains(words), "{}", run.stderr);
    }
    amc(&["check", "examples/channel.ispl", "-e", "mu z. done | EX z"]).assert_refused("fairness");
    amc(&["check", "examples/channel.ispl", "-e", "Sender.dome"]).assert_refused("`Sender.done`");
    amc(&["check", GATE]).assert_refused("give a specification");
}

#[test]
fn a_synthesised_model_is_written_in_ispl_under_safe_names() {
    let scratch = Scratch::new();
    let file = scratch.write("model.ispl", "");
    let spec = r#"agents Environment, "b c"; <<Environment>> (end U "é") & !"é"; <<"b c">> X !end;
        G F K; loops: nu z. K & EX z"#;
    let run = amc(&["synth", "-e", spec, "-o", &file]);
    assert!(run.stderr.contains("`loops` is not stated"), "{}", run.stderr);
    let text = std::fs::read_to_string(&file).unwrap();
    assert!(text.contains("--   loops: nu z.") && text.contains("Agent agent_Environment"));
    let run = amc(&["check", &file]);
    assert_eq!((run.stdout.matches("  holds").count(), run.verdict()), (3, "holds"));
}
