//! The tokens, and every spelling of each: typed, or pasted from a paper.

use unicode_normalization::char::is_combining_mark;

use crate::formula::Fixpoint;
use crate::source::END_OF_PART;
use crate::tree::Infix;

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
    /// `∀` and `∃`.
    AllGlyph,
    SomeGlyph,
    /// `∅`.
    EmptySet,
    OpenBrace,
    CloseBrace,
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
            || matches!(self, CircleGlyph | BoxGlyph | DiamondGlyph | AllGlyph | SomeGlyph)
    }
}

/// The symbol that `rest` starts with, and its length.
pub(crate) fn symbol(rest: &str) -> (Token, usize) {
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
        [b'{', ..] => (Token::OpenBrace, 1),
        [b'}', ..] => (Token::CloseBrace, 1),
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
        (END_OF_PART, _) => Token::End,
        ('¬' | '∼', _) => Token::Not,
        ('∧', _) => Token::Infix(Infix::And),
        ('∨', _) => Token::Infix(Infix::Or),
        ('⊕' | '⊻', _) => Token::Infix(Infix::Xor),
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
        ('∀', _) => Token::AllGlyph,
        ('∃', _) => Token::SomeGlyph,
        ('∅' | '⌀', _) => Token::EmptySet,
        ('○' | '◯' | '⚪', _) => Token::CircleGlyph,
        ('□' | '◻' | '☐' | '⬜' | '◽', _) => Token::BoxGlyph,
        ('◇' | '◊' | '♢' | '⋄' | '⬦', _) => Token::DiamondGlyph,
        _ => Token::Stray,
    };
    (token, first.len_utf8())
}

pub(crate) fn continues_name(c: char) -> bool {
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
