//! Where input comes from: a file, standard input, or the command line.

use std::path::{Path, PathBuf};

use amc_solver::input::{Diagnostic, ReadOptions, Source, Spec, Syntax};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::job::{Context, Failure};
use crate::{output, terminal};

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
            Self::Stdin => Source::from_reader("<stdin>", std::io::stdin().lock()),
            Self::File(path) => Source::open(path).map_err(|error| {
                let is_formula =
                    !path.exists() && self.name().contains([' ', '&', '|', '!', '<', '(']);
                if is_formula { error.help("a formula is given with `-e`") } else { error }
            }),
        }
    }

    /// Reads it as the specification whose agents the answer is about, and prints the warnings.
    pub fn spec(&self, options: &ReadOptions, context: &Context) -> Result<Spec, Diagnostic> {
        let spec = self.spec_in_any_logic(options, context)?;
        spec.refuse_game_logic().map(|()| spec)
    }

    /// Like [`Input::spec`], where nobody will ask whether it has a model.
    pub fn spec_in_any_logic(
        &self,
        options: &ReadOptions,
        context: &Context,
    ) -> Result<Spec, Diagnostic> {
        let _phase = context.budget.phase("read");
        let spec = Spec::read(&self.source()?, options)?;
        admit(&spec)?;
        context.set_agents(spec.agents());
        Ok(spec)
    }
}

/// Prints the warnings of a specification, and fails if an output would replace a file of it.
pub fn admit(spec: &Spec) -> Result<(), Diagnostic> {
    spec.warnings.iter().for_each(terminal::note);
    spec.included_files().try_for_each(|path| output::spare(&Input::File(path.into())))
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
    /// Replace the value of a `param`; may be given several times
    #[arg(long = "param", value_name = "NAME=N", value_delimiter = ',', value_parser = parameter)]
    params: Vec<(String, i64)>,
    /// The language of the specification
    #[arg(long, default_value = "amc", value_parser = syntax_names(Syntax::NAMES.iter().map(|&(name, _)| name)))]
    syntax: Syntax,
}

fn parameter(text: &str) -> Result<(String, i64), &'static str> {
    let (name, value) =
        text.split_once('=').ok_or("write a name, `=` and an integer, as in `n=3`")?;
    let value = value.trim().parse().map_err(|_| "the value must be an integer of 64 bits")?;
    Ok((name.trim().to_owned(), value))
}

/// The parser of a `--syntax` that takes these names.
pub fn syntax_names(
    names: impl IntoIterator<Item = &'static str>,
) -> impl TypedValueParser<Value = Syntax> {
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Syntax>())
}

impl ReadArgs {
    pub fn options(&self) -> ReadOptions {
        let add =
            |options: ReadOptions, (name, value): &(String, i64)| options.with_param(name, *value);
        (self.params.iter().fold(ReadOptions::default(), add))
            .with_syntax(self.syntax)
            .with_agents(self.agents.iter().map(|name| name.trim()))
            .with_turn_based(self.turn_based)
    }
}
