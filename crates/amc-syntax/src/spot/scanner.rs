//! Spot's tokens. Every spelling of `X`, `F` and `G` becomes the token of its glyph.
//!
//! These three are operators at the start of a word unless a digit follows, so `GFa` is `G F a`.
//! After an operand the same holds of `U`, `R`, `W`, `V` and `M`, digit or not.

use crate::diagnostic::Diagnostic;
use crate::lexer::{Scan, Tokens, block_comment, line_comment, quoted};
use crate::source::Source;
use crate::token::{Token, continues_name, symbol};
use crate::tree::{Infix, Prefix};

/// A combining overline or macron negates the proposition before it.
pub(super) const OVERLINES: [char; 2] = ['\u{305}', '\u{304}'];

pub(super) fn constant(word: &str) -> Option<bool> {
    let is = |name: &str| word.eq_ignore_ascii_case(name);
    if word == "1" || is("true") {
        Some(true)
    } else {
        (word == "0" || is("false")).then_some(false)
    }
}

/// Spin's words for binary operators. To Spot they are names, and so they are here unless they
/// follow an operand.
pub(super) fn infix_word(word: &str) -> Option<Infix> {
    match word {
        "implies" => Some(Infix::Implies),
        "equivalent" => Some(Infix::Iff),
        "until" | "stronguntil" => Some(Infix::Until),
        "weakuntil" => Some(Infix::WeakUntil),
        "release" => Some(Infix::Release),
        _ => Infix::between_operands(word),
    }
}

/// Spin's words for unary operators, which are names unless an operand follows.
pub(super) fn prefix_word(word: &str) -> Option<Prefix> {
    match word {
        "always" => Some(Prefix::Always),
        "eventually" => Some(Prefix::Eventually),
        "next" => Some(Prefix::Next),
        "not" => Some(Prefix::Not),
        _ => None,
    }
}

fn in_name(c: char) -> bool {
    (continues_name(c) || c == '.') && !OVERLINES.contains(&c) && c != 'Ⓧ'
}

pub(super) fn word_of(rest: &str) -> &str {
    &rest[..rest.len() - rest.trim_start_matches(in_name).len()]
}

pub(super) fn tokens(source: &Source) -> Result<Tokens<'_>, Diagnostic> {
    let mut scanner = Scanner { text: source.text(), end: 0, depth: 0, after_operand: false };
    Tokens::scanned(source, |rest| scanner.scan(rest))
}

struct Scanner<'a> {
    text: &'a str,
    /// Where the last token ended.
    end: usize,
    /// How many parentheses and braces are open.
    depth: usize,
    after_operand: bool,
}

impl Scanner<'_> {
    fn scan(&mut self, rest: &str) -> Scan {
        let start = self.text.len() - rest.len();
        let scan = match rest.as_bytes() {
            [b'#', ..] | [b'/', b'/', ..] => return line_comment(rest),
            [b'/', b'*', ..] => return block_comment(rest),
            _ if rest.starts_with(['"', '“']) => quoted(rest),
            _ => {
                let goes_on = self.depth > 0 || !self.text[self.end..start].contains('\n');
                let (token, length) = token(rest, self.after_operand && goes_on);
                Scan::Token(token, length)
            }
        };
        if let Scan::Token(token, length) = scan {
            match token {
                Token::OpenParen | Token::OpenBrace => self.depth += 1,
                Token::CloseParen | Token::CloseBrace => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            self.after_operand = match token {
                Token::Word => prefix_word(&rest[..length]).is_none(),
                Token::Quoted | Token::Constant(_) | Token::CloseParen => true,
                _ => rest.starts_with(OVERLINES),
            };
            self.end = start + length;
        }
        scan
    }
}

fn token(rest: &str, after_operand: bool) -> (Token, usize) {
    let is_false = || {
        rest.get(..5).is_some_and(|word| constant(word).is_some())
            && !rest[5..].starts_with(in_name)
    };
    match rest.as_bytes() {
        [b'X' | b'F' | b'G', b'0'..=b'9', ..] => (Token::Word, word_of(rest).len()),
        [b'F', ..] if is_false() => (Token::Word, 5),
        [b'X', ..] => (Token::CircleGlyph, 1),
        [b'F', ..] => (Token::DiamondGlyph, 1),
        [b'G', ..] => (Token::BoxGlyph, 1),
        [b'(', b')', ..] => (Token::CircleGlyph, 2),
        [b'<', b'>', ..] => (Token::DiamondGlyph, 2),
        [b'[', b']', ..] => (Token::BoxGlyph, 2),
        [b'0'..=b'9', ..] => (Token::Word, rest.bytes().take_while(u8::is_ascii_digit).count()),
        [b'*', ..] => (Token::Infix(Infix::And), 1),
        [b'+', ..] => (Token::Infix(Infix::Or), 1),
        [b'^', ..] => (Token::Infix(Infix::Xor), 1),
        [b'.', ..] => (Token::Dot, 1),
        _ if rest.starts_with('∩') => (Token::Infix(Infix::And), '∩'.len_utf8()),
        _ if rest.starts_with('∪') => (Token::Infix(Infix::Or), '∪'.len_utf8()),
        _ if rest.starts_with(in_name) => word(rest, after_operand),
        [b'=' | b'!' | b'<' | b'>', b'=', after @ ..] if !matches!(after, [b'>' | b'=', ..]) => {
            (Token::Stray, 2)
        }
        _ => symbol(rest),
    }
}

fn word(rest: &str, after_operand: bool) -> (Token, usize) {
    if after_operand && let Some(operator) = rest.get(..1).and_then(Infix::between_operands) {
        return (Token::Infix(operator), 1);
    }
    let word = word_of(rest);
    let is_reserved = word.len() == 1 || word == "xor";
    match infix_word(word) {
        Some(operator) if is_reserved || after_operand => (Token::Infix(operator), word.len()),
        _ => (Token::Word, word.len()),
    }
}
