//! Errors and warnings about input: the place, the line, and what to change.

use std::fmt;
use std::ops::Range;

use crate::source::Source;

/// How much of a long line is shown on each side of the place.
const CONTEXT: usize = 60;
/// More would bury the message.
const MOST_NOTES: usize = 4;

/// An error or a warning about an input. Its `Display` is the whole message for a person.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Report>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Report {
    warning: bool,
    file: String,
    place: Option<Place>,
    message: String,
    notes: Vec<String>,
    help: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    line: usize,
    column: usize,
    before: String,
    marked: String,
    after: String,
}

impl Diagnostic {
    /// An error at some bytes of a source. A range that leaves the text is cut to fit.
    #[doc(hidden)]
    pub fn error(source: &Source, bytes: Range<usize>, message: impl Into<String>) -> Self {
        let (source, bytes) = source.locate(bytes);
        let mut diagnostic = Self::about(source.name(), message);
        diagnostic.0.place = Some(Place::new(source.as_written(), bytes));
        diagnostic
    }

    /// A warning at some bytes of a source.
    #[doc(hidden)]
    pub fn warning(source: &Source, bytes: Range<usize>, message: impl Into<String>) -> Self {
        Self::error(source, bytes, message).into_warning()
    }

    /// An error about a file as a whole, or about no file if the name is empty.
    #[doc(hidden)]
    pub fn about(file: &str, message: impl Into<String>) -> Self {
        let (file, message) = (file.to_owned(), message.into());
        Self(Box::new(Report {
            warning: false,
            file,
            place: None,
            message,
            notes: Vec::new(),
            help: None,
        }))
    }

    /// The same, as a warning.
    #[doc(hidden)]
    #[must_use]
    pub fn into_warning(mut self) -> Self {
        self.0.warning = true;
        self
    }

    /// Adds what to change.
    #[doc(hidden)]
    #[must_use]
    pub fn help(mut self, cure: impl Into<String>) -> Self {
        self.0.help = Some(cure.into());
        self
    }

    /// Adds the values of the loops and parameters around the place, if there are any.
    #[must_use]
    pub(crate) fn within(mut self, values: Option<&str>) -> Self {
        self.0.message.extend(values.map(|values| format!(", where {values}")));
        self
    }

    /// Adds how the place was reached. Of many notes, the first ones and the last are kept.
    #[must_use]
    pub(crate) fn note(mut self, note: String) -> Self {
        self.0.notes.truncate(MOST_NOTES - 1);
        self.0.notes.push(note);
        self
    }

    /// What is wrong, without the place and the cure.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line and the column, both from 1, if it has a place.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.place.as_ref().map(|place| (place.line, place.column))
    }
}

impl Place {
    fn new(source: &Source, bytes: Range<usize>) -> Self {
        let text = source.text();
        // The end of the input is shown after its last word rather than on an empty line.
        let start = text.floor_char_boundary(bytes.start.min(text.trim_end().len()));
        let (line, line_start) = source.line_of(start);
        let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let end = text.floor_char_boundary(bytes.end.clamp(start, line_end));
        let before = &text[line_start..start];
        let shown_from = before.char_indices().rev().nth(CONTEXT).map_or(0, |(at, _)| at);
        let ellipsis = if shown_from > 0 { "..." } else { "" };
        Self {
            line,
            column: before.chars().count() + 1,
            before: format!("{ellipsis}{}", printable(&before[shown_from..])),
            marked: printable(&clip(&text[start..end], CONTEXT)),
            after: printable(&clip(&text[end..line_end], CONTEXT)),
        }
    }
}

/// The text, or its first characters and an ellipsis.
pub(crate) fn clip(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((at, _)) => format!("{}...", &text[..at]),
        None => text.to_owned(),
    }
}

/// Keeps control characters in the input away from the terminal.
fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' => ' ',
        '\n' => c,
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(shown).collect()
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report { warning, file, place, message, notes, help } = &*self.0;
        match place {
            Some(place) => write!(f, "{file}:{}:{}: ", place.line, place.column)?,
            None if file.is_empty() => {}
            None => write!(f, "{file}: ")?,
        }
        write!(f, "{}: {}", if *warning { "warning" } else { "error" }, printable(message))?;
        if let Some(Place { line, before, marked, after, .. }) = place {
            let gutter = " ".repeat(line.to_string().len());
            let indent = " ".repeat(before.chars().count());
            let carets = "^".repeat(marked.chars().count().max(1));
            write!(f, "\n  {line} | {before}{marked}{after}\n  {gutter} | {indent}{carets}")?;
        }
        notes.iter().try_for_each(|note| write!(f, "\n  note: {}", printable(note)))?;
        help.iter().try_for_each(|cure| write!(f, "\n  help: {}", printable(cure)))
    }
}

impl std::error::Error for Diagnostic {}
