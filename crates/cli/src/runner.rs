//! Running jobs within their limits, several at a time, and printing their answers in order.
//!
//! A job stops itself when its budget says so. Some stretches cannot look at the budget, such as a
//! blocked read or freeing a large table, so the main thread also watches the clock and the memory,
//! and gives up on a job that overruns.

use std::collections::{BTreeMap, VecDeque};
use std::num::NonZeroUsize;
use std::sync::{Arc, OnceLock, mpsc};
use std::time::{Duration, Instant};

use amc_solver::{Budget, Limits, Stop};

use crate::job::{Context, Failure, Job, Outcome};
use crate::progress::{Progress, resident_bytes};
use crate::report::{Finished, Status, Style};
use crate::restart::Restart;
use crate::terminal;
use crate::ulimit::Ulimit;

/// A job gets a twentieth more than its limits, or this much more time, to hand in what it has.
const GRACE: Duration = Duration::from_millis(60);
const MEMORY_INTERVAL: Duration = Duration::from_millis(1);
/// As much as the main thread usually has.
const STACK_BYTES: usize = 8 << 20;

/// The options that all commands share.
#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Limits and reporting")]
pub struct RunArgs {
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
    /// Exit with status 1 if the answer is another one
    #[arg(long, value_name = "VERDICT")]
    expect: Option<String>,
    /// Answer `unknown` after this long; each file has its own time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Answer `unknown` rather than use more memory
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u64).range(1..1 << 40))]
    memory: Option<u64>,
    /// How many threads to use [default: the cores there are]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Show the time of each phase and the size of each stage, on standard error
    #[arg(long)]
    stats: bool,
}

fn seconds(text: &str) -> Result<Duration, String> {
    const CENTURY: f64 = 3.2e9;
    let number = text.parse::<f64>().ok().filter(|&number| number >= 0.0);
    let time = number.map(|number| Duration::from_secs_f64(number.min(CENTURY)));
    time.ok_or_else(|| "give a number of seconds, such as 10 or 0.5".to_owned())
}

