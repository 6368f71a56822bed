//! The choice between the engines: each of the `methods` that applies joins a `race`.

mod methods;
mod race;

use std::sync::Arc;

use crate::Program;
use amc_base::Budget;
use amc_boolean::bdd::Manager;
use amc_cgs::{Halt, Model};
use amc_syntax::{FormulaId, Formulas, Node, Spec};

#[doc(hidden)]
pub use crate::check::methods::Method;
use crate::check::methods::{Job, Task};
use crate::check::race::{Entrant, Lane, Race};
use crate::symbolic::evaluate::{Evaluator, Globals, Goal, covers_path};
use crate::tuning::HEAD_START;

/// How to check a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// Both engines in turns, until one has the answer.
    #[default]
    Auto,
    Explicit,
    Symbolic,
}

/// The answer about a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// One for each requirement, then one for `turn_based` if that is stated.
    pub verdicts: Vec<bool>,
    /// The engine that gave the last verdict.
    pub engine: Engine,
    /// False if the verdicts came from a part of the game, and the search for faults in the rest
    /// was given up.
    pub faults_ruled_out: bool,
}

/// Whether the symbolic engine can check a formula: all but most nested paths under a coalition.
pub fn covers(formulas: &Formulas, f: FormulaId) -> bool {
    formulas.subformulas([f]).into_iter().all(|g| match formulas[g] {
        Node::Quantified(_, who, path) => covers_path(formulas, who, path),
        Node::Equation(_) | Node::Strategic(..) => false,
        _ => true,
    })
}

/// Checks a program, and that no reachable state of it is faulty. Names are matched by their text.
/// What the symbolic engine does not cover goes to the explicit one, whichever is asked for.
pub fn check_program(
    program: &Program,
    spec: &Spec,
    engine: Engine,
    budget: &Budget,
) -> Result<Report, Halt> {
    check_with(program, (spec, &Globals::default()), engine, budget)
}

/// Only the symbolic engine knows the `globals`, so it has the goals with one, whichever is asked for.
pub(crate) fn check_with(
    program: &Program,
    (spec, globals): (&Spec, &Globals),
    engine: Engine,
    budget: &Budget,
) -> Result<Report, Halt> {
    let mut tasks = tasks(spec, globals);
    // Beside a global goal, one that needs no work is no reason to start another method.
    let has_global = tasks.iter().any(|task| task.is_global);
    for task in &mut tasks {
        task.is_global |=
            has_global && matches!(task.goal, Goal::Formula(f) if f <= FormulaId::FALSE);
        // The diagrams still help the explicit engine, by ruling out faults without a visit to every state.
        task.is_symbolic &= engine != Engine::Explicit || task.is_global;
    }
    let is_explicit =
        |task: &Task| !task.is_global && (engine != Engine::Symbolic || !task.is_symbolic);
    let mut methods = match program.is_ispl {
        true => Method::FOR_ISPL.map(|it| it.0).to_vec(),
        false => [&Method::COMPLETE[..], &[Method::Guided]].concat(),
    };
    methods.retain(|method| match method {
        Method::Explicit => tasks.iter().any(is_explicit),
        Method::Guided => engine == Engine::Auto && program.start.is_none(),
        Method::Backwards(_) => tasks.iter().any(|task| !task.is_global) || tasks.is_empty(),
        _ => true,
    });
    run_race(program, (spec, globals), tasks, &methods, budget)
}

/// [`check_program`] by some of the methods alone, for tests. They must cover every requirement.
#[doc(hidden)]
pub fn check_by(
    program: &Program,
    spec: &Spec,
    methods: &[Method],
    budget: &Budget,
) -> Result<Report, Halt> {
    let globals = &Globals::default();
    run_race(program, (spec, globals), tasks(spec, globals), methods, budget)
}

fn run_race(
    program: &Program,
    (spec, globals): (&Spec, &Globals),
    tasks: Vec<Task>,
    methods: &[Method],
    budget: &Budget,
) -> Result<Report, Halt> {
    let entrant = |&method: &Method| match Method::FOR_ISPL.iter().find(|it| it.0 == method) {
        Some(&(_, handicap, rate)) if program.is_ispl => Entrant { handicap, rate, twin: None },
        _ => Entrant {
            handicap: if method == Method::Explicit { 0 } else { HEAD_START },
            rate: 1,
            twin: methods.iter().position(|&other| method.is_twin(other)).map(Lane),
        },
    };
    let race = Race::new(
        methods.iter().map(entrant),
        goals(spec).len(),
        program.hazards.is_empty(),
        budget,
    );
    let job = &Job { program, spec, globals, tasks, race: Arc::new(race) };
    let run = move |at: usize| job.race.run(Lane(at), || job.run(methods[at], Lane(at)));
    std::thread::scope(|scope| {
        for at in 1..methods.len() {
            if std::thread::Builder::new().spawn_scoped(scope, move || run(at)).is_err() {
                job.race.leave(Lane(at));
            }
        }
        run(0);
    });
    job.race.outcome()
}

/// Checks a listed model symbolically; the verdicts are as in a [`Report`].
///
/// # Panics
/// If the engine does not [cover](covers) a requirement, or the model has fairness constraints.
pub fn check_model(model: &Model, spec: &Spec, budget: &Budget) -> Result<Vec<bool>, Halt> {
    assert!(model.fairness.is_empty(), "fairness needs the explicit engine");
    let arena = crate::symbolic::encode_model::encode_model(
        model,
        &spec.formulas,
        Manager::with_fixed_order(budget),
    )?;
    let mut evaluator = Evaluator::everywhere(&arena, &spec.formulas, &|| {});
    let undecided = || Halt::bug("a formula has no verdict on the whole game");
    goals(spec).into_iter().map(|goal| evaluator.decide(goal)?.ok_or_else(undecided)).collect()
}

fn goals(spec: &Spec) -> Vec<Goal> {
    let formulas = spec.requirements.iter().map(|requirement| Goal::Formula(requirement.formula));
    formulas.chain(spec.turn_based.then_some(Goal::TurnBased)).collect()
}

fn tasks(spec: &Spec, globals: &Globals) -> Vec<Task> {
    let formulas = &spec.formulas;
    let task = |(at, goal)| {
        let mut task = Task { at, goal, is_symbolic: true, is_global: false, is_early: true };
        if let Goal::Formula(f) = goal {
            task.is_symbolic = covers(formulas, f);
            for g in formulas.subformulas([f]) {
                match formulas[g] {
                    Node::Literal(p, _) => task.is_global |= globals.contains_key(&p),
                    Node::Quantified(_, _, path) => task.is_early &= formulas.is_simple_path(path),
                    _ => {}
                }
            }
            task.is_early &= !task.is_global;
        }
        task
    };
    goals(spec).into_iter().enumerate().map(task).collect()
}
