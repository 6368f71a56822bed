//! Text to a stream of tokens. What a word means is left open, since that depends on where it
//! stands.

use std::borrow::Cow;
use std::ops::Range;

use crate::diagnostic::{Diagnostic, clip};
use crate::source::Source;
use crate::token::{Token, name_length, symbol};
use crate::tree::Infix;

/// Bytes of the source. Its size is limited, so they fit in 32 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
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

/// The length of the quoted name that `rest` starts with, if it ends on its line.
pub(crate) fn quoted_length(rest: &str) -> Option<usize> {
    let closing = if rest.starts_with('"') { '"' } else { '”' };
    let mut characters = rest.char_indices().skip(1).take_while(|&(_, c)| c != '\n');
    loop {
        match characters.next()? {
            (_, '\\') => _ = characters.next(),
            (at, c) if c == closing => return Some(at + c.len_utf8()),
            _ => {}
        }
    }
}

/// What a text starts with, and how many bytes it takes.
pub(crate) enum Scan {
    Token(Token, usize),
    Comment(usize),
    /// What was opened, and the cure.
    Unclosed(&'static str, &'static str),
}

pub(crate) fn line_comment(rest: &str) -> Scan {
    Scan::Comment(rest.find('\n').unwrap_or(rest.len()))
}

/// The comment that `rest` starts with `/*`.
pub(crate) fn block_comment(rest: &str) -> Scan {
    let comment = rest[2..].find("*/").map(|inside| Scan::Comment(inside + 4));
    comment.unwrap_or(Scan::Unclosed("comment", "end it with `*/`"))
}

/// The name in quotes that `rest` starts with.
pub(crate) fn quoted(rest: &str) -> Scan {
    match quoted_length(rest) {
        Some(length) => Scan::Token(Token::Quoted, length),
        None => Scan::Unclosed("quote", "end the name with `\"` on the same line"),
    }
}

/// The tokens of a source and a position among them.
pub(crate) struct Tokens<'a> {
    pub source: &'a Source,
    /// Ends with [`Token::End`].
    all: Vec<(Token, Span)>,
    at: usize,
}

impl<'a> Tokens<'a> {
    /// Splits a source in the `.amc` language.
    pub fn new(source: &'a Source) -> Result<Self, Diagnostic> {
        let mut after_binder = false;
        Self::scanned(source, |rest| {
            if rest.starts_with('#') || rest.starts_with("//") {
                return line_comment(rest);
            }
            let (token, length) = match name_length(rest, !after_binder) {
                0 if rest.starts_with(['"', '“']) => {
                    after_binder = false;
                    return quoted(rest);
                }
                0 => symbol(rest),
                length => (Token::Word, length),
            };
            after_binder =
                matches!(token, Token::Binder(_)) || matches!(&rest[..length], "mu" | "nu");
            Scan::Token(token, length)
        })
    }

    /// Splits a source with `scan`, which says what the rest of the text starts with.
    pub fn scanned(
        source: &'a Source,
        mut scan: impl FnMut(&str) -> Scan,
    ) -> Result<Self, Diagnostic> {
        let text = source.text();
        let mut all = Vec::with_capacity(text.len() / 3 + 1);
        let mut rest = text.trim_ascii_start();
        while !rest.is_empty() {
            let start = text.len() - rest.len();
            let length = match scan(rest) {
                Scan::Token(token, length) => {
                    all.push((token, Span::new(start..start + length)));
                    length
                }
                Scan::Comment(length) => length,
                Scan::Unclosed(what, cure) => {
                    let message = format!("this {what} is never closed");
                    return Err(Diagnostic::error(source, start..start + 1, message).help(cure));
                }
            };
            rest = rest[length..].trim_ascii_start();
        }
        let end = all.last().map_or(0, |(_, span)| span.end);
        all.push((Token::End, Span { start: end, end }));
        Ok(Self { source, all, at: 0 })
    }

    fn entry(&self, ahead: usize) -> (Token, Span) {
        self.all[(self.at + ahead).min(self.all.len() - 1)]
    }

    pub fn peek(&self, ahead: usize) -> Token {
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

    pub fn eat(&mut self, token: Token) -> bool {
        let found = self.peek(0) == token;
        if found {
            self.advance();
        }
        found
    }

    /// The binary operator that comes next, if one does.
    pub fn infix(&self) -> Option<Infix> {
        match self.peek(0) {
            Token::Infix(operator) => Some(operator),
            Token::Word => Infix::of_word(self.text(0)),
            _ => None,
        }
    }

    pub fn is_name(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Token::Word | Token::Quoted)
    }

    /// Takes a word or a quoted name; `what` describes it if there is none.
    pub fn name(&mut self, what: &str) -> Result<(Cow<'a, str>, Span), Diagnostic> {
        let name = match self.peek(0) {
            Token::Word => Cow::Borrowed(self.text(0)),
            Token::Quoted => Cow::Owned(unquote(self.text(0), |c| matches!(c, '\\' | '"'))),
            _ => return Err(self.expected(what)),
        };
        if name.is_empty() {
            return Err(self.error(self.span(0), "a name cannot be empty"));
        }
        Ok((name, self.advance()))
    }

    /// Takes names separated by commas; there may be none.
    pub fn names(&mut self) -> Result<Vec<(Cow<'a, str>, Span)>, Diagnostic> {
        let mut names = Vec::new();
        while self.is_name(0) {
            names.push(self.name("a name")?);
            if !self.eat(Token::Comma) {
                break;
            }
        }
        Ok(names)
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.source, span.range(), message)
    }

    /// The error for finding the next token where `what` should be.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.peek(0) {
            Token::End => "the end of the input".to_owned(),
            Token::Stray if !self.text(0).starts_with(|c: char| c.is_ascii_graphic()) => {
                let code = self.text(0).chars().next().map_or(0, u32::from);
                format!("`{}` (U+{code:04X})", self.text(0))
            }
            _ => format!("`{}`", clip(self.text(0), 40)),
        };
        self.error(self.span(0), format!("expected {what}, found {found}"))
    }
}

/// The text between the quotes. A backslash escapes the characters that are `escapable`.
pub(crate) fn unquote(quoted: &str, escapable: fn(char) -> bool) -> String {
    let mut inside = quoted.chars();
    inside.next();
    inside.next_back();
    let mut name = String::new();
    while let Some(c) = inside.next() {
        let escapes = c == '\\' && inside.as_str().starts_with(escapable);
        name.extend(if escapes { inside.next() } else { Some(c) });
    }
    name
}
