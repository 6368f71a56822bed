//! `amc realize`: controllers and counter-strategies for TLSF files and LTL formulas.

use std::path::PathBuf;

use amc_solver::realize::{Core, Format, Guarantee, Problem, Timing};
use amc_solver::{Error, Syntax};
use serde_json::{Value, json};

use crate::input::{Input, syntax_names};
use crate::job::{Context, Failure, Job, Outcome};
use crate::report::{Report, Status};
use crate::runner::{self, RunArgs};
use crate::{output, terminal};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  amc realize examples/arbiter.tlsf
  amc realize examples/arbiter.tlsf --param n=8 -o arbiter.aag
  amc realize --core door.tlsf
  amc realize -e 'G (request -> F grant)' --ins request --outs grant -o machine.svg")]
pub struct Args {
    /// TLSF files, or with --ins or --outs files that hold one LTL formula; `-` is standard input
    #[arg(value_name = "FILE", required_unless_present = "expression", value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// An LTL formula, in place of a file
    #[arg(short, long, value_name = "LTL", conflicts_with = "files")]
    expression: Option<String>,
    #[command(flatten)]
    reading: Reading,
    /// Write the controller or counter-strategy here: .aag, .aig, .hoa, .dot, .svg or .txt
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// If there is no controller, show a minimal set of the guarantees that are to blame
    #[arg(long)]
    core: bool,
    #[command(flatten)]
    run: RunArgs,
}

#[derive(Clone, clap::Args)]
#[group(skip)]
struct Reading {
    /// The signals of the formula that the environment sets [default: all but --outs]
    #[arg(long, value_name = "A,B")]
    ins: Vec<String>,
    /// The signals of the formula that the controller sets [default: all but --ins]
    #[arg(long, value_name = "C,D")]
    outs: Vec<String>,
    /// Set the outputs of a step before its inputs are seen
    #[arg(long)]
    moore: bool,
    /// The language of the formula [default: amc]
    #[arg(long, value_parser = syntax_names(["amc", "spot"]))]
    syntax: Option<Syntax>,
    /// Replace the value of a parameter of the TLSF file
    #[arg(long = "param", value_name = "NAME=N", value_delimiter = ',', value_parser = parameter)]
    #[arg(conflicts_with_all = ["ins", "outs", "moore", "syntax"])]
    parameters: Vec<(String, i64)>,
    /// Call the signal b[2] by b, this text and 2; `_` gives the names of syfco
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    bus_delimiter: Option<String>,
}

fn parameter(text: &str) -> Result<(String, i64), &'static str> {
    let parts = text.split_once('=');
    let parsed = parts.and_then(|(name, n)| Some((name.trim().to_owned(), n.trim().parse().ok()?)));
    parsed.ok_or("write a name, `=` and a whole number, as in n=4")
}

