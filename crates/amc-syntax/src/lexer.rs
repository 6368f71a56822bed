//! Text to a stream of tokens. What a word means is left open, since that depends on where it
//! stands.

use std::borrow::Cow;

use crate::cursor::{Cursor, Span};
use crate::diagnostic::{Diagnostic, clip};
use crate::source::Source;
use crate::token::{Token, name_length, symbol};
use crate::tree::Infix;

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

/// A cursor over the tokens of formulas.
pub(crate) type Tokens<'a> = Cursor<'a, Token>;

impl<'a> Tokens<'a> {
    /// Splits a source in the `.amc` language.
    pub(crate) fn new(source: &'a Source) -> Result<Self, Diagnostic> {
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
    pub(crate) fn scanned(
        source: &'a Source,
        mut scan: impl FnMut(&str) -> Scan,
    ) -> Result<Self, Diagnostic> {
        Self::split(source, Token::End, |rest, start| match scan(rest) {
            Scan::Token(token, length) => Ok((Some(token), length)),
            Scan::Comment(length) => Ok((None, length)),
            Scan::Unclosed(what, cure) => {
                let message = format!("this {what} is never closed");
                Err(Diagnostic::error(source, start..start + 1, message).help(cure))
            }
        })
    }

    /// The binary operator that comes next, if one does.
    pub(crate) fn infix(&self) -> Option<Infix> {
        match self.peek(0) {
            Token::Infix(operator) => Some(operator),
            Token::Word => Infix::of_word(self.text(0)),
            _ => None,
        }
    }

    pub(crate) fn is_name(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Token::Word | Token::Quoted)
    }

    /// Takes a word or a quoted name; `what` describes it if there is none.
    pub(crate) fn name(&mut self, what: &str) -> Result<(Cow<'a, str>, Span), Diagnostic> {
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
    pub(crate) fn names(&mut self) -> Result<Vec<(Cow<'a, str>, Span)>, Diagnostic> {
        let mut names = Vec::new();
        while self.is_name(0) {
            names.push(self.name("a name")?);
            if !self.eat(Token::Comma) {
                break;
            }
        }
        Ok(names)
    }

    /// The error for finding the next token where `what` should be.
    pub(crate) fn expected(&self, what: &str) -> Diagnostic {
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
