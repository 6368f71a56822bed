//! Text to tokens. Every spelling of a symbol is settled here; what a word means is not, since
//! that depends on where it stands.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use crate::diagnostic::{Diagnostic, clip};
use crate::formula::Fixpoint;
use crate::source::Source;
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Word,
    Quoted,
    Constant(bool),
    Not,
    Infix(Infix),
    Binder(Fixpoint),
    /// `<<`, `>>`, `⟦` and `⟧`. `[[` and `]]` stay two brackets, for the sake of `A[p U A[q U r]]`.
    OpenCan,
    CloseCan,
    OpenCannotAvoid,
    CloseCannotAvoid,
    /// `<>`.
    Diamond,
    /// `○`, `□` and `◇`.
    CircleGlyph,
    BoxGlyph,
    DiamondGlyph,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    Comma,
    Colon,
    Semicolon,
    Dot,
    Equals,
    /// A character that starts no token.
    Stray,
    End,
}

impl Token {
    pub fn starts_formula(self) -> bool {
        use Token::*;
        matches!(self, Word | Quoted | Constant(_) | Not | Binder(_) | OpenParen | OpenBracket)
            || matches!(self, OpenCan | OpenCannotAvoid | Diamond)
            || matches!(self, CircleGlyph | BoxGlyph | DiamondGlyph)
    }
}

/// The symbol that `rest` starts with, and its length.
fn symbol(rest: &str) -> (Token, usize) {
    use Infix::{And, Iff, Implies, Or};
    match rest.as_bytes() {
        [b'(', ..] => (Token::OpenParen, 1),
        [b')', ..] => (Token::CloseParen, 1),
        [b'!' | b'~', ..] => (Token::Not, 1),
        [b'&', b'&', ..] | [b'/', b'\\', ..] => (Token::Infix(And), 2),
        [b'&', ..] => (Token::Infix(And), 1),
        [b'|', b'|', ..] | [b'\\', b'/', ..] => (Token::Infix(Or), 2),
        [b'|', ..] => (Token::Infix(Or), 1),
        [b'-' | b'=', b'>', ..] => (Token::Infix(Implies), 2),
        [b'-', b'-', b'>', ..] | [b'=', b'=', b'>', ..] => (Token::Infix(Implies), 3),
        [b'<', b'-' | b'=', b'>', ..] => (Token::Infix(Iff), 3),
        [b'<', b'-', b'-', b'>', ..] | [b'<', b'=', b'=', b'>', ..] => (Token::Infix(Iff), 4),
        [b'<', b'<', ..] => (Token::OpenCan, 2),
        [b'>', b'>', ..] => (Token::CloseCan, 2),
        [b'<', b'>', ..] => (Token::Diamond, 2),
        [b'[', ..] => (Token::OpenBracket, 1),
        [b']', ..] => (Token::CloseBracket, 1),
        [b',', ..] => (Token::Comma, 1),
        [b':', ..] => (Token::Colon, 1),
        [b';', ..] => (Token::Semicolon, 1),
        [b'.', ..] => (Token::Dot, 1),
        [b'=', ..] => (Token::Equals, 1),
        _ => typeset_symbol(rest),
    }
}

