//! The cursor over tokens that the readers of all languages share. Each brings its kinds of token.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// Bytes of the source. Its size is limited, so they fit in 32 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(bytes: Range<usize>) -> Self {
        Self { start: bytes.start as u32, end: bytes.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }
}

/// A token with its text.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'a, K> {
    pub kind: K,
    pub text: &'a str,
    pub start: usize,
}

impl<K> Lexeme<'_, K> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// The tokens of a source, of kinds `K`, and a position among them.
pub struct Cursor<'a, K> {
    pub source: &'a Source,
    /// The last one is empty and marks the end. The cursor never moves past it.
    all: Vec<(K, Span)>,
    at: usize,
}

impl<'a, K: Copy + PartialEq> Cursor<'a, K> {
    /// Splits a source. `scan` is given the rest of the text and where that starts, and returns the
    /// kind of what comes first (none for a space or a comment) and its length.
    pub fn split<E>(
        source: &'a Source,
        end: K,
        mut scan: impl FnMut(&'a str, usize) -> Result<(Option<K>, usize), E>,
    ) -> Result<Self, E> {
        let text = source.text();
        let mut all = Vec::new();
        let mut rest = text.trim_ascii_start();
        while !rest.is_empty() {
            let start = text.len() - rest.len();
            let (kind, length) = scan(rest, start)?;
            if let Some(kind) = kind {
                all.push((kind, Span::new(start..start + length)));
            }
            rest = rest[length..].trim_ascii_start();
        }
        let last = all.last().map_or(0, |(_, span)| span.end);
        all.push((end, Span { start: last, end: last }));
        Ok(Self { source, all, at: 0 })
    }

    fn entry(&self, ahead: usize) -> (K, Span) {
        self.all[(self.at + ahead).min(self.all.len() - 1)]
    }

    fn with_text(&self, (kind, span): (K, Span)) -> Lexeme<'a, K> {
        Lexeme { kind, text: &self.source.text()[span.range()], start: span.range().start }
    }

    pub fn lexeme(&self, ahead: usize) -> Lexeme<'a, K> {
        self.with_text(self.entry(ahead))
    }

    /// The token last taken; at the start, the first.
    pub fn last(&self) -> Lexeme<'a, K> {
        self.with_text(self.all[self.at.saturating_sub(1)])
    }

    pub fn take(&mut self) -> Lexeme<'a, K> {
        let token = self.lexeme(0);
        self.advance();
        token
    }

    /// Takes the next token if it is spelt so.
    pub fn eat_text(&mut self, text: &str) -> bool {
        let found = self.text(0) == text;
        if found {
            self.advance();
        }
        found
    }

    pub fn peek(&self, ahead: usize) -> K {
        self.entry(ahead).0
    }

    pub fn span(&self, ahead: usize) -> Span {
        self.entry(ahead).1
    }

    pub fn text(&self, ahead: usize) -> &'a str {
        &self.source.text()[self.span(ahead).range()]
    }

    /// The span of the token last taken.
    pub fn previous(&self) -> Span {
        self.all[self.at.saturating_sub(1)].1
    }

    /// The text of the token last taken; empty at the start.
    pub fn previous_text(&self) -> &'a str {
        if self.at == 0 { "" } else { &self.source.text()[self.previous().range()] }
    }

    /// The text from the next token on.
    pub fn rest(&self) -> &'a str {
        &self.source.text()[self.span(0).range().start..]
    }

    /// The spaces and comments between a token and the one before it.
    pub fn gap_before(&self, ahead: usize) -> &'a str {
        let before = if ahead == 0 { self.previous() } else { self.span(ahead - 1) };
        self.source.text().get(before.range().end..self.span(ahead).range().start).unwrap_or("")
    }

    pub fn starts_line(&self, ahead: usize) -> bool {
        self.gap_before(ahead).contains('\n')
    }

    pub fn advance(&mut self) -> Span {
        let span = self.span(0);
        self.at = (self.at + 1).min(self.all.len() - 1);
        span
    }

    /// How many tokens have been passed.
    pub(crate) fn position(&self) -> usize {
        self.at
    }

    /// Goes back or on to a [position](Self::position).
    pub(crate) fn seek(&mut self, position: usize) {
        self.at = position;
    }

    /// Goes to the first token that starts at a byte or after it.
    pub(crate) fn seek_byte(&mut self, byte: usize) {
        self.at =
            self.all.partition_point(|(_, span)| span.range().start < byte).min(self.all.len() - 1);
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Lexeme<'a, K>> {
        self.all.iter().map(|&entry| self.with_text(entry))
    }

    pub fn eat(&mut self, token: K) -> bool {
        let found = self.peek(0) == token;
        if found {
            self.advance();
        }
        found
    }

    pub fn error(&self, span: impl Into<Range<usize>>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.source, span.into(), message)
    }
}

impl From<Span> for Range<usize> {
    fn from(span: Span) -> Self {
        span.range()
    }
}