impl RunArgs {
    fn expected(&self, verdicts: &[&'static str]) -> Result<Option<&'static str>, Failure> {
        let Some(given) = &self.expect else { return Ok(None) };
        let word = given.to_lowercase().replace("realisable", "realizable");
        let fits = |verdict: &&str| word.len() >= 3 && verdict.starts_with(&word);
        match verdicts.iter().copied().find(fits) {
            None if verdicts.is_empty() => {
                Err(Failure::usage("this command has no verdict to `--expect`"))
            }
            None => Err(Failure::usage(format!(
                "`--expect` takes `{}`, not `{given}`",
                verdicts.join("` or `")
            ))),
            found => Ok(found),
        }
    }

    fn context(&self, threads: usize, several: bool) -> Context {
        let mut limits = Limits::default();
        limits.time = self.timeout;
        // The memory is the whole process's, so among several jobs only the runner can tell whose
        // fault it is.
        limits.memory = self.memory.filter(|_| !several).map(|mib| mib << 20);
        Context {
            start: Instant::now(),
            budget: Budget::new(limits),
            threads,
            json: self.json,
            wants_text: !self.json && !several,
            agents: OnceLock::new(),
            verdict: OnceLock::new(),
        }
    }
}

/// Runs the jobs of a command whose possible answers are `verdicts`, and gives the exit status.
pub fn run(
    args: &RunArgs,
    verdicts: &[&'static str],
    mut jobs: Vec<Job>,
) -> Result<Status, Failure> {
    let total = jobs.len();
    let style = Style {
        json: args.json,
        stats: args.stats,
        several: total > 1,
        expected: args.expected(verdicts)?,
    };
    let ulimit = Ulimit::watch();
    let threads = args.threads.map_or_else(|| default_threads(ulimit.as_ref()), NonZeroUsize::get);
    let progress = Progress::new();
    let watched =
        args.timeout.is_some() || args.memory.is_some() || ulimit.is_some() || progress.is_some();
    if let Some(job) = jobs.pop_if(|_| total == 1 && !watched) {
        let context = args.context(threads, false);
        return style.present(Finished::new(job.name.clone(), job.perform(&context), &context));
    }
    let state = Restart::inherited().filter(|state| state.printed < total).unwrap_or_default();
    let waiting = jobs.into_iter().enumerate().skip(state.printed).collect();
    let (running, done) = (Vec::new(), BTreeMap::new());
    Runner { args, style, threads, total, progress, ulimit, state, waiting, running, done }.run()
}

fn default_threads(ulimit: Option<&Ulimit>) -> usize {
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    ulimit.map_or(cores, |limit| cores.min(limit.threads()))
}

struct Running {
    index: usize,
    name: String,
    context: Arc<Context>,
    deadline: Option<Instant>,
}

struct Runner<'a> {
    args: &'a RunArgs,
    style: Style,
    threads: usize,
    total: usize,
    progress: Option<Progress>,
    ulimit: Option<Ulimit>,
    state: Restart,
    waiting: VecDeque<(usize, Job)>,
    /// In the order given.
    running: Vec<Running>,
    /// Answers that wait for an earlier one to be printed.
    done: BTreeMap<usize, Finished>,
}

impl Runner<'_> {
    fn run(mut self) -> Result<Status, Failure> {
        let (sender, receiver) = mpsc::channel();
        while self.state.printed < self.total && !terminal::reader_gone() {
            self.start_jobs(&sender)?;
            let first = receiver.recv_timeout(self.patience()).ok();
            for (index, outcome) in first.into_iter().chain(receiver.try_iter()) {
                self.finish(index, outcome);
            }
            let now = Instant::now();
            while let Some(late) =
                self.running.iter().find(|job| job.deadline.is_some_and(|at| at <= now))
            {
                self.finish(late.index, Err(Stop::Timeout.into()));
            }
            self.print_ready()?;
            self.enforce_memory()?;
            self.show_progress();
        }
        Ok(self.state.status)
    }

    fn start_jobs(&mut self, sender: &mpsc::Sender<(usize, Outcome)>) -> Result<(), Failure> {
        let at_once = if self.state.printed < self.state.alone_until { 1 } else { self.threads };
        while self.running.len() < at_once
            && let Some((index, job)) = self.waiting.pop_front()
        {
            let share = self.threads / at_once.min(self.total);
            let context = Arc::new(self.args.context(share, self.style.several));
            let deadline =
                self.args.timeout.map(|time| context.start + time + GRACE.max(time / 20));
            self.running.push(Running {
                index,
                name: job.name.clone(),
                context: Arc::clone(&context),
                deadline,
            });
            let sender = sender.clone();
            // Not a pool's thread: a job that does not stop at its limit must be left behind.
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            thread.spawn(move || _ = sender.send((index, job.perform(&context)))).map_err(
                |error| {
                    Failure::usage(format!(
                        "cannot start a thread: {error}; try a lower `--threads`"
                    ))
                },
            )?;
        }
        Ok(())
    }

    /// How long nothing needs looking at.
    fn patience(&self) -> Duration {
        let now = Instant::now();
        let deadlines = self.running.iter().filter_map(|job| job.deadline);
        let limits_memory = self.args.memory.is_some() || self.ulimit.is_some();
        let memory = limits_memory.then_some(now + MEMORY_INTERVAL);
        let next = deadlines.chain(memory).chain(self.progress.as_ref().map(Progress::due)).min();
        next.map_or(Duration::MAX, |at| at.saturating_duration_since(now))
    }

    /// Records an outcome, unless the job has been given up already.
    fn finish(&mut self, index: usize, outcome: Outcome) {
        if let Some(at) = self.running.iter().position(|job| job.index == index) {
            let Running { name, context, .. } = self.running.remove(at);
            context.budget.cancel();
            self.done.insert(index, Finished::new(name, outcome, &context));
        }
    }

    fn print_ready(&mut self) -> Result<(), Failure> {
        while let Some(finished) = self.done.remove(&self.state.printed) {
            self.state.status = self.state.status.max(self.style.present(finished)?);
            self.state.printed += 1;
            self.state.answered_since = true;
        }
        Ok(())
    }

    /// A file is `unknown` for lack of memory only if it had all of it to itself. Otherwise the
    /// files under way get another try, one at a time, in a fresh process image.
    fn enforce_memory(&mut self) -> Result<(), Failure> {
        let exceeded = |mib: u64| resident_bytes() > (mib << 20) + (mib << 20) / 20;
        let is_full = self.ulimit.as_mut().is_some_and(Ulimit::is_reached)
            || self.args.memory.is_some_and(exceeded);
        let (Some(last), true) = (self.running.last(), is_full) else { return Ok(()) };
        let (last, alone) = (last.index, self.running.len() + self.done.len() == 1);
        if alone && !self.state.answered_since {
            self.finish(last, Err(Stop::Memory.into()));
            self.print_ready()?;
        } else {
            self.state.alone_until = self.state.alone_until.max(last + 1);
        }
        if self.state.printed < self.total && !terminal::reader_gone() {
            self.state.restart();
            // Where that is not possible, nothing more can run within the limit.
            for (index, job) in std::mem::take(&mut self.waiting) {
                let context = self.args.context(1, true);
                self.done
                    .insert(index, Finished::new(job.name, Err(Stop::Memory.into()), &context));
            }
            while let Some(job) = self.running.first() {
                self.finish(job.index, Err(Stop::Memory.into()));
            }
        }
        self.print_ready()
    }

    fn show_progress(&mut self) {
        if let (Some(progress), Some(job)) = (&mut self.progress, self.running.first()) {
            let subject = || match self.total {
                1 => String::new(),
                total => format!("[{}/{total}] {}: ", job.index + 1, job.name),
            };
            progress.show(subject, &job.context.budget);
        }
    }
}
