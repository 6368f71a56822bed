//! A program that uses every released path of `amc-solver`. It may grow, and is never changed to
//! follow the library.

use std::error::Error as StdError;
use std::time::Duration;

use amc_solver::{
    Answer, Budget, Core, Diagnostic, Error, Fault, Limits, Model, ReadOptions, Requirement,
    Solver, Source, Spec, Stats, Stop, Syntax, Verdict, check, dump, input, model, parity, proof,
    realize,
};

type Outcome = Result<(), Box<dyn StdError>>;

fn example(name: &str) -> Result<Source, Diagnostic> {
    Source::open(format!("{}/../examples/{name}", env!("CARGO_MANIFEST_DIR")))
}

#[test]
fn input_is_read_and_its_errors_have_a_place() -> Outcome {
    let source: input::Source = Source::decode("spec", b"one: <<a>> X p".as_slice())?;
    assert_eq!((source.name(), source.text()), ("spec", "one: <<a>> X p"));
    let options: input::ReadOptions = ReadOptions::default()
        .with_syntax(Syntax::Amc)
        .with_agents(["a", "b"])
        .with_turn_based(true);
    let spec: input::Spec = Spec::read(&source, &options)?;
    assert_eq!(spec.agents().collect::<Vec<_>>(), ["a", "b"]);
    assert!(spec.agents_declared && spec.turn_based && spec.warnings.is_empty());
    assert_eq!(spec.source().map(Source::name), Some("spec"));
    let first: &input::Requirement = &spec.requirements[0];
    let Requirement { name, .. } = first;
    assert_eq!((name.as_str(), spec.source_line(first)), ("one", Some((1, "one: <<a>> X p"))));

    let syntaxes: [input::Syntax; 2] = [Syntax::Tatl, Syntax::MlSolver];
    assert_eq!(["tatl", "mlsolver"].map(|name| name.parse().ok()), syntaxes.map(Some));
    let error: input::Diagnostic = "p & ".parse::<Spec>().unwrap_err();
    assert!(error.position().is_some() && error.to_string().contains(error.message()));
    assert!(matches!(Error::from(error), Error::Input(_)));
    Ok(())
}

#[test]
fn a_solver_answers_each_question() -> Outcome {
    let solver = Solver::new().threads(1).budget(Budget::unlimited());
    let spec: Spec = "agents a; p & AX !p".parse()?;
    let answer: Result<Answer, Fault> = Solver::default().sat(&spec);
    assert_eq!(answer?.verdict.to_string(), "satisfiable");

    let Answer { verdict, model, minimal, move_bound, .. } = solver.smallest(&spec)?;
    assert_eq!((verdict, minimal, move_bound.is_some()), (Verdict::Satisfiable, Some(true), true));
    let found: Model = model.ok_or("no model")?;
    let start = found.initial_state();
    assert_eq!((found.state_count(), found.agents().len()), (2, 1));
    assert!(found.state_name(start).is_some() && found.labels(start).eq(["p"]));

    let clash: Spec = "agents a; p; q; !p".parse()?;
    let Core {
        requirements,
        satisfiable_with_simultaneous_moves,
        satisfiable_with_one_more_agent,
        ..
    } = solver.core(&clash)?.core.ok_or("no core")?;
    assert_eq!(requirements, [0, 2]);
    assert!(!satisfiable_with_simultaneous_moves && !satisfiable_with_one_more_agent);
    assert!(solver.explain(&clash)?.explanation.is_some());

    let query = "EX !p".parse::<Spec>()?.countermodel_query(Some(&spec))?;
    assert_eq!(solver.synth(&query)?.verdict, Answer::from(Verdict::Unsatisfiable).verdict);

    let text = solver.proofs(true).sat(&clash)?.proof.ok_or("no proof")?;
    let judge = |spec| proof::verify(spec, &Source::new("proof", &text), &Budget::unlimited());
    assert!(judge(&clash)?.is_ok());
    assert!(matches!(judge(&spec)?, Err(proof::Rejection { line: 1.., .. })));
    Ok(())
}

