//! One line of a proof, as tokens. A `#` starts a comment.
//!
//! This is not the cursor that the other readers share, so that the checker can be audited alone.

use std::borrow::Cow;

use crate::{Checked, flaw};

/// The words that a name needs quotes for.
const KEYWORDS: [&str; 18] = [
    "true", "false", "A", "E", "X", "F", "G", "U", "R", "mu", "nu", "variable", "colour", "with",
    "by", "take", "turn", "node",
];

/// How many characters of a token an error shows.
const SHOWN: usize = 40;

/// The name of a proposition or an agent as a proof writes it.
pub fn spell_name(name: &str) -> Cow<'_, str> {
    if is_bare(name) {
        return name.into();
    }
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")).into()
}

fn is_bare(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.bytes().all(is_in_word)
        && !KEYWORDS.contains(&name)
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'-')
}

pub struct Tokens<'a> {
    /// Empty at the end of the line.
    next: &'a str,
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub fn new(line: &'a str) -> Self {
        let mut tokens = Self { next: "", rest: line };
        tokens.advance();
        tokens
    }

    /// Gives the next token, and finds the one after it.
    fn advance(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let bytes = text.as_bytes();
        let run = |test: fn(u8) -> bool| 1 + bytes[1..].iter().take_while(|&&b| test(b)).count();
        let length = match bytes {
            [] | [b'#', ..] => 0,
            [b'<', b'<', ..] | [b'>', b'>', ..] | [b'[', b'[', ..] | [b']', b']', ..] => 2,
            [b'$' | b'0'..=b'9', ..] => run(|byte| byte.is_ascii_digit()),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => run(is_in_word),
            [b'"', ..] => {
                let mut at = 1;
                while at < bytes.len() && bytes[at] != b'"' {
                    at += if bytes[at] == b'\\' { 2 } else { 1 };
                }
                bytes.len().min(at + 1)
            }
            _ => text.chars().next().map_or(0, char::len_utf8),
        };
        self.rest = &text[length..];
        std::mem::replace(&mut self.next, &text[..length])
    }

    pub fn peek(&self) -> &'a str {
        self.next
    }

    pub fn is_at_end(&self) -> bool {
        self.next.is_empty()
    }

    /// Takes the next token if it is this one.
    pub fn eat(&mut self, token: &str) -> bool {
        self.next == token && !self.advance().is_empty()
    }

    pub fn expect(&mut self, token: &str) -> Checked<()> {
        if self.eat(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    pub fn finish(&self) -> Checked<()> {
        if self.is_at_end() { Ok(()) } else { self.expected("the end of the line") }
    }

    pub fn expected<T>(&self, what: &str) -> Checked<T> {
        if self.is_at_end() {
            return flaw(format!("expected {what}, but the line ends"));
        }
        let found: String = self.next.chars().take(SHOWN).flat_map(char::escape_debug).collect();
        flaw(format!("expected {what}, but found `{found}`"))
    }

    /// A number below 2^30, so that sums of a few cannot overflow.
    pub fn number(&mut self) -> Checked<u32> {
        self.number_after("", "a number")
    }

    /// The number of a formula, which is written `$N`.
    pub fn formula_number(&mut self) -> Checked<u32> {
        self.number_after("$", "a formula")
    }

    fn number_after(&mut self, prefix: &str, what: &str) -> Checked<u32> {
        match self.next.strip_prefix(prefix).map(str::parse) {
            Some(Ok(number)) if number < 1 << 30 => {
                self.advance();
                Ok(number)
            }
            _ => self.expected(what),
        }
    }

    /// The name of a proposition or an agent, bare or in quotes.
    pub fn name(&mut self, what: &str) -> Checked<Cow<'a, str>> {
        if is_bare(self.next) {
            return Ok(self.advance().into());
        }
        let Some(quoted) = self.next.strip_prefix('"') else { return self.expected(what) };
        let mut name = String::new();
        let mut characters = quoted.chars();
        while let Some(character) = characters.next() {
            match character {
                '\\' => name.extend(characters.next()),
                '"' => {
                    self.advance();
                    return Ok(name.into());
                }
                _ => name.push(character),
            }
        }
        flaw("a name has no closing quote")
    }

    /// What `item` reads, again and again to the end of the line.
    pub fn all<T>(&mut self, mut item: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_at_end() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// What `item` reads, once or more, with the separator in between.
    pub fn list<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }
}
