//! Tokens, and a cursor over them. A token is its text: the parser compares spellings.

use std::ops::Range;

use amc_base::Budget;
use amc_syntax::{Diagnostic, Source};

use crate::Error;

/// Longer symbols come before their prefixes.
const SYMBOLS: [&str; 40] = [
    "(+)", "(*)", "(-)", "(\\)", "<->", "<=>", "&&", "||", "->", "=>", "<-", "==", "!=", "/=",
    "<=", ">=", "..", "/\\", "\\/", "(", ")", "[", "]", "{", "}", ",", ";", ":", "=", "<", ">",
    "+", "-", "*", "/", "%", "!", "&", "|", "~",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    String,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

pub struct Tokens<'a> {
    pub source: &'a Source,
    /// The last one is [`Kind::End`].
    tokens: Vec<Token<'a>>,
    at: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Source, budget: &Budget) -> Result<Self, Error> {
        let (text, mut start, mut tokens) = (source.text(), 0, Vec::new());
        while let Some(first) = text[start..].chars().next() {
            budget.check()?;
            let (kind, length) =
                scan(first, &text[start..]).map_err(|(length, message, cure)| {
                    Diagnostic::error(source, start..start + length, message).help(cure)
                })?;
            tokens.extend(kind.map(|kind| Token { kind, text: &text[start..][..length], start }));
            start += length;
        }
        tokens.push(Token { kind: Kind::End, text: "", start });
        Ok(Self { source, tokens, at: 0 })
    }

    pub fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    /// The token that was taken last.
    pub fn last(&self) -> Token<'a> {
        self.tokens[self.at.saturating_sub(1)]
    }

    pub fn take(&mut self) -> Token<'a> {
        let token = self.peek(0);
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek(0).text == text;
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Diagnostic> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.source, span, message)
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let (found, last) = (self.peek(0), self.last());
        let message = match found.kind {
            Kind::End => format!("expected {what}, but the file ends"),
            Kind::String => format!("expected {what}, but found a string"),
            _ => format!("expected {what}, but found `{}`", found.text),
        };
        let error = self.error(found.span(), message);
        if matches!(last.text, "Y" | "H" | "O") || matches!(found.text, "S" | "T") {
            error.help("past operators are not part of TLSF 1.1, and are not supported")
        } else if last.text.len() > 1 && last.text.chars().all(|c| "XFG".contains(c)) {
            error.help(format!("`{}` is a name here: put spaces between operators", last.text))
        } else {
            error
        }
    }
}

type Mistake = (usize, &'static str, &'static str);

/// The kind and length of what `text` starts with. Spaces and comments have no kind.
fn scan(first: char, text: &str) -> Result<(Option<Kind>, usize), Mistake> {
    let run = |part_of: fn(char) -> bool| text.find(|c| !part_of(c)).unwrap_or(text.len());
    Ok(match first {
        _ if first.is_whitespace() => (None, run(char::is_whitespace)),
        '/' if text.starts_with("//") => (None, run(|c| c != '\n')),
        '/' if text.starts_with("/*") => (None, comment_length(text.as_bytes())?),
        '"' => (Some(Kind::String), string_length(text.as_bytes())?),
        '0'..='9' => (Some(Kind::Number), run(|c| c.is_ascii_digit())),
        _ if first.is_alphabetic() || first == '_' || first == '@' => {
            (Some(Kind::Word), run(|c| c.is_alphanumeric() || "_@'".contains(c)))
        }
        '¬' | '∧' | '∨' | '→' | '⇒' | '↔' | '⇔' | '⊤' | '⊥' | '≤' | '≥' | '≠' | '∈' | '□' | '◇'
        | '○' => (Some(Kind::Symbol), first.len_utf8()),
        _ => match SYMBOLS.iter().find(|&symbol| text.starts_with(symbol)) {
            Some(symbol) => (Some(Kind::Symbol), symbol.len()),
            None => {
                let cure = match first {
                    '^' => "write exclusive or as `!(a <-> b)`",
                    '#' => "comments start with `//`",
                    _ => "remove it",
                };
                return Err((first.len_utf8(), "this character means nothing in TLSF", cure));
            }
        },
    })
}

fn comment_length(bytes: &[u8]) -> Result<usize, Mistake> {
    let (mut at, mut open) = (2, 1);
    while open > 0 {
        match bytes.get(at..at + 2) {
            Some(b"/*") => (at, open) = (at + 2, open + 1),
            Some(b"*/") => (at, open) = (at + 2, open - 1),
            Some(_) => at += 1,
            None => {
                return Err((2, "this comment never ends", "close it with `*/`; comments nest"));
            }
        }
    }
    Ok(at)
}

fn string_length(bytes: &[u8]) -> Result<usize, Mistake> {
    let mut at = 1;
    loop {
        match bytes[at..] {
            [b'"', ..] => return Ok(at + 1),
            [b'\\', b'"' | b'\\', ..] => at += 2,
            [_, ..] => at += 1,
            [] => return Err((1, "this string never ends", "close it with `\"`")),
        }
    }
}