#[test]
fn a_budget_limits_counts_and_cancels() -> Outcome {
    let limits = Limits::default().with_time(Duration::from_secs(600)).with_memory_mib(1 << 20);
    assert!(limits.time.is_some() && limits.memory.is_some());
    let budget = Budget::new(limits);
    let (solver, spec) = (Solver::new().budget(budget.clone()), "AG EF p".parse()?);
    solver.sat(&spec)?;
    let Stats { times, sizes, running, .. } = budget.stats();
    assert!(!times.is_empty() && !sizes.is_empty() && running.is_empty());
    budget.cancel();
    assert_eq!(budget.check(), Err(Stop::Cancelled));
    assert_eq!(solver.sat(&spec)?.verdict, Verdict::Unknown(Stop::Cancelled));
    assert_ne!(Stop::Timeout.to_string(), Stop::Memory.to_string());
    assert!(!matches!(Error::from(Stop::Memory), Error::Fault(_) | Error::Input(_)));
    assert!(matches!(Error::from(Stop::Memory), Error::Stopped(Stop::Memory)));
    Ok(())
}

#[test]
fn a_model_is_rendered_and_checked() -> Outcome {
    let (spec, budget) = ("agents a; live: AG EF p; !p".parse()?, Budget::unlimited());
    let found: model::Model = Solver::new().synth(&spec)?.model.ok_or("no model")?;
    use model::Format::{Dot, Html, Json, Svg, Table};
    for format in [Table, Json, Dot, Svg, Html] {
        let model::Rendering { text, note, .. } = model::render(&found, &spec, format, &budget);
        assert!(!text.is_empty() && note.is_none());
    }
    assert_eq!(model::Format::from_extension("svg"), Some(Svg));

    let system = check::System::from(found).without_fairness();
    for engine in [check::Engine::Automatic, check::Engine::Explicit, check::Engine::Symbolic] {
        let options = check::Options::default().with_engine(engine);
        let report: check::Report = check::check(&system, &spec, &options, &budget)?;
        assert!(report.holds() && report.warnings().is_empty());
        assert_eq!(report.results().next(), Some(("live", true)));
    }
    let system = check::System::read(&example("train_gate.json")?, &budget)?;
    assert_eq!(system.agents().len(), 2);
    let claim = system.read_spec(&Source::new("claim", "EF in_gate"), &ReadOptions::default())?;
    let options = check::Options::default().with_strategies(true);
    assert!(check::check(&system, &claim, &options, &budget)?.strategies(Table).is_some());
    Ok(())
}

#[test]
fn a_controller_is_synthesised() -> Outcome {
    let (budget, copy) = (Budget::unlimited(), Source::new("copy", "G (i <-> o)"));
    let problem = |timing| realize::Problem::from_ltl(&copy, &["i"], &["o"], timing);
    assert!(!problem(realize::Timing::Moore)?.is_realizable(&budget)?);
    let strategy: realize::Strategy = problem(realize::Timing::Mealy)?.synthesize(&budget)?;
    assert!(strategy.is_controller());
    use realize::Format::{Aiger, Dot, Hoa, Svg, Table};
    for format in [Aiger, Hoa, Dot, Svg, Table] {
        let rendering: realize::Rendering = strategy.render(format, &budget)?;
        assert!(!rendering.text.is_empty());
    }
    assert_eq!(realize::Format::from_extension("aag"), Some(Aiger));
    let arbiter = realize::Problem::from_tlsf(&example("arbiter.tlsf")?, &[], &budget)?;
    assert!(arbiter.is_realizable(&budget)?);
    Ok(())
}

#[test]
fn a_parity_game_is_solved_and_the_stages_are_printed() -> Outcome {
    let budget = Budget::unlimited();
    let solution: parity::Solution = parity::solve(&example("game.pg")?, &budget)?;
    assert!(matches!(solution.winner(), parity::Player::Even | parity::Player::Odd));
    assert!(solution.to_pgsolver().starts_with("paritysol"));

    let spec = "AF p".parse()?;
    use dump::Stage::{Acg, Deterministic, EpsilonFree, Game, Universal};
    for stage in [Acg, EpsilonFree, Universal, Deterministic, Game] {
        for format in [dump::Format::Text, dump::Format::Dot] {
            assert!(!dump::dump(&spec, stage, format, &budget)?.is_empty());
        }
    }
    let refusal = dump::dump(&spec, Acg, dump::Format::PgSolver, &budget).unwrap_err();
    assert!(matches!(refusal, dump::Error::NotAGame));
    assert!(!matches!(refusal, dump::Error::TooLarge | dump::Error::Stopped(_)));
    Ok(())
}
