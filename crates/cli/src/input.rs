//! Where input comes from: a file, standard input, or the command line.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use amc_solver::input::{Diagnostic, ReadOptions, Source, Spec, Syntax};

use crate::job::{Context, Failure};
use crate::terminal;

/// No format is read past this size, which also ends an endless stream.
const MAX_FILE_BYTES: u64 = 2 << 30;
/// How much of a large input is looked at before the rest is read.
const SAMPLE_BYTES: u64 = 1 << 20;

#[derive(Clone, Debug)]
pub enum Input {
    File(PathBuf),
    Stdin,
    /// The argument of `-e`.
    Text(String),
}

impl Input {
    /// A file, or standard input for `-`.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        if path == Path::new("-") { Self::Stdin } else { Self::File(path) }
    }

    /// The files, or else the text of `-e`.
    pub fn list(files: &[PathBuf], text: Option<&str>) -> Result<Vec<Self>, Failure> {
        let inputs: Vec<Self> =
            files.iter().map(Self::path).chain(text.map(|it| Self::Text(it.into()))).collect();
        Self::check_stdin(&inputs)?;
        Ok(inputs)
    }

    /// Fails if standard input is asked for twice.
    pub fn check_stdin<'a>(inputs: impl IntoIterator<Item = &'a Self>) -> Result<(), Failure> {
        match inputs.into_iter().filter(|input| matches!(input, Self::Stdin)).count() {
            0 | 1 => Ok(()),
            _ => Err(Failure::usage("standard input (`-`) can be read only once")),
        }
    }

    /// The name on a verdict line: the argument as it was given.
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Stdin => "-".to_owned(),
            Self::Text(_) => "-e".to_owned(),
        }
    }

    /// Reads and decodes it.
    pub fn source(&self) -> Result<Source, Diagnostic> {
        match self {
            Self::Text(text) => Source::decode("<-e>", text.as_bytes()),
            Self::Stdin => read("<stdin>", io::stdin().lock(), 0),
            Self::File(path) => {
                let name = self.name();
                let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
                let size = file.metadata().map_or(0, |about| about.len());
                read(&name, file, size)
            }
        }
    }

    /// Reads it as a specification and prints the warnings.
    pub fn spec_only(&self, options: &ReadOptions, context: &Context) -> Result<Spec, Diagnostic> {
        let _phase = context.budget.phase("read");
        let spec = Spec::read(&self.source()?, options)?;
        spec.warnings.iter().for_each(terminal::note);
        Ok(spec)
    }

    /// Like [`Input::spec_only`], for the specification whose agents the answer is about.
    pub fn spec(&self, options: &ReadOptions, context: &Context) -> Result<Spec, Diagnostic> {
        let spec = self.spec_only(options, context)?;
        context.set_agents(spec.agents());
        Ok(spec)
    }
}

fn read(name: &str, mut stream: impl Read, size: u64) -> Result<Source, Diagnostic> {
    let too_large = || {
        Diagnostic::about(name, format!("the input is larger than {} GiB", MAX_FILE_BYTES >> 30))
    };
    if size > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    let mut read_up_to = |limit, bytes: &mut Vec<u8>| {
        let count = stream.by_ref().take(limit).read_to_end(bytes);
        count.map(|count| count as u64 == limit).map_err(|error| unreadable(name, &error))
    };
    if read_up_to(SAMPLE_BYTES, &mut bytes)? {
        if bytes.contains(&0) {
            Source::decode(name, &bytes[..])?;
        }
        if read_up_to(MAX_FILE_BYTES - SAMPLE_BYTES + 1, &mut bytes)? {
            return Err(too_large());
        }
    }
    Source::decode(name, bytes)
}

fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    let is_formula = name.contains([' ', '&', '|', '!', '<', '(']);
    match error.kind() {
        _ if Path::new(name).is_dir() => {
            Diagnostic::about(name, "this is a directory, not a file").help("name the files in it")
        }
        ErrorKind::NotFound | ErrorKind::InvalidFilename if is_formula => {
            Diagnostic::about(name, "there is no such file").help("a formula is given with `-e`")
        }
        ErrorKind::NotFound => Diagnostic::about(name, "there is no such file"),
        _ => Diagnostic::about(name, format!("cannot read it: {error}")),
    }
}

/// One or more specifications and how to read them.
#[derive(clap::Args)]
#[group(skip)]
pub struct SpecArgs {
    /// Specification files; `-` is standard input
    #[arg(value_name = "SPEC", required_unless_present = "expression", value_hint = clap::ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// The specification itself, in place of a file
    #[arg(short = 'e', long = "expression", value_name = "TEXT", conflicts_with = "files")]
    pub expression: Option<String>,
    #[command(flatten)]
    pub read: ReadArgs,
}

impl SpecArgs {
    pub fn inputs(&self) -> Result<Vec<Input>, Failure> {
        Input::list(&self.files, self.expression.as_deref())
    }
}

/// How to read a specification.
#[derive(clap::Args)]
#[group(skip)]
pub struct ReadArgs {
    /// The agents, as in an `agents` statement
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    agents: Vec<String>,
    /// Allow only turn-based models, as the `turn_based` statement does
    #[arg(long)]
    turn_based: bool,
    /// The language of the specification
    #[arg(long, value_enum, default_value = "amc")]
    syntax: SyntaxName,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SyntaxName {
    Amc,
    Tatl,
    Mlsolver,
}

impl ReadArgs {
    pub fn options(&self) -> ReadOptions {
        let syntax = match self.syntax {
            SyntaxName::Amc => Syntax::Amc,
            SyntaxName::Tatl => Syntax::Tatl,
            SyntaxName::Mlsolver => Syntax::MlSolver,
        };
        ReadOptions::default()
            .with_syntax(syntax)
            .with_agents(self.agents.iter().map(|name| name.trim()))
            .with_turn_based(self.turn_based)
    }
}
