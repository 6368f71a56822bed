//! The files that a specification includes.
//!
//! They are found before anything is read, and [joined](Source::joined) into one source, so that a
//! place in any of them is one number.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::lexer::Tokens;
use crate::read::{MAX_BYTES, MAX_INCLUDED, ReadOptions};
use crate::source::Source;
use crate::token::Token;

/// Prepared files, in the order in which they are joined.
#[derive(Default)]
pub(crate) struct Files {
    pub sources: Vec<Source>,
    /// For a file and the start of a path in it, the file that this includes. One that is already
    /// included is not included again, and has no entry.
    pub included: FxHashMap<(usize, usize), usize>,
    pub paths: Vec<PathBuf>,
    bytes: usize,
}

impl Files {
    /// Adds a prepared source with all that it includes, and gives its number.
    pub fn add(&mut self, source: &Source, options: &ReadOptions) -> Result<usize, Diagnostic> {
        let own = Path::new(source.name()).canonicalize().ok();
        let mut is_open = own.into_iter().map(|path| (path, true)).collect();
        self.visit(source, options, &mut is_open)
    }

    /// `is_open` has the files met so far, and tells those that are still being searched.
    fn visit(
        &mut self,
        source: &Source,
        options: &ReadOptions,
        is_open: &mut FxHashMap<PathBuf, bool>,
    ) -> Result<usize, Diagnostic> {
        let number = self.sources.len();
        self.sources.push(source.clone());
        for (name, span) in statements(source)? {
            let error = |message: String| Diagnostic::error(source, span.range(), message);
            let path = Path::new(source.name()).parent().unwrap_or(Path::new("")).join(&name);
            let shown = path.display();
            let Some(identity) = path.canonicalize().ok().filter(|path| path.is_file()) else {
                return Err(error(format!("there is no file `{shown}`"))
                    .help("the path starts in the folder of the file that includes it"));
            };
            match is_open.get(&identity) {
                Some(true) => {
                    return Err(error(format!("the includes form a cycle through `{shown}`"))
                        .help("move what the files share into one that includes neither"));
                }
                Some(false) => continue,
                None => {}
            }
            let text = options.prepare(&Source::open(&path)?)?;
            if crate::is_automaton(&text) {
                return Err(error(format!("`{shown}` is an automaton, which cannot be included"))
                    .help("give it in the place of a specification, or to `valid --assume`"));
            }
            self.bytes += text.text().len();
            if self.paths.len() == MAX_INCLUDED || self.bytes > MAX_BYTES {
                let size = MAX_BYTES >> 20;
                return Err(error(format!(
                    "this includes more than {MAX_INCLUDED} files or {size} MiB in all"
                )));
            }
            self.paths.push(path.clone());
            is_open.insert(identity.clone(), true);
            let included = amc_base::deep(|| self.visit(&text, options, is_open))?;
            is_open.insert(identity, false);
            self.included.insert((number, span.range().start), included);
        }
        Ok(number)
    }
}

/// The path of each `include` statement.
fn statements(source: &Source) -> Result<Vec<(String, Span)>, Diagnostic> {
    let mut found = Vec::new();
    if !source.text().contains("include") {
        return Ok(found);
    }
    let mut tokens = Tokens::new(source)?;
    while tokens.peek(0) != Token::End {
        let starts_statement = matches!(tokens.previous_text(), "" | ";" | "}");
        if tokens.take().text == "include" && starts_statement && tokens.peek(0) == Token::Quoted {
            let (name, span) = tokens.name("a file")?;
            found.push((name.into_owned(), span));
        }
    }
    Ok(found)
}