fn typeset_symbol(rest: &str) -> (Token, usize) {
    let mut characters = rest.chars();
    let first = characters.next().unwrap_or_default();
    let with_second = |token, second: char| (token, first.len_utf8() + second.len_utf8());
    let token = match (first, characters.next()) {
        ('⟨' | '\u{3008}' | '‹', Some(c)) if c == first => {
            return with_second(Token::OpenCan, c);
        }
        ('⟩' | '\u{3009}' | '›', Some(c)) if c == first => {
            return with_second(Token::CloseCan, c);
        }
        ('−' | '–', Some('>')) => return with_second(Token::Infix(Infix::Implies), '>'),
        ('¬' | '∼', _) => Token::Not,
        ('∧', _) => Token::Infix(Infix::And),
        ('∨', _) => Token::Infix(Infix::Or),
        ('→' | '⇒' | '⟶' | '⟹', _) => Token::Infix(Infix::Implies),
        ('↔' | '⇔' | '⟷' | '⟺', _) => Token::Infix(Infix::Iff),
        ('μ' | '\u{b5}' | '𝜇', _) => Token::Binder(Fixpoint::Least),
        ('ν' | '𝜈', _) => Token::Binder(Fixpoint::Greatest),
        ('⟪' | '《' | '≪' | '«', _) => Token::OpenCan,
        ('⟫' | '》' | '≫' | '»', _) => Token::CloseCan,
        ('⟦' | '〚', _) => Token::OpenCannotAvoid,
        ('⟧' | '〛', _) => Token::CloseCannotAvoid,
        ('⊤', _) => Token::Constant(true),
        ('⊥', _) => Token::Constant(false),
        ('○' | '◯', _) => Token::CircleGlyph,
        ('□' | '◻' | '☐', _) => Token::BoxGlyph,
        ('◇' | '◊' | '♢' | '⋄', _) => Token::DiamondGlyph,
        _ => Token::Stray,
    };
    (token, first.len_utf8())
}

fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || (!c.is_ascii() && is_combining_mark(c))
}

fn starts_name(c: char) -> bool {
    (c.is_alphanumeric() || c == '_') && !matches!(c, 'μ' | '\u{b5}' | '𝜇' | 'ν' | '𝜈')
}

/// The length of the name that `rest` starts with; 0 if it starts with none.
pub(crate) fn name_length(rest: &str, dotted: bool) -> usize {
    let mut length = 0;
    let mut part = rest;
    while part.starts_with(starts_name) {
        let after = part.trim_start_matches(continues_name);
        length = rest.len() - after.len();
        match after.strip_prefix('.') {
            Some(next) if dotted => part = next,
            _ => break,
        }
    }
    length
}

/// The length of the quoted name that `rest` starts with, if it ends on its line.
fn quoted_length(rest: &str) -> Option<usize> {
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

/// The tokens of a source and a position among them.
pub(crate) struct Tokens<'a> {
    pub source: &'a Source,
    /// Ends with [`Token::End`].
    all: Vec<(Token, Span)>,
    at: usize,
}

impl<'a> Tokens<'a> {
    /// Splits the source. `dotted` says whether `a.b` is one name.
    pub fn new(source: &'a Source, dotted: bool) -> Result<Self, Diagnostic> {
        let text = source.text();
        let mut all = Vec::with_capacity(text.len() / 3 + 1);
        let (mut rest, mut after_binder) = (text.trim_ascii_start(), false);
        while !rest.is_empty() {
            let start = text.len() - rest.len();
            if rest.starts_with('#') || rest.starts_with("//") {
                rest = rest.split_once('\n').map_or("", |(_, next)| next.trim_ascii_start());
                continue;
            }
            let (token, length) = match name_length(rest, dotted && !after_binder) {
                0 if rest.starts_with(['"', '“']) => {
                    let unclosed = || {
                        Diagnostic::error(source, start..start + 1, "this quote is never closed")
                            .help("end the name with `\"` on the same line")
                    };
                    (Token::Quoted, quoted_length(rest).ok_or_else(unclosed)?)
                }
                0 => symbol(rest),
                length => (Token::Word, length),
            };
            after_binder =
                matches!(token, Token::Binder(_)) || matches!(&rest[..length], "mu" | "nu");
            all.push((token, Span::new(start..start + length)));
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

    pub fn is_name(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Token::Word | Token::Quoted)
    }

    /// Takes a word or a quoted name; `what` describes it if there is none.
    pub fn name(&mut self, what: &str) -> Result<(Cow<'a, str>, Span), Diagnostic> {
        let name = match self.peek(0) {
            Token::Word => Cow::Borrowed(self.text(0)),
            Token::Quoted => Cow::Owned(unquote(self.text(0))),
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

fn unquote(quoted: &str) -> String {
    let mut inside = quoted.chars();
    inside.next();
    inside.next_back();
    let mut name = String::new();
    while let Some(c) = inside.next() {
        let escapes = c == '\\' && inside.as_str().starts_with(['\\', '"']);
        name.extend(if escapes { inside.next() } else { Some(c) });
    }
    name
}
