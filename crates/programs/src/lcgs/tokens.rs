//! The tokens that LCGS models and `.atl` formulas share.

use amc_base::Budget;
use amc_syntax::{Cursor, Diagnostic, Lexeme, Source};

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

pub(crate) type Token<'a> = Lexeme<'a, Kind>;
pub(crate) type Tokens<'a> = Cursor<'a, Kind>;

/// Splits a source into tokens, and [polls](poll) the budget.
pub(crate) fn split<'a>(source: &'a Source, budget: &Budget) -> Result<Tokens<'a>, Diagnostic> {
    Tokens::split(source, Kind::End, |rest, start| {
        poll(budget)?;
        let first = rest.chars().next().unwrap_or_default();
        let run = |inside: fn(char) -> bool| rest.find(|c| !inside(c)).unwrap_or(rest.len());
        Ok(if first.is_whitespace() {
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
        })
    })
}

/// What LCGS says when the next token is not the one that it must be. `form` shows what is being read.
pub(crate) trait Expect<'a> {
    fn expect(&mut self, text: &str, form: &str) -> Result<(), Diagnostic>;
    fn name(&mut self, form: &str) -> Result<Token<'a>, Diagnostic>;
    fn unexpected(&self, wanted: &str, form: &str) -> Diagnostic;
}

impl<'a> Expect<'a> for Tokens<'a> {
    fn expect(&mut self, text: &str, form: &str) -> Result<(), Diagnostic> {
        if self.eat_text(text) {
            Ok(())
        } else if text == ";" {
            let end = self.last().span().end;
            Err(Diagnostic::error(self.source, end..end, "a `;` is missing here").help(form))
        } else {
            Err(self.unexpected(&format!("`{text}`"), form))
        }
    }

    fn name(&mut self, form: &str) -> Result<Token<'a>, Diagnostic> {
        match self.lexeme(0) {
            Token { kind: Kind::Name, .. } => Ok(self.take()),
            Token { text, .. } if KEYWORDS.contains(&text) => {
                Err(self.unexpected("a name", &format!("`{text}` is a keyword; {form}")))
            }
            _ => Err(self.unexpected("a name", form)),
        }
    }

    fn unexpected(&self, wanted: &str, form: &str) -> Diagnostic {
        let token = self.lexeme(0);
        let message = match token.kind {
            Kind::End => format!("expected {wanted}, but the text ends"),
            _ => format!("expected {wanted}, found `{}`", token.text),
        };
        Diagnostic::error(self.source, token.span(), message).help(form)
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
