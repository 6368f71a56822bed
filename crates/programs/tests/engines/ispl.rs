//! Models in ISPL: the corpora, and random models against a plain reading of their text.

mod plain;
mod random;

use std::path::Path;

use amc_base::Budget;
use amc_programs::{Engine, Ispl, write_ispl};
use amc_syntax::{Diagnostic, ReadOptions, Source, Spec};
use fastrand::Rng;

const ENGINES: [Engine; 3] = [Engine::Auto, Engine::Explicit, Engine::Symbolic];

fn read(text: &str) -> Result<Ispl, Diagnostic> {
    Ispl::read(&Source::new("test.ispl", text), &Budget::unlimited()).unwrap()
}

/// A letter for each result, and the warnings.
fn check(model: &Ispl, spec: Option<&Spec>, how: (Engine, bool)) -> (String, Vec<Diagnostic>) {
    let mut warnings = Vec::new();
    let findings = model.check(spec, how, &mut warnings, &Budget::unlimited()).unwrap();
    (findings.iter().map(|it| if it.holds { 'T' } else { 'F' }).collect(), warnings)
}

fn spec(model: &Ispl, text: &str) -> Spec {
    let options = ReadOptions::default().with_more_agents().with_vocabulary(model.vocabulary());
    Spec::read(&Source::new("test.amc", text), &options).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn the_corpora_get_the_answers_of_mcmas() {
    for corpus in ["ispl", "public/ispl"] {
        let folder =
            Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus").join(corpus);
        let Ok(table) = std::fs::read_to_string(folder.join("expected.tsv")) else {
            return eprintln!("the corpus is absent: {}", folder.display());
        };
        for row in table.lines().skip(1) {
            let columns: Vec<&str> = row.split('\t').collect();
            // The benchmark has the slow ones.
            if columns.get(3).is_some_and(|time| !time.parse().is_ok_and(|it: f64| it < 0.4)) {
                continue;
            }
            let source =
                Source::decode("test.ispl", std::fs::read(folder.join(columns[0])).unwrap());
            match read(source.unwrap().text()) {
                Ok(_) if columns[1] == "error" => {}
                Ok(model) => {
                    let (results, warnings) = check(&model, None, (Engine::Auto, false));
                    assert_eq!(results, columns[1], "{row}");
                    let is_warned = warnings.iter().any(|it| it.message().starts_with("deadlock"));
                    assert!(is_warned || columns.get(6) != Some(&"deadlock"), "{row}");
                }
                Err(error) => {
                    assert!(columns[1] == "error" && error.position().is_some(), "{error}")
                }
            }
        }
    }
}

#[test]
fn every_engine_agrees_with_the_plain_reading_of_random_models() {
    let (mut rng, mut seen) = (Rng::with_seed(1), [0; 4]);
    let count = std::env::var("AMC_ISPL_MODELS").map_or(120, |it| it.parse().unwrap());
    for round in 0..count {
        let case = random::case(&mut rng);
        let (text, plain) = (case.text(), plain::Structure::new(&case));
        let model = read(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        let expected = plain.results(&case.formulas);
        if let Ok(folder) = std::env::var("AMC_ISPL_FOLDER") {
            std::fs::write(format!("{folder}/{round}.ispl"), format!("-- {expected}\n{text}"))
                .unwrap();
        }
        for engine in ENGINES {
            let (results, warnings) = check(&model, None, (engine, engine == Engine::Auto));
            assert_eq!(results, expected, "{engine:?}\n{text}");
            let has = |kind| warnings.iter().any(|it| it.message().starts_with(kind));
            assert_eq!(
                [has("deadlock"), has("overflow")],
                [plain.deadlocks, plain.overflows],
                "{text}"
            );
        }
        let kinds =
            [plain.deadlocks, plain.overflows, !case.fairness.is_empty(), expected.contains('F')];
        seen.iter_mut().zip(kinds).for_each(|(count, is)| *count += usize::from(is));
    }
    assert!(seen.iter().all(|&it| it > count / 10 && it < count), "{seen:?}");
}

#[test]
fn a_specification_of_ours_means_what_the_same_formula_of_the_model_does() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..40 {
        let case = random::case(&mut rng);
        let text = case.text().split("Formulae").next().unwrap().to_owned()
            + "Formulae EX p; AF q; A(p U q); <g0>X p; <g0>G p and !<g1>X q; !E(!p U !q); LTL G F p;
               CTL* E((F p) and (G q)); <g0>X (<g0>X p); end Formulae";
        let model = read(&text).unwrap();
        let mut ours =
            "EX p; AF q; A(p U q); <<a0>> X p; (<<a0>> G p) & [[a0, a1]] X !q; A(p R q); G F p;
                        E(F p & G q); <<a0>> X <<a0>> X p;"
                .to_owned();
        let (mut expected, warnings) = check(&model, None, (Engine::Auto, false));
        if case.fairness.is_empty() {
            ours += "nu z. q & (p | AX z); mu z. q | AX z; <<a0>> X X p";
            expected += &[5, 1, 8].map(|at| &expected[at..=at]).concat();
        }
        for engine in ENGINES {
            let (results, _) = check(&model, Some(&spec(&model, &ours)), (engine, true));
            assert_eq!(results, expected, "{engine:?} {warnings:?}\n{text}");
        }
    }
}

#[test]
fn a_specification_reads_the_variables_and_may_ask_for_turns() {
    let model = read(include_str!("../../../../examples/channel.ispl")).unwrap();
    let text = "AG (Sender.done -> Receiver.got = Sender.bit); Sender.bit = one; !Sender.done;
                AG Sender.GreenStates; turn_based;";
    assert_eq!(check(&model, Some(&spec(&model, text)), (Engine::Auto, true)).0, "TFTTF");
}

#[test]
fn a_model_that_is_written_has_the_same_results_when_it_is_read() {
    use crate::random::{amc, atl_star, model, spec};
    let (mut rng, budget, mut stated) = (Rng::with_seed(3), Budget::unlimited(), 0);
    for round in 0..300 {
        let formula = if round % 3 == 0 { atl_star(&mut rng, 2) } else { amc(&mut rng, 3, 0) };
        let (model, spec) = (model(&mut rng, 5), spec(&format!("agents a, b, c; {formula}")));
        let (text, note) = write_ispl(&model, &spec, &budget);
        let written = read(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        let (results, warnings) = check(&written, None, (Engine::Auto, false));
        assert_eq!(warnings, [], "{text}");
        assert_eq!(note.is_some(), text.contains("cannot state"));
        if note.is_none() {
            assert_eq!(
                Ok(!results.contains('F')),
                amc_cgs::holds(&model, &spec, &budget),
                "{text}"
            );
            stated += 1;
        }
    }
    assert!((100..300).contains(&stated), "{stated}");
}

#[test]
fn knowledge_in_a_fairness_constraint_goes_with_any_path_formula() {
    let text = include_str!("../../../../examples/channel.ispl");
    let model =
        read(&text.replace("  works;", "  works and (K(Receiver, received) or !received);"))
            .unwrap();
    let nested =
        spec(&model, "<<Receiver>> (F done & F received); <<Sender>> (F done & F received)");
    for engine in ENGINES {
        assert_eq!(check(&model, Some(&nested), (engine, true)).0, "TF");
    }
}
