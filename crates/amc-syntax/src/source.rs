//! A named text, which every reader takes and every diagnostic points into.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::decode;
use crate::diagnostic::Diagnostic;

/// Ends each part of a joined source but the last. No text that is decoded holds it.
pub(crate) const END_OF_PART: char = '\u{feff}';

/// The text of an input with the name under which messages show it. Cloning is cheap.
#[derive(Clone)]
pub struct Source(Arc<Text>);

struct Text {
    name: String,
    text: String,
    /// The source that this one respells, and that messages show.
    written: Option<Source>,
    /// The files that it is joined from, if several, each with the offset of its start.
    parts: Vec<(usize, Source)>,
    /// Built for the first message, so that good input never pays for it.
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// Takes text as editors and papers leave it: line ends become `\n`, unusual spaces become
    /// plain ones, invisible characters go, ligatures become their letters, and accents are
    /// composed.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::of_plain(name.into(), decode::normalise(text.into()))
    }

    /// Like [`Source::new`], for the bytes of a file in UTF-8, UTF-16 or Windows-1252.
    ///
    /// # Errors
    /// If the file is empty or binary.
    pub fn decode(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Result<Self, Diagnostic> {
        let name = name.into();
        match decode::text_of(bytes.into()) {
            None => Err(Diagnostic::about(&name, "this is a binary file, not text")
                .help("check the path, and unpack the file if it is compressed")),
            Some(text) if text.trim_start().is_empty() => {
                Err(Diagnostic::about(&name, "the input is empty"))
            }
            Some(text) => Ok(Self::of_plain(name, text)),
        }
    }

    fn of_plain(name: String, text: String) -> Self {
        Self(Arc::new(Text {
            name,
            text,
            written: None,
            parts: Vec::new(),
            line_starts: OnceLock::new(),
        }))
    }

    /// A source that is read as `text` and shown as `self`. The two texts have the same length and
    /// the same line breaks, so a place in one is a place in the other.
    pub(crate) fn respelt(&self, text: String) -> Self {
        debug_assert_eq!(text.len(), self.text().len());
        let (name, written) = (self.name().to_owned(), Some(self.clone()));
        Self(Arc::new(Text {
            name,
            text,
            written,
            parts: Vec::new(),
            line_starts: OnceLock::new(),
        }))
    }

    /// One or more sources as one, under the name of the first. A message shows the one that it is
    /// about.
    pub(crate) fn joined(sources: &[Self]) -> Self {
        if let [only] = sources {
            return only.clone();
        }
        let (mut text, mut parts) = (String::new(), Vec::new());
        for source in sources {
            if !parts.is_empty() {
                text.extend(['\n', END_OF_PART, '\n']);
            }
            parts.push((text.len(), source.clone()));
            text.push_str(source.text());
        }
        let is_respelt = sources.iter().any(|source| source.0.written.is_some());
        let as_written = || Vec::from_iter(sources.iter().map(|it| it.as_written().clone()));
        let (name, written) =
            (sources[0].name().to_owned(), is_respelt.then(|| Self::joined(&as_written())));
        Self(Arc::new(Text { name, text, written, parts, line_starts: OnceLock::new() }))
    }

    /// The number of the part that holds a byte, and the byte's offset in that.
    pub(crate) fn part_at(&self, offset: usize) -> (usize, usize) {
        let number = self.0.parts.partition_point(|&(start, _)| start <= offset).saturating_sub(1);
        (number, offset - self.start_of_part(number))
    }

    pub(crate) fn start_of_part(&self, number: usize) -> usize {
        self.0.parts.get(number).map_or(0, |&(start, _)| start)
    }

    /// The file that holds some bytes, and those bytes of it.
    pub(crate) fn locate(&self, bytes: Range<usize>) -> (&Self, Range<usize>) {
        let (number, start) = self.part_at(bytes.start);
        (self.0.parts.get(number).map_or(self, |(_, part)| part), start..start + bytes.len())
    }

    /// `line 7`, or `rules.amc, line 7` for a byte that is not in the first file.
    pub(crate) fn place(&self, offset: usize) -> String {
        let (file, bytes) = self.locate(offset..offset);
        let (line, _) = file.line_of(bytes.start);
        match self.part_at(offset).0 {
            0 => format!("line {line}"),
            _ => format!("{}, line {line}", file.name()),
        }
    }

    /// The source as its author wrote it.
    pub(crate) fn as_written(&self) -> &Self {
        self.0.written.as_ref().unwrap_or(self)
    }

    /// Whether the name ends in a dot and `wanted`, in either case.
    #[doc(hidden)]
    pub fn has_extension(&self, wanted: &str) -> bool {
        let parts = self.name().rsplit_once('.');
        parts.is_some_and(|(_, extension)| extension.eq_ignore_ascii_case(wanted))
    }

    /// The name, usually a path.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The line, from 1, on which some bytes start, and their text.
    #[doc(hidden)]
    pub fn quote(&self, bytes: std::ops::Range<usize>) -> (usize, &str) {
        (self.line_of(bytes.start).0, &self.text()[bytes])
    }

    /// The number, from 1, of the line that holds a byte, and the offset of that line's start.
    pub(crate) fn line_of(&self, offset: usize) -> (usize, usize) {
        let starts = self.0.line_starts.get_or_init(|| {
            let after_breaks = self.text().match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(after_breaks).collect()
        });
        let number = starts.partition_point(|&start| start <= offset);
        (number, starts[number - 1])
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Source({:?}, {} bytes)", self.name(), self.text().len())
    }
}
