//! What a job found, and how it reaches the user: verdict lines, JSON, files, the exit status.

use std::path::PathBuf;
use std::time::Duration;

use amc_solver::Stats;
use serde_json::Value;

use crate::job::{Context, Failure, Outcome};
use crate::{output, terminal};

/// An exit status. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Answer,
    Unknown,
    Unexpected,
    BadInput,
    Bug,
}

impl Status {
    pub const ALL: [Self; 5] =
        [Self::Answer, Self::Unknown, Self::Unexpected, Self::BadInput, Self::Bug];

    pub fn code(self) -> i32 {
        match self {
            Self::Answer => 0,
            Self::Unexpected => 1,
            Self::BadInput => 2,
            Self::Unknown => 3,
            Self::Bug => 4,
        }
    }
}

/// An answer.
#[derive(Default)]
pub struct Report {
    verdict: Option<&'static str>,
    text: String,
    /// Each value is JSON on one line.
    fields: Vec<(&'static str, String)>,
    file: Option<(PathBuf, Vec<u8>)>,
    /// The exit status, if it is not that of an answer.
    status: Option<Status>,
}

impl Report {
    /// An answer whose first line is `verdict`. The default report has no such line.
    pub fn new(verdict: &'static str) -> Self {
        Self { verdict: Some(verdict), ..Self::default() }
    }

    /// Adds lines below the verdict.
    pub fn text(&mut self, lines: impl AsRef<str>) {
        self.text.push_str(lines.as_ref());
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
    }

    /// Makes the answer a failure for a script, unless it is the one that was expected.
    pub fn refuse(&mut self) {
        self.status = Some(Status::Unexpected);
    }

    /// Says that the verdict stands, but that a limit has stopped something that was asked for.
    pub fn cut_short(&mut self, what: &str) {
        self.text(what);
        self.status = Some(Status::Unknown);
    }

    /// Adds a member to the object that `--json` prints.
    pub fn field(&mut self, name: &'static str, value: impl Into<Value>) {
        self.fields.push((name, value.into().to_string()));
    }

    /// Like [`Report::field`], for a value that is JSON text already.
    pub fn json_field(&mut self, name: &'static str, json: &str) {
        self.fields.push((name, json.lines().map(str::trim).collect()));
    }

    /// Takes in the text of the answer to a part of the question, and gives that answer as JSON.
    pub fn absorb(&mut self, part: &Self) -> String {
        self.text(&part.text);
        report_json(part)
    }

