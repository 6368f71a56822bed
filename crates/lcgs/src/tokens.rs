//! The tokens that LCGS models and `.atl` formulas share, and a cursor over them.

use std::ops::Range;

use amc_limits::Budget;
use amc_syntax::{Diagnostic, Source};

const KEYWORDS: [&str; 10] =
    ["const", "label", "player", "template", "endtemplate", "init", "min", "max", "true", "false"];
const PAIRS: [&str; 12] = ["<<", ">>", "[[", "]]", "..", "->", "<=", ">=", "==", "!=", "&&", "||"];
const SINGLES: &str = "()[],;:.'=!-+*/<>^?";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Name,
    Number,
    /// A keyword or punctuation.
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

pub(crate) struct Tokens<'a> {
    pub source: &'a Source,
    tokens: Vec<Token<'a>>,
    at: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Source) -> Result<Self, Diagnostic> {
        Self::within(source, &Budget::unlimited())
    }

    /// Like [`Tokens::new`], but it [polls](poll) a budget.
    pub fn within(source: &'a Source, budget: &Budget) -> Result<Self, Diagnostic> {
        let (text, mut start, mut tokens) = (source.text(), 0, Vec::new());
        while let Some(first) = text[start..].chars().next() {
            poll(budget)?;
            let rest = &text[start..];
            let run = |inside: fn(char) -> bool| rest.find(|c| !inside(c)).unwrap_or(rest.len());
            let (kind, length) = if first.is_whitespace() {
                (None, run(char::is_whitespace))
            } else if rest.starts_with("//") {
                (None, run(|c| c != '\n'))
            } else if rest.starts_with("/*") {
                let unclosed = || {
                    Diagnostic::error(source, start..start + 2, "this comment is never closed")
                        .help("end it with `*/`; comments nest, so each `/*` needs its own")
                };
                (None, comment_length(rest.as_bytes()).ok_or_else(unclosed)?)
            } else if first.is_ascii_digit() {
                (Some(Kind::Number), run(|c| c.is_ascii_digit()))
            } else if first.is_alphabetic() {
                let length = run(|c| c.is_alphanumeric() || c == '_');
                let is_keyword = KEYWORDS.contains(&&rest[..length]);
                (Some(if is_keyword { Kind::Symbol } else { Kind::Name }), length)
            } else if rest.get(..2).is_some_and(|pair| PAIRS.contains(&pair)) {
                (Some(Kind::Symbol), 2)
            } else if SINGLES.contains(first) {
                (Some(Kind::Symbol), 1)
            } else {
                return Err(stray(source, start, first));
            };
            tokens.extend(kind.map(|kind| Token { kind, text: &rest[..length], start }));
            start += length;
        }
        let start = tokens.last().map_or(0, |last| last.span().end);
        tokens.push(Token { kind: Kind::End, text: "", start });
        Ok(Self { source, tokens, at: 0 })
    }

    pub fn peek(&self) -> Token<'a> {
        self.tokens[self.at]
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    /// Where the last token that was taken ends.
    pub fn end(&self) -> usize {
        self.tokens[..self.at].last().map_or(0, |last| last.span().end)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.at += usize::from(found);
        found
    }

    /// Takes `text`; `form` shows what is being read.
    pub fn expect(&mut self, text: &str, form: &str) -> Result<(), Diagnostic> {
        if self.eat(text) {
            Ok(())
        } else if text == ";" {
            let end = self.end();
            Err(Diagnostic::error(self.source, end..end, "a `;` is missing here").help(form))
        } else {
            Err(self.unexpected(&format!("`{text}`"), form))
        }
    }

    pub fn name(&mut self, form: &str) -> Result<Token<'a>, Diagnostic> {
        match self.peek() {
            Token { kind: Kind::Name, .. } => Ok(self.advance()),
            Token { text, .. } if KEYWORDS.contains(&text) => {
                Err(self.unexpected("a name", &format!("`{text}` is a keyword; {form}")))
            }
            _ => Err(self.unexpected("a name", form)),
        }
    }

    pub fn unexpected(&self, wanted: &str, cure: &str) -> Diagnostic {
        let token = self.peek();
        let message = match token.kind {
            Kind::End => format!("expected {wanted}, but the text ends"),
            _ => format!("expected {wanted}, found `{}`", token.text),
        };
        Diagnostic::error(self.source, token.span(), message).help(cure)
    }
}

fn comment_length(text: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (1usize, 2);
    while depth > 0 {
        match text.get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

fn stray(source: &Source, start: usize, found: char) -> Diagnostic {
    let cure = match found {
        '&' | '∧' => "write `&&` for \"and\"",
        '|' | '∨' => "write `||` for \"or\"",
        '~' | '¬' => "write `!` for \"not\"",
        '%' => "there is no remainder operator; write `a - a / b * b`",
        '#' => "start a comment with `//`",
        '_' => "start a name with a letter",
        '’' | '′' => "write the prime of an update as `'`",
        _ => "remove it, or put it in a comment",
    };
    let message = format!("unexpected character `{}`", found.escape_debug());
    Diagnostic::error(source, start..start + found.len_utf8(), message).help(cure)
}

/// Ends a reading once the budget is spent. The error means nothing: its caller asks the budget.
pub(crate) fn poll(budget: &Budget) -> Result<(), Diagnostic> {
    budget.check().map_err(|why| Diagnostic::about("", why.to_string()))
}

/// Runs a step of a recursive descent with enough stack.
pub(crate) fn descend<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 1 << 20, step)
}
