//! The words and symbols of ISPL.

use amc_base::Budget;
use amc_syntax::{Diagnostic, Source};

use crate::lcgs::tokens::{Kind, Tokens, poll};

const PAIRS: [&str; 5] = ["..", "->", "<=", ">=", "<>"];
const SINGLES: &str = "(){}<>=!:,.;-+*/&|~^";

#[rustfmt::skip]
pub(super) fn is_keyword(word: &str) -> bool {
    matches!(
        word,
        "Semantics" | "MultiAssignment" | "SingleAssignment" | "MA" | "SA" | "Agent" | "Environment"
            | "Obsvars" | "Lobsvars" | "Vars" | "RedStates" | "GreenStates" | "Actions" | "Action"
            | "Protocol" | "Other" | "Evolution" | "Evaluation" | "InitStates" | "Groups"
            | "Fairness" | "Formulae" | "end" | "boolean" | "true" | "false" | "if" | "and" | "or"
            | "LTL" | "AG" | "EG" | "AX" | "EX" | "AF" | "EF" | "X" | "F" | "G" | "U" | "A" | "E"
            | "K" | "GK" | "GCK" | "DK" | "O"
    )
}

/// Splits a source into tokens, and [polls](poll) the budget.
pub(super) fn split<'a>(source: &'a Source, budget: &Budget) -> Result<Tokens<'a>, Diagnostic> {
    Tokens::split(source, Kind::End, |rest, start| {
        poll(budget)?;
        let first = rest.chars().next().unwrap_or_default();
        let run = |inside: fn(&u8) -> bool| rest.bytes().take_while(inside).count();
        let is_pair = || rest.get(..2).is_some_and(|pair| PAIRS.contains(&pair));
        Ok(match first {
            'C' if rest.starts_with("CTL*") => (Some(Kind::Symbol), 4),
            'a'..='z' | 'A'..='Z' => {
                let length = run(|&c| c.is_ascii_alphanumeric() || c == b'_');
                (Some(if is_keyword(&rest[..length]) { Kind::Symbol } else { Kind::Name }), length)
            }
            '0'..='9' => (Some(Kind::Number), run(u8::is_ascii_digit)),
            '-' if rest.starts_with("--") => (None, run(|&c| c != b'\n')),
            '!' | '=' if rest[1..].starts_with('=') => {
                return Err(stray(source, start, &rest[..2]));
            }
            '.' | '-' | '<' | '>' if is_pair() => (Some(Kind::Symbol), 2),
            _ if SINGLES.contains(first) => (Some(Kind::Symbol), 1),
            _ if first.is_whitespace() => (None, first.len_utf8()),
            _ => return Err(stray(source, start, &rest[..first.len_utf8()])),
        })
    })
}

fn stray(source: &Source, start: usize, found: &str) -> Diagnostic {
    let cure = match found {
        "!=" | "≠" => "write `<>` for \"differs from\"",
        "==" => "write `=`",
        "[" | "]" | "?" => {
            "LDL, strategy logic and other extensions of MCMAS are not read; write CTL, ATL, LTL or CTL*"
        }
        "#" => "start a comment with `--`",
        _ if found.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
            "a name starts with an ASCII letter, and goes on with these, digits and `_`"
        }
        _ => "remove it, or put it in a comment",
    };
    let message = format!("`{}` is not part of ISPL", found.escape_debug());
    Diagnostic::error(source, start..start + found.len(), message).help(cure)
}