    /// Has a file written, whole or not at all, before the verdict is printed.
    pub fn file(&mut self, path: impl Into<PathBuf>, contents: impl Into<Vec<u8>>) {
        self.file = Some((path.into(), contents.into()));
    }
}

/// A job that has ended, with its figures as they stood at that moment.
pub struct Finished {
    name: String,
    outcome: Outcome,
    agents: Vec<String>,
    time: Duration,
    stats: Stats,
}

impl Finished {
    pub fn new(name: String, outcome: Outcome, context: &Context) -> Self {
        let agents = context.agents.get().cloned().unwrap_or_default();
        let outcome = match (outcome, context.verdict.get()) {
            (Err(Failure::Stopped(reason)), Some(verdict)) => {
                let mut report = Report::new(verdict);
                report.cut_short(&format!("No file was written: {reason}."));
                report.field("reason", reason.to_string());
                Ok(report)
            }
            (outcome, _) => outcome,
        };
        Self { name, outcome, agents, time: context.start.elapsed(), stats: context.budget.stats() }
    }
}

/// How answers are printed.
pub struct Style {
    pub json: bool,
    pub stats: bool,
    pub several: bool,
    pub expected: Option<&'static str>,
}

impl Style {
    /// Writes a job's file and prints its answer.
    ///
    /// # Errors
    /// If standard output cannot be written.
    pub fn present(&self, finished: Finished) -> Result<Status, Failure> {
        let Finished { name, outcome, agents, time, stats } = finished;
        let written = outcome.and_then(|report| {
            report.file.iter().try_for_each(|(path, contents)| output::write(path, contents))?;
            Ok(report)
        });
        let (mut status, mut report) = match written {
            Ok(report) => (Status::Answer, report),
            Err(failure) => (failure.status(), self.failed(&name, &failure)),
        };
        if self.json {
            report.field("file", name.as_str());
            report.field("agents", agents);
            report.field("seconds", seconds(time));
            report.json_field("stats", &stats_json(&stats));
            terminal::print(&report_json(&report))?;
        } else if let (true, Some(verdict)) = (self.several, report.verdict) {
            terminal::print(&format!("{name}: {verdict}\n"))?;
        } else if status <= Status::Unknown {
            let first_line = report.verdict.map(|verdict| format!("{verdict}\n"));
            terminal::print(&(first_line.unwrap_or_default() + &report.text))?;
        }
        if let (Status::Answer, Some(expected), Some(found)) =
            (status, self.expected, report.verdict)
            && expected != found
        {
            terminal::note(format!("{name}: expected {expected}, but the answer is {found}"));
            status = Status::Unexpected;
        }
        // With `--expect rejected`, that is the answer which passes.
        let own = report.status.filter(|&own| own != Status::Unexpected || self.expected.is_none());
        status = own.map_or(status, |own| own.max(status));
        if self.stats && !self.json && status != Status::BadInput {
            terminal::note(stats_table(&name, time, &stats));
        }
        Ok(status)
    }

    fn failed(&self, name: &str, failure: &Failure) -> Report {
        let mut report = Report::new("error");
        match failure {
            Failure::Stopped(reason) => {
                report = Report::new("unknown");
                report.text(reason.to_string());
                report.field("reason", reason.to_string());
                if self.several && !self.json {
                    terminal::note(format!("{name}: {reason}"));
                }
                return report;
            }
            Failure::Input(diagnostic) => {
                report.field("error", diagnostic.message());
                if let Some((line, column)) = diagnostic.position() {
                    report.field("line", line);
                    report.field("column", column);
                }
                terminal::note(failure);
            }
            Failure::Bug(fault) => {
                report.field("error", fault.as_str());
                terminal::note(format!("{name}: {failure}"));
            }
        }
        report
    }
}

fn seconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}

fn object<'a>(members: impl IntoIterator<Item = (&'a str, impl std::fmt::Display)>) -> String {
    let member = |(name, value)| format!("{}:{value}", Value::from(name));
    format!("{{{}}}", members.into_iter().map(member).collect::<Vec<_>>().join(","))
}

fn report_json(report: &Report) -> String {
    let verdict = ("verdict", Value::from(report.verdict).to_string());
    let members = std::iter::once(&verdict).chain(&report.fields);
    object(members.map(|(name, value)| (*name, value))) + "\n"
}

fn stats_json(stats: &Stats) -> String {
    let times = object(stats.times.iter().map(|&(name, time)| (name, seconds(time))));
    object([("times", times), ("sizes", object(stats.sizes.iter().copied()))])
}

fn stats_table(name: &str, total: Duration, stats: &Stats) -> String {
    let times = stats.times.iter().copied().chain([("total", total)]);
    let times = times.map(|(phase, time)| (phase, format!("{:>12.4} s", time.as_secs_f64())));
    let unfinished = stats.running.iter().map(|&phase| (phase, format!("{:>12}", "unfinished")));
    let sizes = stats.sizes.iter().map(|&(stage, size)| (stage, format!("{size:>12}")));
    let rows: Vec<_> = unfinished.chain(times).chain(sizes).collect();
    let width = rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
    let lines = rows.iter().map(|(label, value)| format!("\n  {label:<width$} {value}"));
    format!("statistics for {name}{}", lines.collect::<String>())
}
