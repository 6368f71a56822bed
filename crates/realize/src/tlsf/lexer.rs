//! Tokens. A token is its text: the parser compares spellings.

use amc_base::Budget;
use amc_syntax::{Cursor, Diagnostic, Lexeme, Source};

use crate::tlsf::Error;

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

pub type Token<'a> = Lexeme<'a, Kind>;
pub type Tokens<'a> = Cursor<'a, Kind>;

pub fn split<'a>(source: &'a Source, budget: &Budget) -> Result<Tokens<'a>, Error> {
    Tokens::split(source, Kind::End, |rest, start| {
        budget.check()?;
        let first = rest.chars().next().unwrap_or_default();
        scan(first, rest).map_err(|(length, message, cure)| {
            Diagnostic::error(source, start..start + length, message).help(cure).into()
        })
    })
}

/// What TLSF says when the next token is not the one that it must be.
pub trait Expect {
    fn expect(&mut self, text: &str) -> Result<(), Diagnostic>;
    fn expected(&self, what: &str) -> Diagnostic;
}

impl Expect for Tokens<'_> {
    fn expect(&mut self, text: &str) -> Result<(), Diagnostic> {
        if self.eat_text(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let (found, last) = (self.lexeme(0), self.last());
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