/// The names in lists with commas. A name may stand in double quotes, as it does in `formula`.
fn names(lists: &[String], formula: &str) -> Vec<String> {
    let mut names = Vec::new();
    for list in lists {
        let mut rest = list.trim();
        while !rest.is_empty() {
            let length = match quoted_name(rest) {
                // Unless the formula has such a name, the quotes are around several.
                Some((name, length))
                    if name.contains(',') && !formula.contains(&rest[..length]) =>
                {
                    names.extend(name.split(',').map(|name| name.trim().to_owned()));
                    length
                }
                Some((name, length)) => {
                    names.push(name);
                    length
                }
                None => {
                    let length = rest.find(',').unwrap_or(rest.len());
                    names.push(rest[..length].trim().to_owned());
                    length
                }
            };
            rest = rest[length..].trim_start_matches([',', ' ']);
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

/// If the first item of a list is in quotes, what it stands for and its length.
fn quoted_name(list: &str) -> Option<(String, usize)> {
    let mut rest = list.strip_prefix('"')?.chars();
    let mut name = String::new();
    loop {
        match rest.next()? {
            '"' => break,
            '\\' if rest.as_str().starts_with(['"', '\\']) => name.extend(rest.next()),
            c => name.push(c),
        }
    }
    let ends_item = matches!(rest.as_str().trim_start().chars().next(), None | Some(','));
    ends_item.then_some((name, list.len() - rest.as_str().len()))
}

/// What `-o` can write.
#[derive(Clone, Copy)]
enum FileFormat {
    Text(Format),
    BinaryAiger,
}

impl FileFormat {
    fn from_extension(extension: &str) -> Option<Self> {
        match extension {
            "aig" => Some(Self::BinaryAiger),
            _ => Format::from_extension(extension).map(Self::Text),
        }
    }
}

impl Reading {
    fn problem(&self, input: &Input, context: &Context) -> Result<Problem, Failure> {
        let source = input.source()?;
        let for_ltl =
            self.moore || self.syntax.is_some() || !self.ins.is_empty() || !self.outs.is_empty();
        let looks_like_tlsf = Problem::is_tlsf(&source);
        if for_ltl && looks_like_tlsf {
            let message = "a TLSF file declares its own signals and semantics";
            return Err(Failure::usage(format!(
                "{message}: leave out --ins, --outs, --moore and --syntax"
            )));
        }
        let is_bare_formula = matches!(input, Input::Text(_)) && !looks_like_tlsf;
        let problem = if for_ltl || (is_bare_formula && self.parameters.is_empty()) {
            let timing = if self.moore { Timing::Moore } else { Timing::Mealy };
            let ins = names(&self.ins, source.text());
            let outs = names(&self.outs, source.text());
            let ins: Vec<&str> = ins.iter().map(String::as_str).collect();
            let outs: Vec<&str> = outs.iter().map(String::as_str).collect();
            Problem::from_ltl_in(
                self.syntax.unwrap_or_default(),
                &source,
                (!self.ins.is_empty()).then_some(&ins),
                (!self.outs.is_empty()).then_some(&outs),
                timing,
            )?
        } else {
            let values: Vec<_> = self.parameters.iter().map(|(name, n)| (&**name, *n)).collect();
            Problem::from_tlsf(&source, &values, &context.budget)?
        };
        Ok(match &self.bus_delimiter {
            Some(delimiter) => problem.with_bus_delimiter(delimiter)?,
            None => problem,
        })
    }
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let inputs = Input::list(&args.files, args.expression.as_deref())?;
    let mut destination = None;
    if let Some(path) = args.output {
        output::check("-o", &path, &inputs, None)?;
        let known = "`.aag`, `.aig`, `.hoa`, `.dot`, `.svg` or `.txt`";
        destination = Some((output::format(&path, known, FileFormat::from_extension)?, path));
    }
    let jobs = inputs.into_iter().map(|input| {
        let (reading, destination) = (args.reading.clone(), destination.clone());
        Job::new(input.name(), move |context| {
            context.set_agents(["environment", "system"]);
            let problem = reading.problem(&input, context)?;
            problem.warnings().iter().for_each(terminal::note);
            answer(&problem, destination, args.core && context.shows_details(), context)
        })
    });
    runner::run(&args.run, &["realizable", "unrealizable"], jobs.collect())
}

fn answer(
    problem: &Problem,
    destination: Option<(FileFormat, PathBuf)>,
    wants_core: bool,
    context: &Context,
) -> Outcome {
    let word = |realizable| if realizable { "realizable" } else { "unrealizable" };
    let verdict = |realizable| Report::new(word(realizable));
    let budget = &context.budget;
    let shows_table = context.wants_text && destination.is_none();
    let (realizable, mut report) = if let Some((format, path)) = destination {
        let strategy =
            problem.synthesize_and_tell(budget, |answer| _ = context.verdict.set(word(answer)))?;
        strategy.warnings().iter().for_each(terminal::note);
        let mut report = verdict(strategy.is_controller());
        match format {
            FileFormat::BinaryAiger => report.file(path, strategy.to_binary_aiger()),
            FileFormat::Text(format) => {
                let rendering = strategy.render(format, budget)?;
                rendering.note.iter().for_each(terminal::note);
                report.file(path, rendering.text);
            }
        }
        (strategy.is_controller(), report)
    } else if context.wants_text {
        let (realizable, table) = problem.preview(budget)?;
        let mut report = verdict(realizable);
        if realizable || !wants_core {
            add_table(&mut report, realizable, table);
        }
        (realizable, report)
    } else {
        let realizable = problem.is_realizable(budget)?;
        (realizable, verdict(realizable))
    };
    if realizable {
        problem.vacuity_warning(budget).map_err(Failure::bug)?.iter().for_each(terminal::note);
    } else if wants_core {
        let core = problem.core_of_unrealizable(budget);
        add_core(&mut report, &core);
        // The counter-strategy to the core beats the whole problem, and has less to read.
        match shows_table.then(|| core.problem.preview(budget)) {
            Some(Ok((_, table))) => add_table(&mut report, false, table),
            None | Some(Err(Error::Stopped(_))) => {}
            Some(Err(error)) => return Err(error.into()),
        }
    }
    Ok(report)
}

fn add_table(report: &mut Report, realizable: bool, table: Option<String>) {
    let what = if realizable { "controller" } else { "counter-strategy" };
    report
        .text(table.unwrap_or(format!("the {what} is too large to show; `-o FILE.aag` writes it")));
}

fn add_core(report: &mut Report, core: &Core) {
    let member = |it: &Guarantee| json!({"number": it.number, "line": it.line, "text": it.text});
    report.field("core", core.guarantees.iter().map(member).collect::<Value>());
    report.field("minimal", core.minimal);
    report.text(core.to_string());
}
