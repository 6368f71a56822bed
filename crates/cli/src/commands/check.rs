//! `amc check`: checks a given game against specifications.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use amc_solver::check::{self, Engine, Options, System};
use amc_solver::input::ReadOptions;
use amc_solver::model::Format;
use serde_json::{Value, json};

use crate::input::{Input, SpecArgs, admit};
use crate::job::{Context, Failure, Job, Outcome};
use crate::report::{Report, Status};
use crate::runner::{self, RunArgs};
use crate::{output, terminal};

#[derive(clap::Args)]
#[command(mut_arg("files", |files| files.required_unless_present("model")))]
#[command(after_help = "Examples:
  amc check examples/train_gate.json examples/train_gate.amc
  amc check examples/train_gate.json -e '<<ctr>> G out_of_gate' --strategy
  amc check examples/channel.ispl
  amc check examples/train_gate_async.json -e 'G (request -> F !request)' --no-fairness --strategy")]
pub struct Args {
    /// The game: a model (.json), a program (.lcgs, .ispl) or a JSON game of CGAAL's. Only ISPL needs no SPEC
    #[arg(value_name = "MODEL", value_hint = clap::ValueHint::FilePath)]
    model: PathBuf,
    #[command(flatten)]
    specs: SpecArgs,
    /// Show how the coalition wins or is beaten, or the path that breaks a requirement
    #[arg(long)]
    strategy: bool,
    /// Write the strategies here instead of printing them: .json, .dot, .svg or .txt
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How to hold the states
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,
    /// Ignore the model's fairness constraints and the fairness of its scheduler
    #[arg(long)]
    no_fairness: bool,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EngineName {
    Auto,
    Explicit,
    Symbolic,
}

/// What the jobs of one command line have in common.
struct Shared {
    model: Input,
    /// The model, once a job has read it.
    system: Mutex<Option<Arc<System>>>,
    no_fairness: bool,
    read: ReadOptions,
    options: Options,
    strategy: bool,
    output: Option<(PathBuf, Format)>,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let (model, inputs) = (Input::path(args.model), args.specs.inputs()?);
    Input::check_stdin(inputs.iter().chain([&model]))?;
    let mut target = None;
    if let Some(path) = args.output {
        output::check("-o", &path, &inputs, Some(&model))?;
        let format =
            output::format(
                &path,
                "`.json`, `.dot`, `.svg` or `.txt`",
                |extension| match extension {
                    "txt" => Some(Format::Table),
                    _ => Format::from_extension(extension)
                        .filter(|it| !matches!(it, Format::Html | Format::Ispl)),
                },
            )?;
        target = Some((path, format));
    }
    let engine = match args.engine {
        EngineName::Auto => Engine::Automatic,
        EngineName::Explicit => Engine::Explicit,
        EngineName::Symbolic => Engine::Symbolic,
    };
    let shared = Arc::new(Shared {
        model,
        system: Mutex::default(),
        no_fairness: args.no_fairness,
        read: args.specs.read.options(),
        options: Options::default().with_engine(engine),
        strategy: args.strategy,
        output: target,
    });
    let own = inputs.is_empty().then_some(None);
    let jobs = inputs.into_iter().map(Some).chain(own).map(|input| {
        let (name, shared) = (input.as_ref().unwrap_or(&shared.model).name(), Arc::clone(&shared));
        Job::new(name, move |context| shared.check(input.as_ref(), context))
    });
    runner::run(&args.run, &["holds", "fails"], jobs.collect())
}

impl Shared {
    /// Without an input, it checks the model's own formulas.
    fn check(&self, input: Option<&Input>, context: &Context) -> Outcome {
        let reading = context.budget.phase("read");
        let system = self.system(context)?;
        context.set_agents(system.agents());
        let spec = input.map(|it| system.read_spec(&it.source()?, &self.read)).transpose()?;
        spec.iter().try_for_each(admit)?;
        drop(reading);

        let strategies =
            self.output.is_some() || self.strategy && (context.wants_text || context.json);
        let options = self.options.clone().with_strategies(strategies);
        let found = match &spec {
            Some(spec) => check::check(&system, spec, &options, &context.budget)?,
            None => check::check_own(&system, &options, &context.budget)?,
        };
        // Those about the model were shown when it was read.
        found.warnings()[system.warnings().len()..].iter().for_each(terminal::note);

        let mut report = Report::new(verdict(found.holds()));
        add_results(&mut report, &found);
        let shown = |format| {
            let rendering = found.strategies_within(format, &context.budget);
            let rendering =
                rendering.ok_or_else(|| Failure::bug("strategies have no such format"))?;
            rendering.note.iter().for_each(terminal::note);
            Ok::<_, Failure>(rendering.text)
        };
        match &self.output {
            Some((path, format)) => report.file(path, shown(*format)?),
            None if strategies && context.json => {
                report.json_field("strategies", &shown(Format::Json)?)
            }
            None if strategies => report.text(shown(Format::Table)?),
            None => {}
        }
        Ok(report)
    }

    fn system(&self, context: &Context) -> Result<Arc<System>, Failure> {
        let mut known = self.system.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(system) = &*known {
            return Ok(Arc::clone(system));
        }
        let system = System::read(&self.model.source()?, &context.budget)?;
        system.warnings().iter().for_each(terminal::note);
        let system = if self.no_fairness { system.without_fairness() } else { system };
        Ok(Arc::clone(known.insert(Arc::new(system))))
    }
}

/// Adds whether each requirement holds.
pub(super) fn add_results(report: &mut Report, found: &check::Report) {
    let line = |(name, holds)| format!("  {}  {name}\n", verdict(holds));
    report.text(found.results().map(line).collect::<String>());
    let result = |(name, holds)| json!({"name": name, "verdict": verdict(holds)});
    report.field("requirements", found.results().map(result).collect::<Value>());
}

fn verdict(holds: bool) -> &'static str {
    if holds { "holds" } else { "fails" }
}
